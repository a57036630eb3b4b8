package brute_test

import (
	"context"
	"testing"

	"ocasmt/internal/oracle/brute"
	"ocasmt/oca"
)

const (
	// The lanes tick together when 3 divides the counter.
	race = `go -> fast
go -> slow
fast -> fast [>0] -1
fast -> tick [=0]
slow -> wait [>0] -1
wait -> slow
slow -> tick [=0]
tick -> t1
t1 -> t2
t2 -> tick`
	// One path has p at step 1, the other at step 2, and both have q at step 3 if the counter is even.
	relay = `state go: p
state a1: p
state b2: p
go -> a1
a1 -> a2
a2 -> q
go -> b1
b1 -> b2
b2 -> q [c % 2 = 0]`
	climb = "go -> go +1\ngo -> top [c = 3]"
	timer = "go -> go [c < 4] +2\ngo -> stop [c >= 4] := 1\nstop -> stop -2"
)

func TestDefinitions(t *testing.T) {
	tests := []struct {
		model, formula string
		// want has the values in "go" at counters 0 to 6, and then at 10^18.
		want string
	}{
		{race, "AF tick", "+++++++?"},
		{race, "FA tick", "+--+--+?"},
		{race, "GFA tick", "+--+--+?"},
		{race, "GE !tick", "-++-++-?"},
		{race, "FGE !tick", "-++-++-?"},
		{race, "!t1 UA tick", "+------?"},
		{race, "FGA c = 0", "+++++++?"},
		{race, "GFE wait", "-------?"},
		{race, "go UE go", "++++++++"},
		{race, "true UE false", "--------"},
		{relay, "p UE q", "+-+-+-++"},
		{relay, "E[p U q]", "--------"},
		{relay, "A[!q W a2]", "-+-+-+--"},
		{relay, "E[b1 R p]", "--------"},
		{climb, "FE top", "++++----"},
		{climb, "GA go", "----++++"},
		{climb, "EG go <-> !FA top", "++++++++"},
		{climb, "EF c = 1000", "????????"},
		{timer, "AF AG (stop & c = 1)", "++++++++"},
		{timer, "AX AX stop -> c = 2", "+++-----"},
	}
	for _, test := range tests {
		m, err := oca.Parse("test.oca", []byte("state go\n"+test.model+"\nspec f: "+test.formula))
		if err != nil {
			t.Fatal(err)
		}
		table, got := brute.New(m, brute.Options{}).Eval(t.Context(), m.Specs[0].Formula), ""
		for _, v := range []int64{0, 1, 2, 3, 4, 5, 6, 1e18} {
			got += string("-?+"[table.At(0, v)+1])
		}
		if got != test.want {
			t.Errorf("%s: got %s, want %s", test.formula, got, test.want)
		}
	}
}

func TestAnEndedContextLeavesPointsOpen(t *testing.T) {
	m, err := oca.Parse("test.oca", []byte(race+"\nspec a: FA tick\nspec b: AF tick"))
	if err != nil {
		t.Fatal(err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	evaluator := brute.New(m, brute.Options{})
	for _, spec := range m.Specs {
		if got := evaluator.Eval(ended, spec.Formula).At(0, 3); got != brute.Open {
			t.Errorf("%v is %v without any work", spec.Formula, got)
		}
		if got := evaluator.Eval(t.Context(), spec.Formula).At(0, 3); got != brute.True {
			t.Errorf("%v is %v on a second try", spec.Formula, got)
		}
	}
}
