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
		"2 < c | 1 >= c | 5 != c":     "c > 2 | c <= 1 | c != 5",
		"2 <= c & 1 > c % 3":          "c >= 2 & c % 3 < 1",
		"p\u00a0−> “q r” # why\n& s":  `p -> "q r" & s`,
		"cafe\u0301":                  "café",
		"E[A U R] & c & 7 & A[G W U]": `E["A" U "R"] & "c" & "7" & A["G" W "U"]`,
		"ABF 0…3 p":                   "ABF 0..3 p",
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
		"ABF 0..60000 p", "(EBG 1..2 EBF) & A[BU BU 0..3 7]",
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
		{"ABF p", "1:1: ABF needs bounds"},
		{"ABF 3 p", `1:7: expected ".." between the bounds`},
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

func TestLTL(t *testing.T) {
	for text, printed := range map[string]string{
		"G (request -> F reply)":      "G (request -> F reply)",
		"G p -> q":                    "(G p) -> q",
		"p & q U r | s":               "p & (q U r) | s",
		"p U q U r":                   "(p U q) U r",
		"!p U X q":                    "!p U X q",
		"G p U q":                     "(G p) U q",
		"p R q W r S s T u V v":       "((((p V q) W r) S s) T u) V v",
		"p U q UA r":                  "p U (q UA r)",
		"Y Z O H c = 0":               "Y Z O H c = 0",
		"F[0,20]p & G [3, 3] q":       "(F [0, 20] p) & (G [3, 3] q)",
		"p U [1, 2] O [0, 1] q":       "p U [1, 2] O [0, 1] q",
		"E[p & q U r] U A[p W r]":     "E[p & q U r] U A[p W r]",
		`G (fault -> EF c = 0 | "F")`: `G (fault -> (EF c = 0) | "F")`,
		"F ABF 0..3 EBF":              "F ABF 0..3 EBF",
		`"G"`:                         `"G"`,
	} {
		if f, err := formula.ParseLTL(text); err != nil || f.LTLString() != printed {
			t.Errorf("%s is read as %v, with the error %v", text, f, err)
		}
	}
}

func TestLTLErrors(t *testing.T) {
	for text, want := range map[string]string{
		"AG F p":         "1:4: F speaks of one path, so it cannot stand under AG",
		"F p UA q":       "1:1: F speaks of one path, so it cannot stand under UA",
		"E[(p U q) U r]": "1:6: U speaks of one path, so it cannot stand under E",
		"A[G p]":         "1:3: G speaks of one path",
		"F G":            `1:3: G is an operator and lacks an operand; a state of that name is written "G"`,
		"p & S":          "1:5: S is an operator and lacks an operand",
		"GF p":           "1:1: operators need a space between them: G F",
		"a until b":      "1:3: until is written U",
		"a and b":        "1:3: and is written &",
		"always a":       "1:1: always is written G",
		"G ◇ p":          "1:3: ◇ is written F",
		"[]<> p":         "1:1: [] is written G, and <> is written F",
		"g p":            "1:1: operators are written in capitals: G, not g",
		"p G q":          "1:3: expected an operator or the end",
		"X [0, 2] p":     "1:3: X takes no bounds",
		"F [3, 2] p":     "1:4: the lower bound 3 is above the upper bound 2",
		"F [0..2] p":     `1:5: expected "," between the bounds`,
		"F [-1, 2] p":    "1:4: expected a bound",
	} {
		if _, err := formula.ParseLTL(text); err == nil || !strings.HasPrefix(err.Error(), "formula:"+want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestLTLInASpecPointsToLTL(t *testing.T) {
	for _, text := range []string{"G p", "AG F [0, 2] p", "p U q", "p S q", "p V q", "H p", "GF p"} {
		if _, err := formula.Parse(text); err == nil || !strings.Contains(err.Error(), "`ltl` line") {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func randomTree(r *rand.Rand, depth int, ltl bool) *formula.Formula {
	names := []string{"p", "c", "A", "E", "U", "R", "G", "S", "BU", "EBF", "if", "mod", "7", "AG", "UA", "EU", "true", "ag", `a"b`, "a b"}
	op := formula.Op(r.IntN(int(formula.Unchecked)))
	if r.IntN(3) == 0 || op.IsLTL() && !ltl {
		op = formula.Not + formula.Op(r.IntN(5))
	}
	switch {
	case op == formula.True || op == formula.False:
		return &formula.Formula{Op: op}
	case op == formula.Test:
		return &formula.Formula{Op: op, Modulus: r.Int64N(3), Relation: formula.Relation(r.IntN(6)), Value: r.Int64N(9)}
	case depth == 0 || op == formula.Name || op == formula.Alias:
		return &formula.Formula{Op: formula.Name, Name: names[r.IntN(len(names))]}
	}
	ltl = ltl && (op.IsLTL() || !op.IsTemporal())
	f := &formula.Formula{Op: op, Left: randomTree(r, depth-1, ltl)}
	if op.Arity() == 2 {
		f.Right = randomTree(r, depth-1, ltl)
	}
	if op.IsBounded() {
		f.From = r.Int64N(3)
		f.To = f.From + r.Int64N(3)
	}
	return f
}

func checkRoundTrip(t *testing.T, f *formula.Formula) {
	t.Helper()
	if again, err := formula.ParseLTL(f.LTLString()); !reflect.DeepEqual(f, again) {
		t.Fatalf("%v is read back as %v, with the error %v", f, again, err)
	}
	if !f.Contains(formula.Op.IsLTL) && !reflect.DeepEqual(f, parse(t, f.String())) {
		t.Fatalf("%v is read back as %v", f, parse(t, f.String()))
	}
}

func TestPrintThenParse(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for i := range 10_000 {
		checkRoundTrip(t, randomTree(r, r.IntN(6), i%2 == 0))
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		"AG EF (idle & c = 0)", `E[a U "b ""c"""] <-> A(c W 3 < c mod 7)`, "¬p UA “q” UE GFA é → TRUE # x\n|| FGE A",
		"G (p -> F [0, 20] q S [1, 2] Y r) W ABF 0..6 E[p BU 1..2 q]",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, read := range []func(string) (*formula.Formula, error){formula.Parse, formula.ParseLTL} {
			if parsed, err := read(text); err == nil {
				checkRoundTrip(t, parsed)
			} else if !strings.HasPrefix(err.Error(), "formula:") {
				t.Errorf("the error has no position: %v", err)
			}
		}
	})
}
