package unfold

import (
	"maps"
	"math/big"

	"ocasmt/internal/ts"
)

// This file tries values for the variables, one after another, and keeps those that the evaluator allows.

// nearby is how far from its current value, or from 0, values are tried for an integer that nothing gives one.
const nearby = 9

// move is a way to enter a state.
type move struct{ inputs, next ts.Valuation }

// mover finds the moves of one relation.
type mover struct {
	*Unfolding
	relation ts.Relation
	// order has the variables to choose, and given the assignment or the equation that says where to look for each.
	order []*ts.Variable
	given map[*ts.Variable]ts.Assignment

	state, inputs, next ts.Valuation
	found               []move
	// complete says that no move can have been missed.
	complete bool
}

func (u *Unfolding) newMover(r ts.Relation, inputs []*ts.Variable) *mover {
	m := &mover{Unfolding: u, relation: u.system.Entering(r), given: map[*ts.Variable]ts.Assignment{}}
	for _, c := range m.relation.Constraints {
		if t := c.Condition; t.Op == ts.Equal && t.Args[0].IsInteger() && t.Args[0].Time == 1 && t.Args[1].Uses&ts.UsesNext == 0 {
			m.given[t.Args[0].Variable] = ts.Assignment{Variable: t.Args[0].Variable, Value: t.Args[1]}
		}
	}
	assigned := map[*ts.Variable]bool{}
	for _, a := range m.relation.Assignments {
		m.given[a.Variable], assigned[a.Variable] = a, true
	}
	m.order = append(m.order, inputs...)
	for _, v := range u.system.Variables {
		if !assigned[v] {
			m.order = append(m.order, v)
		}
	}
	for _, a := range m.relation.Assignments {
		m.order = append(m.order, a.Variable)
	}
	return m
}

// from returns moves from a state, and whether those are all.
func (m *mover) from(state ts.Valuation) (moves []move, complete bool) {
	m.state, m.inputs, m.next, m.found, m.complete = state, ts.Valuation{}, ts.Valuation{}, nil, true
	m.choose(0)
	return m.found, m.complete
}

func (m *mover) evaluator() *ts.Evaluator {
	return &ts.Evaluator{State: m.state, Inputs: m.inputs, Next: m.next}
}

func (m *mover) choose(i int) {
	if i == len(m.order) {
		m.effort--
		if allowed, fault := m.evaluator().Allows(m.system, m.relation); allowed && fault != nil {
			m.Fault = fault
		} else if allowed {
			m.found = append(m.found, move{maps.Clone(m.inputs), maps.Clone(m.next)})
		}
		return
	}
	v, values := m.order[i], m.next
	if v.IsInput {
		values = m.inputs
	}
	for _, span := range m.candidates(v) {
		for value := span.Low; value.Cmp(span.High) <= 0; value = new(big.Int).Add(value, big.NewInt(1)) {
			if m.effort <= 0 {
				m.complete = false
				return
			}
			values[v] = value
			m.choose(i + 1)
		}
	}
}

func (m *mover) candidates(v *ts.Variable) (spans []ts.Interval) {
	span := func(low, high int64) ts.Interval { return ts.Interval{Low: big.NewInt(low), High: big.NewInt(high)} }
	if a, ok := m.given[v]; ok {
		if offers, fault := m.evaluator().Offers(m.system, a); fault == nil {
			return offers
		}
	}
	switch {
	case v.Unbounded:
		m.complete, spans = false, []ts.Interval{span(-nearby, nearby)}
		if now := m.state[v]; now != nil && now.BitLen() > 2 {
			spans = append(spans, ts.Interval{Low: new(big.Int).Sub(now, big.NewInt(nearby)), High: new(big.Int).Add(now, big.NewInt(nearby))})
		}
	case v.Type == ts.Word:
		low := new(big.Int)
		if v.Word.Signed {
			low.Lsh(big.NewInt(-1), uint(v.Word.Width-1))
		}
		spans = append(spans, ts.Interval{Low: low, High: v.Word.Wrap(new(big.Int).Sub(low, big.NewInt(1)))})
	case v.Values == nil:
		spans = append(spans, span(v.Low, v.High))
	}
	for _, value := range v.Values {
		spans = append(spans, span(value, value))
	}
	return spans
}
