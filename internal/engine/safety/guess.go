package safety

// This file keeps the strongest description, in some vocabulary, of the states that it has been shown.
// It has a region for all of them, and others for those that satisfy some guard.

import (
	"math/big"
	"slices"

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

func newGuess(v *vocabulary, control, guards []*ts.Term) *guess {
	g := &guess{vocabulary: v, control: control, regions: []*region{{guard: v.b.Truth(true)}}}
	for _, guard := range guards {
		g.regions = append(g.regions, &region{guard: guard})
	}
	return g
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

// region describes the states so far that satisfy its guard.
type region struct {
	guard *ts.Term
	// first is the first of those states. It is nil if there is none, and the rest is then unset.
	first     *ts.Evaluator
	equations hull
	// strides has, for each number, the greatest common divisor of its distances from its value in first.
	strides    []*big.Int
	conditions []*ts.Term
	bounds     []bound
}

// bound is what is known of a template in a region.
type bound struct {
	// limits has those that it has not passed.
	limits []*big.Int
	// start is its value in the first state, and course a hash of its distances from that in the others. It is 0 if they all are.
	// If two templates have the same course, the equations make one a shift of the other.
	start  *big.Int
	course uint64
}

func (r *region) add(v *vocabulary, state *ts.Evaluator, values []*big.Int) {
	if r.first == nil {
		r.first, r.conditions = state, slices.Clone(v.conditions)
		for _, t := range v.numbers {
			r.equations, r.strides = append(r.equations, single(t).less(state.State[t.Variable])), append(r.strides, new(big.Int))
		}
		for _, t := range v.steady {
			value, _ := state.Value(t)
			r.conditions = append(r.conditions, v.b.Equal(t, v.b.WordConstant(t.Word, value)))
		}
		for i, t := range v.templates {
			r.bounds = append(r.bounds, bound{limits: t.limits, start: values[i]})
		}
	}
	for _, row := range r.equations {
		if len(row.parts) > 1 && len(row.parts) < 4 && row.constant.CmpAbs(one) <= 0 && len(v.broken) < mostBroken && !row.isWide() && row.value(state).Sign() != 0 && !slices.ContainsFunc(v.broken, row.equals) {
			v.broken = append(v.broken, row)
		}
	}
	r.equations = r.equations.join(state)
	r.conditions = slices.DeleteFunc(r.conditions, func(t *ts.Term) bool { return !state.Holds(t) })
	for i, t := range v.numbers {
		r.strides[i].GCD(nil, nil, r.strides[i], new(big.Int).Sub(state.State[t.Variable], r.first.State[t.Variable]))
	}
	for i, value := range values {
		own := &r.bounds[i]
		passed, _ := slices.BinarySearchFunc(own.limits, value, (*big.Int).Cmp)
		own.limits, own.course = own.limits[passed:], own.course*0x9e3779b97f4a7c15+uint64(new(big.Int).Sub(value, own.start).Int64())
	}
}

// facts returns conditions that hold in all the states of r. It leaves out many that follow from the others,
// or from the facts of the region of all states.
func (r *region) facts(v *vocabulary, all *region) (facts []*ts.Term) {
	b := v.b
	if r.first == nil {
		return []*ts.Term{b.Truth(false)}
	}
	for _, row := range r.equations {
		if !row.isWide() && (r == all || len(r.equations) > len(all.equations) && !slices.ContainsFunc(all.equations, row.equals)) {
			facts = append(facts, row.isZero(b))
		}
	}
	for i, t := range v.numbers {
		if stride := r.strides[i]; stride.Cmp(one) > 0 && stride.BitLen() <= widestFactor && (r == all || stride.Cmp(all.strides[i]) != 0) {
			offset := single(t).less(new(big.Int).Mod(r.first.State[t.Variable], stride)).term(b)
			facts = append(facts, b.Equal(b.Arithmetic(ts.Mod, offset, b.BigNumber(stride)), b.Number(0)))
		}
	}
	for _, t := range r.conditions {
		if r == all || !slices.Contains(all.conditions, t) && t != r.guard && (r.guard.Op != ts.And || !slices.Contains(r.guard.Args, t)) {
			facts = append(facts, t)
		}
	}
	tightest := map[uint64]int{}
	room := func(i int) *big.Int { return new(big.Int).Sub(r.bounds[i].limits[0], r.bounds[i].start) }
	for i, own := range r.bounds {
		if best, found := tightest[own.course]; len(own.limits) > 0 && (!found || room(i).Cmp(room(best)) < 0) {
			tightest[own.course] = i
		}
	}
	for i, own := range r.bounds {
		if own.course != 0 && len(own.limits) > 0 && tightest[own.course] == i && (r == all || len(own.limits) > len(all.bounds[i].limits)) {
			facts = append(facts, v.templates[i].form.less(own.limits[0]).isAtMostZero(b))
		}
	}
	return slices.DeleteFunc(facts, func(t *ts.Term) bool { return t.IsPartial() && !slices.Contains(r.conditions, t) })
}
