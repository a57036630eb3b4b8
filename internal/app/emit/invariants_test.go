package emit

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"ocasmt/internal/check"
	"ocasmt/internal/smt"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/text/source"
)

// TestVMTPropertiesFailWhenTheSpecsDo reads a file by its annotations alone, and unrolls it.
func TestVMTPropertiesFailWhenTheSpecsDo(t *testing.T) {
	solver, err := smt.Find("z3")
	if err != nil {
		t.Fatal(err)
	}
	const count = "MODULE main IVAR i : 1..2; VAR n : integer; m : integer; e : {a, b}; x : 0..3; INIT n = 0 ASSIGN next(n) := n + i; e := n < 3 ? a : b; "
	const never, deepest = -1, 5
	for text, want := range map[string]int{
		"INVARSPEC n >= 0":                          never,
		"INVARSPEC e = a":                           2,
		"INVARSPEC next(n) > n":                     never,
		"INVARSPEC n + i < 5":                       3,
		"x := n; INVARSPEC n >= 0":                  2,
		"init(x) := n - 1; INVARSPEC n >= 0":        0,
		"x := n mod 4; INVARSPEC 6 / (n - 1) != 99": 1,
	} {
		s := elaborate.File(nil, &source.File{Name: "two\n(lines.smv", Text: count + text}, elaborate.Options{})
		vmt := NewInvariants(nil, s, check.Options{}).VMT(s.Specs)
		annotated := func(annotation string) string {
			return regexp.MustCompile(`\(! (.*) ` + annotation + `\)\)`).FindStringSubmatch(vmt)[1]
		}
		at := func(text string, k int) string {
			return strings.NewReplacer("_0", fmt.Sprint("_0@", k), "_1", fmt.Sprint("_1@", k)).Replace(text)
		}
		var script strings.Builder
		for k := range deepest + 1 {
			script.WriteString(at(strings.Join(regexp.MustCompile(`(?m)^\(declare-fun .*`).FindAllString(vmt, -1), "\n"), k))
			if k == 0 {
				script.WriteString("(assert " + at(annotated(":init true"), 0) + ")")
			} else {
				script.WriteString("(assert " + at(annotated(":trans true"), k-1) + ")")
				for _, pair := range regexp.MustCompile(`\(! (\S+) :next (\w+)`).FindAllStringSubmatch(vmt, -1) {
					script.WriteString("(assert (= " + at(pair[1], k) + " " + at(pair[2], k-1) + "))")
				}
			}
			script.WriteString("(push)(assert (not " + at(annotated(":invar-property 0"), k) + "))(check-sat)(pop)")
		}
		answers, err := solver.Run(nil, script.String())
		got := slices.IndexFunc(answers, func(e smt.Expr) bool { return e.Atom == "sat" })
		if _, unread := smt.Parse(vmt); err != nil || unread != nil || got != want {
			t.Errorf("%s: it first fails at depth %d, not %d (%v, %v):\n%s", text, got, want, err, unread, vmt)
		}
	}
}
