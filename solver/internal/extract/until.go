package extract

// For a UE b, CTL settles many values first. UE follows from b and from E[a U (a UE b)], and it implies
// b ∨ a ∧ EF (a ∧ EX b). Call a configuration a fork if two of its steps lead to EF (a ∧ EX EF b). At any other,
// the paths that witness a bound k ≥ 2 for the steps j ≥ 1 all start with the same step, and witness k-1 after it. So
//
//	a UE b  =  E[a U b ∨ fork ∧ (a UE b)]
//
// and the solver need only decide the forks, which it does state by state, in instantiate.go.

import (
	"ocasmt/encode"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	pa "ocasmt/internal/math/presburger"
)

// until returns a region that is right about a UE b for the configurations in care.
func (jb job) until(care system.Region) system.Region {
	holds := fixpoint.EU(jb.meter, jb.Sys, jb.A, jb.B)
	care = jb.openForks(care, holds)
	if care.IsEmpty() {
		return holds
	}
	spread := func(r system.Region) system.Region { return fixpoint.EU(jb.meter, jb.Sys, jb.A, r) }
	return jb.instantiate(jb.witnesses(care), holds, care, spread)
}

// witnesses returns W in the forms of encode's shortcuts.
func (jb job) witnesses(care system.Region) witnesses {
	e := encode.New(jb.meter, jb.Sys, nil)
	witness := e.Witness(jb.A, jb.B)
	bounds := e.Bounds(witness, jb.B)
	jb.measure(care, withSomeBound(func(s int) *pa.Formula { return bounds(s).Body }))
	return newWitnesses(witness, func(m int64) encode.Predicate {
		ahead := jb.B
		for range m {
			ahead = jb.Sys.Pre(jb.meter, ahead)
		}
		return e.Reaches(jb.A.Intersect(ahead))
	})
}

// openForks returns the forks that CTL does not settle and on which the configurations in care depend.
func (jb job) openForks(care, holds system.Region) system.Region {
	reaches := func(r system.Region) system.Region { return fixpoint.EF(jb.meter, jb.Sys, r) }
	leadsTo := func(r system.Region) system.Region { return jb.A.Intersect(jb.Sys.Pre(jb.meter, r)) }
	open := jb.A.Intersect(reaches(leadsTo(jb.B))).Minus(holds)
	forks := jb.Sys.Merged().Forks(jb.meter, reaches(leadsTo(reaches(jb.B))))
	if !open.Minus(care).IsEmpty() {
		care = fixpoint.Reachable(jb.meter, jb.Sys.Restrict(open.Minus(forks)), care)
	}
	return open.Intersect(forks).Intersect(care)
}
