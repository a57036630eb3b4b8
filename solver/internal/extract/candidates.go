package extract

// Left to itself, the solver refutes the proposed bounds of UE at arbitrary points,
// and each step that is learned makes its next question harder. The samples suggest a few good steps
// at the outset, so that most states take one round.

import (
	"slices"

	"ocasmt/internal/base/arith"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
)

const (
	// mostSteps bounds the steps that are learned from the samples.
	mostSteps = 24
	// mostScored is how many pairs a step is tried on.
	mostScored = 160
	// A step is a term (αv + βk + γ) / d, for d up to mostDenominator, |α| / d up to mostSlope and |γ| / d up to mostOffset.
	mostDenominator, mostSlope, mostOffset = 6, 6, 40
)

// learnFromSamples learns steps that refute the sampled pairs of the open values. Those that
// seem to belong to no infinite family are refuted one by one.
func (d *decider) learnFromSamples(sm samples, open sets.Set) {
	var failing []pair
	for bound := int64(1); bound < int64(len(sm)); bound++ {
		passing := sm.passing(bound)
		for value := range open.Members(0, sampleValues) {
			if p := (pair{value, bound}); passing>>value&1 == 0 && !sm.refutes(lastStep, p) {
				failing = append(failing, p)
			}
		}
	}
	for range mostSteps {
		outer := slices.DeleteFunc(slices.Clone(failing), func(p pair) bool { return 2*p.v < sampleValues && 2*p.k < int64(len(sm)) })
		if len(outer) == 0 {
			break
		}
		d.meter.Check()
		s := sm.bestStep(outer[len(outer)/2], failing)
		d.learn(s.step())
		failing = slices.DeleteFunc(failing, func(p pair) bool { return sm.refutes(s, p) })
	}
	d.exclude(sm, failing)
}

// exclude has the solver confirm that each of the pairs fails at the step at which its sample does.
func (d *decider) exclude(sm samples, pairs []pair) {
	const most = 400
	for _, p := range pairs[:min(len(pairs), most)] {
		step := slices.IndexFunc(sm[p.k], func(word uint64) bool { return word>>p.v&1 == 0 })
		if !d.cover(p.at(int64(step))) {
			d.require(pa.Not(pa.And(pa.Equal(v.Term(), pa.Number(p.v)), pa.Equal(k.Term(), pa.Number(p.k)))))
		}
	}
}

// candidate is the step (αv + βk + γ) / d, in a form that is quick to evaluate.
type candidate struct{ alpha, beta, gamma, d int64 }

var lastStep = candidate{0, 1, -1, 1}

func (c candidate) step() step {
	return step{v.Times(c.alpha).Plus(k.Times(c.beta)).Add(c.gamma), c.d}
}

// cost estimates how much harder the step makes the solver's questions.
func (c candidate) cost() int {
	// A large offset may fit the samples only because they are small.
	cost := 20*(c.d+5) + 4*arith.Abs(c.gamma)/c.d
	if c.alpha == 0 && c.d == 1 {
		cost -= 40 + 40*c.beta
	}
	return int(cost)
}

func (sm samples) refutes(c candidate, p pair) bool {
	numerator := c.alpha*p.v + c.beta*p.k + c.gamma
	return numerator >= 0 && numerator < c.d*p.k && !sm.holds(p.v, numerator/c.d, p.k)
}

// bestStep returns a step that refutes target and, for its cost, as many of the failing pairs as it can.
func (sm samples) bestStep(target pair, failing []pair) (best candidate) {
	var scored []pair
	for i := range min(mostScored, len(failing)) {
		scored = append(scored, failing[i*len(failing)/min(mostScored, len(failing))])
	}
	bestScore := -1
	try := func(c candidate) {
		if !sm.refutes(c, target) {
			return
		}
		cost, hits := c.cost(), len(scored)
		for _, p := range scored {
			if !sm.refutes(c, p) {
				if hits--; hits<<16/cost <= bestScore {
					return
				}
			}
		}
		if score := hits << 16 / cost; score > bestScore {
			best, bestScore = c, score
		}
	}
	for gamma := range target.k { // one of these refutes target
		try(candidate{0, 1, -1 - gamma, 1})
		try(candidate{0, 0, gamma, 1})
	}
	for d := int64(1); d <= mostDenominator; d++ {
		for beta := range d + 1 {
			for alpha := -mostSlope * d; alpha <= mostSlope*d; alpha++ {
				for gamma := int64(0); gamma <= mostOffset*d && arith.GCD(arith.GCD(alpha, beta), d) == 1; gamma++ {
					try(candidate{alpha, beta, gamma, d})
					try(candidate{alpha, beta, -1 - gamma, d})
				}
			}
		}
	}
	return best
}
