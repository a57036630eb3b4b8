package listing

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"ocasmt/oca"
)

// This file drops steps that no spec can tell from others. If two successors of a state are bisimilar,
// and are reached by the same move, one is enough. Every state stays, with the same answers, and every
// step that stays is a step of the model. Bisimulation preserves levels, so this holds for Sync operators too.

// steps counts the transitions of all states.
func (g *graph) steps() (count int) {
	for _, edges := range g.edges {
		count += len(edges)
	}
	return count
}

// reduce keeps one edge for each move and class of successors. The states must have their labels.
func (g *graph) reduce(states []oca.State) {
	classes := g.bisimulation(states)
	for s, representative := range g.representatives {
		if int(representative) == s {
			g.edges[s] = distinct(g.edges[s], classes)
		}
	}
	for s, representative := range g.representatives {
		g.edges[s] = g.edges[representative]
	}
}

// distinct returns the first edge for each move and class, sorted by those.
func distinct(edges []edge, classes []int32) []edge {
	order := func(a, b edge) int { return cmp.Or(int(classes[a.to]-classes[b.to]), int(a.move-b.move)) }
	edges = slices.Clone(edges)
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Or(order(a, b), int(a.to-b.to)) })
	return slices.CompactFunc(edges, func(a, b edge) bool { return order(a, b) == 0 })
}

// bisimulation numbers the states so that those with one number are bisimilar. It refines the partition
// by labels until it is stable. If that is slow, it settles for joining states with the same labels and the same representative.
func (g *graph) bisimulation(states []oca.State) []int32 {
	const effort = 30_000_000
	classes, count := partition(len(states), func(s int) [2]string {
		return [2]string{strings.Join(states[s].Labels, " "), g.faulty(s).Key()}
	})
	refine := func(by []int32) ([]int32, int) {
		return partition(len(states), func(s int) [2]int32 { return [2]int32{classes[s], by[g.representatives[s]]} })
	}
	byRepresentative, _ := refine(g.representatives)
	for work := 0; work < effort; work += g.size + len(states) {
		futures, _ := partition(len(states), func(s int) string {
			var key []byte
			if g.meter.Check(); int(g.representatives[s]) == s {
				for _, e := range distinct(g.edges[s], classes) {
					key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(classes[e.to])), uint64(e.move))
				}
			}
			return string(key)
		})
		before := count
		if classes, count = refine(futures); count == before {
			return classes
		}
	}
	return byRepresentative
}

// partition numbers the items 0 to n-1 by their keys, and counts the different keys.
func partition[K comparable](n int, key func(int) K) (classes []int32, count int) {
	classes = make([]int32, n)
	numbers := map[K]int32{}
	for i := range classes {
		k := key(i)
		number, ok := numbers[k]
		if !ok {
			number = int32(len(numbers))
			numbers[k] = number
		}
		classes[i] = number
	}
	return classes, len(numbers)
}
