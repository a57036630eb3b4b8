package direct

import (
	"math/big"

	"ocasmt/internal/budget"
	"ocasmt/internal/plane"
	"ocasmt/solver/internal/depths"
)

// depthsEffort is what the depths at one configuration may take: some seconds.
const depthsEffort = 1 << 30

// Depths returns all the bounds of a UA at a counter value: one column of its diagram.
func (bs *Bounds) Depths(meter *budget.Meter, counter *big.Int) depths.Set {
	var found depths.Set
	never := func(plane.Patch) bool { return false }
	newSplit(meter, levels(bs.sys, bs.a, bs.b)).search(0, plane.Column(counter), depthsEffort, never, func(patch plane.Patch) {
		first, step, last := patch.Depths()
		found = append(found, depths.Progression{First: first, Step: step, Last: last})
	})
	return found
}
