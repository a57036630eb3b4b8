package oca_test

import (
	"io"
	"strings"
	"testing"

	"ocasmt/formula"
	"ocasmt/oca"
)

func TestWriteOCAOfWhatParseRefuses(t *testing.T) {
	m := parse(t, "true -> b [=0]\nspec s: TRUE UA b")
	m.Transitions[0].Update = -1
	m.Specs[0].Formula.Right = &formula.Formula{Op: formula.Alias, Name: "x = 1", Left: m.Specs[0].Formula.Right}
	const want = "state true\nstate b\n\ntrue -> b [false] -1\n\nspec s: c >= 0 UA b\n"
	if got := written(t, parse(t, written(t, m))); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestWriteOCARefusesNamesThatWouldChange(t *testing.T) {
	for _, name := range []string{"", "b", "x\ninit b", "e\u0301"} {
		m := parse(t, "a -> b")
		m.States[0].Name = name
		if err := m.WriteOCA(io.Discard); err == nil {
			t.Errorf("a state called %q is written", name)
		}
	}
}

func smv(m *oca.Model, bits int) (string, error) {
	var text strings.Builder
	err := m.WriteSMV(&text, bits)
	return text.String(), err
}

func TestWriteSMV(t *testing.T) {
	m := parse(t, `init a [c >= 2]
a -> a [c < 1000] +3
a -> b [c % 4 = 1] := 99
b -> a [c % 3 = 0] -2
spec w: E[a W b] & A[a R c = 16]
spec sync: EF FA b`)
	m.States[1].Labels, m.Specs[1].Name = []string{"b"}, "x\nMODULE y"
	got, err := smv(m, 4)
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"c : unsigned word[4];",
		"p_b := state = s_b;",
		"(c >= 0ud4_2) & state = s_a",
		"(c <= 0ud4_12) & next(c) = c + 0ud4_3 & (",
		"((c >= 0ud4_13) & TRUE) & next(c) = 0ud4_15 & (",
		"((c & 0ud4_3) = 0ud4_1) & next(c) = 0ud4_15 & (",
		"((c = 0ud4_0) | (c mod 0ud4_3 != 0ud4_0)) & next(c) = c & (\n        state = s_b & next(state) = s_b)",
		"CTLSPEC NAME spec_w := ((!A [!p_b U (!p_a & !p_b)]) & (!E [!p_a U !FALSE]))",
		`-- Not checked, since NuSMV has no synchronization operators: "x\nMODULE y: EF FA b"`,
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %s in\n%s", want, got)
		}
	}
}

const fairModel = `state a: G
state b

a -> b +1
b -> a [>0] -1
b -> b
fair a
fair G if c > 3

spec soon: ABF 2..5 E[a BU 0..1 b]

ltl often: G F [1, 3] (a W Y "G")

ltl plain: "G"

ltl mixed: G EF a

invariant low: c < 9
`

func TestWritersKnowFairnessAndEveryLogic(t *testing.T) {
	m := parse(t, fairModel)
	bounded := m.Specs[0].Formula.Left
	bounded.Left = &formula.Formula{Op: formula.Alias, Name: "a", Left: bounded.Left}
	m.Specs = append(m.Specs, oca.Spec{Name: "psl", Logic: "pslspec", Formula: &formula.Formula{Op: formula.Unchecked, Name: "always\np"}})
	if got := written(t, m); got != fairModel+"\n# Left out, since a pslspec is not checked: \"psl: always\\np\"\n" {
		t.Errorf("got\n%s", got)
	}
	got, err := smv(m, 4)
	for _, want := range []string{
		"JUSTICE p_a\nCOMPASSION ((c > 0ud4_3), p_G)",
		"CTLSPEC NAME spec_soon := (ABF 2..5 E [p_a BU 0..1 p_b])",
		"LTLSPEC NAME spec_often := (G (F [1, 3] ((Y p_G) V (p_a | (Y p_G)))))",
		"-- Not checked, since NuSMV has no CTL inside LTL: mixed",
		"INVARSPEC NAME spec_low := (c < 0ud4_9)",
		"-- Not checked, since it is a pslspec",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %s in\n%s%v", want, got, err)
		}
	}
	if got := dot(t, m); !strings.Contains(got, `label="fair a\nfair G if c > 3"`) {
		t.Errorf("got\n%s", got)
	}
}

func TestAnInvariantIsASpecWhereEveryPathCounts(t *testing.T) {
	for model, want := range map[string]string{"a -> a": "spec i: AG a", "a -> a -1": "invariant i: a"} {
		if got := written(t, parse(t, model+"\ninvariant i: a")); !strings.Contains(got, want) {
			t.Errorf("%s: got\n%s", model, got)
		}
	}
}

func TestPrunedDeadEndsDoNotStutter(t *testing.T) {
	var text strings.Builder
	if err := parse(t, "a -> b").WritePrunedSMV(&text, 2); err != nil || strings.Contains(text.String(), "state = s_b &") {
		t.Errorf("got %v and\n%s", err, &text)
	}
}

func dot(t *testing.T, m *oca.Model) string {
	t.Helper()
	var text strings.Builder
	if err := m.WriteDOT(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestAnIncompleteModelIsRefusedOrMarked(t *testing.T) {
	partial, reduced := parse(t, "a -> a"), parse(t, "a -> a")
	partial.Partial, reduced.Reduced = true, true
	for _, m := range []*oca.Model{partial, reduced} {
		if m.WriteOCA(io.Discard) == nil || m.WriteSMV(io.Discard, 4) == nil || !strings.Contains(dot(t, m), "Not the whole model") {
			t.Errorf("%+v is written as if it were whole", m)
		}
	}
	if _, err := reduced.ParseFormula("EX a"); err == nil {
		t.Error("a reduced model takes another formula")
	}
}

func TestDOTHasOnlyWhatXMLCanHold(t *testing.T) {
	if got := dot(t, parse(t, "state \"a\uffff\": \"\ufffe\"")); strings.ContainsAny(got, "\ufffe\uffff") {
		t.Errorf("got %q", got)
	}
}

func TestWriteSMVRefusesANarrowWord(t *testing.T) {
	for _, c := range []struct {
		model string
		bits  int
		want  string
	}{
		{"init a 16", 4, "needs 5 bits"},
		{"init a [c > 15]", 4, "no initial value"},
		{"init a", 0, "from 1 to 61 bits"},
		{"init a", 64, "from 1 to 61 bits"},
	} {
		if text, err := smv(parse(t, c.model), c.bits); err == nil || !strings.Contains(err.Error(), c.want) || text != "" {
			t.Errorf("%s with %d bits: got %v and %q", c.model, c.bits, err, text)
		}
	}
}
