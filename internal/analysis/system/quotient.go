package system

import (
	"cmp"
	"encoding/binary"
	"slices"

	"ocasmt/internal/base/budget"
)

// Merged returns sys with the edges that differ only in their guards made one.
func (sys System) Merged() System {
	merged := make(System, len(sys))
	for s, edges := range sys {
		edges = slices.Clone(edges)
		slices.SortStableFunc(edges, compareMoves)
		for _, e := range edges {
			if n := len(merged[s]); n > 0 && compareMoves(merged[s][n-1], e) == 0 {
				merged[s][n-1].Guard = merged[s][n-1].Guard.Union(e.Guard)
			} else {
				merged[s] = append(merged[s], e)
			}
		}
	}
	return merged
}

func compareMoves(a, b Edge) int {
	kind := func(e Edge) int {
		if e.Reset {
			return 1
		}
		return 0
	}
	return cmp.Or(cmp.Compare(a.To, b.To), cmp.Compare(a.Update, b.Update), cmp.Compare(kind(a), kind(b)))
}

// mostRounds bounds the refinement. Long chains take a round for each state, and merge little.
func mostRounds(states int) int { return min(200, 12+(1<<21)/states) }

// Quotient merges the states that are bisimilar and that no region tells apart. It returns the
// smaller system, the class of each state, and a state of each class. Levels map onto levels, so every
// formula over the regions has the same answer in a state as in its class.
// If the refinement takes long, each state is left in a class of its own.
func (sys System) Quotient(meter *budget.Meter, regions ...Region) (quotient System, class, leaders []int) {
	numbers := map[string]int{}
	number := func(key string) int {
		if _, ok := numbers[key]; !ok {
			numbers[key] = len(numbers)
		}
		return numbers[key]
	}
	// A move is numbered by all but its target. A region counts as a move from each state to itself.
	type move struct{ kind, to int }
	moves := make([][]move, len(sys))
	for s, edges := range sys {
		meter.Check()
		for i, region := range regions {
			moves[s] = append(moves[s], move{number(string(rune(i+2)) + region[s].Key()), s})
		}
		for _, e := range edges {
			key := []byte{0}
			if e.Reset {
				key[0] = 1
			}
			moves[s] = append(moves[s], move{number(string(binary.AppendVarint(key, e.Update)) + e.Guard.Key()), e.To})
		}
	}
	class = make([]int, len(sys))
	var signature []uint64
	var key []byte
	lastRound := mostRounds(len(sys))
	for round, count := 0, 1; ; round, count = round+1, len(leaders) {
		refined := make([]int, len(sys))
		numbers, leaders = make(map[string]int, count), nil
		for s := range sys {
			meter.Check()
			signature, key = signature[:0], key[:0]
			for _, m := range moves[s] {
				signature = append(signature, uint64(m.kind)<<32|uint64(class[m.to]))
			}
			slices.Sort(signature)
			for _, m := range slices.Compact(signature) {
				key = binary.LittleEndian.AppendUint64(key, m)
			}
			if round == lastRound {
				key = binary.AppendUvarint(key[:0], uint64(s))
			}
			if refined[s] = number(string(key)); refined[s] == len(leaders) {
				leaders = append(leaders, s)
			}
		}
		if class = refined; len(leaders) == count || len(leaders) == len(sys) {
			break
		}
	}
	quotient = make(System, len(leaders))
	for c, s := range leaders {
		quotient[c] = slices.Clone(sys[s])
		for i, e := range sys[s] {
			quotient[c][i].To = class[e.To]
		}
	}
	return quotient.Merged(), class, leaders
}
