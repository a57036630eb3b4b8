package evidence

// Where each depth of a UE needs a run of its own, the runs for two nearby depths differ only in their counts.
// That difference is repeated in both directions for as long as the replay accepts it, which gives a family of runs.

import (
	"math/big"
	"slices"

	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/oracle/replay"
)

// extendByFamily adds a run for an open depth, and a family through it if it finds one.
func (s *server) extendByFamily(open *big.Int) {
	end := s.k
	if !s.k.IsInt64() && open.Cmp(big.NewInt(nearEnd)) < 0 {
		end = big.NewInt(nearEnd)
	}
	// Runs are most alike far from the ends.
	depth := end
	for middle := end; depth.Cmp(end) >= 0; depth = s.firstOpen(s.runs, middle) {
		middle = half(add(open, middle))
	}
	parts := s.through(depth)
	s.keep(parts)
	for step := range int64(widestStep) {
		next := add(depth, big.NewInt(step+1))
		if next.Cmp(s.k) < 0 && s.firstOpen(s.runs, next).Cmp(next) == 0 && s.keepFamily(parts, s.through(next)) {
			return
		}
	}
}

// keepFamily adds the family through two runs, if they differ only in their counts and it has enough members.
func (s *server) keepFamily(parts, next []pathfind.Run) bool {
	var path []Block
	var growth []*big.Int
	for i, part := range parts {
		if !slices.EqualFunc(part.Blocks, next[i].Blocks, func(a, b pathfind.Block) bool { return slices.Equal(a.Transitions, b.Transitions) }) {
			return false
		}
		for at, b := range part.Blocks {
			path, growth = append(path, Block(b)), append(growth, sub(next[i].Blocks[at].Times, b.Times))
		}
	}
	// span returns the family of the runs from before ones earlier than path to after ones later.
	span := func(before, after *big.Int) (ServingRun, bool) {
		first := grown(path, growth, sub(zero, before))
		family := replay.Family{Run: s.replayed(first), Growth: growth, Count: add(add(before, after), one), Pivot: len(parts[0].Blocks)}
		served, err := replay.ServedByFamily(s.meter, s.Model, family, s.until, s.k)
		return ServingRun{Path: first, Growth: growth, Serves: []Progression{Progression(served)}}, err == nil
	}
	before := greatestWith(s.k, func(n *big.Int) bool { _, ok := span(n, zero); return ok })
	after := greatestWith(s.k, func(n *big.Int) bool { _, ok := span(before, n); return ok })
	family, ok := span(before, after)
	if !ok || add(before, after).Cmp(big.NewInt(fewRuns)) < 0 {
		return false
	}
	s.runs = append(s.runs, family)
	return true
}

// greatestWith returns the greatest n below end with a property that all lesser numbers then have too, or else 0.
func greatestWith(end *big.Int, has func(n *big.Int) bool) *big.Int {
	low := zero
	for sub(end, low).Cmp(one) > 0 {
		if middle := half(add(low, end)); has(middle) {
			low = middle
		} else {
			end = middle
		}
	}
	return low
}

// grown returns the path that is n places after another in a family.
func grown(path []Block, growth []*big.Int, n *big.Int) []Block {
	later := slices.Clone(path)
	for i, b := range path {
		later[i].Times = add(b.Times, new(big.Int).Mul(growth[i], n))
	}
	return later
}
