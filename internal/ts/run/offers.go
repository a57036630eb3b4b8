package run

// This file says where to cut a cell so that an assignment, or a variable's type, allows all of it or none.

import (
	"cmp"
	"math/big"

	"ocasmt/internal/ts"
)

// typed returns nil if v either has all values of x on the cell, or none.
func (p *probe) typed(x line, v *ts.Variable) *cut {
	switch {
	case v.Unbounded || x.slope.isFlat():
		return nil
	case v.Values != nil:
		return p.halve(x.slope)
	}
	return p.between(x, big.NewInt(v.Low), big.NewInt(v.High))
}

// assigned returns nil if an assignment either allows the step on the whole cell, or nowhere. It follows ts.Evaluator.Offers.
func (p *probe) assigned(a ts.Assignment) *cut {
	target, seen := line{p.Next[a.Variable], p.gainOf(a.Variable)}, map[*ts.Term]bool{}
	var offer func(t *ts.Term) *cut
	offer = func(t *ts.Term) (by *cut) {
		if seen[t] {
			return nil
		}
		seen[t] = true
		ends := []*ts.Term{t, t}
		switch t.Op {
		case ts.Union:
			for _, member := range t.Args {
				by = cmp.Or(by, offer(member))
			}
			return by
		case ts.Case:
			arm, by := p.arm(t)
			if arm == nil {
				return by
			}
			return offer(arm)
		case ts.Range:
			ends = t.Args
		}
		low, lowCut := p.line(ends[0])
		high, highCut := p.line(ends[1])
		by = cmp.Or(lowCut, highCut)
		if by != nil || low.value == nil || high.value == nil {
			return by
		}
		return cmp.Or(p.ordered(high, low), p.ordered(target, low), p.ordered(high, target), p.typed(low, a.Variable), p.typed(high, a.Variable))
	}
	return offer(a.Value)
}
