package solver

import (
	"maps"
	"math/big"
	"slices"
	"strings"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/oracle/random"
	"ocasmt/internal/oracle/replay"
	"ocasmt/oca"
)

var always = &formula.Formula{Op: formula.True}

func signed(f *formula.Formula, holds bool) *formula.Formula {
	if holds {
		return f
	}
	return &formula.Formula{Op: formula.Not, Left: f}
}

// explainAt returns the evidence for f in one configuration.
func explainAt(t *testing.T, c *Checker, f *formula.Formula, state int, counter int64) *Evidence {
	t.Helper()
	c.model.Inits = []oca.Init{{State: state, Value: big.NewInt(counter)}}
	e := c.Check(t.Context(), oca.Spec{Name: "f", Formula: f}).Evidence
	if e == nil || e.Missing != "" || e.State != state || e.Counter.Int64() != counter {
		t.Fatalf("%v at s%d:%d has the evidence %+v", f, state, counter, e)
	}
	return e
}

func forRandomCases(t *testing.T, models uint64, ops []formula.Op, test func(c *Checker, f *formula.Formula, state int, counter int64)) {
	for stream := range models {
		g := random.Mixed(5, stream)
		m := g.Model()
		c, err := New(t.Context(), m, Options{Engine: Direct, Stutter: true, Brief: true, Explain: true})
		if err != nil {
			t.Fatal(err)
		}
		for _, op := range ops {
			f := g.Rooted(op, int(stream%3)/2, slices.Concat(random.Boolean, random.CTL)...)
			for counter := range int64(51) {
				test(c, f, int(counter%2)*int(counter)%len(m.States), counter)
			}
			test(c, f, 0, 1e18)
			test(c, f, int(stream)%len(m.States), 1e18)
		}
	}
}

// claimOf says, from the definition of f's operator, what a run must show. It reports false if no run of that kind will do.
func claimOf(c *Checker, f *formula.Formula, holds, endless bool) (claim replay.Claim, ok bool) {
	a := c.walk.List(nil, c.walk.Of(signed(f.Left, holds)))
	b := a
	if f.Right != nil {
		b = c.walk.List(nil, c.walk.Of(signed(f.Right, holds)))
	}
	switch f.Op {
	case formula.EX, formula.AX, formula.EF, formula.AG:
		claim, ok = replay.Claim{End: a}, !endless
	case formula.EG, formula.AF:
		claim, ok = replay.Claim{Along: a}, endless
	case formula.EU, formula.AR, formula.EW:
		claim, ok = replay.Claim{Along: a, End: b}, !endless || f.Op == formula.EW
	default:
		claim, ok = replay.Claim{Along: b, End: a.Intersect(b)}, !endless || f.Op != formula.AW
	}
	if endless {
		claim.End = nil
	}
	return claim, ok
}

func runOf(e *Evidence) replay.Run {
	run := replay.Run{State: e.State, Counter: e.Counter}
	for _, b := range e.Path {
		run.Path = append(run.Path, replay.Block(b))
	}
	for _, b := range e.Loop {
		run.Loop = append(run.Loop, replay.Block(b))
	}
	return run
}

func TestRandomRunsReplay(t *testing.T) {
	var paths, loops, huge int
	forRandomCases(t, 12, random.CTL, func(c *Checker, f *formula.Formula, state int, counter int64) {
		e := explainAt(t, c, signed(f, false), state, counter)
		if (e.Path != nil) != (e.Holds == strings.HasPrefix(f.String(), "E")) {
			t.Fatalf("%v is %v at s%d:%d, and its run is %v", f, e.Holds, state, counter, e.Path)
		}
		if e.Path == nil {
			return
		}
		claim, ok := claimOf(c, f, e.Holds, len(e.Loop) > 0)
		written := 0
		for _, b := range slices.Concat(e.Path, e.Loop) {
			if written += len(b.Transitions); b.Times.BitLen() > 40 {
				huge++
			}
		}
		if err := replay.Check(nil, c.model, runOf(e), claim); err != nil || !ok || written > 100 {
			t.Fatalf("%v at s%d:%d has the run %v, %v: %v", f, state, counter, e.Path, e.Loop, err)
		}
		paths, loops = paths+1, loops+min(1, len(e.Loop))
	})
	if t.Logf("%d runs, %d with a loop, %d blocks repeated over 2^40 times", paths, loops, huge); paths < 3000 || loops < 300 || huge < 10 {
		t.Error("too few cases")
	}
}

