package strategy

// This file guesses the numbers that moves should lower. A poor guess can only leave states uncovered.

import (
	"cmp"
	"slices"

	"ocasmt/internal/engine/probe"
	"ocasmt/internal/ts"
)

// excess returns by how much x is above y.
func (p *Planner) excess(x, y *ts.Term) *ts.Term {
	return p.Arithmetic(ts.Sub, p.ToNumber(x), p.ToNumber(y))
}

// distance returns a number that says how far a condition is from having the given truth, or nil if its numbers don't tell.
func (p *Planner) distance(t *ts.Term, truth bool, depth int) (sum *ts.Term) {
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

// addRank adds to the rank the gap between the sides of a predicate, if a move from the state can narrow it.
// It prefers a gap that is all that keeps the state from having a move, and puts it as late as it can.
func (p *Planner) addRank(state *ts.Evaluator) (ok bool) {
	const longestRank = 6
	if len(p.rank) == longestRank {
		return false
	}
	equations := p.equations(state)
	canLower := func(rank []*ts.Term) bool {
		lowered := func(length int) *ts.Term {
			return p.total(p.And(p.lowers(rank, p.inFrame(length)), p.Not(p.path.At(p.lost, length))))
		}
		return p.session.Possible(p.And(equations...), p.achieves(lowered, 1, usual))
	}
	var best *ts.Term
	p.patience.Ask(p.session, func() {
		for _, gap := range p.gaps(state) {
			if slices.Contains(p.rank, gap) || !canLower([]*ts.Term{gap}) {
				continue
			}
			if p.blocks(gap, equations) {
				best = gap
				break
			}
			best = cmp.Or(best, gap)
		}
		for at := len(p.rank); best != nil && !ok && at >= 0; at-- {
			if ok = canLower(append(slices.Clone(p.rank[:at]), best)); ok {
				p.rank = slices.Insert(p.rank, at, best)
			}
		}
	})
	return ok
}

// gaps returns the differences between the sides of the predicates, each taken so that it is above 1 in the state.
func (p *Planner) gaps(state *ts.Evaluator) (all []*ts.Term) {
	for _, c := range p.predicates {
		if c.Op != ts.Less {
			continue
		}
		for _, gap := range []*ts.Term{p.excess(c.Args[0], c.Args[1]), p.excess(c.Args[1], c.Args[0])} {
			if !gap.IsPartial() && state.Holds(p.Less(p.Number(1), gap)) && !slices.Contains(all, gap) {
				all = append(all, gap)
			}
		}
	}
	return all
}

// blocks reports whether a state would have a move if the gap were closed, and all that it does not read were the same.
func (p *Planner) blocks(gap *ts.Term, equations []*ts.Term) bool {
	var others []int
	for i, v := range p.model.System.Variables {
		if !slices.ContainsFunc(gap.Reads(0), func(read *ts.Term) bool { return read.Variable == v }) {
			others = append(others, i)
		}
	}
	closed := p.And(p.AtMost(p.Number(0), gap), p.AtMost(gap, p.Number(1)))
	return p.session.Possible(p.model.State, closed, p.And(probe.Pick(equations, others)...), p.achieves(p.served, 1, usual))
}
