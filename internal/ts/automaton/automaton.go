// Package automaton makes a ts.System of a one-counter automaton, so that what works on systems works on .oca files too.
package automaton

import (
	"math/big"
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/oca"
)

// System has the configurations and the steps of an automaton, in two variables: state, and the counter c. It has no specs.
type System struct {
	*ts.System
	model          *oca.Model
	b              ts.Builder
	state, counter *ts.Variable
}

// New returns the system of m.
func New(meter *budget.Meter, m *oca.Model) *System {
	main := ts.Pos{File: &source.File{Name: m.File}}
	s := &System{
		System: &ts.System{Main: main}, model: m, b: ts.NewBuilder(meter, main),
		state:   &ts.Variable{Name: "state", Type: ts.Symbol, Low: code(0), High: code(len(m.States) - 1)},
		counter: &ts.Variable{Name: "c", Type: ts.Number, Unbounded: true},
	}
	s.Variables = []*ts.Variable{s.state, s.counter}
	for i, state := range m.States {
		s.Symbols, s.state.Values = append(s.Symbols, state.Name), append(s.state.Values, code(i))
	}
	b, next := s.b, s.b.Read(s.counter, 1)
	var starts []*ts.Term
	for _, init := range m.Inits {
		value := b.Prime(s.Condition(init.Guard))
		if init.Value != nil {
			value = b.Equal(next, b.BigNumber(init.Value))
		}
		starts = append(starts, b.And(s.isIn(init.State, 1), value))
	}
	leaving := make([][]*ts.Term, len(m.States))
	for _, t := range m.Transitions {
		value := b.Number(t.Update)
		if !t.Reset {
			value = b.Arithmetic(ts.Add, b.Read(s.counter, 0), value)
		}
		leaving[t.From] = append(leaving[t.From], b.And(s.Condition(t.Guard), s.isIn(t.To, 1), b.Equal(next, value)))
	}
	s.Init.Require(b.Or(starts...), ts.Pos{})
	s.Step.Require(s.byState(leaving, 0), ts.Pos{})
	s.Always.Require(b.AtMost(b.Number(0), next), ts.Pos{})
	return s
}

func code(state int) int64 { return ts.FirstSymbol + int64(state) }

func (s *System) isIn(state, time int) *ts.Term {
	return s.b.Equal(s.b.Read(s.state, time), s.b.Symbol(code(state)))
}

// byState returns the choice among the transitions that leave some states, from the given one on. It finds the state by bisection.
func (s *System) byState(leaving [][]*ts.Term, first int) *ts.Term {
	half := len(leaving) / 2
	if half == 0 {
		return s.b.Or(leaving[0]...)
	}
	isEarly := s.b.Less(s.b.Read(s.state, 0), s.b.Symbol(code(first+half)))
	return s.b.Case(isEarly, s.byState(leaving[:half], first), s.byState(leaving[half:], first+half))
}

// Condition returns the term for a formula about the automaton that has no temporal operator. A nil one holds everywhere.
func (s *System) Condition(f *formula.Formula) *ts.Term {
	if f == nil {
		return s.b.Truth(true)
	}
	return s.b.FromFormula(f, func(atom *formula.Formula) *ts.Term {
		switch atom.Op {
		case formula.Name:
			return s.named(atom.Name)
		case formula.Test:
			return s.test(atom)
		}
		return s.Condition(atom.Left) // an alias
	})
}

// named returns the condition that the state has a name or a label.
func (s *System) named(name string) *ts.Term {
	var states []*ts.Term
	for i, state := range s.model.States {
		if state.Name == name || slices.Contains(state.Labels, name) {
			states = append(states, s.isIn(i, 0))
		}
	}
	return s.b.Or(states...)
}

func (s *System) test(f *formula.Formula) *ts.Term {
	b := s.b
	x, y := b.Read(s.counter, 0), b.BigNumber(big.NewInt(f.Value))
	if f.Modulus != 0 {
		x = b.Arithmetic(ts.Mod, x, b.Number(f.Modulus))
	}
	switch f.Relation {
	case formula.Equal:
		return b.Equal(x, y)
	case formula.NotEqual:
		return b.Not(b.Equal(x, y))
	case formula.Less:
		return b.Less(x, y)
	case formula.LessEqual:
		return b.AtMost(x, y)
	case formula.Greater:
		return b.Less(y, x)
	}
	return b.AtMost(y, x)
}
