package direct

// A small bound of UE is found by writing out the levels, configuration by configuration.

import (
	"math/big"
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/witness"
	"ocasmt/internal/base/budget"
)

// levelsWork bounds the steps that are written out or followed back.
const levelsWork = 1 << 14

// visit is a configuration in a level, with the places in the level before of those that lead to it.
type visit struct {
	system.Config
	parents []int
}

func (bs *Bounds) byLevels(meter *budget.Meter, from system.Config) *big.Int {
	levels := [][]visit{{{Config: from}}}
	for work := 0; work < levelsWork; {
		last := levels[len(levels)-1]
		var arrived []int
		for i, at := range last {
			if bs.b.Has(at.Config) {
				arrived = append(arrived, i)
			}
		}
		if bs.servesAll(levels, arrived, &work) {
			return big.NewInt(int64(len(levels) - 1))
		}
		levels = append(levels, bs.nextLevel(meter, last, &work))
	}
	budget.Stop(errUnsuited)
	return nil
}

func (bs *Bounds) nextLevel(meter *budget.Meter, level []visit, work *int) (next []visit) {
	type name struct {
		state   int
		counter string
	}
	places := map[name]int{}
	for i, at := range level {
		meter.Check()
		for _, step := range witness.Steps(bs.sys, at.Config) {
			key := name{step.End.State, string(step.End.Counter.Bytes())}
			place, ok := places[key]
			if !ok {
				place, places[key], next = len(next), len(next), append(next, visit{Config: step.End})
			}
			next[place].parents = append(next[place].parents, i)
			*work++
		}
	}
	return next
}

// servesAll reports whether each earlier level has a on a path to one of some places in the last.
func (bs *Bounds) servesAll(levels [][]visit, places []int, work *int) bool {
	for depth := len(levels) - 1; depth > 0; depth-- {
		var before []int
		for _, place := range places {
			before = append(before, levels[depth][place].parents...)
		}
		slices.Sort(before)
		places, *work = slices.Compact(before), *work+len(before)/16
		if !slices.ContainsFunc(places, func(place int) bool { return bs.a.Has(levels[depth-1][place].Config) }) {
			return false
		}
	}
	return len(places) > 0
}
