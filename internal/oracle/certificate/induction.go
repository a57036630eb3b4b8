package certificate

// This file says what an inductive invariant must satisfy. Call a state or a step wrong if it violates the spec's condition
// or is an error of the model. Suppose that a run comes to something wrong or leaves the invariant, and take the first place
// where it does. The states before that are fewer than the depth and begin the run, or else the last so many are a
// row as the induction step asks for. Either way an obligation fails. Fairness and pruning only take runs away.

import (
	"fmt"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
)

// deepest limits the depth of an invariant.
const deepest = 1000

// RequireInductive stops unless an invariant can show that the spec holds.
func (p *System) RequireInductive() {
	if p.Condition == nil {
		budget.Stop(Unsupported("this spec by an invariant"))
	}
	onSteps := func(a ts.Atom) bool { return a.Condition.IsOnSteps() && a.Condition.IsPartial() }
	if p.flags.Stutter && p.MayEnd() && (p.Condition.IsOnSteps() || slices.ContainsFunc(p.Atoms(), onSteps)) {
		budget.Stop(Unsupported("a condition on steps by an invariant, where dead ends may stutter"))
	}
}

func (w *writer) induction() {
	if err := budget.Catch(w.RequireInductive); err != nil {
		reject("%v", err)
	}
	b, invariant, depth := w.b, w.witness.invariant, w.witness.count(Depth, 1, deepest)
	wrong := map[bool][]*ts.Term{w.Condition.IsOnSteps(): {w.total.IsFalse(w.Condition)}}
	for _, atom := range w.Atoms() {
		onSteps := atom.Condition.IsOnSteps()
		wrong[onSteps] = append(wrong[onSteps], w.total.Fails(atom.Condition))
	}
	isState := w.define("state", w.plain.Invar)
	isWrongState := w.define("wrong_state", b.Or(wrong[false]...))
	isWrongStep := w.define("wrong_step", b.Or(wrong[true]...))
	isFaultyStart := w.define("faulty_start", w.plain.InitFault)
	isFaultyStep := w.define("faulty_step", w.plain.StepFault)

	here := w.free()
	counts := w.counts(here)
	initial := And(counts, w.isInitial(here))
	w.require(Not(And(counts, isFaultyStart(here))), "the initial states: none is an error")
	w.require(Implies(initial, invariant(here)), "the initial states: the invariant holds")
	row := isState(here)
	for length := 1; length <= depth; length++ {
		next, from, subject := w.free(), initial, "from the start"
		if length == depth {
			from, subject = "true", "anywhere"
		}
		row = w.abbreviate(fmt.Sprint("row", length), And(row, invariant(here)))
		step := w.isStep(here, next)
		for _, o := range []obligation{
			{"the last satisfies the spec", Not(isWrongState(here))},
			{"no step from the last is an error", Not(isFaultyStep(here, next))},
			{"each step from the last satisfies the spec, and keeps the invariant", Implies(step, And(Not(isWrongStep(here, next)), invariant(next)))},
		} {
			w.require(Implies(And(from, row), o.term), "a row of length %d in the invariant, %s: %s", length, subject, o.meaning)
		}
		row, here = And(row, Not(isWrongState(here)), step, Not(isWrongStep(here, next))), next
	}
}

// counts says that a state, if it is initial, is not one of those that the rule for a single integer leaves out.
// A witness that leans on the rule must show that it applies. Any must show that there is an initial state.
func (w *writer) counts(state frame) string {
	example := w.witness.frame(Example, w.model.Variables, nil)
	w.require(w.isInitial(example), "the example of an initial state")
	if w.Integer == nil || !w.witness.has(Descent, nil) {
		return "true"
	}
	descent, negative := w.witness.take(Descent, nil), w.witness.frame(Negative, w.model.Variables, nil)
	lower := func(v *ts.Variable) string {
		if v == w.Integer {
			return Apply("-", negative(v), Apply("*", descent, "k"))
		}
		return negative(v)
	}
	w.require(And(Apply(">=", example(w.Integer), "0"), Apply(">", descent, "0"), w.isInitial(lower)),
		"the negative initial values: there are infinitely many, and also one from 0 up")
	w.notes = append(w.notes, w.Integer.Name+" is taken to start at 0 or above, and --signed lets it start anywhere")
	return Apply(">=", state(w.Integer), "0")
}
