package smv_test

import (
	"math/big"
	"strings"
	"testing"

	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/oca/smv"
	"ocasmt/solver"
)

func TestSetsHaveTheIntegersOwnValues(t *testing.T) {
	const climb = "VAR n : integer; ASSIGN init(n) := -1; next(n) := n + 3; "
	for text, want := range map[string]string{
		climb + "SPEC EF n = 0":                           "n <= 0 & n % 3 = 0",
		climb + "SPEC AG n > -9":                          "n >= -8",
		climb + "SPEC AG n >= -9223372036854775808":       "",
		climb + "SPEC AG n <= 9223372036854775807":        "false",
		climb + "SPEC n <= 9223372036854775807":           "",
		climb + "SPEC n > 4 & EF n > 9223372036854775807": "n >= 5",
		"VAR n : integer; ASSIGN init(n) := 0; next(n) := max(n - 1000, -2500); SPEC AX n < -2000": "n >= -2500 & n <= -1001",
		"VAR n : integer; ASSIGN init(n) := 0; next(n) := {min(n + 1000, 2), n - 1}; SPEC n > -4":  "n >= -3 & n <= 2",
	} {
		m := parse(t, "MODULE main "+text, smv.Options{})
		results, err := solver.Check(t.Context(), m, solver.Options{})
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		if natural, negative, ok := m.Integers(0, results[0].States); ok {
			got = guard.DescribeSigned(sets.Set(natural), sets.Set(negative), "n")
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestSignedCountsAllStarts(t *testing.T) {
	const text = "MODULE main VAR n : integer; ASSIGN next(n) := n; SPEC n >= 0"
	plain, signed := parse(t, text, smv.Options{}), parse(t, text, smv.Options{Signed: true})
	if verdicts(t, plain)[0] != "holds" || plain.IsSigned() || len(plain.Notes) != 1 || !strings.Contains(plain.Notes[0], "--signed") {
		t.Errorf("without the option: %v, %q", verdicts(t, plain), plain.Notes)
	}
	if verdicts(t, signed)[0] != "fails" || len(signed.Notes) > 0 {
		t.Errorf("with the option: %v, %q", verdicts(t, signed), signed.Notes)
	}
	state, counter, _ := signed.Locate(0, big.NewInt(-7))
	if got := signed.Value(state, counter); got.Int64() != -7 || signed.Principal(state) != 0 {
		t.Errorf("-7 is at %d, %v, which is %v", state, counter, got)
	}
}

func TestAnIntegerThatStaysAboveZeroIsTheCounterItself(t *testing.T) {
	m := parse(t, `MODULE main VAR n : integer; full : boolean;
		ASSIGN init(n) := 0; init(full) := FALSE; next(full) := !full; next(n) := full ? n - 1 : n + 1;`, smv.Options{})
	if m.Segments != nil || m.Partial || len(m.States) != 2 {
		t.Errorf("got the segments %v and %d states", m.Segments, len(m.States))
	}
}

// From n = 500 the second integer would grow without end, so the sets could not be right there.
func TestBoundsThatHoldOnlyFromTheStartGiveNoSets(t *testing.T) {
	const text = `MODULE main VAR n : integer; k : integer;
		ASSIGN init(n) := 0; init(k) := 0; next(n) := n = 500 ? n : n + 3; next(k) := n = 500 ? k + 1 : 0;
		SPEC AG k < 100`
	for _, opts := range readings {
		if m := parse(t, text, opts); !m.Partial || verdicts(t, m)[0] != "holds" {
			t.Errorf("%+v: got %v, and Partial is %v", opts, verdicts(t, m), m.Partial)
		}
	}
}

// From n = 4 the step leads below the least value that can be reached.
func TestAFloorThatHoldsOnlyFromTheStartGivesNoSets(t *testing.T) {
	const text = "MODULE main VAR n : integer; ASSIGN init(n) := -3; next(n) := n < 4 ? n : n - 300; SPEC EX n < 0"
	for _, opts := range readings {
		if m := parse(t, text, opts); !m.Partial || verdicts(t, m)[0] != "holds" {
			t.Errorf("%+v: got %v, and Partial is %v", opts, verdicts(t, m), m.Partial)
		}
	}
}

// The step that takes k out of its trial range needs grew, which is itself read off the next value of k.
func TestAStepOutOfATrialRangeIsNeverLost(t *testing.T) {
	const text = `MODULE main VAR n : integer; k : integer; grew : boolean;
		ASSIGN init(n) := 0; next(n) := n + 1; init(k) := 0; next(grew) := next(k) > k;
		TRANS next(k) = (next(grew) & n < 80 & n mod 2 = 0 ? k + 1 : k)
		SPEC EF (k = 40 & n > 200) SPEC EF k = 41`
	for _, opts := range readings {
		if got := strings.Join(verdicts(t, parse(t, text, opts)), " "); got != "holds fails" {
			t.Errorf("%+v: got %s", opts, got)
		}
	}
}

func TestNumbersOutOfReach(t *testing.T) {
	const specs = " SPEC AG n < 1000000000000000000000000000000 SPEC EF n = 9"
	for step, want := range map[string]string{"min(n + 1, 9)": "holds holds", "n + 1": "unknown holds"} {
		m := parse(t, "MODULE main VAR n : integer; ASSIGN init(n) := 0; next(n) := "+step+";"+specs, smv.Options{})
		if got := strings.Join(verdicts(t, m), " "); got != want {
			t.Errorf("%s: got %s, want %s", step, got, want)
		}
	}
}
