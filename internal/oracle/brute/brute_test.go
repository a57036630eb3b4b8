package brute_test

import (
	"context"
	"strings"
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
	// A job waits while the scheduler idles, and each turn takes one off the counter.
	jobs = "go -> go\ngo -> turn [>0] -1\nturn -> go\ngo -> done [=0]\ndone -> done\n"
	// From an odd value, the only way on leads to a dead end.
	pairs = "go -> go -2\ngo -> stuck [c = 1]\ngo -> rest [=0]\nrest -> rest\n"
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
		{climb, "EF c = 1000000", "????????"},
		{timer, "AF AG (stop & c = 1)", "++++++++"},
		{timer, "AX AX stop -> c = 2", "+++-----"},
		{jobs, "AF done", "--------"},
		{jobs + "fair !go", "AF done", "+++++++?"},
		{jobs + "fair turn if c > 2", "AF c <= 2", "+++++++?"},
		{jobs + "fair turn if c > 2", "EG c >= 2", "--++++++"},
		{jobs + "fair go if go\nfair c > 3", "false", "++++----"},
		{climb + "\nfair go\nfair c % 5 = 0", "AG go & EG true", "++++++++"},
		{climb + "\nfair top", "FA top", "++++++++"},
		{climb + "\nfair top", "AX top", "---+++++"},
		{race + "\nfair tick\nfast -> trap", "FA tick", "+--+--+?"},
		{relay + "\nfair q", "p UE b2", "--------"},
		{race, "ABF 0..6 tick", "+++-----"},
		{race, "EBF 5..5 tick", "+--+----"},
		{race, "EBG 1..4 fast | ABG 3..3 t1", "+--+++++"},
		{race, "A[!t1 BU 0..9 tick] & E[c > 0 BU 2..9 fast]", "-+++----"},
		{race, "ABF 3000000002..3000000002 tick", "+--+--+?"},
		{jobs, "LTL F done", "--------"},
		{jobs + "fair !go", "LTL F G done", "+++++++?"},
		{jobs, "LTL G F turn -> F c = 100", "+++++++?"},
		{jobs, "LTL G (done -> O (turn & c = 1))", "--++++++"},
		{jobs, "LTL G (turn -> Y go & Z !turn) & !Y true & Z false", "++++++++"},
		{jobs, "LTL G [0, 4] !done", "--++++++"},
		{jobs, "LTL go W turn", "-+++++++"},
		{jobs, "LTL turn V c > 0", "--++++++"},
		{jobs, "LTL G (turn -> EX EX done)", "++------"},
		{race, "LTL !t1 U [3, 6] tick", "-++-----"},
		{race, "LTL F (tick & !go S [2, 4] go)", "++------"},
		{race, "LTL X X X (go T c > 0)", "---+++++"},
	}
	for _, test := range tests {
		line := "spec f: " + test.formula
		if ltl, ok := strings.CutPrefix(test.formula, "LTL "); ok {
			line = "ltl f: " + ltl
		}
		m, err := oca.Parse("test.oca", []byte("state go\n"+test.model+"\n"+line))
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

func TestPruningAndInvariants(t *testing.T) {
	m, err := oca.Parse("test.oca", []byte(pairs+"spec a: AG !stuck\nspec b: EX true & false\nltl c: F rest\ninvariant d: !stuck"))
	if err != nil {
		t.Fatal(err)
	}
	for prune, want := range map[bool]string{false: "+-+- ---- +-+- +-+- ", true: "++++ -+-+ ++++ +-+- "} {
		evaluator, got := brute.New(m, brute.Options{Prune: prune}), ""
		for _, spec := range m.Specs {
			for v := range int64(4) {
				got += string("-?+"[evaluator.EvalSpec(t.Context(), spec).At(0, v)+1])
			}
			got += " "
		}
		if got != want {
			t.Errorf("with Prune = %t: got %s, want %s", prune, got, want)
		}
	}
}

func TestTheWindowTakesInTheConstants(t *testing.T) {
	m, err := oca.Parse("test.oca", []byte(strings.Replace(race, "go -> fast\ngo -> slow", "go -> fast := 301\ngo -> slow := 200", 1)+"\nspec a: FA tick"))
	if err != nil {
		t.Fatal(err)
	}
	if got := brute.New(m, brute.Options{}).Eval(t.Context(), m.Specs[0].Formula).At(0, 0); got != brute.True {
		t.Errorf("the lanes tick together after 402 steps, but brute force says %v", got)
	}
}
