package extract

// The opening of the game. Left to itself, the solver proposes and refutes at arbitrary points, and each
// step that is learned makes its next question harder. The samples suggest the right lines and a few
// good steps at the outset, so that most games end after one more round.

import (
	"math/bits"
	"slices"

	"ocasmt/internal/arith"
	pa "ocasmt/internal/presburger"
	"ocasmt/internal/sets"
	"ocasmt/solver/internal/cube"
)

// pair is a counter value with a bound.
type pair struct{ v, k int64 }

func (p pair) point() cube.Point { return cube.Point{v: p.v, k: p.k} }

// leastBounds returns the least sampled bound of each value, or 0.
func (sm samples) leastBounds() (least [sampleValues]int64) {
	for k := int64(len(sm)) - 1; k > 0; k-- {
		for values := sm.passing(k); values != 0; values &= values - 1 {
			least[bits.TrailingZeros64(values)] = k
		}
	}
	return least
}

// ray is the pairs first + n·stride, for all n >= 0. A ray with no stride is one pair.
type ray struct{ first, stride pair }

func (r ray) values() sets.Set {
	if r.stride.v == 0 {
		return sets.Single(r.first.v)
	}
	return sets.Progression(r.first.v, sets.Infinity, r.stride.v)
}

func (r ray) line() cube.Cube {
	run := max(r.stride.v, 1)
	return cube.Cube{pa.Equal(k.Term().Add(-r.first.k).Times(run), v.Term().Add(-r.first.v).Times(r.stride.k))}
}

// rayThrough returns a ray that has p, and each sampled pair of which passes. Of those that
// have several such pairs, it takes one with the shortest stride.
func (sm samples) rayThrough(p pair, passing []uint64) ray {
	depth := int64(len(sm)) - 1
	passes := func(q pair) bool { return q.v >= 0 && q.k >= 1 && passing[q.k]>>q.v&1 != 0 }
	for run := int64(1); 2*run < p.v; run++ {
		for rise := int64(0); 2*rise < p.k; rise++ {
			first, last := p, p
			for passes(pair{first.v - run, first.k - rise}) {
				first = pair{first.v - run, first.k - rise}
			}
			for last.v < sampleValues && last.k <= depth && passes(last) {
				last = pair{last.v + run, last.k + rise}
			}
			ends := last.v < sampleValues && last.k <= depth
			if !ends && last.v-first.v >= max(3*run, sampleValues/2) {
				return ray{first, pair{run, rise}}
			}
		}
	}
	return ray{first: p}
}

// win returns the open values for which the samples suggest a bound that the solver then proves.
func (g *game) win(sm samples, open sets.Set) (won sets.Set) {
	passing := make([]uint64, len(sm))
	for k := range passing {
		passing[k] = sm.passing(int64(k))
	}
	least := sm.leastBounds()
	for value, bound := range slices.Backward(least[:]) {
		p := pair{int64(value), bound}
		if bound == 0 || !open.Has(p.v) || won.Has(p.v) {
			continue
		}
		r := sm.rayThrough(p, passing)
		if values := r.values().Intersect(open).Minus(won); g.proves(r, values) {
			won = won.Union(values)
		}
	}
	return won
}

// proves reports whether the ray gives a bound for each of the values.
func (g *game) proves(r ray, values sets.Set) bool {
	// Cubes around a far pair are the most general, and the solver need not search for these points.
	const far = 4 * sampleValues
	n := arith.CeilDiv(far, max(r.stride.v, 1))
	p := pair{r.first.v + n*r.stride.v, r.first.k + n*r.stride.k}
	for step := range p.k {
		at := cube.Point{v: p.v, j: step, k: p.k}
		if !g.covered(at) && !g.cover(at) {
			return false
		}
	}
	_, _, refuted := g.refute(r.line(), values)
	return !refuted
}

const (
	// mostSteps bounds the steps that are learned from the samples.
	mostSteps = 24
	// jury is how many pairs a step is tried on.
	jury = 160
	// A step is a term (αv + βk + γ) / d, for d up to mostDenominator, |α| / d up to mostSlope and |γ| / d up to mostOffset.
	mostDenominator, mostSlope, mostOffset = 6, 6, 40
)

// prime learns steps that refute the sampled pairs of the open values. Those that
// seem to belong to no infinite family are refuted one by one.
func (g *game) prime(sm samples, open sets.Set) {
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
		g.meter.Check()
		s := sm.bestStep(outer[len(outer)/2], failing)
		g.learn(s.step())
		failing = slices.DeleteFunc(failing, func(p pair) bool { return sm.refutes(s, p) })
	}
	g.exclude(sm, failing)
}

// exclude has the solver confirm that each of the pairs fails at the step at which its sample does.
func (g *game) exclude(sm samples, pairs []pair) {
	const most = 400
	for _, p := range pairs[:min(len(pairs), most)] {
		at := p.point()
		at[j] = int64(slices.IndexFunc(sm[p.k], func(word uint64) bool { return word>>p.v&1 == 0 }))
		if !g.cover(at) {
			g.require(pa.Not(pa.And(pa.Equal(v.Term(), pa.Number(p.v)), pa.Equal(k.Term(), pa.Number(p.k)))))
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
	switch {
	case c.alpha == 0 && c.d == 1:
		return 4 - 2*int(c.beta)
	case c.d == 1:
		return 6
	}
	return 6 + int(c.d)
}

func (sm samples) refutes(c candidate, p pair) bool {
	numerator := c.alpha*p.v + c.beta*p.k + c.gamma
	return numerator >= 0 && numerator < c.d*p.k && !sm.holds(p.v, numerator/c.d, p.k)
}

// bestStep returns a step that refutes target and, for its cost, as many of the failing pairs as it can.
func (sm samples) bestStep(target pair, failing []pair) (best candidate) {
	var jurors []pair
	for i := range min(jury, len(failing)) {
		jurors = append(jurors, failing[i*len(failing)/min(jury, len(failing))])
	}
	bestScore := -1
	try := func(c candidate) {
		if !sm.refutes(c, target) {
			return
		}
		cost, votes := c.cost(), len(jurors)
		for _, p := range jurors {
			if !sm.refutes(c, p) {
				if votes--; 1000*votes/cost <= bestScore {
					return
				}
			}
		}
		if score := 1000 * votes / cost; score > bestScore {
			best, bestScore = c, score
		}
	}
	for gamma := range target.k {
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
