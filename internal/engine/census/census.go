// Package census counts and describes sets of states, however an engine has held them.
//
// A set is divided into classes. A class is a diagram over the finite variables, with the values that the integer has
// in each of those states. So the count is a sum of products, and a condition is a disjunction over the classes.
package census

import (
	"math/big"
	"math/bits"

	"ocasmt/internal/math/bdd"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
	"ocasmt/oca"
	"ocasmt/oca/periodic"
)

// Census has the sets of states that are asked about. All are reachable. Without a formula, every state is Satisfying.
type Census struct{ Reachable, Initial, DeadEnds, Satisfying, InitialSatisfying Set }

// Set is some states of a system. Hidden variables are no part of a state.
type Set struct {
	*Layout
	// Classes are not empty, and no two share a valuation of the finite variables.
	Classes []Class
}

// Class is some valuations of the finite variables, each with the same values of the counter.
type Class struct {
	States bdd.Node
	// Counters has a set for each segment of the integer. Without an integer, it has the set of 0.
	Counters []periodic.Set
}

// Layout says how diagrams write the finite variables of a system.
type Layout struct {
	// IsOCA has conditions written as the formulas of a .oca file are.
	IsOCA bool

	system  *ts.Slots
	manager *bdd.Manager
	fields  []*field
	bits    []bdd.Var
}

// field is a finite variable that is shown. A word is whole.
type field struct {
	*ts.Variable
	bits []bdd.Var
	// number is its value or, for an enumeration, the index of its value in values.
	number bdd.Vector
	values []int64
}

// NewLayout takes, for each slot, the bits that write the index of its value, and a variable that has just those values.
func NewLayout(m *ts.Slots, manager *bdd.Manager, slot func(int) (*ts.Variable, []bdd.Var)) *Layout {
	l := &Layout{system: m, manager: manager}
	for i, v := range m.Finite {
		if v.IsHidden() {
			continue
		}
		domain, vars := slot(i)
		whole, bit := v.Whole()
		if bit == 0 {
			l.fields = append(l.fields, &field{Variable: whole, values: domain.Values})
		}
		f, index := l.fields[len(l.fields)-1], manager.Unsigned(vars)
		f.bits, l.bits = append(f.bits, vars...), append(l.bits, vars...)
		switch {
		case f.Type == ts.Word:
			f.number = append(f.number, index.Add(bdd.Constant(domain.Low))[0])
			if bit+1 == f.Word.Width && !f.Word.Signed {
				f.number = append(f.number, bdd.False)
			}
		case f.values != nil:
			f.number = index
		default:
			f.number = index.Add(bdd.Constant(domain.Low))
		}
	}
	return l
}

// Width returns how many bits write the index of a value of v.
func Width(v *ts.Variable) int { return bits.Len64(uint64(v.Count(v.Low, v.High) - 1)) }

// Count returns the number of states, or nil if they are infinitely many.
func (s Set) Count() *big.Int {
	count := new(big.Int)
	for _, class := range s.Classes {
		states := class.States.Count(len(s.bits))
		for _, values := range class.Counters {
			each := size(sets.Set(values))
			if each == nil {
				return nil
			}
			count.Add(count, each.Mul(each, states))
		}
	}
	return count
}

func size(values sets.Set) *big.Int {
	if !values.IsFinite() {
		return nil
	}
	return big.NewInt(values.Count(values.Threshold()))
}

// Segments returns how many sets the Counters of a class have.
func (l *Layout) Segments() int { return max(len(l.system.Segments), 1) }

// Add adds a class, unless it is empty. It drops the values of the counter that stand for none of the integer.
func (s *Set) Add(states bdd.Node, counters []sets.Set) {
	class, isEmpty := Class{States: states}, true
	for i, values := range counters {
		if s.system.Counter == nil {
			values = values.Intersect(sets.Single(0))
		} else if s.system.Segments != nil && s.system.Segments[i].Length > 0 {
			values = values.Intersect(sets.Range(0, s.system.Segments[i].Length))
		}
		class.Counters, isEmpty = append(class.Counters, periodic.Set(values)), isEmpty && values.IsEmpty()
	}
	if !isEmpty {
		s.Classes = append(s.Classes, class)
	}
}

// integers returns the values of the integer in a class. It stops the computation if they are too far out for a set.
func (l *Layout) integers(class Class) integers {
	natural, negative, ok := (&oca.Model{Segments: l.system.Segments}).Integers(0, class.Counters)
	if !ok {
		tooLong()
	}
	return integers{sets.Set(natural), sets.Set(negative)}
}
