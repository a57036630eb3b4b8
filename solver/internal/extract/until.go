package extract

// a UE b is b ∨ ∃k≥1 ∀j<k W(v, j, k-j), where W has only existential quantifiers. Solvers stall on
// this alternation, so it is played out as a game in which every question is free of quantifiers:
//
//  1. Propose: find an open value v and a bound k that pass W at a few steps j, each a term in v and k.
//     These are instances of the ∀, so if there is no such pair, no open value satisfies UE.
//  2. Widen the pair to a strip: a progression of values, each with its own k.
//  3. Prove W for each point of the strip and each j < k, by covering these with cubes that imply W.
//     The strip's values then satisfy UE.
//  4. If W fails at some point instead, express its j as a term, and add that to the steps.
//
// CTL settles many values first. UE implies b ∨ a ∧ EF (a ∧ EX b), and b and E[a U (a UE b)] imply UE.

import (
	"fmt"
	"iter"
	"slices"
	"sync"

	"ocasmt/encode"
	"ocasmt/internal/budget"
	"ocasmt/internal/fixpoint"
	pa "ocasmt/internal/presburger"
	"ocasmt/internal/sets"
	"ocasmt/internal/system"
	"ocasmt/solver/internal/cube"
	"ocasmt/solver/internal/smt"
)

// far is where the large values begin. They go first, since among small numbers the right term
// for a step is hard to tell from others that happen to have the same value.
const far = 60

// until returns a region that is right about a UE b for the configurations in care.
func (jb job) until(care system.Region) system.Region {
	holds := fixpoint.EU(jb.meter, jb.Sys, jb.A, jb.B)
	possible := jb.A.Intersect(fixpoint.EF(jb.meter, jb.Sys, jb.A.Intersect(jb.Sys.Pre(jb.meter, jb.B))))
	care = care.Intersect(possible).Minus(holds)
	if care.IsEmpty() {
		return holds
	}
	witness, opened := encode.New(jb.meter, jb.Sys, nil).Witness(jb.A, jb.B), opener{}
	var mutex sync.Mutex // guards holds and opened
	locked := func(f func()) {
		mutex.Lock()
		defer mutex.Unlock()
		f()
	}
	jb.eachState(care, func(jb job, states iter.Seq[int]) {
		g := newGame(jb)
		defer g.close()
		for s := range states {
			var open sets.Set
			locked(func() {
				open = care[s].Minus(holds[s])
				g.begin(opened.open(witness(s)))
			})
			for _, span := range []sets.Set{sets.Range(far, sets.Infinity), sets.Range(0, far)} {
				for won := g.play(open.Intersect(span)); !won.IsEmpty(); won = g.play(open.Intersect(span)) {
					locked(func() {
						holds[s] = holds[s].Union(won)
						holds = fixpoint.EU(jb.meter, jb.Sys, jb.A, holds)
						open = open.Minus(holds[s])
					})
				}
			}
		}
	})
	return holds
}

// game is the play in one state.
type game struct {
	meter *budget.Meter
	// witness is W(v, j, m), with its quantified variables as further parameters.
	witness *pa.Definition
	// proposer knows the instances, oracle knows W, and coverer knows that a point is in no cube.
	proposer, oracle, coverer *smt.Session
	// instances are about v, k and the variables in hidden.
	instances []*pa.Formula
	hidden    []pa.Var
	// cubes are about v, j and k, and imply W.
	cubes []cube.Cube
}

func newGame(jb job) *game {
	open := func() *smt.Session { return jb.solver.Open(jb.meter, smt.QuantifierFree) }
	return &game{meter: jb.meter, proposer: open(), oracle: open(), coverer: open()}
}

func (g *game) sessions() []*smt.Session { return []*smt.Session{g.proposer, g.oracle, g.coverer} }

func (g *game) close() {
	for _, session := range g.sessions() {
		session.Close()
	}
}

