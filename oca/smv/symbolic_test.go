package smv_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"ocasmt/internal/smv/smvtest"
	"ocasmt/oca"
	"ocasmt/oca/smv"
	"ocasmt/solver"
)

// noise is 2^70 control states that nothing else reads, each with 2^70 successors.
const noise = "MODULE main\nVAR noise : array 1..70 of boolean;\n"

// steady is noise that starts in one state.
var steady = noise + "ASSIGN\n" + repeat(70, "init(noise[%[1]d + 1]) := FALSE;\n")

func checkAll(t *testing.T, m *oca.Model, opts solver.Options) []solver.Result {
	t.Helper()
	opts.Engine = solver.Direct
	results, err := solver.Check(t.Context(), m, opts)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func TestVerdictsAreTheSameOnDiagrams(t *testing.T) {
	// A diagram has a node for each remainder, so such a model is better listed.
	longPeriod := regexp.MustCompile(`mod \d{5}`)
	for _, c := range smvtest.Cases(t, "testdata/verdicts*.txt") {
		t.Run(c.Name, func(t *testing.T) {
			opts := smv.Options{Representation: smv.Symbolic}
			if longPeriod.MatchString(c.Text) {
				opts.Representation = smv.Auto
			}
			if got := verdicts(t, parse(t, c.Text, opts)); !slices.Equal(got, c.Verdicts()) {
				t.Errorf("got %v, want %v", got, c.Verdicts())
			}
		})
	}
}

func TestSetsOfALargeModel(t *testing.T) {
	const (
		descent = "VAR n : integer; INIT n >= 0 ASSIGN next(n) := n >= 3 ? n - 3 : n;\n"
		// After a choice, one branch counts down at half the speed of the other.
		race = "VAR n : integer; s : {start, fast, slow, wait}; INIT n >= 0 & s = start\n" +
			"ASSIGN next(s) := case s = start : {fast, slow}; s = slow : wait; s = wait : slow; TRUE : s; esac;\n" +
			"next(n) := n > 0 & s in {fast, slow} ? n - 1 : n;\n"
		// Two cycles, of 2 and 3 steps, of which the counter chooses where the second starts.
		cycles = "VAR n : integer; s : 0..5; INIT n >= 0 & s = 5\n" +
			"ASSIGN next(n) := n; next(s) := case s = 5 : n < 1000000000 ? {0, 2} : {0, 1}; s < 2 : 1 - s; s = 4 : 2; TRUE : s + 1; esac;\n"
		// Two branches count down together, at one of two speeds, and then take turns.
		turns = "VAR n : integer; s : {start, left, right}; p : boolean; FROZENVAR by : 1..2; INIT n >= 0 & s = start & p\n" +
			"ASSIGN next(s) := s = start ? {left, right} : s; next(p) := !p; next(n) := max(n - by, 0);\n" +
			"DEFINE b := n = 5 | n = 0 & (s = left xor p);\n"
		// Two timers, with periods of 100,000 and 50,000.
		timers = "VAR n : integer; s : {start, left, right}; INIT n >= 0 & s = start\n" +
			"ASSIGN next(s) := s = start ? {left, right} : s; next(n) := case n < 99999 : n + 1; s = left : 0; TRUE : 50000; esac;\n"
		walk = "VAR n : integer; up : boolean; INIT n >= 0 & up ASSIGN next(n) := up ? n + 1 : max(n - 2, 0);\n"
	)
	for _, c := range []struct{ model, spec, want string }{
		{descent, "SPEC AF n = 1", "n mod 3 = 1"},
		{descent, "SPEC EF n = 1000000000", "n >= 1000000000 & n mod 3 = 1"},
		{descent, "SPEC EBF 2..3 n = 0", "n <= 9 & n mod 3 = 0"},
		{descent, "LTLSPEC F G n = 2", "n mod 3 = 2"},
		{race, "SPEC FA n = 0", "TRUE"},
		{race, "SPEC FA n = 5", "n = 5 | n = 6"},
		{race, "SPEC GFA (n = 0 & s != wait)", "TRUE"},
		{race, "SPEC (n > 6 UE n = 0)", "n = 0"},
		{cycles, "SPEC FA (s = 1 | s = 2)", "n < 1000000000"},
		{turns, "SPEC FA b", "n >= 5 | n = 0"},
		{turns, "SPEC GFA b", "FALSE"},
		{timers, "SPEC GFA (s = left & n = 7 | s = right & n = 50007)", "TRUE"},
		{walk + "FAIRNESS !up\n", "SPEC EG n > 7", "n > 7"},
		{walk + "COMPASSION (n > 100, n = 0)\n", "LTLSPEC F n <= 100", "TRUE"},
		{walk + "FAIRNESS n = 1000000\n", "SPEC EG n mod 5 != 3", "n >= 999999 & n mod 5 in {0, 1, 4}"},
	} {
		// The second spec is the set that is expected, so the two must be equal.
		m := parse(t, steady+c.model+c.spec+"\nSPEC "+c.want, smv.Options{Representation: smv.Auto})
		if m.Symbolic == nil {
			t.Fatalf("%s: the model is listed", c.spec)
		}
		results := checkAll(t, m, solver.Options{})
		s := m.Inits[0].State
		if got, want := results[0], results[1]; got.Verdict == solver.Unknown || got.States[s].String() != want.States[s].String() {
			t.Errorf("%s: got %s %s %v, want %v", c.spec, got.Verdict, got.Reason, got.States, want.States)
		}
	}
}

func TestErrorsOfALargeModelAreFarAway(t *testing.T) {
	const climb = "VAR n : integer; r : 0..1; ASSIGN init(n) := 0; init(r) := 0; next(n) := n + 2;\n"
	for _, c := range []struct{ rest, want string }{
		{"next(r) := n = 1000000000 ? 2 : 0;", "r would become 2"},
		{"next(r) := n = 1000000001 ? 2 : 0;", ""},
		{"TRANS n != 1000000000", "dead end"},
		{"TRANS n != 1000000001", ""},
	} {
		_, err := smv.Parse(t.Context(), "m.smv", []byte(noise+climb+c.rest), smv.Options{Representation: smv.Auto})
		message := fmt.Sprint(err)
		located := strings.HasPrefix(message, "m.smv:4:") && strings.Contains(message, "1000000000")
		if c.want == "" && err != nil || c.want != "" && (!located || !strings.Contains(message, c.want)) {
			t.Errorf("%s: got %v, want %q", c.rest, err, c.want)
		}
	}
}

func TestOnlyStutteringGivesADeadEndAStep(t *testing.T) {
	for _, counter := range []string{"", "VAR n : integer; INIT n = 0 TRANS next(n) = n + 1\n"} {
		for stutter, want := range map[bool]solver.Verdict{true: solver.Fails, false: solver.Holds} {
			text := noise + counter + "VAR x : boolean; IVAR i : boolean; TRANS !x INVARSPEC !x | i"
			m := parse(t, text, smv.Options{Representation: smv.Symbolic, Stutter: stutter, Prune: !stutter})
			if got := checkAll(t, m, solver.Options{Stutter: stutter, Prune: !stutter})[0].Verdict; got != want {
				t.Errorf("with %q and stutter %v, the invariant %s", counter, stutter, got)
			}
		}
	}
}

func TestInitialStatesAreGroupedByTheirSets(t *testing.T) {
	m := parse(t, noise+"VAR n : integer; FROZENVAR cost : 1..200; INIT n >= 0 TRANS next(n) = n SPEC cost <= 150 | noise[3] & n > 4",
		smv.Options{Representation: smv.Auto})
	result := checkAll(t, m, solver.Options{})[0]
	var rows []string
	for _, group := range result.Groups {
		rows = append(rows, fmt.Sprintf("%s: %v", group.Where, result.States[group.State]))
	}
	slices.Sort(rows)
	want := []string{"cost in 1..150: true", "noise[3] = FALSE, cost in 151..200: false", "noise[3] = TRUE, cost in 151..200: c >= 5"}
	if !slices.Equal(rows, want) {
		t.Errorf("got %q, want %q", rows, want)
	}
}

func TestAutoChooses(t *testing.T) {
	const counter = "VAR n : integer; ASSIGN init(n) := 3;\n"
	for _, c := range []struct {
		text              string
		symbolic, partial bool
	}{
		{"MODULE main\n" + counter + "next(n) := n + 1; SPEC AF n = 9", false, false},
		{noise + counter + "next(n) := n + 1; SPEC AF n = 9", true, false},
		{"MODULE main\n" + counter + "next(n) := (n + 1) mod 86400; SPEC EF n = 0", false, true},
		{"MODULE main\nVAR last : 0..1000000000;\n" + counter + "init(last) := 0; next(n) := max(n - 1, 0); next(last) := n; SPEC AF AG last = 0", false, true},
	} {
		m := parse(t, c.text, smv.Options{Representation: smv.Auto})
		if (m.Symbolic != nil) != c.symbolic || m.Partial != c.partial {
			t.Errorf("symbolic is %v and partial %v:\n%s", m.Symbolic != nil, m.Partial, c.text)
		} else if got := verdicts(t, m); got[0] != "holds" {
			t.Errorf("the spec %s:\n%s", got[0], c.text)
		}
	}
}

// permutations has so many items, of which a step swaps two neighbours. No small diagram holds all their orders.
func permutations(n int) string {
	text := fmt.Sprintf("MODULE main IVAR i : 1..%d; VAR a : array 1..%d of 1..%[2]d; ASSIGN\n", n-1, n)
	for k := 1; k <= n; k++ {
		text += fmt.Sprintf("init(a[%d]) := %[1]d; next(a[%[1]d]) := case i = %[1]d : a[%d]; i + 1 = %[1]d : a[%[3]d]; TRUE : a[%[1]d]; esac;\n",
			k, min(k+1, n), max(k-1, 1))
	}
	return text
}

func TestInvariantsThatFailEarlyEndTheSearch(t *testing.T) {
	for _, c := range []struct {
		text, want string
		cutShort   bool
	}{
		{permutations(24) + "INVARSPEC a[4] != 1 INVARSPEC a[1] = 2 -> a[2] = 1", "fails fails", true},
		{permutations(9) + "INVARSPEC a[4] != 1 INVARSPEC a[1] = 2 -> a[2] != 2", "fails holds", false},
		{permutations(9) + "FROZENVAR safe : boolean; INVARSPEC safe | a[4] != 1", "fails", false},
	} {
		m := parse(t, c.text, smv.Options{Representation: smv.Symbolic})
		var got []string
		for _, r := range checkAll(t, m, solver.Options{Explain: true}) {
			if got = append(got, string(r.Verdict)); r.Verdict == solver.Fails && r.Evidence.Missing != "" {
				t.Errorf("%v has no run: %s", r.Formula, r.Evidence.Missing)
			}
		}
		if strings.Join(got, " ") != c.want || m.Reduced != c.cutShort {
			t.Errorf("got %v, and cut short is %v:\n%s", got, m.Reduced, c.text)
		}
	}
}
