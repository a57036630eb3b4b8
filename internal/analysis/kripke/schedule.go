package kripke

import (
	"slices"

	"ocasmt/internal/math/bdd"
)

// This file orders the parts of a relation and joins them into clusters, after Ranjan, Aziz, Brayton, Plessier
// and Pixley (1995). Any order and any clusters give the same images; good ones keep few variables alive at a time.

// clusterSize bounds the nodes of a cluster of several parts, and clusterWork the work of adding a part to one.
const (
	clusterSize = 5000
	clusterWork = 8 * clusterSize
)

// schedule orders parts for an image of a set over vars, in which those and the inputs are quantified.
// It always takes next the part that does most to let variables go, and brings in the fewest.
func schedule(manager *bdd.Manager, parts []part, vars, inputs []bdd.Var) []part {
	n := manager.Vars()
	quantified, present, waiting := make([]bool, n), make([]bool, n), make([]int, n)
	for _, v := range vars {
		quantified[v], present[v] = true, true
	}
	for _, v := range inputs {
		quantified[v] = true
	}
	for _, p := range parts {
		for _, v := range p.vars {
			waiting[v]++
		}
	}
	benefit := func(p part) (sum float64) {
		for _, v := range p.vars {
			if quantified[v] {
				sum += 1 / float64(waiting[v])
			}
			if !present[v] {
				sum--
			}
		}
		return sum
	}
	// Only so many parts are compared at a time, so that a model with very many is not slow.
	const window = 512
	parts = slices.Clone(parts)
	for i := range parts {
		manager.Meter().Check()
		best, most := i, benefit(parts[i])
		for j := i + 1; j < min(len(parts), i+window); j++ {
			if b := benefit(parts[j]); b > most {
				best, most = j, b
			}
		}
		chosen := parts[best]
		copy(parts[i+1:], parts[i:best])
		parts[i] = chosen
		for _, v := range chosen.vars {
			present[v] = true
			waiting[v]--
		}
	}
	return parts
}

// cluster joins neighbouring parts for as long as their conjunction stays small.
func cluster(manager *bdd.Manager, parts []part) []part {
	var clusters []part
	current := bdd.True
	for _, p := range parts {
		var joined bdd.Node
		if current == bdd.True {
			current = p.Node
		} else if manager.Try(clusterWork, func() { joined = current.And(p.Node) }) && joined.Size() <= clusterSize {
			current = joined
		} else {
			clusters, current = append(clusters, newPart(current)), p.Node
		}
	}
	return append(clusters, newPart(current))
}
