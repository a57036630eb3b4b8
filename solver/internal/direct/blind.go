package direct

import (
	"fmt"
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// isBlind reports whether nothing depends on the counter, as in a model that has none.
func (q squeeze) isBlind() bool {
	return !slices.ContainsFunc(slices.Concat(q.sys.Guards(), q.a, q.b), func(s sets.Set) bool { return !s.IsEmpty() && !s.IsAll() })
}

// exhaust answers a blind question by trying the bounds k in turn. All that matters of k is the set EX^k b,
// and for each j the states from which it has a path. There are finitely many such, so they come round again.
func (q squeeze) exhaust(meter *budget.Meter) system.Region {
	n := int64(len(q.sys))
	sources := make([][]int64, n)
	for s, edges := range q.sys {
		for _, e := range edges {
			sources[e.To] = append(sources[e.To], int64(s))
		}
	}
	pre := func(target bitvec.Vector) bitvec.Vector {
		meter.Check()
		before := bitvec.New(n)
		for t := target.Next(0, n); t < n; t = target.Next(t+1, n) {
			for _, s := range sources[t] {
				before.Add(s)
			}
		}
		return before
	}
	a, ahead, upper, found := statesOf(q.a), statesOf(q.b), statesOf(q.upper), statesOf(q.lower)
	var needs, seen []bitvec.Vector
	for k := 1; !upper.SubsetOf(found); k++ {
		ahead = pre(ahead)
		needs = advance(needs, a.Intersect(ahead), pre)
		for i, word := range intersection(needs) {
			found[i] |= word
		}
		slices.SortFunc(needs, slices.Compare)
		now := append([]bitvec.Vector{ahead}, needs...)
		if slices.EqualFunc(now, seen, slices.Equal) {
			break
		}
		if k&(k-1) == 0 {
			seen = now
			meter.Report(fmt.Sprintf("bound %d", k))
		}
	}
	answer := make(system.Region, n)
	for s := range answer {
		answer[s] = sets.If(found.Has(int64(s)))
	}
	return answer
}

func statesOf(r system.Region) bitvec.Vector {
	states := bitvec.New(int64(len(r)))
	for s, values := range r {
		if values.IsAll() {
			states.Add(int64(s))
		}
	}
	return states
}
