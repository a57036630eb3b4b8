package extract

// UA and GFA are ∃k. L(v, k), for a relation L without quantifiers. That leaves one quantifier for eliminate.go.

import (
	"slices"

	"ocasmt/encode"
	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/solver/internal/cube"
	"ocasmt/solver/internal/lia"
)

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

// withSomeBound returns ∃k. f in each state.
func withSomeBound(f func(s int) *pa.Formula) encode.Predicate {
	return func(s int) *pa.Definition { return &pa.Definition{Params: []pa.Var{v}, Body: pa.Exists(f(s), k)} }
}

// levelsRegion returns the configurations of care that have a k.
func (jb job) levelsRegion(levels func(s int) *pa.Formula, care system.Region) system.Region {
	operator := withSomeBound(levels)
	jb.measure(care, operator)
	return jb.solutions(operator, care)
}

func (jb job) levelsInitially(inits []oca.Init, want bool) bool {
	levels := jb.levels()
	jb.measure(jb.around(inits), withSomeBound(levels))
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
