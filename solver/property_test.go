package solver_test

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/oracle/brute"
	"ocasmt/internal/oracle/random"
	"ocasmt/oca"
	"ocasmt/solver"
)

// subject is a generated model with a checker. A failure prints the model.
type subject struct {
	t       *testing.T
	model   *oca.Model
	checker *solver.Checker
}

func newSubject(t *testing.T, m *oca.Model, opts solver.Options) subject {
	t.Helper()
	opts.Stutter, opts.Timeout = true, 2*time.Minute
	checker, err := solver.New(t.Context(), m, opts)
	if err != nil {
		t.Fatal(err)
	}
	return subject{t, m, checker}
}

func (s subject) fatalf(format string, args ...any) {
	s.t.Helper()
	var text strings.Builder
	if err := s.model.WriteOCA(&text); err != nil {
		s.t.Error(err)
	}
	s.t.Fatalf("%s, in\n%s", fmt.Sprintf(format, args...), &text)
}

func (s subject) check(f *formula.Formula) solver.Result {
	s.t.Helper()
	result := s.checker.Check(s.t.Context(), oca.Spec{Name: "f", Formula: f})
	if result.Verdict == solver.Unknown {
		s.fatalf("%v is unknown (%s)", f, result.Reason)
	}
	return result
}

// subset reports whether f implies g in every configuration.
func (s subject) subset(f, g *formula.Formula) bool {
	s.t.Helper()
	larger := s.check(g).States
	for state, set := range s.check(f).States {
		if !sets.Set(set).SubsetOf(sets.Set(larger[state])) {
			return false
		}
	}
	return true
}

func TestEnginesMatchBruteForce(t *testing.T) {
	ctl := slices.Concat(random.Boolean, random.CTL)
	levels := []formula.Op{formula.UA, formula.FA, formula.GE, formula.GFA, formula.FGE}
	tests := []struct {
		name          string
		engine        solver.Engine
		models, depth int
		roots, inner  []formula.Op
	}{
		{"CTL", solver.Direct, 240, 2, random.CTL[2:], ctl},
		{"UA and its kin", solver.Direct, 80, 0, levels, nil},
		{"UE", solver.Direct, 20, 0, []formula.Op{formula.UE}, nil},
		{"nested", solver.Direct, 40, 2, slices.Concat(random.Sync, random.CTL), nil},
		{"SMT", solver.SMT, 5, 0, levels, nil},
	}
	for seed, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			var total tally
			for i := range test.models {
				m := random.Mixed(uint64(seed), uint64(i)).NonTrivial(test.roots[i%len(test.roots)], test.depth, test.inner...)
				total.compare(newSubject(t, m, solver.Options{Engine: test.engine}), 40)
			}
			if total.conclusive < total.points*9/10 || total.periodic < test.models/4 {
				t.Errorf("the test is too weak: %+v in %d models", total, test.models)
			}
		})
	}
}

// The engines skip over the long stretches between constants, which small constants would not test.
func TestLargeConstantsMatchBruteForce(t *testing.T) {
	t.Parallel()
	var total tally
	for i := range 120 {
		g := random.New(30, uint64(i), random.Options{Guards: true, Updates: i%2 == 0, Resets: i%3 == 0, DeadEnds: i%5 == 0, Constant: 600})
		m, f := g.Model(), g.Formula(3, slices.Concat(random.Boolean, random.CTL)...)
		if i%12 == 11 {
			f = g.Rooted(formula.UA, 0)
		}
		m.Specs = []oca.Spec{{Name: "f", Formula: f}}
		total.compare(newSubject(t, m, solver.Options{Engine: solver.Direct}), 700)
	}
	if total.conclusive < total.points*9/10 {
		t.Errorf("the test is too weak: %+v", total)
	}
}

type tally struct{ points, conclusive, periodic int }

func (total *tally) compare(s subject, window int64) {
	s.t.Helper()
	f, init := s.model.Specs[0].Formula, s.model.Inits[0]
	got, want := s.check(f), brute.New(s.model, brute.Options{Window: window}).Eval(s.t.Context(), f)
	if brute.Of(got.Verdict == solver.Holds)*want.At(init.State, init.Value.Int64()) == brute.False {
		s.fatalf("the verdict is %q", got.Verdict)
	}
	total.agree(s, f, got, want, window)
}

