package vacuity_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/analysis/vacuity"
	"ocasmt/internal/oracle/random"
	"ocasmt/oca"
	"ocasmt/solver"
)

// idle returns the largest parts of f for which the whole holds with each of some replacements.
func idle(f *formula.Formula, whole func(*formula.Formula) bool, replacements []*formula.Formula) (parts []string) {
	for i, part := range []*formula.Formula{f.Left, f.Right}[:f.Op.Arity()] {
		with := func(other *formula.Formula) bool {
			own := *f
			*[]**formula.Formula{&own.Left, &own.Right}[i] = other
			return whole(&own)
		}
		switch {
		case part.Op == formula.True || part.Op == formula.False && (f.Op != formula.Implies || i == 0):
		case slices.ContainsFunc(replacements, func(other *formula.Formula) bool { return !with(other) }):
			parts = append(parts, idle(part, with, replacements)...)
		default:
			parts = append(parts, part.String())
		}
	}
	return parts
}

func isBranching(op formula.Op) bool { return op.IsTemporal() && !op.IsLTL() }

func TestPartsAreThoseThatAnyFormulaCanReplace(t *testing.T) {
	vacuous, sound := 0, 0
	for seed := range uint64(500) {
		g := random.New(seed, 0, random.Options{})
		m, spec := g.Model(), oca.Spec{Name: "s", Formula: g.Formula(3, slices.Concat(random.Boolean, random.CTL, random.Bounded)...)}
		if seed%3 == 0 {
			spec.Formula, spec.Logic = g.LTL(), oca.LTL
		}
		m.Fairness = g.Fairness(int(seed % 2))
		checker, err := solver.New(t.Context(), m, solver.Options{Engine: solver.Direct, Stutter: seed%4 < 2, Prune: seed%4 >= 2})
		if err != nil {
			continue
		}
		holds := func(ctx context.Context, f *formula.Formula) (bool, error) {
			return checker.Holds(ctx, oca.Spec{Formula: f, Logic: spec.Logic})
		}
		whole := func(f *formula.Formula) bool {
			holds, err := holds(t.Context(), f)
			if err != nil {
				t.Fatal(err)
			}
			return holds
		}
		if !whole(spec.Formula) {
			continue
		}
		replacements := []*formula.Formula{{Op: formula.False}, {Op: formula.True}}
		// Under an equivalence, the worst is the other side or its negation.
		for parts := []*formula.Formula{spec.Formula, g.Formula(2, random.Boolean...)}; len(parts) > 0; parts = parts[1:] {
			f := parts[0]
			if !f.Contains(formula.Op.IsLTL) || !spec.Formula.Contains(isBranching) {
				replacements = append(replacements, f, &formula.Formula{Op: formula.Not, Left: f})
			}
			parts = append(parts, []*formula.Formula{f.Left, f.Right}[:f.Op.Arity()]...)
		}
		found, want := vacuity.Find(t.Context(), vacuity.Spec{Spec: spec, Holds: holds}), idle(spec.Formula, whole, replacements)
		if found.Undecided == nil && !slices.Equal(found.Parts, want) {
			t.Errorf("seed %d: %v has the parts %q, not %q", seed, spec.Formula, found.Parts, want)
		}
		if want == nil {
			sound++
		} else {
			vacuous++
		}
	}
	if vacuous < 20 || sound < 20 {
		t.Errorf("only %d specs were vacuous, and %d not", vacuous, sound)
	}
}

func TestAQuestionWithoutAnAnswerIsReported(t *testing.T) {
	m, err := oca.Parse("m.oca", []byte("a -> b\nb -> a\nspec s: AG (a | b)"))
	if err != nil {
		t.Fatal(err)
	}
	tooHard := errors.New("too hard")
	holds := func(context.Context, *formula.Formula) (bool, error) { return false, tooHard }
	if found := vacuity.Find(t.Context(), vacuity.Spec{Spec: m.Specs[0], Holds: holds}); found.Parts != nil || !errors.Is(found.Undecided, tooHard) {
		t.Errorf("got %+v", found)
	}
}
