package check_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/tstest"
	"ocasmt/solver"
)

var (
	direct = check.Options{Options: solver.Options{Engine: solver.Direct}}
	brief  = check.Options{Options: solver.Options{Engine: solver.Direct, Brief: true}}
)

// outcomes returns the results for a model, and for each its verdict or else the message of its error.
func outcomes(t *testing.T, s *ts.System, opts check.Options) (results []check.Result, text string) {
	t.Helper()
	var words []string
	for r, err := range check.All(t.Context(), check.Model{System: s}, opts) {
		if located, ok := errors.AsType[*source.Error](err); ok {
			words = append(words, located.Message)
		} else if err != nil {
			t.Fatal(err)
		} else {
			results, words = append(results, r), append(words, string(r.Verdict))
		}
	}
	return results, strings.Join(words, "; ")
}

// multiplier has no small diagram, and far too many states to list.
const multiplier = " VAR x : unsigned word[32]; y : unsigned word[32]; ASSIGN next(x) := x * y; "

func TestEachSpecStandsOnItsOwn(t *testing.T) {
	const (
		toggle = "MODULE main VAR up : boolean; ASSIGN init(up) := FALSE; next(up) := !up;"
		tanks  = `MODULE tank(gain) IVAR fill : boolean; VAR level : integer; low : 0..3;
			ASSIGN init(level) := 0; next(level) := case fill : level + gain; level >= 2 : level - 2; TRUE : level; esac;
			init(low) := 0; next(low) := level < 4 ? level : 3;
			MODULE main VAR left : tank(4); right : tank(3);`
	)
	for text, want := range map[string]string{
		toggle + multiplier + "SPEC AG EF up SPEC AG up":                                     "holds; fails",
		toggle + " VAR k : 0..2; SPEC AG 2 / k > 0 SPEC AG EF k = 2":                         "division by zero; holds",
		toggle + " VAR k : 0..2; ASSIGN next(k) := k + 1; SPEC AG EF up SPEC AG 2 / 1 > 0":   "k would become 3, which is outside its range 0..2",
		toggle + " VAR k : 0..2; ASSIGN next(k) := k + 1; SPEC AG 2 / (k + toint(up)) >= 0":  "k would become 3, which is outside its range 0..2",
		toggle + " VAR k : 0..2; ASSIGN init(k) := 0; next(k) := k = 2 ? k + 1 : 1; SPEC up": "fails",
		toggle + " VAR k : boolean; ASSIGN next(k) := k; FAIRNESS k INIT k = up SPEC up LTLSPEC F up INVARSPEC up": "no fair path starts from " +
			"any initial configuration: every spec would hold; check the fairness constraints; fails",
		tanks + "SPEC AG EF left.level = 0 SPEC AG right.level != 1 SPEC AG left.level != right.level + 1": "holds; fails; unknown",
		// The second spec cannot be read as one counter, and the first must not mind.
		"MODULE main VAR n : integer; ASSIGN init(n) := 0; next(n) := n + 1; SPEC AF n > 9 SPEC AG n * n >= 0": "holds; unknown",
	} {
		for _, opts := range []check.Options{direct, brief} {
			if _, got := outcomes(t, tstest.System(t, text), opts); got != want {
				t.Errorf("got %q, want %q, in\n%s", got, want, text)
			}
		}
	}
}

func TestAHardAtomHoldsUpNoOtherSpec(t *testing.T) {
	s := tstest.System(t, `MODULE main VAR x : unsigned word[32]; y : unsigned word[32];
		INVARSPEC x * (y + y) = (x + x) * y SPEC AG EF x = y`)
	s.Specs[0], s.Specs[1] = s.Specs[1], s.Specs[0]
	checker, err := check.New(t.Context(), check.Model{System: s}, brief)
	if err != nil {
		t.Fatal(err)
	}
	if r, err := checker.Check(t.Context(), 0); err != nil || r.Verdict != solver.Holds {
		t.Errorf("got %s and %v", r.Verdict, err)
	}
}

func TestNoSpecHoldsWhileAnErrorIsNotRuledOut(t *testing.T) {
	s := tstest.System(t, `MODULE main VAR up : boolean; a : integer; b : integer; k : 0..1;
		ASSIGN init(a) := 0; init(b) := 0; next(a) := {a, a + 1}; next(b) := {b, b + 1}; next(k) := a < 0 & b < a * a ? 2 : 0;
		SPEC EF up SPEC AG up`)
	if results, got := outcomes(t, s, brief); got != "unknown; fails" || !strings.Contains(results[0].Reason, "neither found nor ruled out") {
		t.Errorf("without a solver: got %s: %s", got, results[0].Reason)
	}
	if _, got := outcomes(t, s, check.Options{}); got != "holds; fails" {
		t.Errorf("with a solver: got %s", got)
	}
}

