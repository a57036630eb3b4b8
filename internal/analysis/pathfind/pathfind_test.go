package pathfind_test

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/oracle/random"
	"ocasmt/internal/oracle/replay"
	"ocasmt/oca"
)

func blocks(run pathfind.Run) []replay.Block {
	var list []replay.Block
	for _, b := range run.Blocks {
		list = append(list, replay.Block(b))
	}
	return list
}

func show(run pathfind.Run) string {
	var parts []string
	for _, b := range run.Blocks {
		steps := fmt.Sprint(b.Transitions)
		if len(b.Transitions) > 12 {
			steps = fmt.Sprintf("[%d steps]", len(b.Transitions))
		}
		parts = append(parts, fmt.Sprintf("%s×%v", steps, b.Times))
	}
	return strings.Join(parts, " ")
}

// load reads a model whose lines are separated by semicolons. The target is the state "goal".
func load(t *testing.T, text string) (m *oca.Model, sys system.System, from system.Config, goal system.Region) {
	t.Helper()
	m, err := oca.Parse("test.oca", []byte(strings.ReplaceAll(text, ";", "\n")))
	if err != nil {
		t.Fatal(err)
	}
	sys, _ = system.Compile(nil, m)
	for _, s := range m.States {
		goal = append(goal, sets.If(s.Name == "goal"))
	}
	return m, sys, system.Config{State: m.Inits[0].State, Counter: m.Inits[0].Value}, goal
}

