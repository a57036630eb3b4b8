package safety

// This file says what lemmas may speak of. Most of it is taken from the model.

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
	// mostDistinct is the most numbers of which each two may be guessed to differ, as tickets do.
	mostDistinct = 8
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
// in it, or with one in the place of another. It has the broken equations too, and the conditions that two numbers differ.
func (v *vocabulary) withPairs() *vocabulary {
	paired := *v
	paired.templates, paired.conditions = slices.Clone(v.templates), slices.Clone(v.conditions)
	for i, x := range v.numbers {
		for _, y := range v.numbers[:i] {
			paired.bound(single(x).plus(minusOne, single(y)))
			if len(v.numbers) <= mostDistinct {
				paired.consider(v.b.Not(v.b.Equal(x, y)))
			}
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

// guards returns the conditions under which more may hold than in general: the parts of the goal, the control, and the model's other conditions.
func (q *question) guards(v *vocabulary) (guards []*ts.Term) {
	b := v.b
	add := func(t *ts.Term) {
		if len(guards) < mostRegions/2 && !slices.Contains(guards, t) {
			guards = append(guards, t)
		}
	}
	own := adopter(b)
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
	for _, t := range v.conditions {
		add(t)
	}
	return guards
}
