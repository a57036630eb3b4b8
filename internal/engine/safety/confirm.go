package safety

// This file checks what a method has found, against the system as it was given.
//
// The Evaluator replays a run, so no solver can make a condition fail. An invariant is checked by quantifier-free questions
// in a fresh process, of another solver if there is one that answers soon. Among those questions, at a random place,
// is a decoy that is known to be satisfiable. That exposes a solver that would call everything unsatisfiable.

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
	"ocasmt/internal/ts/run"
)

func (q *question) confirm(meter *budget.Meter, found finding) answer {
	if found.run != nil {
		return q.replay(meter, found.run)
	}
	b, f := q.builder(meter), q.formulas
	lemmas := q.needed(meter, found)
	invariant := q.original(b, b.And(lemmas...))
	if !q.goal.onSteps {
		invariant = b.And(b.Not(q.goal.bad), invariant)
	}
	invariant = logic.NewTotaliser(b).IsTrue(invariant)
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

// needed returns some of the lemmas that are enough for the proof, so that it is short to read and to check.
// Starting from none, it adds those that the solver has used to prove the ones so far.
func (q *question) needed(meter *budget.Meter, found finding) (kept []*ts.Term) {
	if len(found.lemmas) <= 1 {
		return found.lemmas
	}
	d, b := q.talk(meter, smt.Config{Cores: true}), q.builder(meter)
	defer d.Close()
	d.Limit = time.Second
	err := budget.Catch(func() {
		d.declare(found.depth)
		var names []string
		for i, lemma := range found.lemmas {
			names = append(names, fmt.Sprint("l", i))
			d.Sendf("(declare-fun l%d () Bool)", i)
			for k := range found.depth {
				d.Sendf("(assert (=> l%d %s))", i, d.frames.At(lemma, k))
			}
		}
		for {
			d.Send("(push 1)")
			for _, c := range (proof{b.And(b.And(kept...), q.good), q.invar, q.trans, q.bad}).breach(b, found.depth) {
				d.assert(c.condition, c.frame)
			}
			if !d.possible() {
				return
			}
			core, before := d.core(names), len(kept)
			for i, lemma := range found.lemmas {
				if slices.Contains(core, names[i]) && !slices.Contains(kept, lemma) {
					kept = append(kept, lemma)
				}
			}
			if len(kept) == before {
				budget.Stop(errGaveUp)
			}
			d.Send("(pop 1)")
		}
	})
	if err != nil {
		return found.lemmas
	}
	return kept
}

// core returns a few of the assumptions with which the assertions cannot hold, or nil if they can with all.
func (d *dialogue) core(assumptions []string) (core []string) {
	if d.possible(assumptions...) {
		return nil
	}
	for _, e := range must(d.Core(d.meter)) {
		core = append(core, e.Atom)
	}
	return core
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
	var script strings.Builder
	for frame := range last + 1 {
		script.WriteString(c.givenFrames.Declare(frame))
	}
	for _, question := range questions {
		script.WriteString("(push 1)" + question + "(check-sat)(pop 1)\n")
	}
	var checks []func(*budget.Meter) error
	for _, solver := range []*smt.Solver{c.witness, c.solver} {
		if solver == nil {
			continue
		}
		checks = append(checks, func(meter *budget.Meter) (objection error) {
			err := solver.Open(smt.Config{Logic: logic}).Batch(meter, script.String(), len(questions), true, func(i int, a smt.Answer) bool {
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

func isTyped(values ts.Valuation) bool {
	for v, value := range values {
		if value == nil || !v.Has(value) {
			return false
		}
	}
	return true
}

// replay lifts a run of the reduced model, and has the Evaluator check it. Its last block is taken once.
func (q *question) replay(meter *budget.Meter, blocks []ts.Block) answer {
	s, trace := q.system, &ts.Trace{}
	for _, block := range blocks {
		lifted := ts.Block{Times: block.Times}
		for _, step := range block.Steps {
			if !isTyped(step.State) || !isTyped(step.Inputs) {
				budget.Stop(errors.New("the solver gave a variable a value outside its type"))
			}
			lifted.Steps = append(lifted.Steps, ts.Step{State: q.lift(s.Variables, step.State), Inputs: q.lift(s.Inputs, step.Inputs)})
		}
		if block.Gain != nil {
			lifted.Gain = gains(lifted.Steps[0].State, q.lift(s.Variables, advanced(block.Steps[0].State, block.Gain)))
		}
		trace.Prefix = append(trace.Prefix, lifted)
	}
	tail := &trace.Prefix[len(trace.Prefix)-1]
	n := len(tail.Steps)
	end := &ts.Evaluator{State: tail.Steps[n-1].State}
	if q.goal.onSteps {
		end = &ts.Evaluator{State: tail.Steps[n-2].State, Inputs: tail.Steps[n-2].Inputs, Next: end.State}
	}
	if q.goal.stopsShort {
		tail.Steps = tail.Steps[:n-1]
	}
	tail.Steps[len(tail.Steps)-1].Inputs = nil
	_, err := run.Replay(meter, s, trace, run.Options{})
	if err == nil && !q.goal.isMet(end) {
		err = errors.New("it does not end as it should")
	}
	if err != nil {
		budget.Stop(fmt.Errorf("the solver gave a run that the model does not have: %w", err))
	}
	return answer{Result{Trace: trace}, end}
}
