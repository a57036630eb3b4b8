package ts

import (
	"math/big"
	"strings"
)

// Slots is a system as the exact engines take it: one that the passes have left with no words, no Always and at most
// one integer. It numbers the finite variables, so that their values can stand in a slice.
//
// With n Finite variables, the first n slots are the current state, the next n are the next state, and the inputs follow.
type Slots struct {
	*System
	Finite []*Variable
	// Counter is the integer and Segment the variable with that role. Each is nil if there is none.
	Counter, Segment *Variable

	index map[*Variable]int
}

// NewSlots numbers the variables of s.
func NewSlots(s *System) *Slots {
	m := &Slots{System: s, index: map[*Variable]int{}}
	for _, v := range s.Variables {
		if v.Unbounded {
			m.Counter = v
			continue
		}
		if v.Role == Segment {
			m.Segment = v
		}
		m.index[v], m.Finite = len(m.Finite), append(m.Finite, v)
	}
	for i, v := range s.Inputs {
		m.index[v] = 2*len(m.Finite) + i
	}
	return m
}

// Slot returns the slot of a finite variable: now if time is 0, and in the next state if it is 1.
func (m *Slots) Slot(v *Variable, time int) int { return m.index[v] + time*len(m.Finite) }

// In the functions below, variables is the Finite ones or the Inputs, and values has one value for each.

// Names returns the names that are shown: those of whole words, and not those of hidden variables.
func Names(variables []*Variable) (names []string) {
	for _, v := range variables {
		if whole, bit := v.Whole(); bit == 0 && !v.IsHidden() {
			names = append(names, whole.Name)
		}
	}
	return names
}

// Values returns a value for each of the Names.
func (m *Slots) Values(variables []*Variable, values []int64) []string {
	texts := make([]string, 0, len(variables))
	var value big.Int
	for i, v := range variables {
		whole, bit := v.Whole()
		if bit > 0 || v.IsHidden() {
			continue
		}
		value.SetInt64(values[i])
		if whole.Type == Word {
			for j := range whole.Word.Width {
				value.SetBit(&value, j, uint(values[i+j]))
			}
			value.Set(whole.Word.Wrap(&value))
		}
		texts = append(texts, m.SpellValue(whole, &value))
	}
	return texts
}

// Describe returns the Names with their Values, as in "on=TRUE, w=0ud8_5".
func (m *Slots) Describe(variables []*Variable, values []int64) string {
	pairs := m.Values(variables, values)
	for i, name := range Names(variables) {
		pairs[i] = name + "=" + pairs[i]
	}
	return strings.Join(pairs, ", ")
}

// NewValuation returns the valuation that gives the variables their values.
func NewValuation(variables []*Variable, values []int64) Valuation {
	valuation := make(Valuation, len(variables)+1)
	for i, v := range variables {
		valuation[v] = big.NewInt(values[i])
	}
	return valuation
}

// CounterFault returns the fault of a step that takes the counter BelowZero, or else leaves its next value open.
func (m *Slots) CounterFault(pos Pos, kind FaultKind) *Fault {
	if kind == BelowZero {
		return &Fault{pos, m.Counter.Name + " would go below 0", kind}
	}
	return &Fault{pos, "next(" + m.Counter.Name + ") is left open: " + OneCounter, Unsupported}
}
