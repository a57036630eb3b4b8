package direct

// UE by its definition, one level after the other. These attempts sweep no diagram, so long periods cost them nothing.
// They find the bounds up to some depth. And if no configuration of level j has a and a way on to b, no bound is above j.

import (
	"slices"

	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

var (
	firstLevels  = []attempt{everywhere(8), oneByOne(8, 1<<8), everywhere(32), oneByOne(64, 1<<10)}
	deeperLevels = []attempt{oneByOne(1<<9, 1<<12), everywhere(128), oneByOne(1<<13, deepestLevel)}
)

const (
	// deepestLevel bounds the levels that are followed from one configuration.
	deepestLevel = 1 << 15
	// fewValues is how many values of a state are tried if they cannot all be settled.
	fewValues = 8
)

// onTheWay returns the configurations that may serve a step: those in a, from which b is some steps away.
func onTheWay(meter *budget.Meter, sys system.System, a, b system.Region) system.Region {
	return a.Intersect(sys.Pre(meter, fixpoint.EF(meter, sys, b)))
}

// everywhere returns the attempt that looks at the first levels of all configurations at once.
// A bound is either at most depth, or needs each of the levels up to depth to be on the way.
func everywhere(depth int) attempt {
	return func(meter *budget.Meter, q enclosure) (sufficient, necessary system.Region) {
		open := q.open()
		sys, a, b := q.livePart(meter, open)
		short := newLayers(meter, sys, a, b, precision{last: depth}).short()
		serving := onTheWay(meter, sys, a, b)
		unbroken := serving
		for range depth {
			serving = sys.Pre(meter, serving)
			unbroken = unbroken.Intersect(serving)
		}
		return q.overlay(q.lower, open, short), q.overlay(q.upper, open, short.Union(unbroken))
	}
}

// oneByOne returns the attempt that follows the first few unsettled configurations of each state, for more levels.
func oneByOne(count, depth int) attempt {
	return func(meter *budget.Meter, q enclosure) (sufficient, necessary system.Region) {
		open := q.open()
		sys, a, b := q.livePart(meter, open)
		search := newBoundSearch(meter, sys, a, b)
		sufficient, necessary = slices.Clone(q.lower), slices.Clone(q.upper)
		for at, s := range open {
			unsettled, most, failures := q.unsettled(s), count, 0
			if !unsettled.IsFinite() {
				most = min(count, fewValues)
			}
			for v := unsettled.Next(0); v != sets.Infinity && most > 0 && failures < fewValues; v, most = unsettled.Next(v+1), most-1 {
				switch bound, decided := search.least(at, v, depth); {
				case !decided:
					failures++
				case bound < 0:
					necessary[s] = necessary[s].Minus(sets.Single(v))
				default:
					sufficient[s] = sufficient[s].Union(sets.Single(v))
				}
			}
		}
		return sufficient, necessary
	}
}

// boundSearch finds the bounds of single configurations.
type boundSearch struct {
	meter    *budget.Meter
	sys      system.System
	onTheWay system.Region
	// away has EX^r b for each r so far.
	away []system.Region
}

func newBoundSearch(meter *budget.Meter, sys system.System, a, b system.Region) *boundSearch {
	return &boundSearch{meter, sys, onTheWay(meter, sys, a, b), []system.Region{b}}
}

// least returns the least bound in a configuration, or -1 if there is none, unless the levels up to depth leave that open.
func (s *boundSearch) least(state int, v int64, depth int) (bound int, decided bool) {
	level := make(system.Region, len(s.sys))
	level[state] = sets.Single(v)
	// serving has the part of each level that is on the way. The last k that was tried failed at the step gap.
	var serving []system.Region
	gap := 0
	for k := range depth {
		s.meter.Reserve(int64(k), 128*int64(len(s.sys)))
		if k == len(s.away) {
			s.away = append(s.away, s.sys.Pre(s.meter, s.away[k-1]))
		}
		if s.away[k][state].Has(v) {
			// The next gap is most likely at that step again, or a little later.
			tried := 0
			for ; tried < k && serving[gap].Meets(s.away[k-gap]); tried++ {
				s.meter.Check()
				gap = (gap + 1) % k
			}
			if tried == k {
				return k, true
			}
		}
		serving = append(serving, level.Intersect(s.onTheWay))
		if serving[k].IsEmpty() {
			return -1, true
		}
		level = s.sys.Post(s.meter, level)
	}
	return 0, false
}
