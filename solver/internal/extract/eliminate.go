package extract

// Quantifier elimination in which the solver is asked only questions without quantifiers, after Monniaux,
// "A Quantifier Elimination Algorithm for Linear Real Arithmetic" (LPAR 2008), with package cube for the integers.
//
// For ∃x. F, the solver draws a sample of F. That lies in a cube which implies F, so the cube's projection implies ∃x. F.
// The union of the projections is a guess that is never too large. The solver refutes it with a sample
// outside it, or proves that there is none. A ∀ is a negated ∃, and the inner quantifiers go first.

import (
	"errors"
	"iter"
	"slices"

	"ocasmt/encode"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/solver/internal/cube"
	"ocasmt/solver/internal/lia"
)

var errInconsistent = errors.New("the solver's answers contradict each other or the formula")

// solutions returns the configurations of care that satisfy a formula in v.
func (jb job) solutions(p encode.Predicate, care system.Region) system.Region {
	holds := make(system.Region, len(care))
	jb.eachState(care, func(jb job, states iter.Seq[int]) {
		e := newEliminator(jb)
		defer e.close()
		for s := range states {
			for _, c := range e.cubes(pa.And(member(care[s]), p(s).Body)) {
				holds[s] = holds[s].Union(c.Values())
			}
		}
	})
	return holds.Intersect(care)
}

// eliminator removes quantifiers. A relation that the formula calls may have ∃ but not ∀, and if it has ∃, it must occur
// as Path does: plain under ∃, and negated under ∀. An eliminator is for one goroutine, and must be closed.
type eliminator struct {
	meter   *budget.Meter
	session *lia.Session
	opened  opener
}

func newEliminator(jb job) *eliminator {
	return &eliminator{jb.meter, lia.Open(jb.meter, jb.solver, lia.QuantifierFree), opener{}}
}

func (e *eliminator) close() { e.session.Close() }

// formula returns one that is equivalent to f, and has no quantifier.
func (e *eliminator) formula(f *pa.Formula) *pa.Formula {
	var union []*pa.Formula
	for _, c := range e.cubes(f) {
		union = append(union, c.Formula())
	}
	return pa.Or(union...)
}

// cubes returns cubes over the free variables of f whose union is f.
func (e *eliminator) cubes(f *pa.Formula) (cubes []cube.Cube) {
	matrix, n := e.opened.formula(e.existential(f), cube.Substitution{}, 0)
	hidden := numbered("x", 0, n)
	vars := slices.Concat(f.Free(), hidden)
	e.session.Reset()
	e.session.Assume(matrix)
	for {
		sample, found := e.session.Solve(pa.True, vars...)
		if !found {
			return cubes
		}
		e.meter.Count(samplesDrawn, 1)
		e.meter.Count(guessesRefuted, int64(min(len(cubes), 1)))
		c := implicant(matrix, sample).Project(sample, hidden...)
		cubes = append(cubes, c)
		e.session.Assume(pa.Not(c.Formula()))
	}
}

// existential returns a formula that is equivalent to f, and has no ∀.
func (e *eliminator) existential(f *pa.Formula) *pa.Formula {
	var operands, exceptions []*pa.Formula
	for _, g := range f.Operands {
		switch {
		case f.Kind == pa.KindNot || f.Kind == pa.KindForall:
		case f.Kind == pa.KindAnd && g.Kind == pa.KindForall:
			// Together they take fewer cubes.
			exceptions = append(exceptions, negation(g))
		default:
			operands = append(operands, e.existential(g))
		}
	}
	switch f.Kind {
	case pa.KindAnd:
		return pa.And(append(operands, pa.Not(e.formula(pa.Or(exceptions...))))...)
	case pa.KindOr:
		return pa.Or(operands...)
	case pa.KindExists:
		return pa.Exists(operands[0], f.Vars...)
	case pa.KindForall:
		return pa.Not(e.formula(negation(f)))
	case pa.KindNot:
		if len(f.Operands[0].Operands) > 0 {
			return e.existential(negation(f.Operands[0]))
		}
	}
	return f
}

// negation returns ¬f, with the negation moved inwards.
func negation(f *pa.Formula) *pa.Formula {
	if f.Kind == pa.KindNot || len(f.Operands) == 0 {
		return pa.Not(f)
	}
	operands := make([]*pa.Formula, len(f.Operands))
	for i, g := range f.Operands {
		operands[i] = negation(g)
	}
	switch f.Kind {
	case pa.KindAnd:
		return pa.Or(operands...)
	case pa.KindOr:
		return pa.And(operands...)
	case pa.KindExists:
		return pa.Forall(operands[0], f.Vars...)
	}
	return pa.Exists(operands[0], f.Vars...)
}

// implicant returns a cube around a solution that the solver has given.
func implicant(f *pa.Formula, solution cube.Point) cube.Cube {
	c, ok := cube.Implicant(f, solution)
	if !ok {
		budget.Stop(errInconsistent)
	}
	return c
}
