package direct

import (
	"math/rand/v2"
	"testing"

	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// byAutomata returns the answer of Section 4's formula, with no help from the enclosure.
func (q question) byAutomata() system.Region {
	widest := enclosure{q.sys, q.a, q.b, q.b, fixpoint.EF(nil, q.sys, q.b), system.Uniform(len(q.sys), sets.All())}
	if len(widest.open()) == 0 {
		return q.b
	}
	return withEachWitness(nil, func(meter *budget.Meter, witness witnessMethod) system.Region {
		answer, _ := byAutomata(witness)(meter, widest)
		return answer
	})
}

func TestTheApproximationsEncloseTheAnswerOfTheAutomata(t *testing.T) {
	var raised, lowered int
	for trial, q := range smallQuestions(6, 100, 9) {
		loose := enclose(nil, q.sys, q.a, q.b)
		want := q.byAutomata()
		if l := newLayers(nil, q.sys, q.a, q.b, endsOnly); !want.SubsetOf(l.short().Union(readOff(nil, l.necessary(), len(q.sys), false))) {
			t.Fatalf("trial %d: the ends alone exclude too much", trial)
		}
		open := loose.open()
		if len(open) == 0 && !loose.lower.Equal(want) {
			t.Fatalf("trial %d: the bounds of CTL meet at a wrong answer", trial)
		}
		if len(open) > 0 && !want.SubsetOf(loose.approximate(nil, open, endsOnly, false)) {
			t.Fatalf("trial %d: the ends alone exclude too much of the live part", trial)
		}
		for _, p := range []precision{{0, 1, 1}, {1, 1, 2}, {3, 2, 3}} {
			l, tight := newLayers(nil, q.sys, q.a, q.b, p), loose
			tight.include(nil, l.short().Union(readOff(nil, l.sufficient(), len(q.sys), false)))
			tight.exclude(nil, l.short().Union(readOff(nil, l.necessary(), len(q.sys), false)))
			if len(open) > 0 {
				live := loose
				live.include(nil, loose.approximate(nil, open, p, true))
				live.exclude(nil, loose.approximate(nil, open, p, false))
				if !live.lower.SubsetOf(want) || !want.SubsetOf(live.upper) {
					t.Fatalf("trial %d: precision %v passes the answer on the live part", trial, p)
				}
			}
			if !tight.lower.SubsetOf(want) || !want.SubsetOf(tight.upper) {
				t.Fatalf("trial %d: precision %v passes the answer", trial, p)
			}
			if !tight.lower.Equal(loose.lower) {
				raised++
			}
			if !tight.upper.Equal(loose.upper) {
				lowered++
			}
		}
	}
	if min(raised, lowered) < 8 {
		t.Errorf("the approximations rose only %d times, and fell %d times", raised, lowered)
	}
}

func TestFiniteSystemsAgreeWithTheAutomata(t *testing.T) {
	beyondCTL := 0
	for trial := range uint64(80) {
		random := rand.New(rand.NewPCG(7, trial))
		n := 6 + random.IntN(70)
		sys, a, b := make(system.System, n), make(system.Region, n), make(system.Region, n)
		for s := range sys {
			for range 1 + random.IntN(4)/2 {
				sys[s] = append(sys[s], system.Edge{Guard: sets.All(), To: random.IntN(n)})
			}
			a[s], b[s] = sets.If(random.IntN(3) > 0), sets.If(random.IntN(n) < 3)
		}
		q := enclose(nil, sys, a, b)
		want := question{sys, a, b}.byAutomata()
		if !UE(nil, sys, a, b).Equal(want) {
			t.Fatalf("trial %d differs", trial)
		}
		if !want.Equal(q.lower) && !want.Equal(q.upper) {
			beyondCTL++
		}
	}
	if beyondCTL < 10 {
		t.Errorf("only %d answers lay strictly between the bounds", beyondCTL)
	}
}
