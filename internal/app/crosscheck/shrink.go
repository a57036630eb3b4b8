package crosscheck

// Shrinking is greedy: take any smaller model on which the judges still disagree, until there is none.

import (
	"context"
	"math/big"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/oca"
)

// shrink returns a small subject on which the judges disagree, and that comparison. It starts from c, a disagreement on s.
// If ctx ends, it returns the smallest so far. It returns the zero Subject if only the user's own file can show the fault.
func (p Panel) shrink(ctx context.Context, s Subject, c Comparison) (Subject, Comparison) {
	p.Without = slices.DeleteFunc(slices.Clone(optionalJudges), func(j Judge) bool { return slices.Contains(c.Difference.Judges, j) })
	smaller := smallerTexts
	if s.SMV == "" {
		if !slices.Contains(p.Without, Symbolic) || slices.ContainsFunc(c.Difference.Judges, Judge.takesSystem) {
			return Subject{}, c
		}
		smaller, s = smallerModels, Subject{Stutter: !s.Prune, Prune: s.Prune, brief: s.brief, Model: edit(s.Model, func(m *oca.Model) {
			// From here on the automaton stands for itself, whatever it was read from.
			m.Specs, m.DefaultInit, m.Partial, m.Reduced = []oca.Spec{{Name: c.Spec.Name, Formula: c.Spec.Formula, Logic: c.Spec.Logic}}, false, false, false
			m.Segments = nil
		})}
	}
	// Each pass resumes where the last success was, since the edits before it have just failed.
	for skip := 0; ctx.Err() == nil; {
		index, found, shown := p.firstDisagreement(ctx, smaller(ctx, s), skip)
		if index >= 0 {
			s, c = found, shown
		} else if skip == 0 {
			break
		}
		skip = max(index, 0)
	}
	return s, c
}

// A candidate makes a smaller subject, or fails if that would not be valid.
type candidate func() (Subject, error)

// firstDisagreement returns the index of the first candidate from skip on that shows one, or -1.
func (p Panel) firstDisagreement(ctx context.Context, candidates []candidate, skip int) (int, Subject, Comparison) {
	for index := skip; index < len(candidates) && ctx.Err() == nil; index++ {
		if s, err := candidates[index](); err == nil {
			comparisons, _ := p.Compare(ctx, s) // A model that an engine refuses shows no disagreement.
			if i := slices.IndexFunc(comparisons, Comparison.disagrees); i >= 0 {
				return index, s, comparisons[i]
			}
		}
	}
	return -1, Subject{}, Comparison{}
}

// smallerTexts leaves out one line of an SMV model, or one case with its lines, from the last to the first.
func smallerTexts(ctx context.Context, s Subject) []candidate {
	var candidates []candidate
	lines := slices.Collect(strings.Lines(s.SMV))
	for from, line := range slices.Backward(lines) {
		to := from + 1
		for strings.HasSuffix(line, "case\n") && !strings.Contains(lines[to-1], "esac") {
			to++
		}
		candidates = append(candidates, func() (Subject, error) {
			return readSMV(ctx, s.Model.File, strings.Join(slices.Concat(lines[:from], lines[to:]), ""), s.Prune)
		})
	}
	return candidates
}

// edit returns a changed copy of m.
func edit(m *oca.Model, change func(*oca.Model)) *oca.Model {
	copied := *m
	copied.States, copied.Transitions, copied.Specs = slices.Clone(m.States), slices.Clone(m.Transitions), slices.Clone(m.Specs)
	copied.Fairness, copied.Inits = slices.Clone(m.Fairness), slices.Clone(m.Inits)
	change(&copied)
	return &copied
}

// smallerModels has what one simplification makes of an automaton with one spec, the boldest first.
func smallerModels(_ context.Context, s Subject) []candidate {
	var changes []func(*oca.Model)
	m := s.Model
	for _, f := range smallerFormulas(m.Specs[0].Formula) {
		if m.Specs[0].Logic != oca.Invariant || f.Op == formula.AG {
			changes = append(changes, func(m *oca.Model) { m.Specs[0].Formula = f })
		}
	}
	for i, fair := range m.Fairness {
		changes = append(changes, func(m *oca.Model) { m.Fairness = slices.Delete(m.Fairness, i, i+1) })
		if fair.If != nil {
			changes = append(changes, func(m *oca.Model) { m.Fairness[i].If = nil })
		}
		for _, f := range smallerFormulas(fair.Often) {
			changes = append(changes, func(m *oca.Model) { m.Fairness[i].Often = f })
		}
	}
	if start := m.Inits[0]; len(m.Inits) > 1 || start.Value == nil || start.Value.Sign() > 0 {
		changes = append(changes, func(m *oca.Model) { m.Inits = []oca.Init{{State: start.State, Value: new(big.Int)}} })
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
	var candidates []candidate
	for _, change := range changes {
		candidates = append(candidates, func() (Subject, error) {
			smaller := s
			smaller.Model = edit(m, change)
			// What is saved must be read back, which a formula with a name that is gone would not be.
			text, err := smaller.text()
			if err == nil {
				smaller.Model, err = oca.Parse(m.File, []byte(text))
			}
			return smaller, err
		})
	}
	return candidates
}

func removeState(m *oca.Model, s int) {
	m.States = slices.Delete(m.States, s, s+1)
	m.Transitions = slices.DeleteFunc(m.Transitions, func(t oca.Transition) bool { return t.From == s || t.To == s })
	renumber := func(state *int) {
		if *state >= s {
			*state = max(*state-1, 0)
		}
	}
	for i := range m.Transitions {
		renumber(&m.Transitions[i].From)
		renumber(&m.Transitions[i].To)
	}
	for i := range m.Inits {
		renumber(&m.Inits[i].State)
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
	if f.To != 0 {
		with(func(f *formula.Formula) { f.From, f.To = f.From/2, f.To/2 })
	}
	for _, left := range smallerFormulas(f.Left) {
		with(func(f *formula.Formula) { f.Left = left })
	}
	for _, right := range smallerFormulas(f.Right) {
		with(func(f *formula.Formula) { f.Right = right })
	}
	return smaller
}
