package safety

// This file generates lemmas. It guesses that no state is reachable, and weakens the guess just enough to take in
// each initial state or successor that the solver finds outside it. What is left at the end is inductive.
// That is Houdini (Flanagan and Leino, FME 2001), with affine hulls found as by Reps, Sagiv and Yorsh (VMCAI 2004).
//
// Cheap guesses come first, and each may rely on those before. One is made backwards, from the goal. The states outside it
// cannot lead there, so later guesses need not take them in. That drops, say, all that follows a broken assumption.

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
)

// generator makes one guess after another.
type generator struct {
	*question
	d     *dialogue
	b     ts.Builder
	known knowledge
}

func (q *question) generateLemmas(meter *budget.Meter) finding {
	defer q.pool.close()
	d, b := q.talk(meter, smt.Config{Models: true}), q.builder(meter)
	defer d.Close()
	d.declare(1)
	known, _ := q.pool.get()
	g := &generator{q, d, b, known}
	if steps := d.example(b.And(q.init, q.bad), 0, q.end(0)); steps != nil {
		return finding{run: []ts.Block{once(steps)}, method: "bmc"}
	}
	if g.publish() {
		return finding{lemmas: known.lemmas, depth: 1, method: "k-induction"}
	}
	plain, control := q.vocabulary(b), q.control(b)
	guards := q.guards(plain)
	// The pairs are made late, as they take in what the first guesses have shown.
	paired := sync.OnceValue(plain.withPairs)
	hasPairs := len(plain.numbers) >= 2 && len(plain.numbers) <= mostPaired
	isProved := g.learn(newGuess(plain, nil, nil)) ||
		g.narrow(newGuess(plain, nil, nil)) && g.learn(newGuess(plain, nil, nil)) ||
		control != nil && g.learn(newGuess(plain, control, nil)) ||
		hasPairs && g.learn(newGuess(paired(), nil, nil)) ||
		len(plain.numbers) >= 2 && g.potentials(plain.numbers) ||
		hasPairs && control != nil && g.learn(newGuess(paired(), control, nil)) ||
		g.learn(newGuess(plain, nil, guards)) ||
		hasPairs && g.learn(newGuess(paired(), nil, guards))
	if !isProved {
		budget.Stop(errors.New("the generated lemmas do not prove it"))
	}
	return finding{lemmas: g.known.lemmas, depth: 1}
}

// step returns the condition on a step from a state in which the lemmas hold and the goal is not met.
func (g *generator) step() *ts.Term {
	return g.b.And(g.invar, g.b.And(g.known.lemmas...), g.b.Not(g.bad), g.trans)
}

// breach returns the condition that keeps the lemmas from excluding the goal by induction.
func (g *generator) breach() *ts.Term {
	if g.goal.onSteps {
		return g.b.And(g.invar, g.b.And(g.known.lemmas...), g.bad)
	}
	return g.b.And(g.step(), g.b.Prime(g.bad))
}

// learn adds the lemmas of a guess about the relevant states. It reports whether the goal is then excluded by induction.
func (g *generator) learn(guess *guess) bool {
	b := g.b
	scope := b.And(g.known.relevant, g.good)
	if g.weaken(guess, b.And(g.init, scope), b.And(g.step(), b.Prime(scope)), 1) {
		for _, fact := range g.novel(guess.lemmas()) {
			g.known.lemmas = append(slices.Clip(g.known.lemmas), b.Implies(g.known.relevant, fact))
		}
	}
	return g.publish()
}

// publish reports whether the lemmas exclude the goal by induction. If they do not, it gives any new ones to the other methods.
func (g *generator) publish() bool {
	if !g.d.allows(g.breach(), 0) {
		return true
	}
	g.d.meter.Report(fmt.Sprintf("%d lemmas", len(g.known.lemmas)))
	if old, _ := g.pool.get(); len(g.known.lemmas) > len(old.lemmas) {
		g.pool.set(g.known)
	}
	return false
}

// novel returns the facts that do not follow from what is known of a relevant state, and the facts before them.
func (g *generator) novel(facts []*ts.Term) (kept []*ts.Term) {
	d, b := g.d, g.b
	d.Send("(push 1)")
	d.assert(b.And(g.invar, b.And(g.known.lemmas...), g.good, g.known.relevant), 0)
	for _, fact := range facts {
		if d.allows(b.Not(fact), 0) {
			kept = append(kept, fact)
			d.assert(fact, 0)
		}
	}
	d.Send("(pop 1)")
	return kept
}

// narrow makes a guess take in the states from which the goal can be met, and reports whether that leaves out any.
func (g *generator) narrow(guess *guess) bool {
	b := g.b
	g.weaken(guess, b.And(g.invar, g.badWith(b, b.And(g.known.lemmas...))), g.step(), 0)
	facts := g.novel(guess.lemmas())
	g.known.relevant = b.And(facts...)
	return len(facts) > 0
}

// weaken makes a guess take in the states that satisfy start, and closes it under steps: forwards if towards is 1, and backwards if it is 0.
// It reports whether it has done so before the guess grew too large.
func (g *generator) weaken(guess *guess, start, step *ts.Term, towards int) bool {
	d := g.d
	for phase, source := range []*ts.Term{start, step} {
		d.Send("(push 1)")
		d.assert(source, 0)
		for len(guess.regions) <= mostRegions {
			now, frame := guess.condition(), 0
			d.Send("(push 1)")
			if phase == 1 {
				frame = towards
				d.assert(now, 1-towards)
			}
			d.assert(g.b.Not(now), frame)
			if !d.possible() {
				d.Send("(pop 1)")
				break
			}
			state := &ts.Evaluator{State: must(d.frames.State(d.meter, d.Session, g.live, frame))}
			if !isTyped(state.State) || state.Holds(now) {
				budget.Stop(errors.New("the solver gave values that do not answer its question"))
			}
			guess.add(state)
			d.Send("(pop 1)")
		}
		d.Send("(pop 1)")
	}
	return len(guess.regions) <= mostRegions
}
