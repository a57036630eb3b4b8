package pathfind

// A cycle without resets adds a constant to the counter, on a set of values where all its guards hold.
// This file repeats one any number of times, on a set and on a single value.

import (
	"math/big"
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
)

type cycle struct {
	arcs []*arc
	gain int64
	// domain has the values from which the cycle can be taken once.
	domain sets.Set
	// used says that a backward search has found values by it.
	used bool
}

// newCycle returns nil if the arcs hold a reset, or if their gain or their domain passes a limit.
func newCycle(meter *budget.Meter, arcs []*arc) *cycle {
	if slices.ContainsFunc(arcs, func(a *arc) bool { return a.Reset }) {
		return nil
	}
	c := &cycle{arcs: arcs, domain: sets.All()}
	err := budget.Catch(func() {
		for _, a := range slices.Backward(arcs) {
			meter.Check()
			c.domain, c.gain = a.Pre(c.domain), arith.Add(c.gain, a.Update)
		}
	})
	meter.Check()
	if err != nil || arith.Abs(c.gain) > limits.Constant {
		return nil
	}
	return c
}

func (c *cycle) head() int { return c.arcs[0].from }

// speed is how far one step moves the counter, on average.
func (c *cycle) speed() float64 { return float64(arith.Abs(c.gain)) / float64(len(c.arcs)) }

// limit returns how often the cycle can be taken from v, or nil if it can for ever.
func (c *cycle) limit(v *big.Int) *big.Int {
	if n := firstHit(c.domain.Complement(), v, c.gain); n != nil || c.gain >= 0 {
		return n
	}
	return new(big.Int).Quo(v, big.NewInt(-c.gain))
}

// pre returns values from which taking the cycle some number of times leads into target:
// all of them, unless that takes a period above the limit. The gain must not be 0.
//
// It goes through the ranges in which both target and the domain are periodic, against the direction of the cycle.
func (c *cycle) pre(meter *budget.Meter, target sets.Set) sets.Set {
	ranges := commonPieces(target, c.domain, arith.Abs(c.gain))
	if c.gain > 0 {
		slices.Reverse(ranges)
	}
	var found sets.Set
	for _, r := range ranges {
		meter.Check()
		span := sets.Range(r.From, r.To)
		open := c.domain.Intersect(span)
		border := sets.Range(r.From+c.gain, r.From)
		if c.gain > 0 && r.To != sets.Infinity {
			border = sets.Range(r.To, r.To+c.gain)
		}
		seeds := target.Intersect(span).Union(open.Intersect(found.Intersect(border).Shift(-c.gain)))
		switch {
		case seeds.IsEmpty() || open.SubsetOf(seeds):
		case !border.IsEmpty() && border.SubsetOf(found) && open.Equal(span):
			seeds = span // The gain may be above the limit of a period.
		default:
			seeds = seeds.Union(c.spread(meter, r, seeds, open))
		}
		found = found.Union(seeds)
	}
	return found
}

// spread returns the values in r that reach seeds through open. Whatever comes in over the border
// has had its effect after one period, so two periods are worked out, and the second repeats.
func (c *cycle) spread(meter *budget.Meter, r sets.Piece, seeds, open sets.Set) sets.Set {
	n, low := min(r.To-r.From, 2*r.Period), r.From
	if n > limits.Period {
		return seeds
	}
	if c.gain > 0 && r.To != sets.Infinity {
		low = r.To - n
	}
	found, passable := bitvec.New(n), bitvec.New(n)
	seeds.AddTo(found, low)
	open.AddTo(passable, low)
	for k := arith.Abs(c.gain); k < n; k++ {
		meter.Check()
		i := k
		if c.gain > 0 {
			i = n - 1 - k
		}
		if passable.Has(i) && found.Has(i+c.gain) {
			found.Add(i)
		}
	}
	window := sets.FromBits(found, n, low)
	switch {
	case n == r.To-r.From:
		return window
	case c.gain < 0:
		return window.Union(sets.Repeat(found, r.Period, r.Period, low+n, r.To))
	case r.To == sets.Infinity:
		return sets.Repeat(found, 0, r.Period, low, r.To)
	}
	first := r.From - arith.Mod(r.From-low, r.Period)
	return window.Union(sets.Repeat(found, 0, r.Period, first, low).Intersect(sets.Range(r.From, low)))
}

// commonPieces cuts the numbers into ranges in which a and b both repeat, with a period that step divides.
// A period above the limit is given as limits.Period + 1.
func commonPieces(a, b sets.Set, step int64) []sets.Piece {
	var common []sets.Piece
	left, right := slices.Collect(a.Pieces()), slices.Collect(b.Pieces())
	for len(left) > 0 {
		piece := sets.Piece{From: max(left[0].From, right[0].From), To: min(left[0].To, right[0].To), Period: step}
		for _, period := range []int64{left[0].Period, right[0].Period} {
			piece.Period = min(arith.LCM(min(piece.Period, limits.Period+1), period), limits.Period+1)
		}
		common = append(common, piece)
		if left[0].To == piece.To {
			left = left[1:]
		}
		if right[0].To == piece.To {
			right = right[1:]
		}
	}
	return common
}

// firstHit returns the least n for which v + n·step is in s, or nil if there is none.
func firstHit(s sets.Set, v *big.Int, step int64) *big.Int {
	if s.HasBig(v) {
		return new(big.Int)
	}
	if step == 0 {
		return nil
	}
	pieces := slices.Collect(s.Pieces())
	if step < 0 {
		slices.Reverse(pieces)
	}
	stride := big.NewInt(arith.Abs(step))
	// stepsTo returns the least n at which the value has crossed the border just below edge.
	stepsTo := func(edge int64) *big.Int {
		gap := new(big.Int).Sub(big.NewInt(edge), v)
		if step < 0 {
			gap.Sub(one, gap)
		}
		if gap.Sign() <= 0 {
			return new(big.Int)
		}
		return gap.Add(gap.Quo(gap.Sub(gap, one), stride), one)
	}
	n := new(big.Int)
	for _, p := range pieces {
		tries, exit := p.Period, (*big.Int)(nil)
		if step < 0 {
			exit = stepsTo(p.From)
		} else if p.To != sets.Infinity {
			exit = stepsTo(p.To)
		}
		if exit != nil {
			if left := new(big.Int).Sub(exit, n); left.IsInt64() {
				tries = min(tries, left.Int64())
			}
		}
		at := new(big.Int).Mul(n, big.NewInt(step))
		phase := at.Mod(at.Sub(at.Add(at, v), big.NewInt(p.From)), big.NewInt(p.Period)).Int64()
		for i := range tries {
			if s.Has(p.From + phase) {
				return n.Add(n, big.NewInt(i))
			}
			phase = arith.Mod(phase+step, p.Period)
		}
		n = exit
	}
	return nil
}
