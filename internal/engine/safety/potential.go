package safety

// This file finds lemmas of a kind that no template foresees: a sum of numbers that starts at most at 0 and that no step raises,
// like the invariants of a Petri net that Esparza and others use (CAV 2014). Given a state to exclude, one dialogue proposes
// factors that fit the states and steps seen so far, and the other looks for a state or a step that they do not fit.

import (
	"slices"

	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

const (
	largestFactor = 3
	// mostProposals bounds the work for all the sums together.
	mostProposals = 80
)

// potentials adds such lemmas for as long as it finds them, and reports whether they exclude the goal by induction.
func (g *generator) potentials(numbers []*ts.Term) bool {
	b := g.b
	// The last unknown is the constant.
	unknowns := make([]*ts.Variable, len(numbers)+1)
	for i := range unknowns {
		unknowns[i] = &ts.Variable{Type: ts.Number, Unbounded: true}
	}
	proposer := g.talk(g.d.meter, smt.Config{Logic: "QF_LIA", Models: true})
	defer proposer.Close()
	proposer.frames = logic.NewUnrolling(unknowns, nil)
	proposer.declare(0)
	for _, v := range unknowns[:len(numbers)] {
		proposer.assert(b.Subset(b.Read(v, 0), b.Range(b.Number(-largestFactor), b.Number(largestFactor))), 0)
	}
	// at returns the sum in a state, as a combination of the unknowns.
	at := func(state ts.Valuation) linear {
		sum := single(b.Read(unknowns[len(numbers)], 0))
		for i, t := range numbers {
			sum = sum.plus(state[t.Variable], single(b.Read(unknowns[i], 0)))
		}
		return sum
	}
	relevant, breach := g.known.relevant, g.d.example(g.breach(), 0, 0)
	for n := 0; n < mostProposals && breach != nil; n++ {
		proposal := proposer.example(b.Not(at(breach[0].State).isAtMostZero(b)), 0, 0)
		if proposal == nil {
			break
		}
		sum := linear{constant: proposal[0].State[unknowns[len(numbers)]]}
		for i, t := range numbers {
			sum = sum.plus(proposal[0].State[unknowns[i]], single(t))
		}
		lemma := sum.isAtMostZero(b)
		if lemma.IsPartial() {
			break
		}
		if start := g.d.example(b.And(g.init, relevant, b.Not(lemma)), 0, 0); start != nil {
			proposer.assert(at(start[0].State).isAtMostZero(b), 0)
			continue
		}
		if step := g.d.example(b.And(g.step(), b.Prime(relevant), lemma, b.Not(b.Prime(lemma))), 0, 1); step != nil {
			proposer.assert(at(step[1].State).plus(minusOne, at(step[0].State)).isAtMostZero(b), 0)
			continue
		}
		g.known.lemmas = append(slices.Clip(g.known.lemmas), b.Implies(relevant, lemma))
		breach = g.d.example(g.breach(), 0, 0)
	}
	return g.publish()
}
