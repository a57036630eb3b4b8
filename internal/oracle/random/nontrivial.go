package random

// Most generated questions have a dull answer. Brute force, which owes nothing to the engines under test, sorts them out.

import (
	"context"

	"ocasmt/formula"
	"ocasmt/internal/oracle/brute"
	"ocasmt/oca"
)

const (
	// window is how many counter values are looked at.
	window = 14
	// effort is enough for nearly all small models. The rest would take most of the time.
	effort = 1 << 15
	// patience is how many candidates must meet every wish. Later ones need only depend on the counter.
	patience = 150
)

// NonTrivial returns a model with one spec, made by Rooted, whose answer in some state still changes above
// counter 2. It tries for more: an answer that keeps changing, and that no related CTL formula gives.
func (g *Generator) NonTrivial(op formula.Op, depth int, ops ...formula.Op) *oca.Model {
	wanted := pick[int64](g, 2, window/2, window/2)
	for tries := 0; ; tries++ {
		m, f := g.Model(), g.Rooted(op, depth, ops...)
		m.Specs = []oca.Spec{{Name: "random", Formula: f}}
		evaluator := brute.New(m, brute.Options{Window: window, Effort: effort})
		answer := evaluator.Eval(context.Background(), f)
		last := lastChange(m, answer)
		if last < 2 || last < wanted && tries < patience/2 {
			continue
		}
		distinct := true
		for _, related := range relatedCTL(f) {
			distinct = distinct && differ(m, answer, evaluator.Eval(context.Background(), related))
		}
		if distinct || tries >= patience {
			return m
		}
	}
}

// lastChange returns the greatest v in the window such that the answer differs between v and v+1 in some state.
func lastChange(m *oca.Model, answer brute.Table) int64 {
	for v := int64(window - 2); v > 0; v-- {
		for s := range m.States {
			if answer.At(s, v)*answer.At(s, v+1) == brute.False {
				return v
			}
		}
	}
	return 0
}

func differ(m *oca.Model, a, b brute.Table) bool {
	for s := range m.States {
		for v := range int64(window) {
			if a.At(s, v)*b.At(s, v) == brute.False {
				return true
			}
		}
	}
	return false
}

// relatedCTL returns the CTL formulas that bound f from one side, and that an engine may try first.
func relatedCTL(f *formula.Formula) []*formula.Formula {
	a, b := f.Left, f.Right
	switch f.Op {
	case formula.UA:
		return []*formula.Formula{apply(formula.AU, a, b)}
	case formula.UE:
		return []*formula.Formula{apply(formula.EU, a, b), apply(formula.Or, b, apply(formula.And, a, apply(formula.EF, nil, b)))}
	case formula.FA, formula.GFA:
		return []*formula.Formula{apply(formula.AF, nil, a)}
	case formula.GE, formula.FGE:
		return []*formula.Formula{apply(formula.EG, nil, a)}
	default:
		return nil
	}
}