func TestReach(t *testing.T) {
	for _, test := range []struct{ name, model, want string }{
		{"drain", "init a 1000000000000000; a -> a -1; a -> goal [=0]", "[0]×1000000000000000 [1]×1"},
		{"40 digits", "init a 1000000000000000000000000000000000000000; a -> b -1; b -> a; a -> goal [=0]",
			"[0 1]×1000000000000000000000000000000000000000 [2]×1"},
		{"fill", "init a 0; a -> a [c < 1000000000000] +1; a -> goal [c = 1000000000000]", "[0]×1000000000000 [1]×1"},
		{"the quicker cycle", "init a 7000000000003; a -> a -1; a -> a -7; a -> goal [=0]", "[1]×1000000000000 [0]×3 [2]×1"},
		{"fill, then the quicker lane", "init a 0; a -> a [c < 7000000] +1; a -> s [c = 7000000]; a -> q [c = 7000000];" +
			"s -> s -1; q -> q -7; s -> goal [=0]; q -> goal [=0]", "[0]×7000000 [2]×1 [4]×1000000 [6]×1"},
		{"an exit by a large modulus", "init a 1000003000000500000; a -> a -1; a -> goal [c % 1000003 = 0]", "[0]×500000 [1]×1"},
		{"a cycle through residues", "init a 1000000000000; a -> a [c % 10 != 0] -1; a -> b [c % 10 = 0]; b -> a -1; b -> goal [=0]",
			"[1 2 0 0 0 0 0 0 0 0 0]×100000000000 [1 3]×1"},
		{"a long cycle through residues", "init a 1000000000000; a -> a [c % 1000 != 0] -1; a -> b [c % 1000 = 0]; b -> a -1; b -> goal [=0]",
			"[1001 steps]×999999998 [1 2]×1 [0]×999 [1 2]×1 [0]×999 [1 3]×1"},
		{"a large step", "init a 1000000000000000005; a -> a -1000000000; a -> goal [c < 1000000000]", "[0]×1000000000 [1]×1"},
		{"a large jump", "init a 0; a -> b +1000000000000; b -> b -1; b -> goal [=0]", "[0]×1 [1]×1000000000000 [2]×1"},
		{"a reset", "init a 1000000000000; a -> a -1; a -> b := 2; b -> b -1; b -> goal [=0]", "[1]×1 [2]×2 [3]×1"},
		{"coprime steps", "init a 0; a -> a +1009; a -> b; b -> b -1013; b -> goal [c = 1]", "[0]×253 [1]×1 [2]×252 [3]×1"},
		{"from above", "init a 2000000000000; a -> a +1; a -> a -1; a -> goal [c = 1000000000000]", "[1]×1000000000000 [2]×1"},
		{"already there", "init goal 5; goal -> goal", ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			m, sys, from, goal := load(t, test.model)
			run := pathfind.Reach(nil, sys, from, system.Uniform(len(sys), sets.All()), goal)
			if got := show(run); got != test.want {
				t.Errorf("got %s, want %s", got, test.want)
			}
			if err := replay.Check(nil, m, replay.Run{State: from.State, Counter: from.Counter, Path: blocks(run)}, replay.Claim{End: goal}); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestShortLasso(t *testing.T) {
	for _, test := range []struct{ name, model, path, loop string }{
		{"a loop next door", "init a 1000000000000; a -> a -1; a -> b; b -> b", "[1]×1", "[2]×1"},
		{"a climb", "init a 3; a -> b +2; b -> a -1", "", "[0 1]×1"},
		{"around the goal", "init a 2; a -> goal; goal -> goal; a -> a -2; a -> a [=0] +2", "", "[2 3]×1"},
		{"a drain is no loop", "init a 1000000000000; a -> a -1; a -> a [=0]", "", ""},
		{"nor is a climb that ends", "init a 0; a -> a [c < 1000000000000] +1; a -> b [c >= 1000000000000]; b -> b", "", ""},
	} {
		_, sys, from, goal := load(t, test.model)
		path, loop, ok := pathfind.ShortLasso(nil, sys, from, goal.Complement())
		if show(path) != test.path || show(loop) != test.loop || ok != (test.loop != "") {
			t.Errorf("%s: got %s then %s, want %s then %s", test.name, show(path), show(loop), test.path, test.loop)
		}
	}
}

func TestNestedLoopsAreGivenUp(t *testing.T) {
	_, sys, from, goal := load(t, "init a 1000000000000000000; a -> a [c % 1000003 != 0] -1; a -> b [c % 1000003 = 0]; b -> a -1; b -> goal [=0]")
	err := budget.Catch(func() { pathfind.Reach(nil, sys, from, system.Uniform(len(sys), sets.All()), goal) })
	if !errors.Is(err, pathfind.ErrTooLong) {
		t.Errorf("got %v", err)
	}
}

// region evaluates a formula without temporal operators.
func region(m *oca.Model, f *formula.Formula) system.Region {
	r := make(system.Region, len(m.States))
	switch f.Op {
	case formula.Name:
		for s, state := range m.States {
			r[s] = sets.If(strings.Contains(" "+state.Name+" "+strings.Join(state.Labels, " ")+" ", " "+f.Name+" "))
		}
		return r
	case formula.Not:
		return region(m, f.Left).Complement()
	case formula.And, formula.Or, formula.Implies, formula.Iff:
		return region(m, f.Left).Combine(region(m, f.Right), func(a, b sets.Set) sets.Set { return guard.Connect(f.Op, a, b) })
	default:
		return system.Uniform(len(r), guard.Set(f))
	}
}

func TestRandomRunsReplayAndShortOnesAreShortest(t *testing.T) {
	var runs, lassos, compressed int
	for seed := range uint64(400) {
		g := random.Mixed(seed, 5)
		m, f := g.Model(), g.Rooted(formula.EU, 0)
		sys, _ := system.Compile(nil, m)
		a, b := region(m, f.Left), region(m, f.Right)
		eu, eg := fixpoint.EU(nil, sys, a, b), fixpoint.EG(nil, sys, a.Minus(b))
		for _, v := range []int64{0, 1, int64(seed % 50), 1000 + int64(seed), 1e18 + int64(seed)} {
			from := system.Config{State: int(seed) % len(sys), Counter: big.NewInt(v)}
			check := func(path, loop pathfind.Run, claim replay.Claim) {
				run := replay.Run{State: from.State, Counter: from.Counter, Path: blocks(path), Loop: blocks(loop)}
				if err := replay.Check(nil, m, run, claim); err != nil || len(path.Blocks)+len(loop.Blocks) > 16 {
					t.Fatalf("seed %d at %d: %s then %s: %v", seed, v, show(path), show(loop), err)
				}
				if !path.Length().IsInt64() || path.Length().Int64() > 1e9 {
					compressed++
				}
			}
			if eu.Has(from) {
				run := pathfind.Reach(nil, sys, from, a, b)
				check(run, pathfind.Run{}, replay.Claim{Along: a, End: b})
				runs++
				for near, steps := b, int64(0); v < 50 && steps < run.Length().Int64(); steps++ {
					if near.Has(from) {
						t.Fatalf("seed %d at %d: %s, but %d steps do", seed, v, show(run), steps)
					}
					near = sys.Pre(nil, near).Intersect(a)
				}
			}
			if !eg.Has(from) {
				continue
			}
			if path, loop, ok := pathfind.ShortLasso(nil, sys, from, eg); ok {
				check(path, loop, replay.Claim{Along: a.Minus(b)})
				lassos++
			}
		}
	}
	if t.Log(runs, lassos, compressed); runs < 300 || lassos < 200 || compressed < 50 {
		t.Error("too few cases")
	}
}

func TestFirstLevel(t *testing.T) {
	const lanes = "s -> a; s -> b; a -> a -1000000007; a -> goal [c < 1000000007]; b -> w -3; w -> b; b -> goal [c < 3]; goal -> goal"
	for _, test := range []struct{ model, some, all string }{
		{"init s 3000000021000000000000;" + lanes, "3000000000002", "2000000014000000000002"},
		{"init a 0; a -> a [c < 1000000000000] +1; a -> goal [c = 1000000000000] := 0; goal -> a", "1000000000001", "1000000000001"},
		{"init a 1000000000000; a -> a [c % 10 != 0] -1; a -> b [c % 10 = 0]; b -> a -1; b -> goal [=0]", "1100000000002", "1100000000002"},
	} {
		_, sys, from, goal := load(t, test.model)
		some, all := pathfind.FirstLevel(nil, sys, from, goal, false), pathfind.FirstLevel(nil, sys, from, goal, true)
		if some.String() != test.some || all.String() != test.all {
			t.Errorf("%s: got %v and %v", test.model, some, all)
		}
	}
}

func TestFirstLevelAgreesWithTheRows(t *testing.T) {
	const depth = 1500
	deep := 0
	for seed := range uint64(80) {
		g := random.Mixed(seed, 6)
		m, f := g.Model(), g.Rooted(formula.EF, 0)
		sys, _ := system.Compile(nil, m)
		from, all := system.Config{State: int(seed) % len(sys), Counter: big.NewInt(900 + int64(seed))}, seed%2 == 0
		rule := diagram.Rule{Sys: sys, First: region(m, f.Left).Intersect(system.Uniform(len(sys), sets.Range(0, 5)))}
		if all {
			rule.Always = system.Uniform(len(sys), sets.All())
		}
		want := slices.IndexFunc(diagram.Rows(nil, rule, depth), func(row system.Region) bool { return row.Has(from) })
		var got *big.Int
		if want < 0 || budget.Catch(func() { got = pathfind.FirstLevel(nil, sys, from, rule.First, all) }) != nil {
			continue
		}
		if got.Int64() != int64(want) {
			t.Fatalf("seed %d: got %v, want %d", seed, got, want)
		}
		if want > 300 {
			deep++
		}
	}
	if deep < 5 {
		t.Errorf("only %d levels were deep", deep)
	}
}
