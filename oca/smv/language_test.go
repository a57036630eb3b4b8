package smv_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"ocasmt/oca"
	"ocasmt/oca/smv"
)

func TestSpecsPrintWithTheirGrouping(t *testing.T) {
	const head = "MODULE main IVAR i : boolean; VAR a : boolean; b : boolean; x : 0..1;\n"
	for spec, want := range map[string]string{
		"SPEC a | b xor a":                   "(a | b) xor a",
		"SPEC a -> b -> a & b | a":           "a -> (b -> ((a & b) | a))",
		"SPEC EF !a = b":                     "EF (!a) = b",
		"SPEC x + 1 mod 2 = x - 1 - x * 2":   "x + (1 mod 2) = x - 1 - x * 2",
		"SPEC EF ((a | b) & -- both\n a)":    "EF ((a | b) & a)",
		"SPEC ABF 0..60000 a":                "ABF 0..60000 a",
		"INVARSPEC a & b -> x = 1":           "AG ((a & b) -> x = 1)",
		"LTLSPEC G (i -> F [1, 3] a)":        "G (i -> F [1, 3] a)",
		"PSLSPEC always  {a;b} |=> {a[*2]};": "always {a;b} |=> {a[*2]}",
	} {
		if got := parse(t, head+spec, smv.Options{}).Specs[0].Formula.String(); got != want {
			t.Errorf("%s prints as %s, want %s", spec, got, want)
		}
	}
}

func TestEverySpecHasItsLogic(t *testing.T) {
	const text = `MODULE main IVAR i : boolean; VAR a : boolean;
		COMPUTE MIN[a, !a] PSLSPEC always a; LTLSPEC AG F a LTLSPEC G i & F EX i INVARSPEC a SPEC a`
	m := parse(t, text, smv.Options{})
	var got []string
	for _, spec := range m.Specs {
		got = append(got, spec.Name+" "+string(spec.Logic))
	}
	want := []string{"compute1 compute", "psl1 ltl", "ltl1 ltl", "ltl2 ltl", "spec1 invariant", "spec2 ctl"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, want := verdicts(t, m), []string{"unknown", "fails", "unknown", "unknown", "fails", "fails"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if len(m.Notes) != 2 || !strings.Contains(m.Notes[0], "cannot stand under AG") || !strings.Contains(m.Notes[1], "input i") {
		t.Errorf("got the notes %q", m.Notes)
	}
}

func TestFormulasOfBothLogics(t *testing.T) {
	const text = "MODULE main VAR a : boolean; FAIRNESS a"
	opts := smv.Options{Formulas: []string{"G F a", "EG !a", "F G a", "AF a"}, Logics: []oca.Logic{oca.LTL, oca.CTL, oca.LTL}}
	if got, want := verdicts(t, parse(t, text, opts)), []string{"holds", "fails", "fails", "holds"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	opts = smv.Options{Formulas: []string{"G b"}, Logics: []oca.Logic{oca.LTL}}
	if _, err := smv.Parse(t.Context(), "m.smv", []byte(text), opts); err == nil || !strings.HasPrefix(err.Error(), "f1:1:3: b is not") {
		t.Errorf("got %v, want an error in f1", err)
	}
}

func TestLTLSeesTheStutteringStep(t *testing.T) {
	const text = `MODULE main VAR x : 0..1; INIT x = 0 TRANS next(x) = x + 1
		LTLSPEC G next(x) > x LTLSPEC next(x) > x & X G next(x) = x`
	for _, representation := range []smv.Representation{smv.Listed, smv.Symbolic} {
		m := parse(t, text, smv.Options{Stutter: true, Representation: representation})
		if got := verdicts(t, m); !slices.Equal(got, []string{"fails", "holds"}) {
			t.Errorf("%s: got %v", representation, got)
		}
	}
}

func TestOnlyLineFeedEndsAComment(t *testing.T) {
	for _, separator := range []string{"\r", "\u0085", "\u2028", "\u2029"} {
		m := parse(t, "MODULE main\nVAR t : boolean;\n-- note"+separator+"INIT t\nSPEC t\n", smv.Options{})
		if got := verdicts(t, m); !slices.Equal(got, []string{"fails"}) {
			t.Errorf("with %q: got %v", separator, got)
		}
	}
}

func TestNameOfAConstant(t *testing.T) {
	m := parse(t, `MODULE lamp VAR light : {red, green}; INIT light = red
		MODULE main VAR l : lamp; red : boolean; INIT self.red SPEC self.red & l.light != green`, smv.Options{})
	if got := verdicts(t, m); !slices.Equal(got, []string{"holds"}) || len(m.Notes) != 1 || !strings.Contains(m.Notes[0], "self.red") {
		t.Errorf("got %v with the notes %q", got, m.Notes)
	}
}

func TestModuleNamedInteger(t *testing.T) {
	m := parse(t, `MODULE integer VAR on : boolean; INIT on
		MODULE main VAR n : integer; i : integer(); INIT n = 3 ASSIGN next(n) := n; SPEC i.on & n = 3`, smv.Options{})
	if got := verdicts(t, m); !slices.Equal(got, []string{"holds"}) || len(m.Notes) != 1 || !strings.Contains(m.Notes[0], "write integer()") {
		t.Errorf("got %v with the notes %q", got, m.Notes)
	}
}

func TestWordsAreShownWhole(t *testing.T) {
	m := parse(t, `MODULE main FROZENVAR u : word[3]; b : boolean; s : signed word[3];
		INIT u = 0ub_110 & b & s = 0sb_110`, smv.Options{})
	if want := "u=0ud3_6, b=TRUE, s=-0sd3_2"; m.States[0].Name != want || !slices.Equal(m.Variables, []string{"u", "b", "s"}) {
		t.Errorf("got the state %q of %q, want %q", m.States[0].Name, m.Variables, want)
	}
}

func TestOwnExportIsRead(t *testing.T) {
	m, err := oca.Parse("m.oca", []byte(`
		state up : rising
		state down
		init up 0
		up -> up [c < 5] +1
		up -> down [c % 2 = 1]
		down -> down [c > 0] -1
		down -> up [c = 0]
		fair rising
		spec can: AG EF c = 5
		spec must: AF c = 5
		ltl back: G F c = 0`))
	if err != nil {
		t.Fatal(err)
	}
	var text bytes.Buffer
	if err := m.WriteSMV(&text, 4); err != nil {
		t.Fatal(err)
	}
	if got, want := verdicts(t, parse(t, text.String(), smv.Options{})), []string{"holds", "fails", "holds"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v, from\n%s", got, want, &text)
	}
}
