package fixpoint

import (
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/math/sets"
)

// A window is several strides wide, which is too much for an update such as +1000000000.
// Such updates are taken one at a time on whole sets, with the fixpoint of the other steps in between.
const (
	// largeUpdate is also what a round is reckoned to cost, in counter values of a window.
	largeUpdate = 1 << 14
	mostRounds  = 1 << 10
	widestClass = 64
	// mostScatter is how many pieces the rounds may add to each set. A set that scatters has a period like the updates.
	mostScatter = 1 << 9
)

// byLargeUpdates takes the updates of at least size in so many rounds, and reports whether it reached the fixpoint.
func (c *component) byLargeUpdates(size, rounds int64) bool {
	small, large := make(system.System, len(c.sys)), make(system.System, len(c.sys))
	for s, edges := range c.sys {
		for _, e := range edges {
			if e.Reset || arith.Abs(e.Update) < size {
				small[s] = append(small[s], e)
			} else {
				large[s] = append(large[s], e)
			}
		}
	}
	threshold, period := system.Bounds(c.sys.Guards(), c.base, c.open)
	stride := c.sys.Stride()
	mostPieces := pieces(c.derived) + mostScatter*len(c.sys)
	for round := int64(0); round < rounds && pieces(c.derived) <= mostPieces; round++ {
		if c.universal {
			c.derived = least(c.meter, small, c.open.Minus(large.Pre(c.meter, c.derived.Complement())), c.derived, true)
		} else {
			c.derived = least(c.meter, small, c.open, c.derived.Union(large.Pre(c.meter, c.derived)), false)
		}
		if c.closed() {
			return true
		}
		if period <= widestClass {
			c.extend(arith.Add(threshold, arith.Mul(round/8, stride)), period, stride)
		}
	}
	return false
}

func pieces(region system.Region) (count int) {
	for _, set := range region {
		for range set.Pieces() {
			count++
		}
	}
	return count
}

// extend is pump for whole sets. The rule has the period from at on. If the slice of stride values there is
// derived a period higher too, then all that is derived from at on is, any number of periods higher.
//
// That rests on derived holding every step of its members' derivations, which stays true.
func (c *component) extend(at, period, stride int64) {
	slice := sets.Range(at, arith.Add(at, stride))
	if slices.ContainsFunc(c.derived, func(s sets.Set) bool { return !s.Intersect(slice).Shift(period).SubsetOf(s) }) {
		return
	}
	for s, known := range c.derived {
		for offset := range period {
			if first := known.Intersect(sets.Progression(at+offset, sets.Infinity, period)).Next(0); first != sets.Infinity {
				c.derived[s] = c.derived[s].Union(sets.Progression(first, sets.Infinity, period))
			}
		}
	}
}