func TestSetsNameTheVariablesOutsideTheCone(t *testing.T) {
	s := tstest.System(t, `MODULE main VAR other : 0..99; n : integer; on : boolean;
		ASSIGN init(other) := {3, 7}; next(other) := (other + 1) mod 100; init(on) := TRUE; next(on) := n = 5 ? !on : on; next(n) := n + 1;
		INIT n >= 0 SPEC AG on`)
	results, _ := outcomes(t, s, direct)
	var got []string
	for _, start := range results[0].Automaton.Inits {
		got = append(got, fmt.Sprint(results[0].Automaton.States[start.State].Name, ": ", results[0].States[start.State]))
	}
	if want := []string{"other=3, on=TRUE: c >= 6", "other=7, on=TRUE: c >= 6"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if shown := results[0].Moving(); !slices.Equal(shown.Variables, []string{"on"}) {
		t.Errorf("a run would show %q, though other is not followed", shown.Variables)
	}
}

func TestWhichInitialValuesCount(t *testing.T) {
	const pair = "MODULE main VAR k : integer; n : integer; ASSIGN next(k) := k; "
	for text, want := range map[string]string{
		pair + "n := 10 - k; INIT k >= 0 INVARSPEC k <= 10":                              "fails",
		pair + "init(n) := 0 - k; next(n) := n; INIT k >= 0 INVARSPEC k = 0":             "fails",
		pair + "INVAR k + n = 10 INIT k >= 0 INVARSPEC k <= 10":                          "fails",
		pair + "init(n) := 0; next(n) := n; INVARSPEC k >= 0":                            "fails",
		"MODULE main IVAR i : integer; FROZENVAR k : integer; INVARSPEC k >= 0":          "fails",
		"MODULE main FROZENVAR k : integer; INVARSPEC k >= 0":                            "holds",
		"MODULE main VAR k : integer; ASSIGN next(k) := 2 * k + 1; INVARSPEC k >= 0":     "holds",
		"MODULE main VAR k : integer; INIT k < 0 TRANS next(k) = 2 * k INVARSPEC k >= 0": "fails",
	} {
		for _, opts := range []check.Options{{}, {SolverOnly: true}} {
			if _, got := outcomes(t, tstest.System(t, text), opts); got != want {
				t.Errorf("with SolverOnly %v: got %s, want %s, in\n%s", opts.SolverOnly, got, want, text)
			}
		}
	}
}

func TestASolverStartsWhereItIsAskedTo(t *testing.T) {
	const text = `MODULE main VAR a : integer; b : integer; big : boolean;
		ASSIGN init(a) := 0; init(b) := 3; big := a > 5; next(a) := a + b; next(b) := b + 1; INVARSPEC a >= 0 INVARSPEC big INVARSPEC b >= 3`
	for at, want := range map[string]string{"a=7": "holds; holds; holds", "a < 0": "fails; fails; holds", "big": "unknown; unknown; unknown"} {
		var s *ts.System
		if err := budget.Catch(func() { s = elaborate.File(nil, &source.File{Text: text}, elaborate.Options{At: []string{at}}) }); err != nil {
			t.Fatal(err)
		}
		if _, got := outcomes(t, s, check.Options{SolverOnly: true, Options: solver.Options{Timeout: time.Minute}}); got != want {
			t.Errorf("--at %s: got %s, want %s", at, got, want)
		}
	}
}

func TestEachStagePrintsAsAModelWithTheSameVerdicts(t *testing.T) {
	s := tstest.System(t, `MODULE main IVAR go : boolean; VAR w : unsigned word[2]; sent : integer; acked : integer; full : boolean;
		ASSIGN init(w) := 0ud2_0; next(w) := go ? w + 0ud2_1 : w; init(sent) := 0; init(acked) := 0; full := sent - acked > 9;
		next(sent) := go ? sent + 1 : sent; next(acked) := !go & acked < sent ? acked + 1 : acked;
		FAIRNESS go SPEC AG AF w = 0ud2_3 SPEC AG !full LTLSPEC G (go -> X sent > acked)`)
	opts := brief
	opts.Prune = true
	for _, name := range check.Stages() {
		stage := check.Stage(nil, s, direct, name)
		if _, got := outcomes(t, tstest.System(t, stage.SMV(nil)), opts); got != "holds; fails; holds" {
			t.Errorf("after %s: got %s, in\n%s", name, got, stage.SMV(nil))
		}
	}
}

func TestASolverLeavesAnInvariantItsVerdictWithoutAFairPath(t *testing.T) {
	s := tstest.System(t, `MODULE main VAR x : integer; y : integer; INIT x = 0 & y = 0 TRANS next(y) > y & next(x) <= x + 1
		FAIRNESS x > y LTLSPEC G F x = 7 INVARSPEC x <= y`)
	if _, got := outcomes(t, s, direct); got != "unknown; unknown" {
		t.Fatalf("without a solver, got %q", got)
	}
	if _, got := outcomes(t, s, check.Options{}); !strings.HasPrefix(got, "no fair path starts") || !strings.HasSuffix(got, "; holds") {
		t.Errorf("got %q", got)
	}
}
