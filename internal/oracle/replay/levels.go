package replay

// A claim about levels is about all runs, so there is no run to replay. The first levels are written
// out instead, configuration by configuration, and the claim must agree with as many as there is room for.

import (
	"fmt"
	"math/big"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

// The levels that are written out number at most maxDepth, and have about maxPoints configurations and steps in all.
const (
	maxDepth  = 200
	maxPoints = 1 << 15
)

// Root is the configuration from which levels are taken. They keep to Alive, which has a set for each state, unless it is nil.
type Root struct {
	State   int
	Counter *big.Int
	Alive   []sets.Set
}

// Until is A UA B if All is set, and A UE B otherwise. The operands have a set for each state.
type Until struct {
	All  bool
	A, B []sets.Set
}

// CheckBound returns an error if the first levels from a configuration show that k is not the least bound of u.
func CheckBound(meter *budget.Meter, m *oca.Model, root Root, u Until, k *big.Int) error {
	depth := maxDepth
	if k.Cmp(big.NewInt(maxDepth)) < 0 {
		depth = int(k.Int64())
	}
	levels, unbroken := unfold(meter, m, root, depth), true
	for j, level := range levels {
		meter.Check()
		isBound := unbroken && every(level, u.B)
		if !u.All {
			isBound = isExistentialBound(levels[:j+1], u)
		}
		if isBound != (k.Cmp(big.NewInt(int64(j))) == 0) {
			return fmt.Errorf("level %d shows that %v is not the least bound", j, k)
		}
		unbroken = unbroken && every(level, u.A)
	}
	return nil
}

// CheckDepths returns an error if the first levels from a configuration are not all in b at exactly the claimed depths.
func CheckDepths(meter *budget.Meter, m *oca.Model, root Root, b []sets.Set, claimed func(*big.Int) bool) error {
	for j, level := range unfold(meter, m, root, maxDepth) {
		if every(level, b) != claimed(big.NewInt(int64(j))) {
			return fmt.Errorf("level %d is not as claimed", j)
		}
	}
	return nil
}

// point is a configuration in a level, with those in the level before that lead to it.
type point struct {
	state   int
	counter *big.Int
	parents []*point
}

func (p *point) in(region []sets.Set) bool { return region[p.state].HasBig(p.counter) }

func every(level []*point, region []sets.Set) bool {
	return !slices.ContainsFunc(level, func(p *point) bool { return !p.in(region) })
}

// isExistentialBound reports whether the last level has B, and each earlier one has A on the way there.
func isExistentialBound(levels [][]*point, u Until) bool {
	onTheWay := slices.DeleteFunc(slices.Clone(levels[len(levels)-1]), func(p *point) bool { return !p.in(u.B) })
	for range len(levels) - 1 {
		seen := map[*point]bool{}
		var before []*point
		for _, p := range onTheWay {
			for _, parent := range p.parents {
				if !seen[parent] {
					seen[parent], before = true, append(before, parent)
				}
			}
		}
		if onTheWay = before; !slices.ContainsFunc(before, func(p *point) bool { return p.in(u.A) }) {
			return false
		}
	}
	return len(onTheWay) > 0
}

// unfold returns the levels from 0 to depth, or as many as there is room for.
func unfold(meter *budget.Meter, m *oca.Model, root Root, depth int) [][]*point {
	out := make([][]int, len(m.States))
	for i, t := range m.Transitions {
		out[t.From] = append(out[t.From], i)
	}
	type name struct {
		state   int
		counter string
	}
	levels := [][]*point{{{state: root.State, counter: root.Counter}}}
	for size := 0; len(levels) <= depth && size < maxPoints; {
		var next []*point
		known := map[name]*point{}
		add := func(parent *point, state int, counter *big.Int) {
			key := name{state, string(counter.Bytes())}
			if known[key] == nil {
				known[key] = &point{state: state, counter: counter}
				next = append(next, known[key])
			}
			known[key].parents = append(known[key].parents, parent)
			size++
		}
		for _, p := range levels[len(levels)-1] {
			meter.Check()
			before := size
			for _, i := range out[p.state] {
				if t := m.Transitions[i]; enabled(t).holds(p.counter) && (root.Alive == nil || root.Alive[t.To].HasBig(updated(t, p.counter))) {
					add(p, t.To, updated(t, p.counter))
				}
			}
			if size == before {
				add(p, p.state, p.counter)
			}
		}
		levels = append(levels, next)
	}
	return levels
}
