package safety

// This file gives the question to Z3's Spacer as Horn clauses (Komuravelli, Gurfinkel and Chaki, CAV 2014).
// The lemmas are in their bodies, so Spacer has only to find what those leave open.

import (
	"errors"
	"fmt"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

func (q *question) horn(meter *budget.Meter) finding {
	var options []string
	if hasGlobalGuidance(must(q.solver.Identify(meter)).Version) {
		options = append(options, ":fp.spacer.global true")
	}
	return q.pool.with(meter, func(meter *budget.Meter, known knowledge) finding { return q.spacer(meter, known, options...) })
}

// plainHorn takes over the core that the lemmas leave. It does without them, as they sometimes lead Spacer astray.
func (q *question) plainHorn(meter *budget.Meter) finding {
	select {
	case <-q.pool.open.Done():
	case <-meter.Context().Done():
	}
	return q.spacer(meter, knowledge{relevant: q.builder(meter).Truth(true)})
}

func (q *question) spacer(meter *budget.Meter, known knowledge, options ...string) finding {
	if must(q.solver.Identify(meter)).Family != smt.Z3 {
		budget.Stop(errors.New("only Z3 solves Horn clauses"))
	}
	// The transformations that are turned off would hide the states of a run.
	options = append([]string{":fp.engine spacer", ":fp.xform.slice false", ":fp.xform.inline_linear false", ":fp.xform.inline_eager false", ":produce-proofs true"}, options...)
	d := &dialogue{Session: q.solver.Open(smt.Config{Logic: "HORN", Models: true, Options: map[smt.Family][]string{smt.Z3: options}}), meter: meter}
	defer d.Close()
	meter.Report(fmt.Sprintf("horn, with %d lemmas", len(known.lemmas)))
	b := q.builder(meter)
	state := b.And(slices.DeleteFunc(q.invar.Conjuncts(), func(t *ts.Term) bool { return !q.isOfOneState(t) })...)
	lemmas := b.And(b.And(known.lemmas...), known.relevant)
	d.Send(q.frames.Horn(q.live, q.init, b.And(state, lemmas, q.trans), b.And(state, q.badWith(b, lemmas))))
	if !d.possible() {
		return finding{run: q.follow(meter, derivedStates(q.live, must(d.Ask(meter, "(get-proof)"))))}
	}
	found := finding{lemmas: slices.Clone(known.lemmas), depth: 1}
	for _, lemma := range solution(b, q.live, must(d.Model(meter))).Conjuncts() {
		found.lemmas = append(found.lemmas, b.Implies(known.relevant, lemma))
	}
	return found
}

// hasGlobalGuidance reports whether a version of Z3 has the option fp.spacer.global.
func hasGlobalGuidance(version string) bool {
	var major, minor int
	_, _ = fmt.Sscanf(version, "%d.%d", &major, &minor) // a version that cannot be read counts as old
	return major > 4 || major == 4 && minor >= 12
}

// derivedStates returns the states that a refutation says are reached, in the order in which it derives them.
func derivedStates(variables []*ts.Variable, refutation []smt.Expr) (states []ts.Valuation) {
	named := map[string]smt.Expr{}
	resolve := func(e smt.Expr) smt.Expr {
		if value, isBound := named[e.Atom]; isBound {
			return value
		}
		return e
	}
	var walk func(e smt.Expr)
	walk = func(e smt.Expr) {
		if e.Head() == "let" && len(e.List) == 3 {
			for _, binding := range e.List[1].List {
				if len(binding.List) == 2 {
					named[binding.Head()] = binding.List[1]
				}
			}
			walk(e.List[2])
			return
		}
		if value, isBound := named[e.Atom]; isBound {
			delete(named, e.Atom)
			walk(value)
			return
		}
		if e.Head() == logic.Reached && len(e.List) == len(variables)+1 {
			state := ts.Valuation{}
			for i, v := range variables {
				state[v] = logic.Value(v, resolve(e.List[i+1]))
			}
			if isTyped(state) {
				states = append(states, state)
			}
			return
		}
		for _, item := range e.List {
			walk(item)
		}
	}
	walk(smt.Expr{IsList: true, List: refutation})
	// A fact may be stated twice, and a step that changes nothing is never needed.
	return slices.CompactFunc(states, func(x, y ts.Valuation) bool { return len(gains(x, y)) == 0 })
}

// follow returns a run whose live variables have the given values.
func (q *question) follow(meter *budget.Meter, states []ts.Valuation) []ts.Block {
	d, last := q.talk(meter, smt.Config{Models: true}), max(len(states)-1, 0)
	defer d.Close()
	d.declare(last + 1)
	d.assert(q.init, 0)
	for k, state := range states {
		if d.Send(pin(d.frames, q.live, state, k)); k < last {
			d.assert(q.trans, k)
		}
	}
	steps := d.example(q.bad, last, q.end(last))
	if steps == nil {
		budget.Stop(errors.New("the run that Spacer found could not be followed"))
	}
	return []ts.Block{once(steps)}
}
