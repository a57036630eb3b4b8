package automaton_test

import (
	"math/big"
	"slices"
	"testing"

	"ocasmt/internal/math/guard"
	"ocasmt/internal/oracle/random"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/automaton"
	"ocasmt/oca"
)

func TestStepsAreTheTransitions(t *testing.T) {
	steps := 0
	for seed := range uint64(8) {
		m := random.New(1, seed, random.Options{}).Model()
		s := automaton.New(nil, m)
		at := func(state int, c int64) ts.Valuation {
			return ts.Valuation{s.Variables[0]: big.NewInt(ts.FirstSymbol + int64(state)), s.Variables[1]: big.NewInt(c)}
		}
		for i := range len(m.States) * len(m.States) * 8 * 12 {
			from, to, c, next := i/96/len(m.States), i/96%len(m.States), int64(i%8), int64(i%96/8-2)
			want := next >= 0 && slices.ContainsFunc(m.Transitions, func(step oca.Transition) bool {
				isEnabled := step.From == from && step.To == to && (step.Guard == nil || guard.Set(step.Guard).Has(c))
				return isEnabled && (step.Reset && next == step.Update || !step.Reset && next == c+step.Update)
			})
			if got, _ := s.IsStep(at(from, c), nil, at(to, next)); got != want {
				t.Fatalf("seed %d: from (%d, %d) to (%d, %d): got %t", seed, from, c, to, next, got)
			} else if got {
				steps++
			}
		}
	}
	if steps < 100 {
		t.Errorf("the test is too weak: %d steps", steps)
	}
}