func (g *game) begin(witness *pa.Definition) {
	for _, session := range g.sessions() {
		session.Reset()
	}
	g.witness, g.instances, g.hidden, g.cubes = witness, nil, nil, nil
	w, _ := g.at(j.Term(), "x")
	g.oracle.Assume(w)
	g.coverer.Assume(pa.Less(j.Term(), k.Term()))
	g.require(pa.AtMost(pa.Number(1), k.Term()))
	g.learn(step{k.Term().Add(-1), 1})
}

// at returns W at the given step, with variables whose names start with prefix for its quantifiers.
func (g *game) at(step pa.Term, prefix string) (*pa.Formula, []pa.Var) {
	hidden := numbered(prefix, 3, len(g.witness.Params))
	return g.witness.Call(append([]pa.Term{v.Term(), step, k.Term().Minus(step)}, terms(hidden)...)...), hidden
}

func (g *game) require(f *pa.Formula, hidden ...pa.Var) {
	g.instances, g.hidden = append(g.instances, f), append(g.hidden, hidden...)
	g.proposer.Assume(f)
}

// learn adds the instance for a step: it is not in [0, k), or W holds there.
func (g *game) learn(s step) {
	name := fmt.Sprint("j", len(g.instances))
	at, rounding, vars := s.numerator, pa.True, []pa.Var(nil)
	if s.denominator > 1 {
		x := pa.Var(name)
		below := x.Times(s.denominator)
		at, rounding, vars = x.Term(), pa.And(pa.AtMost(below, s.numerator), pa.Less(s.numerator, below.Add(s.denominator))), []pa.Var{x}
	}
	w, hidden := g.at(at, name)
	outside := pa.Or(pa.Less(s.numerator, pa.Number(0)), pa.AtMost(k.Times(s.denominator), s.numerator))
	g.require(pa.Or(outside, pa.And(rounding, w)), append(vars, hidden...)...)
}

// play returns some of the open values that satisfy UE. If it returns none, there are none.
func (g *game) play(open sets.Set) sets.Set {
	for {
		p, ok := g.proposer.Solve(member(open), slices.Concat([]pa.Var{v, k}, g.hidden)...)
		if !ok {
			return sets.Set{}
		}
		strip, p := implicant(pa.And(g.instances...), p).Project(p, g.hidden...).Least(p, k)
		values := grow(sets.Set{}, strip.Project(p, k).Values().Intersect(open))
		if g.prove(pa.And(strip.Formula(), member(values))) {
			return values
		}
	}
}

// prove reports whether W holds for each (v, k) in the strip and each j < k. If not, it learns a step.
func (g *game) prove(strip *pa.Formula) bool {
	for {
		p, ok := g.coverer.Solve(strip, v, j, k)
		if !ok {
			return true
		}
		if implicant(strip, p); p[j] >= p[k] || g.covered(p) {
			budget.Stop(errInconsistent)
		}
		s := g.simplestUncovered(p)
		p[j] = s.value(p)
		if !g.cover(p) {
			g.learn(s)
			return false
		}
	}
}

func (g *game) covered(p cube.Point) bool {
	return slices.ContainsFunc(g.cubes, func(c cube.Cube) bool { return c.Has(p) })
}

// cover reports whether W holds at p, and if so adds a cube around p.
func (g *game) cover(p cube.Point) bool {
	w, hidden := g.at(j.Term(), "x")
	var here []*pa.Formula
	for _, x := range []pa.Var{v, j, k} {
		here = append(here, pa.Equal(x.Term(), pa.Number(p[x])))
	}
	solution, ok := g.oracle.Solve(pa.And(here...), hidden...)
	if ok {
		for _, x := range hidden {
			p[x] = solution[x]
		}
		c := implicant(w, p).Project(p, hidden...)
		g.cubes = append(g.cubes, c)
		g.coverer.Assume(pa.Not(c.Formula()))
	}
	return ok
}
