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
// The opening, in rays.go and priming.go, does most of this beforehand, with samples as its guide.

import (
	"fmt"
	"iter"
	"slices"

	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/solver/internal/cube"
	"ocasmt/solver/internal/smt"
)

// small has the values that are played last. Among small numbers, the right term for a step
// is hard to tell from others that happen to have the same value.
var small = sets.Range(0, 60)

// game is the play in one state.
type game struct {
	meter *budget.Meter
	witnesses
	state int
	// proposer knows the instances, oracle knows W, and coverer knows that a point is in no cube.
	proposer, oracle, coverer *smt.Session
	// instances are about v, k and the variables in hidden.
	instances []*pa.Formula
	hidden    []pa.Var
	// cubes are about v, j and k, and imply W.
	cubes []cube.Cube
}

func newGame(jb job, w witnesses) *game {
	open := func() *smt.Session { return jb.solver.Open(jb.meter, smt.QuantifierFree) }
	return &game{meter: jb.meter, witnesses: w, proposer: open(), oracle: open(), coverer: open()}
}

func (g *game) sessions() []*smt.Session { return []*smt.Session{g.proposer, g.oracle, g.coverer} }

func (g *game) close() {
	for _, session := range g.sessions() {
		session.Close()
	}
}

func (g *game) begin(state int) {
	for _, session := range g.sessions() {
		session.Reset()
	}
	g.state, g.instances, g.hidden, g.cubes = state, nil, nil, nil
	w, _ := g.at(j.Term(), "x")
	g.oracle.Assume(w)
	g.require(pa.AtMost(pa.Number(1), k.Term()))
	g.learn(lastStep.step())
}

// at returns W at the given step, with variables whose names start with prefix for its quantifiers.
func (g *game) at(step pa.Term, prefix string) (*pa.Formula, []pa.Var) {
	m := k.Term().Minus(step)
	w, args := g.general, []pa.Term{v.Term(), step, m}
	if len(m.Monomials) == 0 && m.Constant >= 0 && m.Constant <= sampleDepth {
		w, args = g.before(m.Constant), args[:2]
	}
	hidden := numbered(prefix, len(args), len(w(g.state).Params))
	return w(g.state).Call(append(args, terms(hidden)...)...), hidden
}

func (g *game) require(f *pa.Formula, hidden ...pa.Var) {
	g.instances, g.hidden = append(g.instances, f), append(g.hidden, hidden...)
	g.proposer.Assume(f)
}

// learn adds the instance for a step: it is not in [0, k), or W holds there.
func (g *game) learn(s step) {
	name := fmt.Sprint("j", len(g.instances))
	at, rounding := s.as(pa.Var(name))
	w, hidden := g.at(at, name)
	outside := pa.Or(pa.Less(s.numerator, pa.Number(0)), pa.AtMost(k.Times(s.denominator), s.numerator))
	g.require(pa.Or(outside, pa.And(rounding, w)), append(hidden, pa.Var(name))...)
}

// play plays one round. It returns open values that satisfy UE and others that do not.
// If both are empty, it has learned a step.
func (g *game) play(open sets.Set) (won, lost sets.Set) {
	large := open.Minus(small)
	asked := large
	if asked.IsEmpty() {
		asked = open
	}
	p, ok := g.proposer.Solve(member(asked), slices.Concat([]pa.Var{v, k}, g.hidden)...)
	if !ok {
		return sets.Set{}, asked
	}
	if !asked.Has(p[v]) {
		budget.Stop(errInconsistent)
	}
	strip, p := implicant(pa.And(g.instances...), p).Project(p, g.hidden...).Least(p, k)
	proposed := strip.Project(p, k).Values()

	// The line that the strip lies on often serves for more values than were proposed.
	line := strip.Line(k).With(pa.AtMost(pa.Number(1), k.Term()))
	values := line.Project(p, k).Values().Union(proposed).Intersect(open)
	for won = values.Intersect(large); ; won = won.Intersect(proposed) {
		at, s, refuted := g.refute(line, won)
		if !refuted {
			break
		}
		if proposed.Has(at) {
			g.learn(s)
			return sets.Set{}, sets.Set{}
		}
	}
	for rest := values.Intersect(small); ; {
		at, s, refuted := g.refute(line, rest)
		if !refuted {
			return won.Union(rest), sets.Set{}
		}
		if rest = rest.Minus(sets.Single(at)); at == p[v] {
			g.learn(s)
		}
	}
}

// refute looks for one of the values and a step at which W fails, with the k that the line gives.
// If it finds none, there is none.
func (g *game) refute(line cube.Cube, values sets.Set) (at int64, s step, found bool) {
	claim := pa.And(line.Formula(), member(values))
	for p := range g.gaps(nil, claim, v, j, k) {
		if implicant(claim, p); p[j] >= p[k] || g.covered(p) {
			budget.Stop(errInconsistent)
		}
		s := g.simplestUncovered(p)
		if p[j] = s.value(p); !g.cover(p) {
			return p[v], s, true
		}
	}
	return 0, step{}, false
}

// gaps yields, as values of vars, points that satisfy claim and j < k and are in no cube, until the solver
// proves that there is none. The cubes, and k, are seen through a substitution. The caller covers each point.
func (g *game) gaps(along cube.Substitution, claim *pa.Formula, vars ...pa.Var) iter.Seq[cube.Point] {
	return func(yield func(cube.Point) bool) {
		g.coverer.Reset()
		g.coverer.Assume(pa.And(claim, pa.Less(j.Term(), along.Term(k.Term()))))
		for known := 0; ; {
			for ; known < len(g.cubes); known++ {
				g.coverer.Assume(pa.Not(along.Cube(g.cubes[known]).Formula()))
			}
			if p, ok := g.coverer.Solve(pa.True, vars...); !ok || !yield(p) {
				return
			}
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
	}
	return ok
}