func (total *tally) agree(s subject, f *formula.Formula, got solver.Result, want brute.Table, window int64) {
	s.t.Helper()
	var period int64
	for state, set := range got.States {
		period = max(period, set.Period())
		for v := range window {
			total.points++
			if want.At(state, v) != brute.Open {
				total.conclusive++
			}
			for _, v := range []int64{v, 1<<60 + v} {
				if brute.Of(set.Contains(big.NewInt(v)))*want.At(state, v) == brute.False {
					s.fatalf("%v at %s:%d is %v, but the engine says otherwise", f, s.model.States[state].Name, v, want.At(state, v))
				}
			}
		}
	}
	if period > 1 {
		total.periodic++
	}
}

func TestBriefGivesTheSameVerdict(t *testing.T) {
	t.Parallel()
	verdicts := map[solver.Verdict]int{}
	// Brief changes only what the SMT engine asks, and only for these operators.
	roots := []formula.Op{formula.UA, formula.FA, formula.GE, formula.GFA, formula.FGE}
	for i := range 15 {
		m := random.Mixed(10, uint64(i)).NonTrivial(roots[i%len(roots)], 0)
		full := newSubject(t, m, solver.Options{Engine: solver.Direct}).check(m.Specs[0].Formula)
		brief := newSubject(t, m, solver.Options{Engine: solver.SMT, Brief: true})
		if got := brief.check(m.Specs[0].Formula); got.Verdict != full.Verdict || got.Engine != solver.SMT {
			brief.fatalf("the brief verdict is %q by %s, and the full one %q", got.Verdict, got.Engine, full.Verdict)
		}
		verdicts[full.Verdict]++
	}
	if min(verdicts[solver.Holds], verdicts[solver.Fails]) < 3 {
		t.Errorf("the test is too weak: %v", verdicts)
	}
}

// TestLaws checks inclusions both ways: one that is a law must always hold, and any other must fail somewhere.
func TestLaws(t *testing.T) {
	const (
		equal = iota
		strictSubset
		strictSuperset
	)
	laws := []struct {
		left     string
		relation int
		right    string
		// root is the operator for which the models are chosen.
		root formula.Op
	}{
		{"true UE b", equal, "EF b", formula.FA},
		// FGA and GFE are computed in CTL. Here the engines for levels must find the same.
		{"FGA b", equal, "FA AG b", formula.FA},
		{"GFE b", equal, "GE EF b", formula.FA},
		{"FGA b", strictSubset, "GFA b", formula.FA},
		{"FGE b", strictSubset, "GFE b", formula.FA},
		{"a UA b", strictSubset, "A[a U b]", formula.UA},
		{"E[a U b]", strictSubset, "a UE b", formula.UE},
		{"a UE b", strictSubset, "b | a & EF b", formula.UE},
		{"FA FA b", strictSuperset, "FA b", formula.FA},
		{"b | AX FA b", strictSuperset, "FA b", formula.FA},
		{"AG FA b", strictSuperset, "GFA b", formula.FA},
	}
	for _, law := range laws {
		t.Run(law.left+" and "+law.right, func(t *testing.T) {
			t.Parallel()
			subset, superset := true, true
			for i := range uint64(8) {
				m := random.Mixed(20, i).NonTrivial(law.root, 0)
				a, b := m.Specs[0].Formula.Left, m.Specs[0].Formula.Right
				if b == nil {
					b = a
				}
				s, left, right := newSubject(t, m, solver.Options{Engine: solver.Direct}), instance(t, law.left, a, b), instance(t, law.right, a, b)
				subset, superset = subset && s.subset(left, right), superset && s.subset(right, left)
				if !subset && law.relation != strictSuperset || !superset && law.relation != strictSubset {
					s.fatalf("the law fails for %v and %v", left, right)
				}
			}
			if subset && superset && law.relation != equal {
				t.Error("no model tells the two apart")
			}
		})
	}
}

// instance parses a formula and puts a and b in for their names.
func instance(t *testing.T, text string, a, b *formula.Formula) *formula.Formula {
	t.Helper()
	f, err := formula.Parse(strings.NewReplacer("a", fmt.Sprintf("(%v)", a), "b", fmt.Sprintf("(%v)", b)).Replace(text))
	if err != nil {
		t.Fatal(err)
	}
	return f
}
