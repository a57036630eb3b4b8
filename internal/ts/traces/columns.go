// Package traces writes a run in the user's own variables: as text, as JSON, which it also reads, and for other tools.
// It takes only a run.Run, so whatever is shown has been replayed.
package traces

import (
	"math/big"
	"slices"

	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
)

// Kind says when a Column has its value.
type Kind uint8

// The kinds of column.
const (
	State Kind = iota
	// Input has a value during a step.
	Input
	// Define follows from the state, and StepDefine from a step.
	Define
	StepDefine
)

// Column is a variable, an input or a DEFINE.
type Column struct {
	Name string
	Kind Kind
	Type ts.Type
	Word ts.WordType

	variable *ts.Variable
	term     *ts.Term
}

// IsOnSteps reports whether c has its values during steps, and not in states.
func (c Column) IsOnSteps() bool { return c.Kind == Input || c.Kind == StepDefine }

// counts reports whether c is a variable whose changes can be told as gains.
func (c Column) counts() bool { return c.Kind == State && (c.Type == ts.Number || c.Type == ts.Word) }

// columnsOf returns the variables and the inputs of s, and then the given definitions.
func columnsOf(s *ts.System, defines []*ts.Define) (columns []Column) {
	for _, v := range slices.Concat(s.Variables, s.Inputs) {
		c := Column{Name: v.Name, Type: v.Type, Word: v.Word, variable: v}
		if v.IsInput {
			c.Kind = Input
		}
		columns = append(columns, c)
	}
	for _, d := range defines {
		c := Column{Name: d.Name, Kind: Define, Type: d.Value.Type, Word: d.Value.Word, term: d.Value}
		if d.Value.IsOnSteps() {
			c.Kind = StepDefine
		}
		if !d.Value.IsSet {
			columns = append(columns, c)
		}
	}
	return columns
}

// value returns that of c in the evaluator's state, or in the step that leaves it. It is nil for a fault, or if there is no such step.
func (c Column) value(e *ts.Evaluator) *big.Int {
	switch {
	case c.Kind == State:
		return e.State[c.variable]
	case c.Kind == Input:
		return e.Inputs[c.variable]
	case c.Kind == StepDefine && e.Next == nil:
		return nil
	}
	value, _ := e.Value(c.term)
	return value
}

// spelled returns the value of each column at a position as SMV writes it, or "" where it has none.
func spelled(r *run.Run, columns []Column, position *big.Int) []string {
	e, texts := r.Evaluator(position), make([]string, len(columns))
	for i, c := range columns {
		if value := c.value(e); value != nil {
			texts[i] = r.System.Spell(c.Type, c.Word, value)
		}
	}
	return texts
}

// maxIndirect bounds the definitions that are shown though a spec reads them only through others.
const maxIndirect = 12

// ReadBy returns the definitions of s that a spec names, and then the nearest of those that they name in turn.
func ReadBy(s *ts.System, spec ts.Spec) (defines []*ts.Define) {
	add := func(more []*ts.Define) {
		for _, d := range more {
			if slices.Contains(s.Defines, d) && !slices.Contains(defines, d) {
				defines = append(defines, d)
			}
		}
	}
	add(spec.Reads)
	most := len(defines) + maxIndirect
	for i := 0; i < len(defines) && len(defines) < most; i++ {
		add(defines[i].Reads)
	}
	return defines[:min(len(defines), most)]
}

var one = big.NewInt(1)

func plus(x *big.Int, n int) *big.Int { return new(big.Int).Add(x, big.NewInt(int64(n))) }

// lastPosition returns that of the last state of a finite run, or of the state in which the first lap of the loop ends.
func lastPosition(r *run.Run) *big.Int {
	prefix, loop := r.Lengths()
	if r.IsFinite() {
		return plus(prefix, -1)
	}
	return new(big.Int).Add(prefix, loop)
}
