package direct

import (
	"math/rand/v2"
	"testing"

	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/math/sets"
)

func TestTheSqueezeEnclosesTheAnswerOfTheAutomata(t *testing.T) {
	var raised, lowered int
	for trial, q := range smallQuestions(6, 100, 9) {
		loose := newSqueeze(nil, q.sys, q.a, q.b)
		want := squeeze{q.sys, q.a, q.b, q.b, fixpoint.EF(nil, q.sys, q.b)}.decide(nil, witnessOf)
		// No words leave all to the diagrams.
		for _, r := range []round{{1, 2, 0}, {2, 3, 0}, rounds[1]} {
			tight, _ := loose.tighten(nil, []round{r}, squeezeEffort)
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
	if min(raised, lowered) < 8 {
		t.Errorf("the bounds rose only %d times, and fell %d times", raised, lowered)
	}
}

func TestExhaustingAgreesWithTheAutomata(t *testing.T) {
	beyondCTL := 0
	for trial := range uint64(150) {
		random := rand.New(rand.NewPCG(7, trial))
		n := 6 + random.IntN(70)
		sys, a, b := make(system.System, n), make(system.Region, n), make(system.Region, n)
		for s := range sys {
			for range 1 + random.IntN(4)/2 {
				sys[s] = append(sys[s], system.Edge{Guard: sets.All(), To: random.IntN(n)})
			}
			a[s], b[s] = sets.If(random.IntN(3) > 0), sets.If(random.IntN(n) < 3)
		}
		q := newSqueeze(nil, sys, a, b)
		want := q.decide(nil, witnessOf)
		if !q.isBlind() || !q.exhaust(nil).Equal(want) {
			t.Fatalf("trial %d differs", trial)
		}
		if !want.Equal(q.lower) && !want.Equal(q.upper) {
			beyondCTL++
		}
	}
	if beyondCTL < 20 {
		t.Errorf("only %d answers lay strictly between the bounds", beyondCTL)
	}
}
