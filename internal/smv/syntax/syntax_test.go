package syntax_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/smvtest"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/text/source"
)

// parse reads a model, and counts the problems of its specs as errors.
func parse(ctx context.Context, text string) (file *syntax.File, err error) {
	err = budget.Run(ctx, 0, func(meter *budget.Meter) {
		file = syntax.Parse(meter, &source.File{Name: "m.smv", Text: text})
		var log syntax.Log
		for _, spec := range file.Modules[0].Specs {
			if spec.Problem != nil {
				log.Try(func() { budget.Stop(spec.Problem) })
			}
		}
		log.Check()
	})
	return file, err
}

// body returns the first spec of a main module with the given text.
func body(t *testing.T, text string) *syntax.Expr {
	t.Helper()
	file, err := parse(t.Context(), "MODULE main\n"+text)
	if err != nil {
		t.Fatal(err)
	}
	return file.Modules[0].Specs[0].Body
}

// tree writes e in prefix notation.
func tree(e *syntax.Expr) string {
	if len(e.Args) == 0 || e.Kind == syntax.Dot {
		return e.String()
	}
	parts := []string{e.Text + map[syntax.Kind]string{syntax.Case: "case", syntax.Set: "set", syntax.Index: "index", syntax.Bits: "bits"}[e.Kind]}
	if e.Steps != nil {
		parts[0] += fmt.Sprintf("[%s,%s]", e.Steps.From, e.Steps.To)
	}
	for _, arg := range e.Args {
		parts = append(parts, tree(arg))
	}
	return "(" + strings.Join(parts, " ") + ")"
}

func TestErrors(t *testing.T) {
	for _, c := range smvtest.Cases(t, "testdata/errors.txt") {
		t.Run(c.Name, func(t *testing.T) {
			_, err := parse(t.Context(), c.Text)
			c.CheckErrors(t, err)
		})
	}
}

func TestTrees(t *testing.T) {
	for text, want := range map[string]string{
		// Each level of precedence against the next, on both sides.
		"SPEC a -> b <-> c -> d":           "(-> a (-> (<-> b c) d))",
		"SPEC a <-> b ? c : d <-> e":       "(<-> (<-> a (case b c d)) e)",
		"SPEC a | b ? c -> d : e ? f : g":  "(case (| a b) (-> c d) (case e f g))",
		"SPEC a | b | c xor d & e xnor f":  "(xnor (xor (| a b c) (& d e)) f)",
		"SPEC a = b & c < d != e":          "(& (= a b) (!= (< c d) e))",
		"SPEC a in b = c in d union e":     "(= (in a b) (in c (union d e)))",
		"SPEC a union -1..2 union {b, c}":  "(union (union a (.. (- 1) 2)) (set b c))",
		"SPEC a + b << c - d >> e":         "(>> (<< (+ a b) (- c d)) e)",
		"SPEC a - b + c * d mod e / f":     "(+ (- a b) (/ (mod (* c d) e) f))",
		"SPEC a :: b * -c :: !d[1:0]":      "(* (:: a b) (:: (- c) (! (bits d 1 0))))",
		"SPEC !a = b.c[d][0]":              "(= (! a) (index (index b.c d) 0))",
		"SPEC AG a = b -> !EX c & d":       "(-> (AG (= a b)) (& (! (EX c)) d))",
		"SPEC EX a UA b UE c & d":          "(& (UA (EX a) (UE b c)) d)",
		"SPEC A[a -> b BU 1..n c | d]":     "(A[1,n] (-> a b) (| c d))",
		"SPEC EBF +0..+1 a":                "(EBF[+0,+1] a)",
		"LTLSPEC a & b U c V d | e":        "(| (& a (V (U b c) d)) e)",
		"LTLSPEC G a = b U !X c":           "(U (G (= a b)) (! (X c)))",
		"LTLSPEC F [1, 2] a S [0, n] b":    "(S[0,n] (F[1,2] a) b)",
		"LTLSPEC a U E[b U c] U d":         "(U (U a (E b c)) d)",
		"SPEC a == b && c % 2 ≠ −1 ∨ ¬d":   "(| (& (= a b) (!= (mod c 2) (- 1))) (! d))",
		"SPEC a.01 = b.00 . 010":           "(= a.1 b.0 . 10)",
		"SPEC a-1 - b$#->c":                "(-> (- a-1 b$#) c)",
		"SPEC a /-- & b\n--/ & -- c\n d":   "(& a d)",
		"SPEC a &\n# 7 \"m.smv\" 2\nb":     "(& a b)",
		"SPEC \"a -- b\" & PRED & MIRROR":  "(& \"a -- b\" PRED MIRROR)",
		"VAR FA : {UA}; SPEC FA = UA":      "(= FA UA)",
		"SPEC GA.on & FA GA.on":            "(& GA.on (FA GA.on))",
		"VAR G : boolean; LTLSPEC G G U G": "(U (G G) G)",
	} {
		e := body(t, text)
		if got := tree(e); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
		// The parentheses that Grouped adds must not change the tree.
		head := text[:strings.Index(text, "SPEC ")+len("SPEC ")]
		if got := tree(body(t, head+e.Grouped())); got != want {
			t.Errorf("%s: got %s, want %s", e.Grouped(), got, want)
		}
	}
}

