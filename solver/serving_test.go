package solver

import (
	"math/big"
	"slices"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/oracle/random"
)

// takeEach follows a run one step at a time, and returns its configurations.
func takeEach(t *testing.T, sys system.System, from point, path []Block, growth []*big.Int, member int64) []point {
	t.Helper()
	points := []point{from}
	for i, b := range path {
		times := b.Times.Int64()
		if growth != nil {
			times += member * growth[i].Int64()
		}
		for _, index := range slices.Repeat(b.Transitions, int(times)) {
			at := points[len(points)-1]
			taken := slices.IndexFunc(sys[at.state], func(e system.Edge) bool { return e.Transition == index && e.Guard.Has(at.counter) })
			if taken < 0 {
				t.Fatalf("transition %d is not enabled at %v", index, at)
			}
			points = append(points, point{sys[at.state][taken].To, sys[at.state][taken].After(at.counter)})
		}
	}
	return points
}

// expectServed checks the runs of a true UE by the definition.
func expectServed(t *testing.T, c *Checker, e *Evidence) {
	t.Helper()
	a, b := c.walk.List(nil, c.walk.Of(e.Formula.Left)), c.walk.List(nil, c.walk.Of(e.Formula.Right))
	k, from := e.Bound.Int64(), point{e.State, e.Counter.Int64()}
	served := make([]bool, k)
	for _, run := range e.Serving {
		points := takeEach(t, c.sys, from, run.Path, nil, 0)
		for _, p := range run.Serves {
			for member, j := int64(0), p.First.Int64(); j <= p.Last.Int64(); member, j = member+1, j+p.Step.Int64() {
				if run.Growth != nil {
					points = takeEach(t, c.sys, from, run.Path, run.Growth, member)
				}
				if int64(len(points)) != k+1 || !a[points[j].state].Has(points[j].counter) || !b[points[k].state].Has(points[k].counter) {
					t.Fatalf("%v at %v: %v does not serve depth %d of %d", e.Formula, from, run, j, k)
				}
				served[j] = true
			}
		}
	}
	if j := slices.Index(served, false); j >= 0 {
		t.Fatalf("%v at %v: no run serves depth %d of %d", e.Formula, from, j, k)
	}
}

func TestRandomRunsServeEveryDepth(t *testing.T) {
	var bounds, several, long int
	for stream := range uint64(30) {
		m := random.Mixed(6, stream).NonTrivial(formula.UE, 0)
		c, err := New(t.Context(), m, Options{Engine: Direct, Stutter: true, Brief: true, Explain: true})
		if err != nil {
			t.Fatal(err)
		}
		for _, counter := range []int64{0, 1, 2, 3, 4, 5, 6, 12, 1200, 1201} {
			e := explainAt(t, c, m.Specs[0].Formula, 0, counter)
			if e.Bound == nil {
				continue
			}
			expectServed(t, c, e)
			bounds++
			if len(e.Serving) > 1 {
				several++
			}
			if e.Bound.BitLen() > 9 {
				long++
			}
		}
	}
	if t.Logf("%d bounds, %d with several runs, %d long", bounds, several, long); bounds < 100 || several < 30 || long < 15 {
		t.Error("too few cases")
	}
}

func TestServingRunsStayFew(t *testing.T) {
	for name, c := range map[string]struct {
		text           string
		runs, families int
	}{
		"one run": {"s -> s -1\ns -> end [=0]\nspec f: s UE end", 1, 0},
		"runs take turns": {`s -> a0 -1
			s -> b0 -1
			a0 -> a1 -1
			a1 -> a0 -1
			b0 -> b1 -1
			b1 -> b0 -1
			spec f: (s | a0 | b1) UE c = 0`, 2, 0},
		"a run for each depth": {`s -> wait -1
			s -> flash -1
			wait -> wait -1
			wait -> flash -1
			flash -> rest -1
			rest -> rest -1
			spec f: (s | flash) UE c = 0`, 5, 1},
	} {
		checker := checkerOf(t, "init s 0\n"+c.text, Options{Engine: Direct, Stutter: true, Brief: true, Explain: true})
		f := checker.model.Specs[0].Formula
		expectServed(t, checker, explainAt(t, checker, f, 0, 700))
		for _, zeros := range []int64{12, 40} {
			checker.model.Inits[0].Value = new(big.Int).Exp(big.NewInt(10), big.NewInt(zeros), nil)
			e := checker.Check(t.Context(), checker.model.Specs[0]).Evidence
			var families, steps int
			for _, run := range e.Serving {
				families += min(1, len(run.Growth))
				for _, b := range run.Path {
					steps += len(b.Transitions)
				}
			}
			if e.Missing != "" || len(e.Serving) == 0 || len(e.Serving) > c.runs || families != c.families || steps > 30 {
				t.Errorf("%s, from 10^%d: got %v (%s)", name, zeros, e.Serving, e.Missing)
			}
		}
	}
}
