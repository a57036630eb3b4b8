package flat

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// This file writes values as the user declared them: words whole, and without the history bits.
// In each function, variables is the Variables or the Inputs of a model, and values has one value for each.

// whole returns the word that v is a bit of, or else v.
func (v *Variable) whole() *Variable {
	if v.Word != nil {
		return v.Word
	}
	return v
}

func (v *Variable) isShown() bool { return !v.IsHistory && !v.isSegment && v.Bit == 0 }

// Names returns the names that are shown.
func Names(variables []*Variable) []string {
	var names []string
	for _, v := range variables {
		if v.isShown() {
			names = append(names, v.whole().Name)
		}
	}
	return names
}

// Values returns a value for each of the Names.
func (m *Model) Values(variables []*Variable, values []int64) []string {
	texts := make([]string, 0, len(variables))
	for i, v := range variables {
		switch {
		case !v.isShown():
		case v.Word != nil:
			texts = append(texts, wordText(v.Word.isSigned, values[i:i+len(v.Word.Bits)]))
		default:
			texts = append(texts, m.Text(v.Type, values[i]))
		}
	}
	return texts
}

// Describe returns the Names with their Values, as in "on=TRUE, w=0ud8_5".
func (m *Model) Describe(variables []*Variable, values []int64) string {
	pairs := m.Values(variables, values)
	for i, name := range Names(variables) {
		pairs[i] = name + "=" + pairs[i]
	}
	return strings.Join(pairs, ", ")
}

// Text returns a value of type t as it is written.
func (m *Model) Text(t Type, value int64) string {
	switch {
	case t == Boolean && value == 0:
		return "FALSE"
	case t == Boolean:
		return "TRUE"
	case value >= FirstSymbol:
		return m.symbols[value-FirstSymbol]
	}
	return strconv.FormatInt(value, 10)
}

// wordText writes a word as a decimal constant, as NuSMV does.
func wordText(signed bool, bits []int64) string {
	value, width := new(big.Int), len(bits)
	for i, bit := range bits {
		value.SetBit(value, i, uint(bit))
	}
	switch {
	case !signed:
		return fmt.Sprintf("0ud%d_%v", width, value)
	case bits[width-1] == 0:
		return fmt.Sprintf("0sd%d_%v", width, value)
	}
	return fmt.Sprintf("-0sd%d_%v", width, value.Sub(new(big.Int).Lsh(big.NewInt(1), uint(width)), value))
}
