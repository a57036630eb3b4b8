package safety

// This file says what lemmas may speak of, and keeps the strongest such description of a set of states.

import (
	"math/big"
	"slices"

	"ocasmt/internal/ts"
)

// vocabulary is what a region is described by.
type vocabulary struct {
	b ts.Builder
	// numbers has the live variables that are numbers.
	numbers []*ts.Term
	// steady has words that may keep their first value.
	steady []*ts.Term
	// conditions are each kept or dropped whole.
	conditions []*ts.Term
	templates  []template
	// comparisons has those of the model, as differences, and goals the ones in the goal.
	comparisons, goals []linear
	// broken has equations that held for a while. One side of such an equation is often a bound of the other.
	broken []linear
}

// template is a combination that may be bounded from above, by one of its limits. These are sorted.
type template struct {
	form   linear
	limits []*big.Int
}

const (
	mostConditions = 400
	mostTemplates  = 400
	mostBroken     = 24
	mostLimits     = 24
	// widestFactor is the most bits in a factor of an equation. Wider ones come by chance, and slow a solver down.
	widestFactor = 12
)

// vocabulary has the live variables, and the comparisons of those that the model makes in any state.
func (q *question) vocabulary(b ts.Builder) *vocabulary {
	v := &vocabulary{b: b}
	for _, variable := range q.live {
		switch t := b.Read(variable, 0); variable.Type {
		case ts.Boolean:
			if v.consider(b.Not(t)); !q.flags[variable] {
				v.consider(t)
			}
		case ts.Number:
			v.numbers = append(v.numbers, t)
			v.bound(single(t))
		case ts.Word:
			v.addWord(t)
		}
	}
	now := b.Rewriter(func(t *ts.Term) *ts.Term {
		if t.Op == ts.Var {
			return b.Read(t.Variable, 0)
		}
		return nil
	})
	walk := ts.Walker(func(t *ts.Term) bool {
		if t.Op != ts.Equal && t.Op != ts.Less || t.Args[0].Type == ts.Boolean || !q.isOfOneState(t) {
			return true
		}
		t = now(t)
		switch {
		case len(t.Args) != 2 || (t.Args[0].Type|t.Args[1].Type)&ts.Symbol != 0:
		case isComparison(t) && t.Op == ts.Equal:
			v.consider(b.Not(t))
			fallthrough
		case isComparison(t):
			v.comparisons = append(v.comparisons, difference(t))
			v.bound(difference(t))
		default:
			x, y := t.Args[0], t.Args[1]
			v.consider(t, b.Not(t), b.AtMost(x, y), b.AtMost(y, x))
		}
		return true
	})
	walk(q.bad)
	v.goals = v.comparisons
	walk(q.init)
	walk(q.trans)
	return v
}

// addWord adds the comparisons of a word with the earlier ones of its type. Its value, its lowest bit,
// and its sum with and difference from each of those, may turn out to be constant.
func (v *vocabulary) addWord(t *ts.Term) {
	b := v.b
	for _, other := range v.steady {
		if other.Op == ts.Var && other.Word == t.Word && len(v.steady) < mostConditions {
			v.consider(b.Equal(other, t), b.AtMost(other, t), b.AtMost(t, other))
			v.steady = append(v.steady, b.Arithmetic(ts.Add, other, t), b.Arithmetic(ts.Sub, other, t))
		}
	}
	v.steady = append(v.steady, t, b.Slice(t, 0, ts.WordType{Width: 1}))
}

// isOfOneState reports whether t cannot fail, and reads only live variables, either all now or all in the next state.
func (q *question) isOfOneState(t *ts.Term) bool {
	reads := t.Reads(0)
	return !t.IsPartial() && !slices.ContainsFunc(reads, func(r *ts.Term) bool { return r.Time != reads[0].Time || !slices.Contains(q.live, r.Variable) })
}

func (v *vocabulary) consider(conditions ...*ts.Term) {
	for _, t := range conditions {
		if len(v.conditions) < mostConditions && !slices.Contains(v.conditions, t) {
			v.conditions = append(v.conditions, t)
		}
	}
}

// bound adds the templates which say that l is at most, or at least, a number near 0.
func (v *vocabulary) bound(l linear) {
	if len(l.parts) == 0 {
		return
	}
	for _, signed := range []linear{l, l.times(minusOne)} {
		form := linear{signed.parts, zero}
		i := slices.IndexFunc(v.templates, func(t template) bool { return t.form.equals(form) })
		if i < 0 && len(v.templates) >= mostTemplates {
			return
		}
		if i < 0 {
			i, v.templates = len(v.templates), append(v.templates, template{form: form})
		}
		limits := slices.Clone(v.templates[i].limits)
		for _, near := range []*big.Int{minusOne, zero, one} {
			limits = append(limits, new(big.Int).Sub(near, signed.constant))
		}
		slices.SortFunc(limits, (*big.Int).Cmp)
		if limits = slices.CompactFunc(limits, func(x, y *big.Int) bool { return x.Cmp(y) == 0 }); len(limits) <= mostLimits {
			v.templates[i].limits = limits
		}
	}
}

// withPairs returns v with more templates: the differences of two numbers, and each comparison of the goal with one more number
// in it, or with one in the place of another. It returns v itself if there are too few numbers, or too many.
func (v *vocabulary) withPairs() *vocabulary {
	if len(v.numbers) < 2 || len(v.numbers) > mostPaired {
		return v
	}
	paired := *v
	paired.templates = slices.Clone(v.templates)
	for i, x := range v.numbers {
		for _, y := range v.numbers[:i] {
			paired.bound(single(x).plus(minusOne, single(y)))
		}
	}
	for _, goal := range v.goals[:min(len(v.goals), 4)] {
		for _, x := range v.numbers {
			paired.bound(goal.plus(one, single(x)))
			paired.bound(goal.plus(minusOne, single(x)))
			for _, p := range goal.parts {
				paired.bound(goal.plus(p.factor, single(x).plus(minusOne, single(p.term))))
			}
		}
	}
	for _, row := range v.broken {
		paired.bound(row)
	}
	return &paired
}

// measure returns the value of each template in a state.
func (v *vocabulary) measure(state *ts.Evaluator) (values []*big.Int) {
	for _, t := range v.templates {
		values = append(values, t.form.value(state))
	}
	return values
}

func (l linear) isWide() bool {
	return slices.ContainsFunc(l.parts, func(p multiple) bool { return p.factor.BitLen() > widestFactor })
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
