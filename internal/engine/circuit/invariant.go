package circuit

// This file writes an inductive invariant as a condition on the system's variables.
//
// The configurations that can be reached are one. Those that can come to nothing wrong are another, and often a much smaller diagram.

import (
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/listing"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/ts"
)

// smallerWork is what the search for a smaller invariant may take.
const smallerWork = 1 << 22

// Invariant returns a condition that holds initially, that no step leaves, and under which the model has no fault and the one atom
// of its one spec holds. The model must have no monitor and have been compiled with Prune, and that atom must always hold.
func (s *Model) Invariant(meter *budget.Meter, b ts.Builder) *ts.Term {
	c, m := s.circuit, s.system
	c.Manager.SetMeter(meter)
	condition := m.Specs[0].Atoms[0].Condition
	wrong := func(among bdd.Node) bdd.Node { return c.Faulty(among).Or(among.Minus(c.Atom(condition, c.Machine))) }
	set := s.space.Machine.States
	if m.Counter != nil {
		set = set.Minus(s.space.EU(meter, set, s.space.Mend(wrong(set))))
	} else {
		c.Manager.Try(smallerWork, func() {
			if safe := c.States.Minus(c.Until(c.States, wrong(c.States))); safe.Size() < set.Size() {
				set = safe
			}
		})
	}
	// What the spec itself says is shorter as it is written, so the diagram need not say it.
	care, all := bdd.True, []*ts.Term(nil)
	for _, part := range condition.Conjuncts() {
		if part.Uses == 0 {
			care, all = care.And(c.atom(c.evaluator(), part)), append(all, part)
		}
	}
	w := termWriter{c, b, map[bdd.Node]*ts.Term{}}
	var cases []*ts.Term
	for segment := range max(len(m.Segments), 1) {
		part := set
		if m.Segment != nil {
			part = part.Cofactor(c.Is(m.Slot(m.Segment, 0), int64(segment)))
		}
		for values, states := range s.space.Slices(meter, part) {
			if simpler := states.Restrict(care); simpler.Size() < states.Size() {
				states = simpler
			}
			cases = append(cases, b.And(listing.Counted(b, m, segment, values), w.term(states)))
		}
	}
	all = append(all, b.Or(cases...))
	for slot, v := range m.Finite {
		// A constant has no bits, and an integer that was given a range has none in the original.
		if f := c.fields[slot]; !v.IsHidden() && (f.width == 0 || v.Meaning != nil) {
			all = append(all, listing.Choice(b, v, []listing.Arm{{Low: f.Low, High: f.High, Then: b.Truth(true)}}))
		}
	}
	return b.And(all...)
}

// termWriter turns diagrams into terms, by the values of whole variables and not by their bits.
type termWriter struct {
	*Circuit
	b     ts.Builder
	terms map[bdd.Node]*ts.Term
}

func (w termWriter) term(states bdd.Node) *ts.Term {
	if states.IsConstant() {
		return w.b.Truth(states == bdd.True)
	}
	if w.terms[states] == nil {
		slot := w.owners[states.Top()]
		f := w.fields[slot]
		w.terms[states] = listing.Choice(w.b, w.model.Finite[slot], w.arms(nil, states, f, f.width, 0))
	}
	return w.terms[states]
}

// arms appends what states says at the codes of f that differ from first only in the lowest so many bits.
func (w termWriter) arms(arms []listing.Arm, states bdd.Node, f *field, bits int, first int64) []listing.Arm {
	count := f.Count(f.Low, f.High)
	switch {
	case first >= count || states == bdd.False:
		return arms
	case bits == 0 || states.Exists(w.Manager.Cube(f.now[:bits])) == states:
		return append(arms, listing.Arm{Low: f.value(first), High: f.value(min(first+1<<bits, count) - 1), Then: w.term(states)})
	}
	top := w.Manager.Var(f.now[bits-1])
	arms = w.arms(arms, states.Cofactor(top.Not()), f, bits-1, first)
	return w.arms(arms, states.Cofactor(top), f, bits-1, first+1<<(bits-1))
}
