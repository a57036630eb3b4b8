package direct

import (
	"math/big"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
	"ocasmt/solver/internal/depths"
)

// Depths returns all the bounds of a UA at a counter value: one column of its diagram.
func (bs *Bounds) Depths(meter *budget.Meter, counter *big.Int) depths.Set {
	rule := levels(bs.sys, bs.a, bs.b)
	collect := func(into *depths.Set) func(plane.Patch) {
		return func(patch plane.Patch) {
			first, step, last := patch.Depths()
			*into = append(*into, depths.Progression{First: first, Step: step, Last: last})
		}
	}
	return firstToFinish(meter, []method[depths.Set]{
		func(meter *budget.Meter) (column depths.Set) {
			newSplit(meter, rule).search(0, plane.Column(counter), 0, func(plane.Patch) bool { return false }, collect(&column))
			return column
		},
		func(meter *budget.Meter) (column depths.Set) {
			diagram.Sweep(meter, rule, diagram.Options{Jump: true}).Column(meter, system.Config{Counter: counter}, collect(&column))
			return column
		},
	})
}
