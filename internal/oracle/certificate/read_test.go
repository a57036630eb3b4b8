package certificate

import (
	"errors"
	"strings"
	"testing"

	"ocasmt/internal/base/budget"
)

// sample has the functions set1, stage1, rank1, claim and live, in that order and each on a line, after the logic.
var sample = proof{model: down, spec: "EF c = 0", answer: "true", bodies: bodies{Rank: "(+ v 7)"}}

func TestReadRejects(t *testing.T) {
	problem, text, _ := sample.write(nil)
	rank := func(body string) string { return strings.Replace(text, "(+ v 7)", body, 1) }
	for _, c := range []struct{ text, message string }{
		{"", "line 1: expected (set-logic ALL)"},
		{text + "(assert false)", `line 7: a witness may only have define-fun, not "assert"`},
		{text + "(push 1) (pop 1) (assert false)", `not "assert"`},
		{text + "; a lone CR ends a comment\r(assert false)", `not "assert"`},
		{text + "(declare-const x Int)", `not "declare-const"`},
		{text + "(set-option :print-success true)", `not "set-option"`},
		{text + "(pop 1)", `not "pop"`},
		{text + "(push 1) (push 1) (pop 1)", "ends within its obligations"},
		{text + "(define-fun mod ((v Int)) Int 0)", `"mod" is no function of this model and spec`},
		{text + "(define-fun |rank1 s| ((v Int)) Int 0)", "|rank1 s| is defined twice"},
		{strings.Replace(text, "define-fun", "define-fun-rec", 1), `not "define-fun-rec"`},
		{strings.Replace(text, "(define-fun |live", ";", 1), "|live s| is not defined"},
		{strings.Replace(text, "(v Int)", "(v Real)", 1), `expected ((v Int)) Bool, not "Real"`},
		{rank("(|rank1 s| v)"), "line 4: \"|rank1 s|\" is not a linear operator or an earlier function"},
		{rank("(ite (|live s| v) 0 1)"), `"|live s|" is not`},
		{rank("(|stage1 s| v v)"), "does not take these arguments"},
		{rank("(|stage1 s|)"), "does not take these arguments"},
		{rank("(* v v)"), `"*" is not`},
		{rank("(mod v 0)"), `"mod" is not`},
		{rank("(div 1 v)"), `"div" is not`},
		{rank("(ite true 1 false)"), `"ite" is not`},
		{rank("(let ((x 1)) x)"), `expected a term, not "x"`},
		{rank("(5 v)"), `"5" is not`},
		{rank("true"), "must be of sort Int"},
		{rank("k"), `expected a term, not "k"`},
		{rank("007"), `expected a term, not "007"`},
		{rank("-1"), `expected a term, not "-1"`},
		{rank("1.5"), `expected a term, not "1.5"`},
		{rank(strings.Repeat("9", mostDigits+1)), "expected a term"},
		{rank("v v"), `expected ), not "v"`},
		{rank(strings.Repeat("(- ", 1_000_000)), "nested 10000 deep"},
		{strings.Replace(rank("(+"+strings.Repeat(" (|stage1 s| v)", 3000)+")"), "Int 0", "Int (+"+strings.Repeat(" v", 3000)+")", 1), "5000000 terms"},
	} {
		err := budget.Catch(func() { problem.Read(c.text) })
		if !errors.Is(err, ErrRejected) || !strings.Contains(err.Error(), c.message) {
			t.Errorf("got %v, want %s", err, c.message)
		}
	}
}

func TestSolverGetsOnlyTheDefinitions(t *testing.T) {
	problem, text, _ := sample.write(nil)
	loose := strings.Replace(text, "(+ v 7))\n", "( +\tv ; (assert false)\r\n 7))(push 1) (assert false) (push 1) (pop 1) (pop 1)", 1)
	if got := Logic + problem.Read(loose).definitions; got != text {
		t.Errorf("got\n%s\nwant\n%s", got, text)
	}
}

// FuzzRead checks that a file is rejected, or else comes down to one well-formed definition of each function.
func FuzzRead(f *testing.F) {
	p := proof{model: down, spec: "c > 1 UE c = 0", answer: "c % 3 = 1 | !(c < 2)", bodies: bodies{
		Sure: "(and (|set1 s| (+ v 1)) (distinct j (* (- 2) k)))", Gap: "(ite (|sure1 s| v 0 k) (div k 2) (- k 1))",
	}}
	problem, text, _ := p.write(nil)
	f.Add(text)
	f.Add(text + "; obligations\n(push 1) (declare-const v Int) (push 1) (assert (|live s| v)) (check-sat) (pop 1) (pop 1)")
	f.Fuzz(func(t *testing.T, input string) {
		var w *Witness
		if err := budget.Catch(func() { w = problem.Read(input) }); errors.Is(err, ErrRejected) {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		if again := problem.Read(Logic + w.definitions); again.definitions != w.definitions {
			t.Errorf("%q is read again as %q", w.definitions, again.definitions)
		}
		commands, depth := 0, 0
		for i, c := range w.definitions {
			if c == '(' && depth == 0 && strings.HasPrefix(w.definitions[i:], "(define-fun |") {
				commands++
			} else if c != '\n' && depth == 0 || c == ';' || c == '"' {
				t.Fatalf("there is more than definitions in %q", w.definitions)
			}
			depth += map[rune]int{'(': 1, ')': -1}[c]
		}
		if depth != 0 || commands != strings.Count(text, "define-fun") {
			t.Errorf("%d functions are defined in %q", commands, w.definitions)
		}
	})
}
