package random_test

import (
	"reflect"
	"regexp"
	"strings"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/oracle/random"
	"ocasmt/oca"
)

func TestTheSeedDecides(t *testing.T) {
	generate := func(seed, stream uint64) []*formula.Formula {
		m := random.Mixed(seed, stream).NonTrivial(formula.UA, 1)
		formulas := []*formula.Formula{m.Specs[0].Formula}
		for _, transition := range m.Transitions {
			formulas = append(formulas, transition.Guard)
		}
		return formulas
	}
	if !reflect.DeepEqual(generate(1, 2), generate(1, 2)) {
		t.Error("one seed gave two models")
	}
	if reflect.DeepEqual(generate(1, 2), generate(2, 2)) || reflect.DeepEqual(generate(1, 2), generate(1, 3)) {
		t.Error("two seeds gave one model")
	}
}

func TestOptionsDecideWhatOccurs(t *testing.T) {
	for _, want := range []random.Options{{}, {Guards: true}, {Updates: true}, {Resets: true}} {
		var got random.Options
		g := random.New(1, 0, want)
		for range 100 {
			for _, transition := range g.Model().Transitions {
				got.Guards = got.Guards || transition.Guard != nil && transition.Guard.Modulus > 0
				got.Updates = got.Updates || !transition.Reset && transition.Update*transition.Update > 1
				got.Resets = got.Resets || transition.Reset
			}
		}
		if got != want {
			t.Errorf("%+v gave models with %+v", want, got)
		}
	}
}

func TestFormulasHaveEveryOperatorAndParse(t *testing.T) {
	g := random.New(1, 0, random.Options{Guards: true})
	seen := map[formula.Op]bool{formula.Alias: true}
	for i := range 1000 {
		f := g.Formula(i % 4)
		seen[f.Op] = true
		if _, err := g.Model().ParseFormula(f.String()); err != nil {
			t.Fatal(err)
		}
	}
	for range 1000 {
		for _, f := range []*formula.Formula{g.LTL(), g.Formula(2, random.Bounded...)} {
			f.Contains(func(op formula.Op) bool { seen[op] = true; return false })
			if _, err := g.Model().ParseLTL(f.String()); err != nil {
				t.Fatal(err)
			}
		}
	}
	for op := range formula.Unchecked {
		if !seen[op] {
			t.Errorf("operator %d never came", op)
		}
	}
}

func TestQuestionsAreVariedAndCanBeWritten(t *testing.T) {
	seen := map[string]bool{}
	for stream := range uint64(100) {
		q := random.NewQuestion(1, stream)
		var text strings.Builder
		if err := q.Model.WriteOCA(&text); err != nil {
			t.Fatal(err)
		}
		if _, err := oca.Parse("q.oca", []byte(text.String())); err != nil {
			t.Fatal(err)
		}
		for kind, has := range map[string]bool{
			"pruning": q.Prune, "many states": len(q.Model.States) > 40, "strong fairness": strings.Contains(text.String(), " if "),
			"LTL": strings.Contains(text.String(), "ltl "), "a large reset": regexp.MustCompile(`:= \d{4}`).MatchString(text.String()),
		} {
			seen[kind] = seen[kind] || has
		}
	}
	for kind, has := range seen {
		if !has {
			t.Errorf("no question has %s", kind)
		}
	}
}
