package smv_test

import (
	"slices"
	"strings"
	"testing"

	"ocasmt/internal/math/guard"
	"ocasmt/oca"
	"ocasmt/oca/smv"
)

// steps writes the transitions of m with the given indexes, or else all.
func steps(m *oca.Model, indexes ...int) (lines []string) {
	for i, t := range m.Transitions {
		if indexes == nil || slices.Contains(indexes, i) {
			lines = append(lines, m.States[t.From].Name+" ["+guard.Describe(guard.Set(t.Guard), "n")+"] "+t.Inputs+" -> "+m.States[t.To].Name)
		}
	}
	return lines
}

func TestInputsAreRightAtEachValue(t *testing.T) {
	m := parse(t, "MODULE main IVAR i : 0..1; VAR n : integer; INIT n = 0 TRANS next(n) = n + 1 & i = toint(n > 4)", smv.Options{})
	if got, want := steps(m), []string{"main [n >= 5] i=1 -> main", "main [n <= 4] i=0 -> main"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOffendingStepHasItsOwnInputs(t *testing.T) {
	m := parse(t, "MODULE main IVAR key : 0..9; VAR on : boolean; ASSIGN init(on) := FALSE; next(on) := TRUE; INVARSPEC on -> key != 7", smv.Options{})
	if got, want := steps(m, *m.Specs[0].Offending...), []string{"on=TRUE [true] key=7 -> on=TRUE"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestInvariantSeesTheStutteringStep(t *testing.T) {
	const specs = " INVARSPEC next(x) > x INVARSPEC next(x) >= x"
	for _, text := range []string{"VAR x : 0..2;", "VAR x : integer; TRANS x < 2", "IVAR i : boolean; VAR x : 0..2; FAIRNESS i"} {
		m := parse(t, "MODULE main "+text+" INIT x = 0 TRANS next(x) = x + 1"+specs, smv.Options{Stutter: true})
		if got, want := verdicts(t, m), []string{"fails", "holds"}; !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

func TestHiddenVariablesOnlyTellNamesApart(t *testing.T) {
	m := parse(t, "MODULE main IVAR i : boolean; VAR on : boolean; ASSIGN init(on) := FALSE; next(on) := i; FAIRNESS i", smv.Options{})
	var got []string
	for s, state := range m.States {
		got = append(got, state.Name+" as "+m.States[m.Principal(s)].Name)
	}
	want := []string{"on=FALSE as on=FALSE", "on=TRUE as on=TRUE", "on=TRUE, history 1=TRUE as on=TRUE"}
	if !slices.Equal(got, want) || !slices.Equal(m.Variables, []string{"on"}) {
		t.Errorf("got %q over %q, want %q", got, m.Variables, want)
	}
}

// The two specs need both moves of n to be kept, and more than one round of refinement.
func TestReductionKeepsTheAnswers(t *testing.T) {
	m := parse(t, `MODULE main VAR free : 1..1500; d : 0..5; n : integer;
		INIT n = 0 & d = 0
		ASSIGN next(n) := {n, n + 1};
		  next(d) := case d = 0 : 1; d = 1 : (free = 1500 ? 3 : 2); d = 3 | d = 4 : d + 1; TRUE : d; esac;
		SPEC EX n = 1 & EX n = 0
		SPEC EF d = 5`, smv.Options{})
	if got, want := verdicts(t, m), []string{"holds", "holds"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if !m.Reduced || len(m.Notes) != 1 || !strings.Contains(m.Notes[0], "are kept") {
		t.Errorf("the reduction is not marked: %v, %q", m.Reduced, m.Notes)
	}
}

func TestTransitionsThatFitAreAllKept(t *testing.T) {
	if m := parse(t, "MODULE main VAR f : 1..1100; SPEC AG EF f = 1", smv.Options{}); m.Reduced || len(m.Transitions) != 1100*1100 {
		t.Errorf("got %d transitions", len(m.Transitions))
	}
}
