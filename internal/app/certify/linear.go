package certify

// This file guesses linear ranks. In a band of counter values where all guards repeat with one period, the steps form
// a finite graph on pairs of a state and a remainder. If all cycles of a component lower the counter, then
// n·v + offset(state, remainder) falls with each step, where n counts the nodes and the offsets are longest paths.
// Cycles that raise the counter are the mirror image. An existential until may choose its steps, so one cycle is enough.

import (
	"iter"
	"maps"
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	smt "ocasmt/internal/oracle/certificate"
)

// linearRank is slope·x + offset. For a positive slope, x is the counter v. For a negative one, x is v - band.to,
// taken modulo band.every if that is set, so that one rank serves each copy of a band that recurs.
type linearRank struct {
	band
	slope int64
	// offsets has, for each state, an offset for some of the remainders by the band's period.
	offsets []map[int64]int64
}

// mostNodes limits the graph of a band.
const mostNodes = 1 << 16

// guessRanks yields ranks that fall along cycles of sys, the simplest of each band first.
func guessRanks(meter *budget.Meter, sys system.System, universal bool) iter.Seq[linearRank] {
	return func(yield func(linearRank) bool) {
		guards, stride := sys.Guards(), sys.Stride()
		var highest int64
		for _, values := range guards {
			highest = max(highest, values.Threshold())
		}
		for _, b := range bandsOf(meter, guards) {
			// A climb ends beyond its band, with steps that sys lacks, so its rank must run out later.
			top := arith.Add(highest, stride)
			if b.every > 0 {
				top = b.to + min(stride, b.every/4) + min(shortestBand, b.every/4)
			}
			for _, period := range slices.Compact([]int64{1, b.period}) {
				if period > 1 && period*int64(len(sys)) > mostNodes {
					continue
				}
				graph := b.graph(sys, period)
				for _, sign := range []int64{1, -1} {
					if sign < 0 && b.to == sets.Infinity { // a climb to a periodic set takes only a few plain stages
						continue
					}
					rank := linearRank{band{b.from, top, period, b.every}, sign, make([]map[int64]int64, len(sys))}
					if rank.fit(meter, graph, universal) && !yield(rank) {
						return
					}
				}
			}
		}
	}
}

// graph returns the steps within the band. Its node s·period + r is the state s with the remainder r.
func (b band) graph(sys system.System, period int64) system.System {
	graph := make(system.System, int64(len(sys))*period)
	for s, edges := range sys {
		for _, e := range edges {
			if arith.Abs(e.Update) >= b.to-b.from {
				continue
			}
			for v := range e.Guard.Members(b.from, min(b.to, b.from+b.period)) {
				from, to := int64(s)*period+v%period, int64(e.To)*period+(v+e.Update)%period
				if graph[from] = append(graph[from], system.Edge{To: int(to), Update: e.Update}); period == 1 {
					break
				}
			}
		}
	}
	return graph
}

// fit scales the slope, which is ±1, and sets the offsets in each component of the graph that has some.
// It reports whether any has.
func (r *linearRank) fit(meter *budget.Meter, graph system.System, universal bool) (found bool) {
	sign, components := r.slope, graph.Components()
	for _, nodes := range components {
		r.slope = sign * max(arith.Abs(r.slope), int64(len(nodes)))
	}
	for _, nodes := range components {
		steps := graph.Select(nodes)
		if !universal {
			_, steps = longestPaths(meter, steps, -sign, 0)
		}
		// A step lowers the rank if offset(from) >= offset(to) + slope·update + 1.
		offsets, _ := longestPaths(meter, steps, r.slope, 1)
		for i, offset := range offsets {
			if len(steps[i]) == 0 {
				continue
			}
			s, remainder := int64(nodes[i])/r.period, int64(nodes[i])%r.period
			if r.offsets[s] == nil {
				r.offsets[s] = map[int64]int64{}
			}
			r.offsets[s][remainder], found = offset, true
		}
	}
	return found
}

// longestPaths returns the greatest weight of a path from each node, where an edge weighs factor·update + cost.
// If there is no greatest, it returns instead the edges of a cycle of positive weight. It is Bellman and Ford's algorithm.
func longestPaths(meter *budget.Meter, graph system.System, factor, cost int64) (weights []int64, cycle system.System) {
	weights, best := make([]int64, len(graph)), make(system.System, len(graph))
	for changed := true; changed; {
		meter.Check()
		changed = false
		for node, edges := range graph {
			for i, e := range edges {
				if weight := arith.Add(weights[e.To], arith.Add(arith.Mul(factor, e.Update), cost)); weight > weights[node] {
					weights[node], best[node], changed = weight, edges[i:i+1], true
				}
			}
		}
		// Any cycle among the best edges has positive weight, and one forms if there is such a cycle.
		for _, nodes := range best.Components() {
			if first := best[nodes[0]]; len(nodes) > 1 || len(first) > 0 && first[0].To == nodes[0] {
				cycle = make(system.System, len(graph))
				for _, node := range nodes {
					cycle[node] = best[node]
				}
				return nil, cycle
			}
		}
	}
	return weights, nil
}

// remainders returns the values whose remainder by period is one of those given.
func remainders(period int64, members iter.Seq[int64]) sets.Set {
	bits := bitvec.New(period)
	for r := range members {
		bits.Add(r)
	}
	return sets.Lasso(bits, 0, period)
}

// domain returns the values at which the rank is defined in the state s. It is not negative there.
func (r linearRank) domain(s int) sets.Set {
	values := remainders(r.period, maps.Keys(r.offsets[s]))
	if r.slope < 0 && r.every == 0 {
		return values.Intersect(sets.Range(0, r.to))
	}
	return values
}

// lowers returns the values at which a step between two states lowers the rank by at least so much.
func (r linearRank) lowers(from, to int, update, least int64) sets.Set {
	values := remainders(r.period, func(yield func(int64) bool) {
		for remainder, before := range r.offsets[from] {
			after, ok := r.offsets[to][arith.Mod(remainder+update, r.period)]
			// That is, slope·update + least <= before - after.
			if ok && arith.Abs(update) < sets.Infinity/arith.Abs(r.slope) && r.slope*update+least <= before-after && !yield(remainder) {
				return
			}
		}
	})
	if r.slope < 0 && r.every > 0 { // the step must not wrap round
		bits := bitvec.New(r.every)
		sets.Range(max(0, -update), min(r.every, r.every-update)).AddTo(bits, 0)
		return values.Intersect(sets.Lasso(bits, 0, r.every).Shift(r.to%r.every - r.every))
	}
	return values
}

// term returns the rank in the state s.
func (r linearRank) term(f *finder, s int) string {
	distance := "v"
	if r.slope < 0 {
		if distance = smt.Apply("-", smt.Number(r.to-1), "v"); r.every > 0 {
			distance = smt.Apply("mod", distance, smt.Number(r.every))
		}
	}
	var pieces []piece
	for _, remainder := range slices.Sorted(maps.Keys(r.offsets[s])) {
		rank := sum(product{arith.Abs(r.slope), distance}, product{r.offsets[s][remainder], ""})
		pieces = append(pieces, piece{sets.Progression(remainder, sets.Infinity, r.period), rank})
	}
	return f.piecewise(pieces)
}