type point struct {
	state   int
	counter int64
}

type level map[point]bool

func (l level) next(sys system.System) level {
	next := level{}
	for p := range l {
		for _, e := range sys[p.state] {
			if e.Reset && e.Guard.Has(p.counter) {
				next[point{e.To, e.Update}] = true
			} else if e.Guard.Has(p.counter) {
				next[point{e.To, p.counter + e.Update}] = true
			}
		}
	}
	return next
}

func (l level) within(r system.Region) level {
	kept := maps.Clone(l)
	maps.DeleteFunc(kept, func(p point, _ bool) bool { return !r[p.state].Has(p.counter) })
	return kept
}

// bruteBound returns the least bound by the definitions, or -1 if there is none up to limit.
func bruteBound(sys system.System, all bool, a, b system.Region, from point, limit int64) int64 {
	// through has, for each earlier depth, where the paths that had a there are now.
	var through []level
	for k, now := int64(0), (level{from: true}); k <= limit; k, now = k+1, now.next(sys) {
		switch {
		case all && len(now.within(b)) == len(now):
			return k
		case all && len(now.within(a)) < len(now):
			return -1
		case all:
		case len(now.within(b)) > 0 && !slices.ContainsFunc(through, func(l level) bool { return len(l.within(b)) == 0 }):
			return k
		default:
			if l := now.within(a); !slices.ContainsFunc(through, func(other level) bool { return maps.Equal(l, other) }) {
				through = append(through, l)
			}
			for j := range through {
				through[j] = through[j].next(sys)
			}
		}
	}
	return -1
}

func TestRandomBoundsAreLeast(t *testing.T) {
	const depth = 120
	var exact, beyond int
	forRandomCases(t, 10, []formula.Op{formula.UA, formula.UE, formula.FA}, func(c *Checker, f *formula.Formula, state int, counter int64) {
		e := explainAt(t, c, f, state, counter)
		if (e.Bound != nil) != e.Holds {
			t.Fatalf("%v is %v at s%d:%d, and its bound is %v", f, e.Holds, state, counter, e.Bound)
		}
		if !e.Holds {
			return
		}
		a, b := f.Left, f.Right
		if b == nil {
			a, b = always, f.Left
		}
		want := bruteBound(c.sys, f.Op != formula.UE, c.walk.List(nil, c.walk.Of(a)), c.walk.List(nil, c.walk.Of(b)), point{state, counter}, depth)
		switch {
		case want < 0 && e.Bound.Cmp(big.NewInt(depth)) > 0:
			beyond++
		case e.Bound.Cmp(big.NewInt(want)) != 0:
			t.Fatalf("%v at s%d:%d has the bound %v, not %d", f, state, counter, e.Bound, want)
		case want > 0:
			exact++
		}
	})
	if t.Logf("%d bounds above 0 agree, and %d are beyond depth %d", exact, beyond, depth); exact < 250 || beyond < 5 {
		t.Error("too few cases")
	}
}

const drain = `
init a 1000000000000000000
a -> a -1
a -> b [=0]
b -> b
spec reach: EF b
spec together: FA b
`

func TestEvidenceLeavesLaterVerdictsToTheSolver(t *testing.T) {
	c := checkerOf(t, drain, Options{Engine: SMT, Brief: true, Explain: true, Nested: true})
	for range 2 {
		if r := c.Check(t.Context(), c.model.Specs[1]); r.Engine != SMT || r.Evidence.Bound.Int64() != 1e18+1 {
			t.Fatalf("the engine is %s, and the evidence %+v", r.Engine, r.Evidence)
		}
	}
}
