package extract

// This file shares the states of a problem for UE among the deciders of instantiate.go, and gives them W.

import (
	"iter"
	"sync"

	"ocasmt/encode"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/once"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
)

// witnesses has the forms of W, without quantifiers, as they are first needed. It is safe for concurrent use.
type witnesses struct {
	// general is W(v, j, m).
	general encode.Predicate
	// before, unless it is nil, is W(v, j, m) for one m. As a relation (v, j), that is a diagram, and far simpler.
	before func(m int64) encode.Predicate
}

// newWitnesses opens the quantifiers of the two forms.
func newWitnesses(general encode.Predicate, before func(m int64) encode.Predicate) witnesses {
	opened := opener{}
	var mutex sync.Mutex
	open := func(p encode.Predicate) encode.Predicate {
		return func(s int) *pa.Definition {
			d := p(s)
			mutex.Lock()
			defer mutex.Unlock()
			return opened.open(d)
		}
	}
	if before == nil {
		return witnesses{general: open(general)}
	}
	var known once.Map[int64, encode.Predicate]
	return witnesses{open(general), func(m int64) encode.Predicate {
		return known.Get(m, func() encode.Predicate { return open(before(m)) })
	}}
}

// instantiate adds to holds the configurations of care that have a bound. It passes holds through spread each time that it grows.
func (jb job) instantiate(w witnesses, holds, care system.Region, spread func(system.Region) system.Region) system.Region {
	window := jb.newWindow()
	samples := window.sample(care)
	var mutex sync.Mutex
	// settle adds values of state s to holds, and returns those of open that are still not in it.
	settle := func(s int, proved, open sets.Set) sets.Set {
		mutex.Lock()
		defer mutex.Unlock()
		if !proved.IsEmpty() {
			holds[s] = holds[s].Union(proved)
			holds = spread(holds)
		}
		return open.Minus(holds[s])
	}
	jb.eachState(care, func(jb job, states iter.Seq[int]) {
		d := newDecider(jb, w)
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