func TestWordConstants(t *testing.T) {
	for text, want := range map[string]string{
		"0b_0101": "false 4 5", "0sO_17": "true 6 15", "0uH_f_F": "false 8 255", "0sd4_8": "true 4 8", "0h5_0f": "false 5 15",
		"0ud70_590295810358705651712": "false 70 590295810358705651712",
	} {
		w := body(t, "SPEC "+text).Word
		if got := fmt.Sprint(w.Signed, w.Width, w.Bits); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestDeepNestingIsRefused(t *testing.T) {
	for _, unit := range []string{"(", "!", "- ", "EX ", "!EX ", "a -> ", "a + ", "a ? b : ", "a UA ", "a[", "{"} {
		_, err := parse(t.Context(), "MODULE main SPEC "+strings.Repeat(unit, 10_002)+"a")
		if located := new(source.Error); !errors.As(err, &located) || !strings.Contains(located.Message, "nested more deeply") {
			t.Errorf("%q: got %v", unit, err)
		}
	}
}

func TestLineMarkersGiveThePlace(t *testing.T) {
	for text, want := range map[string]string{
		"# 41 \"valve.smv\"\nVAR\n;":                           "valve.smv:42:1",
		"VAR ;\n# 41 \"valve.smv\"\n":                          "m.smv:2:5",
		"# 1 \"a.h\" 1\n\n# 7 \"b.smv\" 2\nVAR ;":              "b.smv:7:5",
		"# 1 \"a.h\"\n#line 9\nVAR ;":                          "a.h:9:5",
		"/--\n# 20 \"dir\\\\a b.smv\"\n--/ VAR ;":              `dir\a b.smv:20:9`,
		"# 3 \"a\\033b\"\nVAR ;":                               "a\uFFFDb:3:5",
		"# 99999999999999999999 \"a\"\n# 5 apples\nVAR ;":      "m.smv:4:5",
		"# 30 \"a\"\nPSLSPEC always\n# 50 \"b\"\n  until! x ;": "b:50:3",
	} {
		if _, err := parse(t.Context(), "MODULE main\n"+text); err == nil || !strings.HasPrefix(err.Error(), want+":") {
			t.Errorf("%q: got %v, want an error at %s", text, err, want)
		}
	}
}

func TestTextThatACommentHidesGetsANote(t *testing.T) {
	for text, want := range map[string]string{
		"SPEC a -- fine\rSPEC b\n":            "m.smv:2:16",
		"SPEC a -- one\r-- two\r  SPEC b":     "m.smv:2:24",
		"# 5 \"a\"\nSPEC a -- fine\u2028& b":  "a:5:16",
		"SPEC a -- one\r\nSPEC b\r-- two\r\r": "",
		"SPEC \"--\"\r& b /-- x\ry --/":       "",
	} {
		decoded, err := source.Decode("m.smv", []byte("MODULE main\n"+text))
		if err != nil {
			t.Fatal(err)
		}
		file, err := parse(t.Context(), decoded.Text)
		if err != nil {
			t.Fatal(err)
		}
		if got, _, _ := strings.Cut(strings.Join(file.Notes, ""), ": this text is not read"); got != want || len(file.Notes) > 1 {
			t.Errorf("%q: got %q, want a note at %q", text, file.Notes, want)
		}
	}
}
