package listed_test

import (
	"math/big"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/analysis/listed"
	"ocasmt/internal/analysis/ltl"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/oracle/random"
	"ocasmt/oca"
)

func TestRepeatAgreesWithSingleSteps(t *testing.T) {
	const models, steps = 72, 600
	moving := 0
	for i := range uint64(models) {
		g := random.New(13, i, random.Options{Guards: true, Resets: i%3 == 0, Constant: 200, Shape: []random.Shape{random.Race, random.Timers, random.Hill}[i/4%3]})
		sp := listed.New(nil, g.Model())
		start := system.Uniform(len(sp.System), sets.Range(0, int64(1+i%5)))
		rule := walk.Rule[system.Region]{Base: sp.Constant(nil, false), Keep: system.Uniform(len(start), sets.Single(450).Complement()), Universal: i%2 == 0}
		if i/2%2 == 0 {
			rule.Base = start
		}
		want, changed := start, false
		for range steps + i {
			pre := sp.EX(nil, want)
			if rule.Universal {
				pre = sp.EX(nil, want.Complement()).Complement()
			}
			next := rule.Base.Union(rule.Keep.Intersect(pre))
			if want, changed = next, !next.Equal(want); !changed {
				break
			}
		}
		got, ok := sp.Repeat(nil, rule, start, int64(steps+i))
		if ok && !got.Equal(want) {
			t.Fatalf("model %d: got %v, want %v", i, got, want)
		}
		if ok && changed {
			moving++
		}
	}
	if moving < models/6 {
		t.Errorf("the test is too weak: %d rules kept moving", moving)
	}
}

func load(t *testing.T, text string) (*oca.Model, *listed.Space) {
	t.Helper()
	m, err := oca.Parse("test.oca", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return m, listed.New(nil, m)
}

func TestRepeatOnATimerThatIsReset(t *testing.T) {
	_, sp := load(t, "a -> a -1\na -> a [=0] := 999999")
	rule := walk.Rule[system.Region]{Base: sp.Constant(nil, false), Keep: sp.Constant(nil, true)}
	got, ok := sp.Repeat(nil, rule, system.Region{sets.Single(0)}, 3_000_007)
	if !ok || !got[0].Equal(sets.Progression(7, 3_000_008, 1_000_000)) {
		t.Errorf("got %v, %t", got, ok)
	}
}

func TestTheProductFollowsTheCounterTestsOfTheAtoms(t *testing.T) {
	m, sp := load(t, "a -> a +3\na -> a -1\nltl s: c % 5 = 0 & X (c % 5 = 4 & X G c > 1000000)")
	paths := listed.Paths{Within: sp.Constant(nil, true)}
	paths.Tableau = ltl.New(m.Specs[0].Formula, func(atom *formula.Formula) int {
		paths.Atoms = append(paths.Atoms, sp.Atom(nil, atom))
		return len(paths.Atoms) - 1
	})
	if got := sp.Accepted(nil, paths); len(got) != 1 || !got[0].Equal(sets.Progression(1000000, sets.Infinity, 5)) {
		t.Errorf("got %v", got)
	}
	stem, loop := listed.Lasso(nil, sp.System, system.Config{Counter: big.NewInt(1000000)}, paths)
	if len(stem.Blocks) == 0 || stem.Blocks[0].Transitions[0] != 1 || len(loop.Blocks) == 0 {
		t.Errorf("got %v, then %v", stem.Blocks, loop.Blocks)
	}
}

func TestRepeatGoesRoundALoopOfStages(t *testing.T) {
	_, sp := load(t, "a -> a [c < 1000000] -1\na -> a [=0] := 999999")
	rule := walk.Rule[system.Region]{Base: sp.Constant(nil, false), Keep: system.Region{sets.Range(0, 1e6)}}
	got, ok := sp.Repeat(nil, rule, system.Region{sets.Single(0)}, 1e17+7)
	if !ok || !got[0].Equal(sets.Single(7)) {
		t.Errorf("got %v, %t", got, ok)
	}
}
