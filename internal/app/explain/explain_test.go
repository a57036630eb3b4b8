package explain

import (
	"slices"
	"strings"
	"testing"

	"ocasmt/internal/check"
	"ocasmt/oca"
	"ocasmt/solver"
)

func evidenceFor(t *testing.T, spec string) (*oca.Model, *solver.Evidence) {
	t.Helper()
	m, err := oca.Parse("m.oca", []byte("init full 40\nfull -> full -4\nfull -> empty [=0]\nempty -> empty\nspec s: "+spec))
	if err != nil {
		t.Fatal(err)
	}
	checker, err := solver.New(t.Context(), m, solver.Options{Engine: solver.Direct, Explain: true, Nested: true})
	if err != nil {
		t.Fatal(err)
	}
	return m, checker.Check(t.Context(), m.Specs[0]).Evidence
}

func TestJSONHasTheOneRunOrBound(t *testing.T) {
	const run = `{"state":"full","counter":"40","path":[{"lines":[2],"times":"10"},{"lines":[3],"times":"1"}]}`
	for spec, want := range map[string]string{
		"EF empty":            run,
		"full & !AG full":     run,
		"FA empty":            `{"state":"full","counter":"40","path":[],"bound":"11"}`,
		"EF empty & EF c = 8": "",
		"full":                "",
		"full UE empty": `{"state":"full","counter":"40","path":[],"bound":"11","runs":[{"serves":[{"first":"0","step":"1","last":"10"}],` +
			`"path":[{"lines":[2],"times":"10"},{"lines":[3],"times":"1"}]}]}`,
	} {
		if got, missing := JSON(evidenceFor(t, spec)); string(got) != want || missing != "" {
			t.Errorf("%s: got %s, %q", spec, got, missing)
		}
	}
}

func TestAParagraphStartsWhereTheLastRunEnded(t *testing.T) {
	m, e := evidenceFor(t, "EF (c = 8 & EX c = 4)")
	told := Paragraphs(nil, check.Result{Result: solver.Result{Evidence: e}, Automaton: m})
	if len(told) != 2 || !strings.HasPrefix(told[0].Text, "In (full, c = 40), ") || !strings.HasPrefix(told[1].Text, "In (full, c = 8), ") {
		t.Errorf("got %+v", told)
	}
}

func TestWrapKeepsFormulasAndEquationsWhole(t *testing.T) {
	got, want := wrap("so `a U b` holds at n = 3", 6), []string{"so", "`a U b`", "holds", "at", "n = 3"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
