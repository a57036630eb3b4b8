package integers

import (
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/ts"
)

// This file finds bounds that intervals cannot prove, since they depend on the finite variables or on another integer.
//
// It assumes a range around the initial values, and lets the model checker prove that the integer stays inside.
// The first integer that does not becomes the counter. For any other, linear combinations with the counter are tried
// next, as head - tail may be small though both grow. Then a wider range is. The widest that fails ends the search.

// trial says what is assumed of an integer.
type trial struct {
	// level counts the widths that have failed, and combination the combinations that have failed at this width.
	level, combination int
}

// trialVariable is an integer that is assumed to stay within some distance of its initial values.
type trialVariable struct {
	integer  *ts.Variable
	initial  interval
	distance int64
}

// trialRanges gives ranges to all integers but the counter, of which there is none at first.
func (e *editor) trialRanges() {
	before, misuses := e.edit(e.System), e.misuses()
	widths := e.trialWidths()
	counter := slices.IndexFunc(e.Integers, func(v *ts.Variable) bool { return origin(v) == e.widest })
	combinations := make([]int, len(e.Integers))
	for slot, v := range before.Integers {
		if slot != counter && counter >= 0 && misuses[slot] == nil {
			forms := e.combinations(slot, counter, widths[min(e.trials[origin(v)].level, len(widths)-1)])
			if combinations[slot] = len(forms); e.trials[origin(v)].combination > 0 {
				*e = *e.withCombination(slot, forms[min(e.trials[origin(v)].combination, len(forms))-1])
			}
		}
	}
	b, first, ranges := e.invariant(), e.first(), map[int]interval{}
	for slot, v := range e.Integers {
		if slot == counter {
			continue
		}
		assumed := trialVariable{integer: v, distance: widths[min(e.trials[origin(before.Integers[slot])].level, len(widths)-1)]}
		if first != nil && first[2*slot].isFinite() {
			assumed.initial = first[2*slot]
		}
		values := assumed.initial.plus(interval{-assumed.distance, assumed.distance}).meet(interval{-limits.Constant, limits.Constant})
		if narrower := values.meet(b[2*slot]); !narrower.isEmpty() {
			values = narrower
		}
		ranges[slot], e.onTrial = values, append(e.onTrial, assumed)
		e.noteRange(v, values)
	}
	exceeded := func(slot int) {
		integer := origin(before.Integers[slot])
		t := e.trials[integer]
		refusal := func() error {
			if misuses[slot] != nil {
				return sorted(misuses[slot])
			}
			return before.twoCounters(before.Integers[min(counter, slot)], before.Integers[max(counter, slot)], widths[min(t.level, len(widths)-1)])
		}
		if t.combination > 0 {
			// It may be only the combination that needed negative values of the counter.
			e.negative = false
		}
		if t.combination < combinations[slot] {
			e.trials[integer], e.onTooLarge = trial{t.level, t.combination + 1}, refusal
			return
		}
		e.trials[integer] = trial{level: t.level + 1}
		switch {
		case misuses[slot] == nil && (counter < 0 || t.level >= e.trials[e.widest].level):
			e.widest, e.negative = integer, false
			for other, t := range e.trials {
				e.trials[other] = trial{level: t.level}
			}
		case t.level+1 >= len(widths):
			budget.Stop(refusal())
		default:
			e.onTooLarge = refusal
		}
	}
	for slot, v := range before.Integers {
		if origin(e.Integers[slot]) != origin(v) {
			e.onUnfit = func() { exceeded(slot) }
		}
	}
	e.toRanges(ranges, exceeded)
}

// The widths of the trials. One more is tried if the model has constants between wide and widest.
const narrow, middle, wide, widest = 16, 128, 1024, 1 << 15

// trialWidths returns how far an integer may stray in each trial. The last passes the constants that the model compares with.
func (e *editor) trialWidths() []int64 {
	var largest int64
	for _, u := range e.allUses(false) {
		if constant := e.testedAgainst(u); constant <= widest {
			largest = max(largest, constant)
		}
	}
	if 2*largest > wide {
		return []int64{narrow, middle, wide, 2 * largest}
	}
	return []int64{narrow, middle, wide}
}

// testedAgainst returns how large the values are that a use compares its form with, or 0 if it is no test of the current state.
func (e *editor) testedAgainst(u use) int64 {
	if !u.isComparison() || len(u.form.at(1)) > 0 {
		return 0
	}
	return e.constants(u.sum, e.anyValues()).magnitude()
}

// combinations returns forms that may stay within width though the integer in slot does not. It has the factor 1 or -1 in each.
// They are some that the model tests, and its difference and sum with the counter. A wide trial is slow,
// so it is only for those that the model compares with large values.
func (e *editor) combinations(slot, counter int, width int64) (forms []form) {
	const mostTested = 2
	own, other := leaf(2*slot), leaf(2*counter)
	add := func(f form) {
		if f = f.primitive(); !slices.ContainsFunc(forms, func(g form) bool { return slices.Equal(f, g) }) {
			forms = append(forms, f)
		}
	}
	for _, u := range e.allUses(false) {
		ties := len(u.form.at(1)) == 0 && arith.Abs(u.form.factor(own)) == 1 && u.form.factor(other) != 0
		if ties && len(forms) < mostTested && (width <= middle || e.testedAgainst(u) >= middle) {
			add(u.form)
		}
	}
	if width <= middle {
		add(form{{other, 1}}.plus(form{{own, 1}}, -1))
		add(form{{other, 1}}.plus(form{{own, 1}}, 1))
	}
	return forms
}

// withCombination returns the model in which the integer in slot has given way to a combination, if it can.
func (e *editor) withCombination(slot int, combination form) *editor {
	forms := make(basis, len(e.Integers))
	for i := range forms {
		forms[i] = form{{leaf(2 * i), 1}}
	}
	forms[slot] = combination
	p := e.projected(forms, e.invariant())
	if p == nil {
		return e
	}
	p.notef(e.Integers[slot], "%s is not shown, since it follows from %s", e.Integers[slot].Name, p.Integers[slot].Name)
	return p
}
