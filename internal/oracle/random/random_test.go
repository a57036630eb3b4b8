package random_test

import (
	"reflect"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/oracle/random"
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
	for op := range formula.FGE + 1 {
		if !seen[op] {
			t.Errorf("operator %d never came", op)
		}
	}
}
