package walk_test

import (
	"fmt"
	"slices"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/analysis/listed"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/oracle/random"
	"ocasmt/oca"
)

// space is that of a listed model. It has no synchronization operators, and counts its steps.
type space struct {
	*listed.Space
	steps *int
}

func (space) Synchronize(*budget.Meter, formula.Op, system.Region, system.Region, system.Region) (system.Region, bool) {
	panic("not needed")
}

func (s space) EX(meter *budget.Meter, a system.Region) system.Region {
	*s.steps++
	return s.Space.EX(meter, a)
}

func newWalk(m *oca.Model, opts walk.Options) (w *walk.Walk, steps *int) {
	steps = new(int)
	return walk.New(space{listed.New(nil, m), steps}, m, opts), steps
}

func model(t *testing.T, text string) *oca.Model {
	t.Helper()
	m, err := oca.Parse("test.oca", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func parse(t *testing.T, text string) *formula.Formula {
	t.Helper()
	f, err := formula.ParseLTL(text)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func set(w *walk.Walk, f *formula.Formula) system.Region {
	return w.List(nil, w.Spec(oca.Spec{Formula: f}))
}

func TestEqualSubformulasAreOneTerm(t *testing.T) {
	w, _ := newWalk(model(t, "a -> a"), walk.Options{})
	of := func(text string) *walk.Term { return w.Of(parse(t, text)) }
	if of("FA p") != of("true UA !!p") || of("GE !p").Left != of("FA p") || of("FA p") == of("FA q") || of("c = 1") == of("c % 2 = 1") {
		t.Error("terms are not shared exactly when they are equal")
	}
}

func TestCommonPropertiesNeedNoAutomaton(t *testing.T) {
	w, _ := newWalk(model(t, "a -> a"), walk.Options{})
	var usesTableau func(*walk.Plan) bool
	usesTableau = func(p *walk.Plan) bool { return p.Kind == walk.ByTableau || slices.ContainsFunc(p.Then, usesTableau) }
	for text, want := range map[string]bool{
		"G (p -> F q)": false, "G F p & G (p -> X (q U p))": false, "G (p -> F [0, 9] q)": false, "F G p": true, "G (p -> O q)": true,
	} {
		if usesTableau(w.Counterexample(parse(t, text))) != want {
			t.Errorf("%s: a tableau is used exactly when it should not be", text)
		}
	}
}

func TestAssumptionsBecomeConstraints(t *testing.T) {
	w, _ := newWalk(model(t, "a -> a"), walk.Options{})
	for text, want := range map[string]string{
		"G F p & (G F p -> G F q) -> G (p -> O q)": "[false true]",
		"F G p":                        "[false]",
		"F G p & G (p -> F q) -> F !q": "[true]",
		"(F G p | F G q) -> F q":       "[]",
		"G F X p -> F q":               "[]",
	} {
		var strong []bool
		for _, c := range w.Counterexample(parse(t, text)).Term.Constraints {
			strong = append(strong, c.Strong)
		}
		if got := fmt.Sprint(strong); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

// Under <->, the whole formula goes to the automaton as it is.
func TestRewritingLTLKeepsItsSet(t *testing.T) {
	proper := 0
	const models = 240
	for i := range uint64(models) {
		g := random.New(11, i, random.Options{Guards: true, DeadEnds: i%4 == 0, Shape: random.Dense})
		m := g.Model()
		m.Fairness = g.Fairness(int(i % 2))
		w, _ := newWalk(m, walk.Options{Prune: i%8 == 0})
		f := g.Formula(3, slices.Concat(random.Boolean, random.Future)...)
		if i%3 > 0 {
			outline := []string{"G F (%v) & (G F (%v) -> G F (%v))", "(F G (%v) | G F (%v) | !F G (%v))", "F G (%v) & !(G F (%v) & G F (%v))"}[i/3%3]
			f = parse(t, fmt.Sprintf(outline+" -> (%v)", g.Formula(0), g.Formula(0), g.Formula(0), g.Formula(1, random.Future...)))
		}
		got := set(w, f)
		if !got.Equal(set(w, &formula.Formula{Op: formula.Iff, Left: f, Right: &formula.Formula{Op: formula.True}})) {
			t.Fatalf("model %d: the sets of %v differ", i, f)
		}
		if !got.IsEmpty() && !got.Complement().IsEmpty() {
			proper++
		}
	}
	if proper < models/3 {
		t.Errorf("the test is too weak: %d proper sets", proper)
	}
}

func TestBoundedOperatorsSkipWholePeriods(t *testing.T) {
	m := model(t, "s -> t\nt -> a\na -> b\nb -> d\nd -> a")
	for bound := int64(1e15); bound < 1e15+3; bound++ {
		w, steps := newWalk(m, walk.Options{})
		got := set(w, parse(t, fmt.Sprintf("EBF %d..%[1]d (a | t)", bound)))
		if got[0].IsAll() != (bound%3 == 2) || got[2].IsAll() != (bound%3 == 0) || *steps > 20 {
			t.Errorf("%d: got %v in %d steps", bound, got, *steps)
		}
	}
}

func TestASpecHoldsWhereNoFairPathStarts(t *testing.T) {
	m := model(t, "a -> a -1\na -> b [c = 5]\nb -> b")
	for prune, want := range map[bool]bool{false: false, true: true} {
		w, _ := newWalk(m, walk.Options{Prune: prune})
		if got := set(w, parse(t, "false"))[0]; got.Has(4) != want || got.Has(5) {
			t.Errorf("pruning is %t, and the set %v", prune, got)
		}
		if !w.List(nil, w.Spec(oca.Spec{Logic: oca.Invariant, Formula: parse(t, "false")})).IsEmpty() {
			t.Error("an invariant heeds fairness")
		}
	}
}
