package extract

// UA and GFA are ∃k. L(v, k), for a relation L without quantifiers. A sample (v, k) of L lies in a cube,
// whose values of v are an arithmetic progression. These are gathered until the solver proves that L
// has no sample outside them. Then it proves that each of them does have a k.

import (
	"errors"
	"iter"
	"slices"

	"ocasmt/encode"
	"ocasmt/formula"
	"ocasmt/internal/budget"
	pa "ocasmt/internal/presburger"
	"ocasmt/internal/sets"
	"ocasmt/internal/system"
	"ocasmt/oca"
	"ocasmt/solver/internal/cube"
	"ocasmt/solver/internal/smt"
)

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
		ground, quantified := jb.solver.Open(jb.meter, smt.QuantifierFree), jb.solver.Open(jb.meter, smt.Quantified)
		defer ground.Close()
		defer quantified.Close()
		for s := range states {
			f := levels(s)
			var cubes []*pa.Formula
			for {
				sample, ok := ground.Solve(pa.And(member(care[s].Minus(holds[s])), f), v, k)
				if !ok {
					break
				}
				around := implicant(f, sample)
				holds[s], cubes = grow(holds[s], around.Project(sample, k).Values().Intersect(care[s])), append(cubes, around.Formula())
			}
			if _, ok := quantified.Solve(pa.And(member(holds[s]), pa.Forall(pa.Not(pa.Or(cubes...)), k))); ok {
				budget.Stop(errInconsistent)
			}
		}
	})
	return holds
}

func (jb job) levelsInitially(inits []oca.Init, want bool) bool {
	levels := jb.levels()
	session := jb.solver.Open(jb.meter, smt.QuantifierFree)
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

// grow adds values that the solver has said are not all known yet.
func grow(known, more sets.Set) sets.Set {
	if more.SubsetOf(known) {
		budget.Stop(errInconsistent)
	}
	return known.Union(more)
}
