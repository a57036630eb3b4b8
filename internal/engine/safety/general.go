package safety

// This file proves lemmas with no goal in view, for methods that need to know roughly which states can be reached.

import (
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

// Detail says how much Lemmas looks for. Each takes longer than the one before.
type Detail int

// The kinds of lemma.
const (
	// General lemmas hold in all states.
	General Detail = iota
	// ByControl adds the differences of two numbers, and what holds for each value of the Booleans and enumerations.
	ByControl
	// PairsByControl adds those differences for each such value too, if the numbers are few.
	PairsByControl
)

// Lemmas returns a total condition that holds in every reachable state, and has been checked to be inductive.
func (c *Checker) Lemmas(meter *budget.Meter, detail Detail) (invariant *ts.Term, err error) {
	err = budget.Catch(func() {
		b := c.prepare(meter)
		q := c.pose(b, goal{bad: b.Truth(false)})
		defer q.pool.close()
		d := q.talk(meter, smt.Config{Models: true})
		defer d.Close()
		d.declare(1)
		known, _ := q.pool.get()
		g, plain := &generator{q, d, b, known}, q.vocabulary(b)
		switch control := q.control(b); {
		case detail == General:
			g.learn(newGuess(plain, nil, nil))
		case detail == ByControl:
			g.learn(newGuess(plain.withPairs(), nil, nil))
			g.learn(newGuess(plain, control, nil))
		case len(plain.numbers) <= mostDistinct:
			isMonitor := func(t *ts.Term) bool { return t.Reads(0)[0].Variable.Role == ts.Monitor }
			g.learn(newGuess(plain.withPairs(), slices.DeleteFunc(control, isMonitor), nil))
		}
		f := q.formulas
		invariant = logic.NewTotaliser(b).IsTrue(q.original(b, factored(b, g.known.lemmas)))
		leaves := b.And(f.Invar, invariant, f.Trans, b.Prime(b.And(f.Invar, b.Not(invariant))))
		q.refute(meter, obligation{{b.And(f.Init, f.Invar, b.Not(invariant)), 0}}, obligation{{leaves, 0}})
		q.remember(g.known.lemmas)
	})
	return invariant, err
}
