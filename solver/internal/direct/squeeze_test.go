package direct

import (
	"testing"

	"ocasmt/internal/fixpoint"
)

func TestTheSqueezeEnclosesTheAnswerOfTheAutomata(t *testing.T) {
	var raised, lowered int
	for trial, q := range smallQuestions(6, 80, 9) {
		loose := newSqueeze(nil, q.sys, q.a, q.b)
		want := squeeze{q.sys, q.a, q.b, q.b, fixpoint.EF(nil, q.sys, q.b)}.decide(nil, witnessOf)
		// No words leave all to the diagrams.
		for _, r := range []round{{1, 1, 0, 1 << 24}, {2, 3, 0, 1 << 24}, firstRounds[1]} {
			tight := loose.tighten(nil, []round{r})
			if !tight.lower.SubsetOf(want) || !want.SubsetOf(tight.upper) {
				t.Fatalf("trial %d: round %v passes the answer", trial, r)
			}
			if r.words == 0 && !tight.lower.Equal(loose.lower) {
				raised++
			}
			if !tight.upper.Equal(loose.upper) {
				lowered++
			}
		}
		if !nearZero(nil, q.sys, q.a, q.b, 2, 1<<30).SubsetOf(want) {
			t.Fatalf("trial %d: nearZero finds too much", trial)
		}
	}
	if min(raised, lowered) < 10 {
		t.Errorf("the bounds rose only %d times, and fell %d times", raised, lowered)
	}
}
