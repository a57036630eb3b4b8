package listing

// This file writes the configurations that can be reached as a condition: a decision diagram with a level for each variable.

import (
	"maps"
	"math/big"
	"slices"

	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
)

// Invariant returns the condition that a configuration can be reached. It reads no hidden variable.
// The automaton must be a whole listing, of a system without Starts.
func (a *Automaton) Invariant(meter *budget.Meter, b ts.Builder) *ts.Term {
	g, m := a.graph, a.graph.model
	sys, _ := system.Compile(meter, a.Model)
	reached := fixpoint.Reachable(meter, sys, append(slices.Clone(g.initial), make(system.Region, len(sys)-len(g.initial))...))
	var (
		all     []int
		valued  = map[int][]int64{}
		diagram func(states []int, slot int) *ts.Term
	)
	for s, values := range reached {
		if !values.IsEmpty() {
			all, valued[s] = append(all, s), slices.Clone(g.state(s))
		}
	}
	diagram = func(states []int, slot int) *ts.Term {
		if slot == len(m.Finite) {
			return a.counted(b, states, reached)
		}
		v, with := m.Finite[slot], map[int64][]int{}
		if v.IsHidden() {
			return diagram(states, slot+1)
		}
		for _, s := range states {
			with[valued[s][slot]] = append(with[valued[s][slot]], s)
		}
		var arms []Arm
		for _, value := range slices.Sorted(maps.Keys(with)) {
			arms = append(arms, Arm{value, value, diagram(with[value], slot+1)})
		}
		return Choice(b, v, arms)
	}
	return diagram(all, 0)
}

// counted returns the condition that the integer has a value that a region has in one of some states.
func (a *Automaton) counted(b ts.Builder, states []int, region system.Region) *ts.Term {
	m := a.graph.model
	values := make([]sets.Set, max(len(m.Segments), 1))
	for _, s := range states {
		segment := s % len(values) // The states of one valuation stand in a row.
		values[segment] = values[segment].Union(region[s])
	}
	var cases []*ts.Term
	for segment, set := range values {
		cases = append(cases, Counted(b, m, segment, set))
	}
	return b.Or(cases...)
}

// Arm is what is to hold where a variable has a value from Low to High.
type Arm struct {
	Low, High int64
	Then      *ts.Term
}

// Choice returns the condition that v is in one of the arms, which are in order, and that what the arm says holds.
func Choice(b ts.Builder, v *ts.Variable, arms []Arm) *ts.Term {
	value := func(n int64) *ts.Term { return b.ValueOf(v, big.NewInt(n)) }
	var cases []*ts.Term
	for i := 0; i < len(arms); i++ {
		arm, x := arms[i], b.Read(v, 0)
		for ; i+1 < len(arms) && arms[i+1].Then == arm.Then && v.Count(arm.High, arms[i+1].Low) == 2; i++ {
			arm.High = arms[i+1].High
		}
		switch {
		case v.Type != ts.Boolean && arm.Low == arm.High:
			x = b.Equal(x, value(arm.Low))
		case v.Type != ts.Boolean:
			x = b.And(b.AtMost(value(arm.Low), x), b.AtMost(x, value(arm.High)))
		case arm.Low < arm.High:
			x = b.Truth(true)
		case arm.Low == 0:
			x = b.Not(x)
		}
		cases = append(cases, b.And(x, arm.Then))
	}
	return b.Or(cases...)
}

// Counted returns the condition that the integer of m is in a segment, with the counter at one of the values.
// It reads m.Counter as the integer itself.
func Counted(b ts.Builder, m *ts.Slots, segment int, values sets.Set) *ts.Term {
	if m.Counter == nil {
		return b.Truth(!values.IsEmpty())
	}
	counter := b.Read(m.Counter, 0)
	if m.Segments != nil {
		s := m.Segments[segment]
		if s.Downward {
			counter = b.Arithmetic(ts.Sub, b.BigNumber(s.Origin), counter)
		} else if s.Origin.Sign() != 0 {
			counter = b.Arithmetic(ts.Sub, counter, b.BigNumber(s.Origin))
		}
		if s.Length > 0 {
			values = values.Intersect(sets.Range(0, s.Length))
		}
	}
	var pieces []*ts.Term
	for p := range values.Pieces() {
		if p.Period == 1 || p.To-p.From < 2*p.Period {
			pieces = append(pieces, among(b, counter, values.Intersect(sets.Range(p.From, p.To))))
			continue
		}
		// One remainder for each piece is much easier on a solver than several short ones.
		first := values.Intersect(sets.Range(p.From, p.From+p.Period)).Shift(-p.From / p.Period * p.Period)
		remainders := first.Union(first.Shift(-p.Period)).Intersect(sets.Range(0, p.Period))
		remainder := b.Arithmetic(ts.Mod, counter, b.Number(p.Period))
		pieces = append(pieces, b.And(among(b, counter, sets.Range(p.From, p.To)), among(b, remainder, remainders)))
	}
	return b.Or(pieces...)
}

// among returns the condition that x is one of some values, which are a finite number of intervals.
func among(b ts.Builder, x *ts.Term, values sets.Set) *ts.Term {
	var intervals []*ts.Term
	others := values.Complement()
	for from := values.Next(0); from != sets.Infinity; {
		to, within := others.Next(from), b.AtMost(b.BigNumber(big.NewInt(from)), x)
		if to == sets.Infinity {
			return b.Or(append(intervals, within)...)
		}
		from, intervals = values.Next(to), append(intervals, b.And(within, b.Less(x, b.BigNumber(big.NewInt(to)))))
	}
	return b.Or(intervals...)
}
