package extract

// a UE b is b ∨ ∃k≥1 ∀j<k W(v, j, k-j), where W has only existential quantifiers. Solvers stall on
// this alternation, so it is removed by counterexample-guided instantiation, which asks only quantifier-free questions:
//
//  1. Propose: find an open value v and a bound k that pass W at a few steps j, each a term in v and k.
//     These are instances of the ∀, so if there is no such pair, no open value satisfies UE.
//  2. Widen the pair to a strip: a progression of values, each with its own k.
//  3. Prove W for each point of the strip and each j < k, by covering these with cubes that imply W.
//     The strip's values then satisfy UE.
//  4. If W fails at some point instead, express its j as a term, and add that to the steps.
//
// Samples of W let most of this be done beforehand: rays.go guesses the bounds, and candidates.go the steps.

import (
	"fmt"
	"iter"
	"slices"

	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/solver/internal/cube"
	"ocasmt/solver/internal/lia"
)

// small has the values that are decided last. Among small numbers, the right term for a step
// is hard to tell from others that happen to have the same value.
var small = sets.Range(0, 60)

// decider decides UE in one state at a time.
type decider struct {
	meter *budget.Meter
	witnesses
	state int
	// literal says that only the formula may prove a bound, and not a search for its paths.
	literal bool
	// proposer knows the instances, oracle knows W, and coverer knows that a point is in no cube.
	proposer, oracle, coverer *lia.Session
	// instances are about v, k and the variables in hidden.
	instances []*pa.Formula
	hidden    []pa.Var
	// cubes are about v, j and k, and imply W.
	cubes []cube.Cube
}

func newDecider(jb job, w witnesses) *decider {
	open := func() *lia.Session { return lia.Open(jb.meter, jb.solver, lia.QuantifierFree) }
	return &decider{meter: jb.meter, witnesses: w, literal: jb.Literal, proposer: open(), oracle: open(), coverer: open()}
}

func (d *decider) sessions() []*lia.Session { return []*lia.Session{d.proposer, d.oracle, d.coverer} }

func (d *decider) close() {
	for _, session := range d.sessions() {
		session.Close()
	}
}

func (d *decider) begin(state int) {
	for _, session := range d.sessions() {
		session.Reset()
	}
	d.state, d.instances, d.hidden, d.cubes = state, nil, nil, nil
	w, _ := d.at(j.Term(), "x")
	d.oracle.Assume(w)
	d.require(pa.AtMost(pa.Number(1), k.Term()))
	d.learn(lastStep.step())
}

// at returns W at the given step, with variables whose names start with prefix for its quantifiers.
func (d *decider) at(step pa.Term, prefix string) (*pa.Formula, []pa.Var) {
	m := k.Term().Minus(step)
	w, args := d.general, []pa.Term{v.Term(), step, m}
	if d.before != nil && len(m.Monomials) == 0 && m.Constant >= 0 && m.Constant <= sampleDepth {
		w, args = d.before(m.Constant), args[:2]
	}
	hidden := numbered(prefix, len(args), len(w(d.state).Params))
	return w(d.state).Call(append(args, terms(hidden)...)...), hidden
}

func (d *decider) require(f *pa.Formula, hidden ...pa.Var) {
	d.instances, d.hidden = append(d.instances, f), append(d.hidden, hidden...)
	d.proposer.Assume(f)
}

// learn adds the instance for a step: it is not in [0, k), or W holds there.
func (d *decider) learn(s step) {
	name := fmt.Sprint("j", len(d.instances))
	at, rounding := s.as(pa.Var(name))
	w, hidden := d.at(at, name)
	outside := pa.Or(pa.Less(s.numerator, pa.Number(0)), pa.AtMost(k.Times(s.denominator), s.numerator))
	d.require(pa.Or(outside, pa.And(rounding, w)), append(hidden, pa.Var(name))...)
}

