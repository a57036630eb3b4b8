package direct

// The precisions with which the approximations of UE are tried. More layers make a sweep slower in proportion,
// but a modulus that is foreign to the system multiplies the period of its diagram, and the cost is the square of that.

import (
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
)

// precision is how many j are treated exactly at the start and at the end, and the modulus for the others. The first is also
// how far ahead a tooth branches off. For the over-approximation the modulus may be 0, which asks nothing of the others.
type precision struct{ first, last, modulus int }

var (
	// endsOnly is where the over-approximation begins.
	endsOnly = precision{first: 3, last: 3}
	// coarse settles nearly all questions.
	coarse = []precision{{2, 2, 1}, {3, 3, 2}, {6, 6, 6}}
	// farSighted looks further ahead.
	farSighted = []precision{{12, 8, 1}, {32, 20, 1}}
	// fine is a last resort. Its moduli have many divisors.
	fine = []precision{{20, 20, 12}, {8, 8, 20}, {96, 32, 1}, {32, 32, 60}}
)

// toothless returns the precisions with teeth of no length, so that each remainder is served by one path.
// Longer teeth serve more, but can bring fronts of new speeds into a diagram, and with them a far longer period.
func toothless(lists ...[]precision) []precision {
	list := slices.Concat(lists...)
	for i := range list {
		list[i].first = 0
	}
	return list
}

const (
	// mostFitted bounds the cycles to which a modulus is fitted, and mostModulus their length.
	mostFitted  = 5
	mostModulus = 100
	// fewTurns is the most counter values at which an edge may be enabled, and not count as part of a cycle that repeats.
	fewTurns = 16
)

// fitted returns precisions whose moduli are the lengths of cycles that can be taken many times, since a comes and goes
// with those periods. Then come their common multiples, for paths that take turns on different cycles.
func fitted(meter *budget.Meter, sys system.System) (list []precision) {
	often := make(system.System, len(sys))
	for s, edges := range sys {
		often[s] = slices.DeleteFunc(slices.Clone(edges), func(e system.Edge) bool {
			return e.Guard.IsFinite() && e.Guard.Count(e.Guard.Threshold()) <= fewTurns
		})
	}
	var moduli []int64
	// Cycles whose guards have too long a period give no modulus.
	_ = budget.Catch(func() {
		for _, loop := range slices.Concat(findCycles(meter, often)...) {
			if loop.length <= mostModulus && 6%loop.length != 0 {
				moduli = append(moduli, loop.length)
			}
		}
	})
	moduli = slices.Compact(slices.Sorted(slices.Values(moduli)))
	moduli = moduli[:min(len(moduli), mostFitted)]
	multiple := int64(1)
	for _, length := range slices.Clone(moduli) {
		multiple = arith.LCM(multiple, length)
		if multiple <= mostModulus && !slices.Contains(moduli, multiple) {
			moduli = append(moduli, multiple)
		}
	}
	for _, modulus := range moduli {
		list = append(list, precision{int(modulus) + 2, min(2*int(modulus)+2, 24), int(modulus)})
	}
	return list
}
