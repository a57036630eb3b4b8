package safety

// This file checks an invariant that a method has found, against the system as it was given.
//
// The questions have no quantifier, and go to a fresh process, of another solver if there is one that answers soon. Among them,
// at a random place, is a decoy that is known to be satisfiable. That exposes a solver that would call everything unsatisfiable.

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

func (q *question) confirm(meter *budget.Meter, found finding) answer {
	if found.run != nil {
		return q.replay(meter, found.run)
	}
	b, f := q.builder(meter), q.formulas
	lemmas := q.needed(meter, found)
	// Lemmas from earlier questions may repeat the condition.
	own := adopter(b)
	invariant := own(logic.NewTotaliser(b).IsTrue(q.original(b, factored(b, lemmas))))
	if !q.goal.onSteps {
		invariant = b.And(b.And(own(b.Not(q.goal.bad)), invariant).Conjuncts()...)
	}
	p := proof{invariant, f.Invar, b.And(f.Trans, b.Prime(f.Invar)), q.goal.bad}
	obligations := []obligation{{{b.And(f.Init, f.Invar, b.Not(invariant)), 0}}}
	for k := 1; k < found.depth; k++ {
		obligations = append(obligations, append(p.breach(b, k), claim{f.Init, 0}))
	}
	q.refute(meter, append(obligations, p.breach(b, found.depth))...)
	if found.depth == 1 {
		q.remember(append(lemmas, q.good))
	}
	return answer{Result: Result{Holds: true, Invariant: invariant, Depth: found.depth}}
}

// remember keeps an inductive invariant of the reduced model for later questions.
func (c *Checker) remember(lemmas []*ts.Term) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, lemma := range lemmas {
		if !lemma.Is(true) && !slices.Contains(c.proved, lemma) {
			c.proved = append(slices.Clip(c.proved), lemma)
		}
	}
}

// claim is a total condition in a frame. An obligation is claims that must not be able to hold together.
type (
	claim struct {
		condition *ts.Term
		frame     int
	}
	obligation []claim
)

// proof is an invariant, with the conditions on a state, on a step, and on what must not be reached.
type proof struct{ invariant, state, step, bad *ts.Term }

// breach says that the invariant holds in k states in a row, with no bad step between them, and that it then fails at its task.
func (p proof) breach(b ts.Builder, k int) obligation {
	o := obligation{{p.state, 0}}
	for i := range k - 1 {
		o = append(o, claim{b.And(p.invariant, p.step, b.Not(p.bad)), i})
	}
	return append(o, claim{b.And(p.invariant, b.Or(p.bad, b.And(p.step, b.Not(b.Prime(p.invariant))))), k - 1})
}

// patience is how long the second solver has the check to itself, before a fresh process of the first starts on it too.
const patience = 500 * time.Millisecond

// refute stops the computation unless each obligation is unsatisfiable.
func (c *Checker) refute(meter *budget.Meter, obligations ...obligation) {
	var terms []*ts.Term
	var questions []string
	last := 0
	for _, o := range obligations {
		var text strings.Builder
		for _, claim := range o {
			terms, last = append(terms, claim.condition), max(last, claim.frame+1)
			text.WriteString(c.givenFrames.Assert(claim.condition, claim.frame))
		}
		questions = append(questions, text.String())
	}
	c.crossExamine(meter, c.logicOf(terms...), last, terms[len(terms)-1], questions)
}

// crossExamine stops the computation unless each of the questions, which are assertions on the frames up to the last, is unsatisfiable.
// The decoy among them is made from the given condition.
func (c *Checker) crossExamine(meter *budget.Meter, logic string, last int, like *ts.Term, questions []string) {
	decoy := rand.IntN(len(questions) + 1)
	questions = slices.Insert(questions, decoy, c.decoy(ts.NewBuilder(meter, c.system.Main), like))
	var declarations strings.Builder
	for frame := range last + 1 {
		declarations.WriteString(c.givenFrames.Declare(frame))
	}
	var checks []func(*budget.Meter) error
	for _, solver := range []*smt.Solver{c.witness, c.solver} {
		if solver == nil {
			continue
		}
		checks = append(checks, func(meter *budget.Meter) (objection error) {
			ask := checkCommand(meter, solver, logic) + "(pop 1)\n"
			script := declarations.String() + "(push 1)" + strings.Join(questions, ask+"(push 1)") + ask
			err := solver.Open(smt.Config{Logic: logic}).Batch(meter, script, len(questions), true, func(i int, a smt.Answer) bool {
				switch {
				case a == smt.Unknown:
					objection = errGaveUp
				case a == smt.Sat && i != decoy:
					objection = fmt.Errorf("a proof did not pass its check by %s", solver.Name())
				case a == smt.Unsat && i == decoy:
					objection = fmt.Errorf("the solver %s called a question unsatisfiable that is not", solver.Name())
				}
				return objection == nil
			})
			if err != nil || errors.Is(objection, errGaveUp) {
				budget.Stop(cmp.Or(err, objection))
			}
			return objection
		})
	}
	if objection := budget.First(meter, patience, checks...); objection != nil {
		budget.Stop(objection)
	}
}

// decoy returns assertions that are much like a condition, and that some step satisfies.
func (c *Checker) decoy(b ts.Builder, like *ts.Term) string {
	s, frames := c.system, c.givenFrames
	all, values := slices.Concat(s.Variables, s.Inputs), ts.Valuation{}
	for _, v := range all {
		if values[v] = big.NewInt(rand.Int64N(2)); !v.Has(values[v]) {
			values[v] = big.NewInt(v.Low)
		}
	}
	e, parts := ts.Evaluator{State: values, Inputs: values, Next: values}, like.Conjuncts()
	for i, part := range parts {
		if !e.Holds(part) {
			parts[i] = b.Not(part)
		}
	}
	return pin(frames, all, values, 0) + pin(frames, s.Variables, values, 1) + frames.Assert(b.And(parts...), 0)
}
