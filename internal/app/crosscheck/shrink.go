package crosscheck

// Shrinking is greedy: take any smaller model on which the judges still disagree, until there is none.

import (
	"context"
	"iter"
	"math/big"
	"slices"

	"ocasmt/formula"
	"ocasmt/oca"
)

// shrink returns a small model with one spec on which the judges disagree, and that comparison.
// It starts from c, a disagreement on m. If ctx ends, it returns the smallest so far.
// Dead ends in the result are meant to stutter.
func (p Panel) shrink(ctx context.Context, m *oca.Model, c Comparison) (*oca.Model, Comparison) {
	p.Options.Stutter = true
	// The SMT engine is slow, so it is left out if the disagreement stands without it.
	p.NoSMT = p.NoSMT || c.Difference.Direct*c.Difference.Brute < 0
	m = edit(m, func(m *oca.Model) {
		m.Specs, m.Inits, m.DefaultInit = []oca.Spec{c.Spec}, []oca.Init{{Value: new(big.Int)}}, false
	})
	// Each pass resumes where the last success was, since the edits before it have just failed.
	for skip := 0; ctx.Err() == nil; {
		index, smaller, found := p.firstDisagreement(ctx, smallerModels(m), skip)
		if smaller != nil {
			m, c, skip = edit(smaller, func(m *oca.Model) { m.Specs = []oca.Spec{found.Spec} }), found, index
			continue
		}
		if skip == 0 {
			break
		}
		skip = 0
	}
	return m, c
}

func (p Panel) firstDisagreement(ctx context.Context, models iter.Seq[*oca.Model], skip int) (int, *oca.Model, Comparison) {
	index := -1
	for m := range models {
		if index++; index < skip {
			continue
		}
		if ctx.Err() != nil {
			break
		}
		comparisons, _ := p.Compare(ctx, m) // a model that an engine refuses shows no disagreement
		for _, c := range comparisons {
			if c.Outcome() == Disagree {
				return index, m, c
			}
		}
	}
	return 0, nil, Comparison{}
}

// edit returns a changed copy of m.
func edit(m *oca.Model, change func(*oca.Model)) *oca.Model {
	copied := *m
	copied.States, copied.Transitions, copied.Specs = slices.Clone(m.States), slices.Clone(m.Transitions), slices.Clone(m.Specs)
	change(&copied)
	return &copied
}

// smallerModels yields the models that one simplification makes of m, the boldest first.
func smallerModels(m *oca.Model) iter.Seq[*oca.Model] {
	var changes []func(*oca.Model)
	for _, f := range smallerFormulas(m.Specs[0].Formula) {
		changes = append(changes, func(m *oca.Model) { m.Specs[0].Formula = f })
	}
	for s := len(m.States) - 1; s >= 0 && len(m.States) > 1; s-- {
		changes = append(changes, func(m *oca.Model) { removeState(m, s) })
	}
	for i, t := range m.Transitions {
		changes = append(changes, func(m *oca.Model) { m.Transitions = slices.Delete(m.Transitions, i, i+1) })
		for _, simpler := range simplerTransitions(t) {
			changes = append(changes, func(m *oca.Model) { m.Transitions[i] = simpler })
		}
	}
	for s, state := range m.States {
		for i := range state.Labels {
			changes = append(changes, func(m *oca.Model) { m.States[s].Labels = slices.Delete(slices.Clone(state.Labels), i, i+1) })
		}
	}
	return func(yield func(*oca.Model) bool) {
		for _, change := range changes {
			if !yield(edit(m, change)) {
				return
			}
		}
	}
}

func removeState(m *oca.Model, s int) {
	m.States = slices.Delete(m.States, s, s+1)
	m.Transitions = slices.DeleteFunc(m.Transitions, func(t oca.Transition) bool { return t.From == s || t.To == s })
	for i := range m.Transitions {
		for _, end := range []*int{&m.Transitions[i].From, &m.Transitions[i].To} {
			if *end > s {
				*end--
			}
		}
	}
}

func simplerTransitions(t oca.Transition) []oca.Transition {
	var simpler []oca.Transition
	add := func(guard *formula.Formula, update int64, reset bool) {
		simpler = append(simpler, oca.Transition{From: t.From, To: t.To, Guard: guard, Update: update, Reset: reset, Line: t.Line})
	}
	if t.Guard != nil {
		add(nil, t.Update, t.Reset)
		for _, guard := range smallerFormulas(t.Guard) {
			add(guard, t.Update, t.Reset)
		}
	}
	if t.Reset {
		add(t.Guard, 0, false)
	}
	if t.Update != 0 {
		add(t.Guard, t.Update/2, t.Reset)
	}
	return simpler
}

// smallerFormulas replaces one node of f by an operand, or halves one constant.
func smallerFormulas(f *formula.Formula) []*formula.Formula {
	if f == nil {
		return nil
	}
	smaller := slices.DeleteFunc([]*formula.Formula{f.Left, f.Right}, func(f *formula.Formula) bool { return f == nil })
	with := func(change func(*formula.Formula)) {
		copied := *f
		change(&copied)
		smaller = append(smaller, &copied)
	}
	if f.Op == formula.Alias {
		return smaller // its text would no longer be true of a changed operand
	}
	if f.Value != 0 {
		with(func(f *formula.Formula) { f.Value /= 2 })
	}
	for _, left := range smallerFormulas(f.Left) {
		with(func(f *formula.Formula) { f.Left = left })
	}
	for _, right := range smallerFormulas(f.Right) {
		with(func(f *formula.Formula) { f.Right = right })
	}
	return smaller
}
