package extract

// UA and GFA are ∃k. L(v, k), for a relation L without quantifiers. A sample (v, k) of L lies in a cube,
// whose values of v are an arithmetic progression. The solver proves that each of them has a k.
// Progressions are gathered until it proves that L has no sample outside them.

import (
	"errors"
	"iter"
	"slices"

	"ocasmt/encode"
	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/solver/internal/cube"
	"ocasmt/solver/internal/lia"
)

// maxWidth is the most values of k that are written out in place of a quantifier.
const maxWidth = 256

var errInconsistent = errors.New("the solver's answers contradict each other or the formula")

// levels returns L in each state.
func (jb job) levels() func(s int) *pa.Formula {
	a := jb.A
	if jb.Op == formula.GFA {
		a = system.Uniform(len(jb.Sys), sets.All())
	}
	levels := encode.New(jb.meter, jb.Sys, nil).Levels(a, jb.B)
	return func(s int) *pa.Formula {
		f := levels(s).Call(v.Term(), k.Term())
		if jb.Op == formula.GFA {
			return eventually(f)
		}
		return f
	}
}

// eventually returns a formula that agrees with f once k is large enough, and is periodic in k.
// So it holds for some k exactly when f holds for infinitely many.
func eventually(f *pa.Formula) *pa.Formula {
	return cube.Substitution{}.Map(f, func(atom *pa.Formula) *pa.Formula {
		if slope := cube.Coefficient(atom.Term, k); slope != 0 && atom.Kind != pa.KindDivisible {
			return pa.Bool(atom.Kind == pa.KindNonNegative && slope > 0)
		}
		return atom
	})
}

func (jb job) levelsRegion(levels func(s int) *pa.Formula, care system.Region) system.Region {
	holds := make(system.Region, len(care))
	jb.eachState(care, func(jb job, states iter.Seq[int]) {
		ground, quantified := lia.Open(jb.meter, jb.solver, lia.QuantifierFree), lia.Open(jb.meter, jb.solver, lia.Quantified)
		defer ground.Close()
		defer quantified.Close()
		for s := range states {
			f := levels(s)
			for {
				sample, ok := ground.Solve(pa.And(member(care[s].Minus(holds[s])), f), v, k)
				if !ok {
					break
				}
				strip, least := implicant(f, sample).Least(sample, k)
				values := strip.Project(least, k).Values().Intersect(care[s]).Minus(holds[s])
				session, missing := ground, lacksBound(strip)
				if missing == nil {
					session, missing = quantified, pa.Forall(pa.Not(strip.Formula()), k)
				}
				_, wrong := session.Solve(pa.And(member(values), pa.Or(missing, pa.And(strip.Formula(), pa.Not(f)))))
				if wrong || !values.Has(sample[v]) {
					budget.Stop(errInconsistent)
				}
				holds[s] = holds[s].Union(values)
			}
		}
	})
	return holds
}

// lacksBound returns a formula without quantifiers that holds for each v that has no k in the strip.
// It tries each k between the strip's sides, and returns nil if they are too far apart for that.
func lacksBound(strip cube.Strip) *pa.Formula {
	if strip.Width > maxWidth {
		return nil
	}
	top := root(strip.Side, k)
	at, rounding := top.as(j)
	var tries []*pa.Formula
	for below := range strip.Width {
		bound := at.Add(-below)
		tries = append(tries, pa.And(pa.AtMost(pa.Number(0), bound), cube.Substitution{k: bound}.Formula(strip.Formula())))
	}
	return pa.Or(pa.Less(top.numerator, pa.Number(0)), pa.And(rounding, pa.Not(pa.Or(tries...))))
}

func (jb job) levelsInitially(inits []oca.Init, want bool) bool {
	levels := jb.levels()
	session := lia.Open(jb.meter, jb.solver, lia.QuantifierFree)
	defer session.Close()
	for _, init := range inits {
		if init.Value != nil && session.SolveAt(levels(init.State), v, init.Value) != want {
			return false
		}
	}
	inits = slices.DeleteFunc(slices.Clone(inits), func(init oca.Init) bool { return init.Value != nil })
	return agrees(jb.levelsRegion(levels, jb.around(inits)), inits, want)
}

func member(values sets.Set) *pa.Formula { return encode.Member(values, v.Term()) }

// implicant returns a cube around a solution that the solver has given.
func implicant(f *pa.Formula, solution cube.Point) cube.Cube {
	c, ok := cube.Implicant(f, solution)
	if !ok {
		budget.Stop(errInconsistent)
	}
	return c
}
