package safety

// This file proves lemmas with no goal in view, for methods that need to know roughly which states can be reached.

import (
	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

// Lemmas returns a total condition that holds in every reachable state, and has been checked to be inductive.
// If byControl is set, it spends more time, on what holds for each value of the Booleans and enumerations.
func (c *Checker) Lemmas(meter *budget.Meter, byControl bool) (invariant *ts.Term, err error) {
	err = budget.Catch(func() {
		b := c.prepare(meter)
		q := c.pose(b, goal{bad: b.Truth(false)})
		defer q.pool.close()
		d := q.talk(meter, smt.Config{Models: true})
		defer d.Close()
		d.declare(1)
		known, _ := q.pool.get()
		g, plain := &generator{q, d, b, known}, q.vocabulary(b)
		if control := q.control(b); !byControl {
			g.learn(newGuess(plain, nil, nil))
		} else {
			g.learn(newGuess(plain.withPairs(), nil, nil))
			g.learn(newGuess(plain, control, nil))
		}
		f := q.formulas
		invariant = logic.NewTotaliser(b).IsTrue(q.original(b, factored(b, g.known.lemmas)))
		leaves := b.And(f.Invar, invariant, f.Trans, b.Prime(b.And(f.Invar, b.Not(invariant))))
		q.refute(meter, obligation{{b.And(f.Init, f.Invar, b.Not(invariant)), 0}}, obligation{{leaves, 0}})
		q.remember(g.known.lemmas)
	})
	return invariant, err
}
