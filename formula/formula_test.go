package formula_test

import (
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"ocasmt/formula"
)

func parse(t *testing.T, text string) *formula.Formula {
	t.Helper()
	f, err := formula.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestGroupingAndSpellings(t *testing.T) {
	for text, explicit := range map[string]string{
		"AG p -> q":                   "(AG p) -> q",
		"p | q & r":                   "p | (q & r)",
		"p -> q -> r":                 "p -> (q -> r)",
		"p <-> q <-> r":               "(p <-> q) <-> r",
		"p -> q <-> r | s":            "p -> (q <-> (r | s))",
		"q & true UA p":               "q & (true UA p)",
		"!p UA q UE r":                "(!p) UA (q UE r)",
		"EF p UA q":                   "(EF p) UA q",
		"EX c = 1 & p":                "(EX (c = 1)) & p",
		"!c = 0":                      "!(c = 0)",
		"E(p | q U r -> s)":           "E[(p | q) U (r -> s)]",
		"TRUE && p || False":          "true & p | false",
		"C == 1 & c MOD 2 ≠ 0":        "c = 1 & c % 2 != 0",
		"¬p ∧ c ≤ 3 ∨ c≥5 → q ↔ r":    "!p & c <= 3 | c >= 5 -> q <-> r",
		"2 <= c & 1 > c % 3":          "c >= 2 & c % 3 < 1",
		"p\u00a0−> “q r” # why\n& s":  `p -> "q r" & s`,
		"cafe\u0301":                  "café",
		"E[A U R] & c & 7 & A[G W U]": `E["A" U "R"] & "c" & "7" & A["G" W "U"]`,
		"c<->mod":                     `"c" <-> "mod"`,
	} {
		if got, want := parse(t, text), parse(t, explicit); !reflect.DeepEqual(got, want) {
			t.Errorf("%s is read as %v, not as %v", text, got, want)
		}
	}
}

func TestPrinting(t *testing.T) {
	for _, text := range []string{
		"AG EF (idle & c = 0)", "(AG p) -> q", "AG (p -> AF q)", "(EF p) & (EF q) & (EF r)", "q & (true UA p)",
		"!(c = 0)", "!p UA q UE r", "c = 0 | c >= 4 & c % 3 = 1", "A[p W E[q R r]]", "GFA FGE p",
		`"AG" | "True" | "a ""b"" \" | 状態 | हिन्दी`,
	} {
		if got := parse(t, text).String(); got != text {
			t.Errorf("%s is printed as %s", text, got)
		}
	}
	alias := &formula.Formula{Op: formula.Alias, Name: "mode = on", Left: parse(t, "p")}
	if got := (&formula.Formula{Op: formula.Not, Left: alias}).String(); got != "!(mode = on)" {
		t.Errorf("a negated alias is printed as %s", got)
	}
}

func TestErrors(t *testing.T) {
	for _, c := range [][2]string{
		{"", "1:1: expected a formula"},
		{"ag p", "1:1: operators are written in capitals: AG, not ag"},
		{"p ua q", "1:3: operators are written in capitals"},
		{"G p", "1:1: G is an operator of LTL"},
		{"AG (p -> F(q))", "1:10: F is an operator of LTL"},
		{"E p U q", "1:1: E needs brackets"},
		{"p U q", "1:3: U needs a path quantifier"},
		{"AGEF p", "1:1: operators need a space between them: AG EF"},
		{"p and q", "1:3: and is written &"},
		{"E[p]", "1:4: expected U, W or R"},
		{"E[p U q)", `1:8: expected an operator or "]"`},
		{"EF AG", "1:4: AG is an operator and lacks an operand"},
		{"(p", `1:3: expected an operator or ")"`},
		{"n > 3", "1:1: only the counter can be compared"},
		{"0 < c < 5", "1:7: a comparison has c"},
		{"c > -1", "1:5: expected a number that is not negative"},
		{"c % 0 = 0", "1:5: the modulus is 0"},
		{"c % 1000000007 = 0", "1:5: this modulus is above the limit"},
		{"c = " + strings.Repeat("9", 40), "1:5: this constant is above the limit"},
		{"c = 1000000000000000001", "1:5: this constant is above the limit"},
		{`é & "p`, "1:5: this quote is not closed"},
		{`""`, "1:1: a name may not be empty"},
		{"p @ q", "1:3: unexpected character '@'"},
		{strings.Repeat("(", 100_000), "1:10001: the formula is nested deeper"},
		{strings.Repeat("!", 100_000), "1:10001: the formula is nested deeper"},
		{strings.Repeat("p->", 100_000), "1:30001: the formula is nested deeper"},
		{strings.Repeat("p&", 1_000_001), "1:200001: the formula has more than the limit"},
	} {
		if _, err := formula.Parse(c[0]); err == nil || !strings.HasPrefix(err.Error(), "formula:"+c[1]) {
			t.Errorf("%.40s: got %v, want %s", c[0], err, c[1])
		}
	}
}

func randomTree(r *rand.Rand, depth int) *formula.Formula {
	names := []string{"p", "c", "A", "E", "U", "R", "G", "mod", "7", "AG", "UA", "EU", "true", "ag", `a"b`, "a b"}
	op := formula.Op(r.IntN(int(formula.FGE) + 1))
	if r.IntN(2) == 0 {
		op = formula.Not + formula.Op(r.IntN(5))
	}
	switch {
	case op == formula.True || op == formula.False:
		return &formula.Formula{Op: op}
	case op == formula.Test:
		return &formula.Formula{Op: op, Modulus: r.Int64N(3), Relation: formula.Relation(r.IntN(6)), Value: r.Int64N(9)}
	case depth == 0 || op < formula.Not:
		return &formula.Formula{Op: formula.Name, Name: names[r.IntN(len(names))]}
	}
	f := &formula.Formula{Op: op, Left: randomTree(r, depth-1)}
	if op >= formula.And && op <= formula.Iff || op >= formula.EU && op <= formula.UE {
		f.Right = randomTree(r, depth-1)
	}
	return f
}

func checkRoundTrip(t *testing.T, f *formula.Formula) {
	t.Helper()
	if again := parse(t, f.String()); !reflect.DeepEqual(f, again) {
		t.Fatalf("%v is read back as %v", f, again)
	}
}

func TestPrintThenParse(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 10_000 {
		checkRoundTrip(t, randomTree(r, r.IntN(6)))
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		"AG EF (idle & c = 0)", `E[a U "b ""c"""] <-> A(c W 3 < c mod 7)`, "¬p UA “q” UE GFA é → TRUE # x\n|| FGE A",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if parsed, err := formula.Parse(text); err == nil {
			checkRoundTrip(t, parsed)
		} else if !strings.HasPrefix(err.Error(), "formula:") {
			t.Errorf("the error has no position: %v", err)
		}
	})
}
