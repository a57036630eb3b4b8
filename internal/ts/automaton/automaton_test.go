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

func TestConditionsMeanWhatTheySay(t *testing.T) {
	for text, want := range map[string][]int64{
		"!(c <= 1) & c != 3": {2, 4},
		"c < 1 | c > 3":      {0, 4},
		"c >= 2 -> false":    {0, 1},
		"c % 2 = 0 <-> busy": {1, 3},
	} {
		m, err := oca.Parse("m.oca", []byte("idle -> busy\nbusy -> idle\nspec f: "+text))
		if err != nil {
			t.Fatal(err)
		}
		s := automaton.New(nil, m)
		var got []int64
		for c := range int64(5) {
			idle := ts.Evaluator{State: ts.Valuation{s.Variables[0]: big.NewInt(ts.FirstSymbol), s.Variables[1]: big.NewInt(c)}}
			if idle.Holds(s.Condition(m.Specs[0].Formula)) {
				got = append(got, c)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}
