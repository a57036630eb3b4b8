package safety

// This file generates lemmas. It guesses that no state is reachable, and weakens the guess just enough to take in
// each initial state or successor that the solver finds outside it. What is left at the end is inductive.
// That is Houdini (Flanagan and Leino, FME 2001), with affine hulls found as by Reps, Sagiv and Yorsh (VMCAI 2004).
//
// A guess has a region for all states, and others for the states that satisfy some guard. Cheap guesses come first.

import (
	"errors"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
)

// These keep a guess small enough to be worth its time.
const (
	mostRegions = 96
	mostPaired  = 16
)

// guess is a condition that takes in some states.
type guess struct {
	*vocabulary
	// regions has that of all states first.
	regions []*region
	// control, if there is any, has Booleans for each valuation of which there is a region, once it has a state.
	control []*ts.Term
}

func (q *question) generateLemmas(meter *budget.Meter) finding {
	defer q.lemmas.close()
	d, b := q.talk(meter, smt.Config{Models: true}), q.builder(meter)
	defer d.Close()
	d.declare(1)
	d.assert(q.invar, 0)
	plain := q.vocabulary(b)
	paired := plain.withPairs()
	control, guards := q.control(b), q.guards(b)
	for i, g := range []*guess{
		newGuess(plain, nil, nil), newGuess(plain, control, nil), newGuess(plain, nil, guards), newGuess(paired, nil, nil),
		newGuess(paired, control, nil), newGuess(paired, nil, guards),
	} {
		if i > 0 && len(g.regions) == 1 && g.control == nil && (i != 3 || paired == plain) {
			continue
		}
		lemmas, _ := q.lemmas.get()
		known := b.And(lemmas...)
		more := q.weaken(d, g, known)
		more = slices.DeleteFunc(more, func(lemma *ts.Term) bool { return slices.Contains(lemmas, lemma) })
		if d.example(b.And(known, b.And(more...), q.bad), 0, 0) == nil {
			return finding{lemmas: slices.Concat(lemmas, more), depth: 1}
		}
		if len(more) > 0 {
			q.lemmas.add(more)
		}
	}
	budget.Stop(errors.New("the generated lemmas do not prove it"))
	return finding{}
}

func newGuess(v *vocabulary, control, guards []*ts.Term) *guess {
	g := &guess{vocabulary: v, control: control, regions: []*region{{guard: v.b.Truth(true)}}}
	for _, guard := range guards {
		g.regions = append(g.regions, &region{guard: guard})
	}
	return g
}

// weaken makes a guess inductive, given what is known, and returns its lemmas. There are none if it grows too large.
func (q *question) weaken(d *dialogue, g *guess, known *ts.Term) []*ts.Term {
	b := g.b
	for frame, source := range []*ts.Term{q.init, b.And(known, q.trans, b.Prime(known))} {
		d.Send("(push 1)")
		d.assert(source, 0)
		for len(g.regions) <= mostRegions {
			now := g.condition()
			outside := b.Not(now)
			if frame == 1 {
				outside = b.And(now, b.Not(b.Prime(now)))
			}
			steps := d.example(outside, 0, frame)
			if steps == nil {
				break
			}
			state := &ts.Evaluator{State: steps[frame].State}
			if !isTyped(state.State) || state.Holds(now) {
				budget.Stop(errors.New("the solver gave values that do not answer its question"))
			}
			g.add(state)
		}
		d.Send("(pop 1)")
	}
	if len(g.regions) > mostRegions {
		return nil
	}
	return g.lemmas()
}

// add weakens the guess so that it takes in a state.
func (g *guess) add(state *ts.Evaluator) {
	b := g.b
	if g.control != nil && !slices.ContainsFunc(g.regions[1:], func(r *region) bool { return state.Holds(r.guard) }) {
		var literals []*ts.Term
		for _, t := range g.control {
			if state.Holds(t) {
				literals = append(literals, t)
			}
		}
		g.regions = append(g.regions, &region{guard: b.And(literals...)})
	}
	values := g.measure(state)
	for _, r := range g.regions {
		if state.Holds(r.guard) {
			r.add(g.vocabulary, state, values)
		}
	}
}

// cover returns the condition that the control is as in one of the regions.
func (g *guess) cover() *ts.Term {
	if g.control == nil {
		return g.b.Truth(true)
	}
	var guards []*ts.Term
	for _, r := range g.regions[1:] {
		guards = append(guards, r.guard)
	}
	return g.b.Or(guards...)
}

func (g *guess) condition() *ts.Term {
	parts := []*ts.Term{g.cover()}
	for _, r := range g.regions {
		parts = append(parts, g.b.Implies(r.guard, g.b.And(r.facts(g.vocabulary, g.regions[0])...)))
	}
	return g.b.And(parts...)
}

// lemmas returns the condition in small pieces.
func (g *guess) lemmas() []*ts.Term {
	lemmas := []*ts.Term{g.cover()}
	for _, r := range g.regions {
		for _, fact := range r.facts(g.vocabulary, g.regions[0]) {
			lemmas = append(lemmas, g.b.Implies(r.guard, fact))
		}
	}
	return slices.DeleteFunc(lemmas, func(lemma *ts.Term) bool { return lemma.Is(true) })
}

// control returns conditions of which those that hold in a state give the values of its live Booleans.
func (q *question) control(b ts.Builder) (literals []*ts.Term) {
	for _, v := range q.live {
		switch t := b.Read(v, 0); {
		case q.flags[v]:
			literals = append(literals, t)
		case v.Type == ts.Boolean:
			literals = append(literals, t, b.Not(t))
		}
	}
	return literals
}

// guards returns the conditions under which more may hold than in general: the parts of the goal, and the control.
func (q *question) guards(b ts.Builder) (guards []*ts.Term) {
	add := func(t *ts.Term) {
		if len(guards) < mostRegions/2 && !slices.Contains(guards, t) {
			guards = append(guards, t)
		}
	}
	own := b.Rewriter(func(t *ts.Term) *ts.Term {
		if t.Op == ts.Var {
			return b.Read(t.Variable, t.Time)
		}
		return nil
	})
	if !q.goal.onSteps {
		ts.Walker(func(t *ts.Term) bool {
			if t.Type == ts.Boolean && t.Op != ts.Not && t.Op != ts.Const && len(guards) < mostRegions/6 {
				add(own(t))
				add(b.Not(own(t)))
			}
			return true
		})(q.bad)
	}
	for _, literal := range q.control(b) {
		add(literal)
	}
	return guards
}
