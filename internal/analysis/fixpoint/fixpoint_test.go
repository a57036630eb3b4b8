package fixpoint

import (
	"math/rand/v2"
	"testing"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/math/sets"
)

// ceiling is above all constants. No step climbs past it, so the values below it are a finite graph.
const ceiling = 3000

func randomValues(r *rand.Rand) sets.Set {
	c := []int64{0, 1, 3, 700, 1500, 2300}[r.IntN(6)] + r.Int64N(3)
	return []sets.Set{sets.All(), sets.All(), sets.Single(c), sets.Range(0, c+1), sets.Range(c, sets.Infinity),
		sets.Progression(c, sets.Infinity, 2+r.Int64N(3)), sets.Single(c).Complement()}[r.IntN(7)]
}

func randomSystem(r *rand.Rand) system.System {
	sys := make(system.System, 2+r.IntN(4))
	for s := range sys {
		stuck := sets.All()
		for range 1 + r.IntN(3) {
			e := system.Edge{To: r.IntN(len(sys)), Update: r.Int64N(9) - 5}
			e.Guard = randomValues(r).Intersect(sets.Range(-e.Update, sets.Infinity))
			if r.IntN(12) == 0 {
				e.Update, e.Reset = r.Int64N(2000), true
			} else if e.Update > 0 {
				e.Guard = e.Guard.Intersect(sets.Range(0, ceiling-e.Update))
			}
			if !e.Guard.IsEmpty() {
				sys[s], stuck = append(sys[s], e), stuck.Minus(e.Guard)
			}
		}
		if !stuck.IsEmpty() {
			sys[s] = append(sys[s], system.Edge{Guard: stuck, To: s})
		}
	}
	return sys
}

func randomRegion(r *rand.Rand, n int, sparse bool) system.Region {
	region := make(system.Region, n)
	for s := range region {
		if !sparse || r.IntN(3) == 0 {
			region[s] = randomValues(r)
		}
	}
	return region
}

// graph lists the successors of each configuration below the ceiling, numbered state·ceiling + value.
func graph(sys system.System) (successors, predecessors [][]int) {
	successors, predecessors = make([][]int, len(sys)*ceiling), make([][]int, len(sys)*ceiling)
	for from := range successors {
		for _, e := range sys[from/ceiling] {
			if v := int64(from % ceiling); e.Guard.Has(v) {
				if e.Reset {
					v = 0
				}
				to := e.To*ceiling + int(v+e.Update)
				successors[from], predecessors[to] = append(successors[from], to), append(predecessors[to], from)
			}
		}
	}
	return successors, predecessors
}