// round goes through the four parts above once. It returns open values that satisfy UE and others that do not.
// If both are empty, it has learned a step.
func (d *decider) round(open sets.Set) (proved, failing sets.Set) {
	large := open.Minus(small)
	asked := large
	if asked.IsEmpty() {
		asked = open
	}
	p, ok := d.proposer.Solve(member(asked), slices.Concat([]pa.Var{v, k}, d.hidden)...)
	if !ok {
		return sets.Set{}, asked
	}
	if !asked.Has(p[v]) {
		budget.Stop(errInconsistent)
	}
	strip, p := implicant(pa.And(d.instances...), p).Project(p, d.hidden...).Least(p, k)
	proposed := strip.Project(p, k).Values()

	// The line that the strip lies on often serves for more values than were proposed.
	line := strip.Line(k).With(pa.AtMost(pa.Number(1), k.Term()))
	values := line.Project(p, k).Values().Union(proposed).Intersect(open)
	for proved = values.Intersect(large); ; proved = proved.Intersect(proposed) {
		at, s, refuted := d.refute(line, proved)
		if !refuted {
			break
		}
		d.meter.Count(guessesRefuted, 1)
		if proposed.Has(at) {
			d.learn(s)
			return sets.Set{}, sets.Set{}
		}
	}
	for rest := values.Intersect(small); ; {
		at, s, refuted := d.refute(line, rest)
		if !refuted {
			return proved.Union(rest), sets.Set{}
		}
		d.meter.Count(guessesRefuted, 1)
		rest = rest.Minus(sets.Single(at))
		if at == p[v] {
			d.learn(s)
		}
	}
}

// refute looks for one of the values and a step at which W fails, with the k that the line gives.
// If it finds none, there is none.
func (d *decider) refute(line cube.Cube, values sets.Set) (at int64, s step, found bool) {
	claim := pa.And(line.Formula(), member(values))
	for p := range d.gaps(nil, claim, v, j, k) {
		if implicant(claim, p); p[j] >= p[k] || d.covered(p) {
			budget.Stop(errInconsistent)
		}
		s := d.simplestUncovered(p)
		if p[j] = s.value(p); !d.cover(p) {
			return p[v], s, true
		}
	}
	return 0, step{}, false
}

// gaps yields, as values of vars, points that satisfy claim and j < k and are in no cube, until the solver
// proves that there is none. The cubes, and k, are seen through a substitution. The caller covers each point.
func (d *decider) gaps(along cube.Substitution, claim *pa.Formula, vars ...pa.Var) iter.Seq[cube.Point] {
	return func(yield func(cube.Point) bool) {
		d.coverer.Reset()
		d.coverer.Assume(pa.And(claim, pa.Less(j.Term(), along.Term(k.Term()))))
		for known := 0; ; {
			for ; known < len(d.cubes); known++ {
				d.coverer.Assume(pa.Not(along.Cube(d.cubes[known]).Formula()))
			}
			if p, ok := d.coverer.Solve(pa.True, vars...); !ok || !yield(p) {
				return
			}
		}
	}
}

func (d *decider) covered(p cube.Point) bool {
	return slices.ContainsFunc(d.cubes, func(c cube.Cube) bool { return c.Has(p) })
}

// cover reports whether W holds at p, and if so adds a cube around p.
func (d *decider) cover(p cube.Point) bool {
	w, hidden := d.at(j.Term(), "x")
	var here []*pa.Formula
	for _, x := range []pa.Var{v, j, k} {
		here = append(here, pa.Equal(x.Term(), pa.Number(p[x])))
	}
	solution, ok := d.oracle.Solve(pa.And(here...), hidden...)
	if ok {
		d.meter.Count(samplesDrawn, 1)
		for _, x := range hidden {
			p[x] = solution[x]
		}
		c := implicant(w, p).Project(p, hidden...)
		d.cubes = append(d.cubes, c)
	}
	return ok
}
