package direct

import (
	"testing"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

func TestCappedRulesKeepTheAnswerWhereItIsOpen(t *testing.T) {
	cut := 0
	for trial := range uint64(120) {
		q, recurring := randomQuestion(10, trial), trial%2 == 0
		rule, open := levels(q.sys, q.a, q.b.Complement()), make(system.Region, len(q.sys))
		open[0] = sets.Range(2, 9)
		var got system.Region
		if budget.Catch(func() { got = readOff(nil, capped(nil, rule, open), len(open), recurring) }) != nil {
			continue
		}
		want := readOff(nil, rule, len(open), recurring)
		if !got.SubsetOf(want) || !got.Intersect(open).Equal(want.Intersect(open)) {
			t.Fatalf("trial %d differs", trial)
		}
		if !got.Equal(want) {
			cut++
		}
	}
	if cut < 40 {
		t.Errorf("only %d rules were cut", cut)
	}
}

// The greatest common divisor of the two periods is 6.
func TestTimersThatCountDown(t *testing.T) {
	for start, meet := range map[string]bool{"6": true, "4": false} {
		q := parse(t, `
			fork -> a := 0
			fork -> b := `+start+`
			a -> a -1
			a -> a [=0] := 86399
			b -> b -1
			b -> b [=0] := 1000000001`)
		q.b[1], q.b[2] = sets.Single(0), sets.Single(0)
		if !UA(nil, q.sys, q.a, q.b)[0].Equal(sets.If(meet)) || !GFA(nil, q.sys, q.b)[0].Equal(sets.If(meet)) {
			t.Errorf("that the timers meet from %s should be %v", start, meet)
		}
	}
}
