package strategy

// This file guesses the numbers that moves should lower. A poor guess can only leave states uncovered.

import (
	"slices"

	"ocasmt/internal/engine/probe"
	"ocasmt/internal/ts"
)

// excess returns by how much x is above y.
func (p *planner) excess(x, y *ts.Term) *ts.Term {
	return p.Arithmetic(ts.Sub, p.ToNumber(x), p.ToNumber(y))
}

// distance returns a number that says how far a condition is from having the given truth, or nil if its numbers don't tell.
func (p *planner) distance(t *ts.Term, truth bool, depth int) (sum *ts.Term) {
	larger := func(x, y *ts.Term) *ts.Term { return p.Case(p.Less(x, y), y, x) }
	switch {
	case t.Op == ts.Not:
		return p.distance(t.Args[0], !truth, depth)
	case (t.Op == ts.And || t.Op == ts.Or) && depth > 0:
		for _, arg := range t.Args {
			switch part := p.distance(arg, truth, depth-1); {
			case part == nil:
			case sum == nil:
				sum = part
			case (t.Op == ts.And) == truth:
				sum = p.Arithmetic(ts.Add, sum, part)
			default:
				sum = p.Case(p.Less(part, sum), part, sum)
			}
		}
	case t.Op != ts.Less && t.Op != ts.Equal || t.Args[0].Type|t.Args[1].Type != ts.Number || t.Uses&ts.UsesInteger == 0:
	case t.Op == ts.Less && truth:
		sum = larger(p.Number(0), p.Arithmetic(ts.Add, p.excess(t.Args[0], t.Args[1]), p.Number(1)))
	case t.Op == ts.Less:
		sum = larger(p.Number(0), p.excess(t.Args[1], t.Args[0]))
	case truth:
		sum = larger(p.excess(t.Args[0], t.Args[1]), p.excess(t.Args[1], t.Args[0]))
	}
	return sum
}

// addRank puts in the rank a number that a move from the state can lower, as late as it can.
// It prefers one that is all that keeps the state from having a move.
func (p *planner) addRank(state *ts.Evaluator) (ok bool) {
	const mostGuesses = 10
	equations := p.equations(state)
	canLower := func(rank []*ts.Term) bool {
		lowered := func(length int) *ts.Term {
			return p.total(p.And(p.lowers(rank, p.inFrame(length)), p.Not(p.path.At(p.lost, length))))
		}
		return p.session.Possible(p.And(equations...), p.achieves(lowered, 1, usual))
	}
	insert := func(gaps []*ts.Term) bool {
		for at := len(p.rank); at >= 0; at-- {
			for _, gap := range gaps {
				if before := slices.Clone(p.rank[:at]); !slices.Contains(p.rank[:min(at+1, len(p.rank))], gap) && canLower(append(before, gap)) {
					p.rank = slices.Insert(slices.DeleteFunc(p.rank, func(old *ts.Term) bool { return old == gap }), at, gap)
					p.guesses++
					return true
				}
			}
		}
		return false
	}
	if p.guesses == mostGuesses {
		return false
	}
	p.patience.Ask(p.session, func() {
		var blocking, others []*ts.Term
		for _, gap := range p.gaps(state) {
			switch {
			case !canLower([]*ts.Term{gap}):
			case p.blocks(gap, equations):
				blocking = append(blocking, gap)
			case gap.Op != ts.Case:
				others = append(others, gap)
			}
		}
		ok = insert(blocking) || insert(others)
	})
	return ok
}

// gaps returns for each predicate a number that is above 0 in the state, and must come down for the predicate to change.
func (p *planner) gaps(state *ts.Evaluator) (all []*ts.Term) {
	for _, c := range p.predicates {
		gap := p.Case(probe.Literals(p.Builder, state, []*ts.Term{c})[0], p.Number(1), p.Number(0))
		if c.Op == ts.Less && state.Holds(c) {
			gap = p.excess(c.Args[1], c.Args[0])
		} else if c.Op == ts.Less {
			gap = p.excess(c.Args[0], c.Args[1])
		}
		if (c.Op != ts.Equal || state.Holds(c)) && !gap.IsPartial() && state.Holds(p.Less(p.Number(0), gap)) && !slices.Contains(all, gap) {
			all = append(all, gap)
		}
	}
	return all
}

// blocks reports whether a state would have a move if the gap were closed, and all that it does not read were the same.
func (p *planner) blocks(gap *ts.Term, equations []*ts.Term) bool {
	var others []int
	for i, v := range p.model.System.Variables {
		if !slices.ContainsFunc(gap.Reads(0), func(read *ts.Term) bool { return read.Variable == v }) {
			others = append(others, i)
		}
	}
	closed := p.Equal(gap, p.Number(0))
	return p.session.Possible(p.model.State, closed, p.And(probe.Pick(equations, others)...), p.achieves(p.served, 1, usual))
}
