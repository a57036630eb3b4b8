package safety

// This file unrolls the model: from its initial states for bounded search (Biere, Cimatti, Clarke and Zhu, TACAS 1999),
// and from any state that satisfies the lemmas for k-induction (Sheeran, Singh and Stålmarck, FMCAD 2000).

import (
	"math"
	"math/big"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
)

// finding is what a method claims, in terms of the reduced model: a run if there is one, and else a proof.
type finding struct {
	// run leads to the state that is bad, or that the bad step leaves. It ends with that step's next state, if the goal is on steps.
	run []ts.Block
	// The lemmas and the question's good are the invariant, for induction of this depth.
	lemmas []*ts.Term
	depth  int
}

func once(steps []ts.Step) ts.Block { return ts.Block{Steps: steps, Times: big.NewInt(1)} }

// end returns the last frame of a run that meets the goal in the given one.
func (q *question) end(frame int) int {
	if q.goal.onSteps {
		return frame + 1
	}
	return frame
}

func (q *question) boundedSearch(meter *budget.Meter) finding {
	return finding{run: q.search(meter, math.MaxInt)}
}

// search returns a shortest run that meets the goal in one of the first frames, or nil if there is none.
func (q *question) search(meter *budget.Meter, frames int) []ts.Block {
	d, b := q.talk(meter, smt.Config{Models: true}), q.builder(meter)
	defer d.Close()
	d.declare(0)
	d.assert(q.init, 0)
	for k := range frames {
		report(meter, "bmc", k)
		d.declare(k + 1)
		if steps := d.example(q.bad, k, q.end(k)); steps != nil {
			return []ts.Block{once(steps)}
		}
		d.assert(b.And(b.Not(q.bad), q.trans), k)
	}
	return nil
}

// induction looks for a k such that the goal is never met after k frames without it. It starts anew with each batch of lemmas.
func (q *question) induction(meter *budget.Meter) finding {
	return q.lemmas.with(meter, func(meter *budget.Meter, lemmas []*ts.Term) finding {
		d, b := q.talk(meter, smt.Config{Models: true}), q.builder(meter)
		defer d.Close()
		known := b.And(lemmas...)
		d.declare(0)
		d.assert(q.invar, 0)
		for k := 0; ; k++ {
			d.declare(k + 1)
			d.assert(known, k)
			if d.example(q.bad, k, 0) == nil {
				return q.base(meter, lemmas, k)
			}
			d.assert(b.And(b.Not(q.bad), q.trans), k)
		}
	})
}

// base completes an induction over k frames. The run that it may find is one that bounded search would come to.
func (q *question) base(meter *budget.Meter, lemmas []*ts.Term, k int) finding {
	if k == 0 {
		return finding{lemmas: lemmas, depth: 1}
	}
	return finding{run: q.search(meter, k), lemmas: lemmas, depth: q.end(k)}
}
