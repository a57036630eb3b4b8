package safety

// This file unrolls the model: from its initial states for bounded search (Biere, Cimatti, Clarke and Zhu, TACAS 1999),
// and from any state that satisfies the lemmas for k-induction (Sheeran, Singh and Stålmarck, FMCAD 2000).

import (
	"math"
	"math/big"
	"time"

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
	// method, unless it is empty, is a better name than that of the method that has found it.
	method string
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
		began := time.Now()
		d.declare(k + 1)
		if steps := d.example(q.bad, k, q.end(k)); steps != nil {
			return []ts.Block{once(steps)}
		}
		d.assert(b.And(b.Not(q.bad), q.trans), k)
		q.pool.giveWay(meter, began)
	}
	return nil
}

// induction looks for a k such that the goal is never met after k frames without it. It starts anew with each batch of lemmas.
func (q *question) induction(meter *budget.Meter) finding {
	return q.pool.with(meter, func(meter *budget.Meter, known knowledge) finding {
		d, b := q.talk(meter, smt.Config{}), q.builder(meter)
		defer d.Close()
		lemmas := b.And(known.lemmas...)
		d.declare(0)
		d.assert(q.invar, 0)
		for k := 0; ; k++ {
			report(meter, "k-induction", k)
			began := time.Now()
			d.declare(k + 1)
			if !d.allows(q.badWith(b, lemmas), k) {
				return q.base(meter, known.lemmas, k)
			}
			d.assert(b.And(lemmas, b.Not(q.bad), q.trans), k)
			q.pool.giveWay(meter, began)
		}
	})
}

// badWith returns bad, together with the lemmas if they hold there. They do in the state that a bad step leaves, but not in a bad state.
func (q *question) badWith(b ts.Builder, lemmas *ts.Term) *ts.Term {
	if q.goal.onSteps {
		return b.And(lemmas, q.bad)
	}
	return q.bad
}

// base completes an induction over k frames.
func (q *question) base(meter *budget.Meter, lemmas []*ts.Term, k int) finding {
	if k == 0 {
		return finding{lemmas: lemmas, depth: 1}
	}
	if run := q.search(meter, k); run != nil {
		return finding{run: run, method: "bmc"}
	}
	if q.end(k) > 1 {
		// An invariant that is inductive in one step is easier to use, and another method may be about to find one.
		pause(meter, 100*time.Millisecond)
	}
	return finding{lemmas: lemmas, depth: q.end(k)}
}
