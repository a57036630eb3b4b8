package check_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"ocasmt/internal/check"
	"ocasmt/internal/oracle/brute"
	"ocasmt/internal/oracle/random"
	"ocasmt/internal/oracle/unfold"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/tstest"
	"ocasmt/solver"
)

var truths = map[solver.Verdict]brute.Truth{solver.Holds: brute.True, solver.Fails: brute.False}

// readings returns options for each representation, one with sets and so with wider scopes.
func readings(seed uint64, prune bool) []check.Options {
	opts := solver.Options{Engine: solver.Direct, Prune: prune, Stutter: !prune, Brief: seed%2 == 0}
	other := opts
	other.Brief = !opts.Brief
	return []check.Options{{Options: opts, Representation: check.Listed}, {Options: other, Representation: check.Symbolic}}
}

// agree compares the results for a model with the evaluator's. It returns how many verdicts it compared, and whether the model has a fault.
func agree(t *testing.T, text string, seed uint64) (compared int, hasFault bool) {
	t.Helper()
	s, prune := tstest.System(t, text), seed%3 == 0
	u := unfold.New(s, unfold.Options{Prune: prune, Signed: len(s.Integers()) > 1})
	for _, opts := range readings(seed, prune) {
		checker, err := check.New(t.Context(), check.Model{System: s}, opts)
		if err != nil {
			t.Fatal(err)
		}
		found, decided := false, true
		for i, spec := range s.Specs {
			r, err := checker.Check(t.Context(), i)
			fault := ts.FaultOf(err)
			found, decided = found || fault != nil && fault.Kind == ts.OfModel, decided && err == nil && r.Verdict != solver.Unknown
			if _, want := u.Judge(t.Context(), spec); u.Fault == nil && want*truths[r.Verdict] == brute.False {
				t.Fatalf("%s: %s %s in\n%s", opts.Representation, spec.Name, r.Verdict, text)
			} else if u.Fault == nil {
				compared += int(want * truths[r.Verdict])
			}
		}
		if u.Fault != nil && decided || u.Fault == nil && u.Complete && found {
			t.Fatalf("%s: an error is found: %v, but the evaluator has %v, in\n%s", opts.Representation, found, u.Fault, text)
		}
	}
	return compared, u.Fault != nil
}

func TestVerdictsAreThoseOfTheEvaluator(t *testing.T) {
	total := 0
	for seed := range uint64(80) {
		compared, _ := agree(t, random.New(seed, 21, random.Options{Constant: 4, LongestBound: 5}).SMV(seed%4 >= 2), seed)
		total += compared
	}
	if total < 500 {
		t.Errorf("only %d verdicts were compared", total)
	}
}

func TestErrorsAreThoseOfTheEvaluator(t *testing.T) {
	counts := map[bool]int{}
	for seed := range uint64(120) {
		// The first spec reads nothing, so the errors lie outside its cone.
		text := tstest.Faulty(rand.New(rand.NewPCG(seed, 2)), seed%4 == 0) + fmt.Sprintln("VAR up : boolean; SPEC EF up")
		_, hasFault := agree(t, text, seed)
		counts[hasFault]++
	}
	if counts[true] < 30 || counts[false] < 5 {
		t.Errorf("%d models have a fault, and %d have none", counts[true], counts[false])
	}
}
