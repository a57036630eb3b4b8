package extract

// For a UE b, CTL settles many values first. UE follows from b and from E[a U (a UE b)], and it implies
// b ∨ a ∧ EF (a ∧ EX b). Call a configuration a fork if two of its steps lead to EF (a ∧ EX EF b). At any other,
// the paths that witness a bound k ≥ 2 for the steps j ≥ 1 all start with the same step, and witness k-1 after it. So
//
//	a UE b  =  E[a U b ∨ fork ∧ (a UE b)]
//
// and the solver need only decide the forks, which it does state by state, in instantiate.go.

import (
	"iter"
	"sync"

	"ocasmt/encode"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/once"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
)

// until returns a region that is right about a UE b for the configurations in care.
func (jb job) until(care system.Region) system.Region {
	holds := fixpoint.EU(jb.meter, jb.Sys, jb.A, jb.B)
	care = jb.openForks(care, holds)
	if care.IsEmpty() {
		return holds
	}
	witnesses, window := jb.witnesses(), jb.newWindow()
	samples := window.sample(care)
	var mutex sync.Mutex
	// settle adds values of state s to holds, and returns those of open that are still not in it.
	settle := func(s int, proved, open sets.Set) sets.Set {
		mutex.Lock()
		defer mutex.Unlock()
		if !proved.IsEmpty() {
			holds[s] = holds[s].Union(proved)
			holds = fixpoint.EU(jb.meter, jb.Sys, jb.A, holds)
		}
		return open.Minus(holds[s])
	}
	jb.eachState(care, func(jb job, states iter.Seq[int]) {
		d := newDecider(jb, witnesses)
		defer d.close()
		for s := range states {
			open := settle(s, sets.Set{}, care[s])
			if open.IsEmpty() {
				continue
			}
			d.begin(s)
			open = settle(s, d.proveRays(window, samples[s], open), open)
			d.learnFromSamples(samples[s], open)
			for !open.IsEmpty() {
				proved, refuted := d.round(open)
				open = settle(s, proved, open.Minus(refuted))
			}
		}
	})
	return holds
}

// witnesses has the forms of W, without quantifiers, as they are first needed. It is safe for concurrent use.
type witnesses struct {
	// general is W(v, j, m).
	general encode.Predicate
	// before is W(v, j, m) for one m. As a relation (v, j), that is a diagram, and far simpler.
	before func(m int64) encode.Predicate
}

func (jb job) witnesses() witnesses {
	e, opened := encode.New(jb.meter, jb.Sys, nil), opener{}
	var mutex sync.Mutex
	open := func(p encode.Predicate) encode.Predicate {
		return func(s int) *pa.Definition {
			mutex.Lock()
			defer mutex.Unlock()
			return opened.open(p(s))
		}
	}
	var known once.Map[int64, encode.Predicate]
	return witnesses{open(e.Witness(jb.A, jb.B)), func(m int64) encode.Predicate {
		return known.Get(m, func() encode.Predicate {
			ahead := jb.B
			for range m {
				ahead = jb.Sys.Pre(jb.meter, ahead)
			}
			return open(e.Reaches(jb.A.Intersect(ahead)))
		})
	}}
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