// until is the textbook algorithm on a finite graph.
func until(successors, predecessors [][]int, a, b system.Region, universal bool) []bool {
	has := func(r system.Region, node int) bool { return r[node/ceiling].Has(int64(node % ceiling)) }
	holds, seen := make([]bool, len(successors)), make([]int, len(successors))
	var queue []int
	for node := range holds {
		if holds[node] = has(b, node); holds[node] {
			queue = append(queue, node)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, node := range predecessors[queue[0]] {
			if seen[node]++; !holds[node] && has(a, node) && (!universal || seen[node] == len(successors[node])) {
				holds[node], queue = true, append(queue, node)
			}
		}
	}
	return holds
}

func TestFixpointsMatchAFiniteGraphWithDistantConstants(t *testing.T) {
	r := rand.New(rand.NewPCG(11, 12))
	for trial := range 250 {
		sys := randomSystem(r)
		a, b := randomRegion(r, len(sys), false), randomRegion(r, len(sys), true)
		bounded := b.Intersect(system.Uniform(len(sys), sets.Range(0, ceiling)))
		successors, predecessors := graph(sys)
		for name, test := range map[string]struct {
			got  system.Region
			want []bool
		}{
			"EU":        {EU(nil, sys, a, b), until(successors, predecessors, a, b, false)},
			"AU":        {AU(nil, sys, a, b), until(successors, predecessors, a, b, true)},
			"Reachable": {Reachable(nil, sys, bounded), until(predecessors, successors, system.Uniform(len(sys), sets.All()), b, false)},
		} {
			for node, want := range test.want {
				if test.got[node/ceiling].Has(int64(node%ceiling)) != want {
					t.Fatalf("trial %d: %s in state %d at %d should be %v", trial, name, node/ceiling, node%ceiling, want)
				}
			}
		}
	}
}

func TestLargeUpdatesDeriveOnlyTheFixpoint(t *testing.T) {
	r := rand.New(rand.NewPCG(13, 14))
	finished := 0
	for trial := range 300 {
		sys := randomSystem(r)
		for s, edges := range sys {
			for i, e := range edges {
				if !e.Reset && r.IntN(2) == 0 { // and no ceiling
					sys[s][i].Update = e.Update * (20 + r.Int64N(60))
					sys[s][i].Guard = e.Guard.Union(sets.Range(ceiling-10, sets.Infinity)).Intersect(sets.Range(-sys[s][i].Update, sets.Infinity))
				}
			}
		}
		a, b, universal := randomRegion(r, len(sys), false), randomRegion(r, len(sys), true), trial%2 == 0
		c := component{sys: sys.Restrict(a.Minus(b)), universal: universal, base: b, open: a.Minus(b), derived: b}
		closed, want := c.byLargeUpdates(10, 60), least(nil, sys, a, b, universal)
		if !c.derived.SubsetOf(want) || closed && !c.derived.Equal(want) {
			t.Fatalf("trial %d differs", trial)
		}
		if closed {
			finished++
		}
	}
	if finished < 150 {
		t.Errorf("only %d trials reached the fixpoint", finished)
	}
}

func TestLargeUpdates(t *testing.T) {
	drain := func(size int64) system.System {
		return system.System{{{Guard: sets.Range(size, sets.Infinity), Update: -size}, {Guard: sets.Range(0, size), To: 1}}, {{Guard: sets.All(), To: 1}}}
	}
	if got := AU(nil, drain(1e15), system.Uniform(2, sets.All()), system.Region{{}, sets.All()}); !got[0].IsAll() {
		t.Error("every value should drain")
	}
	if got := EF(nil, drain(100_003), system.Region{{}, sets.Single(6)}); !got[0].Equal(sets.Progression(6, sets.Infinity, 100_003)) {
		t.Errorf("got threshold %d and period %d", got[0].Threshold(), got[0].Period())
	}
}

// fillAndDrain climbs to n in state 0, falls by 7 in state 1, and stops in state 2.
func fillAndDrain(n int64) system.System {
	return system.System{
		{{Guard: sets.Range(0, n), Update: 1}, {Guard: sets.Range(n, sets.Infinity), To: 1}},
		{{Guard: sets.Range(7, sets.Infinity), To: 1, Update: -7}, {Guard: sets.Single(1), To: 2}, {Guard: sets.Range(0, 7).Minus(sets.Single(1))}},
		{{Guard: sets.All(), To: 2}},
	}
}

func TestConstantsOfEighteenDigits(t *testing.T) {
	const n = 1e18 // which is 1 modulo 7
	stop := system.Region{{}, {}, sets.All()}
	if got := EF(nil, fillAndDrain(n), stop); !got[0].IsAll() || !got[1].IsAll() {
		t.Error("every value should reach the stop, on the second lap at the latest")
	}
	want := sets.Progression(n+7, sets.Infinity, 7)
	if got := EF(nil, fillAndDrain(n+1), stop); !got[0].Equal(want) {
		t.Errorf("got threshold %d and period %d", got[0].Threshold(), got[0].Period())
	}
}

func BenchmarkSaturate(b *testing.B) {
	sys := system.System{{{Guard: sets.Range(1, sets.Infinity), Update: -1}}}
	a := system.Region{sets.Progression(0, sets.Infinity, 1<<18).Complement()}
	target := system.Region{sets.Progression(1, sets.Infinity, 1<<19)}
	for b.Loop() {
		EU(nil, sys, a, target)
	}
}
