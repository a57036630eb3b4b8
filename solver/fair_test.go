package solver_test

import (
	"flag"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/oracle/brute"
	"ocasmt/internal/oracle/random"
	"ocasmt/oca"
	"ocasmt/solver"
)

var fairModels = flag.Uint64("fair-models", 60, "the number of random models with fairness")

// TestFairnessAndLTLMatchBruteForce compares the sets. It asks for evidence too, which the replay must accept.
func TestFairnessAndLTLMatchBruteForce(t *testing.T) {
	t.Parallel()
	var total tally
	var lassos, climbing int
	shapes := []random.Shape{random.Dense, random.Bands, random.Dense, random.Race, random.Hill, random.Clocked}
	for i := range *fairModels {
		g := random.New(40, i, random.Options{
			Guards: true, Updates: i%2 == 0, Resets: i%5 == 0, DeadEnds: i%4 == 0, Constant: []int{7, 20, 150}[i/7%3], Shape: shapes[i/2%6],
		})
		m, prune := g.Model(), i%8 == 0
		m.Fairness, m.Inits = g.Fairness(int(i/3%4)), nil
		for s := range m.States {
			m.Inits = append(m.Inits, oca.Init{State: (s + int(i)) % len(m.States), Value: big.NewInt([]int64{3, 40, 1e15}[i%3])})
		}
		m.Specs = []oca.Spec{
			{Name: "ctl", Formula: g.Rooted(random.CTL[i%12], 1, slices.Concat(random.Boolean, random.CTL)...)},
			{Name: "bounded", Formula: g.Rooted(random.Bounded[i/4%6], 1, slices.Concat(random.Boolean, random.CTL)...)},
			{Name: "ltl", Logic: oca.LTL, Formula: g.Formula(3, slices.Concat(random.Boolean, random.Future)...)},
			{Name: "past", Logic: oca.LTL, Formula: g.Formula(3, slices.Concat(random.Boolean, random.Future, random.Past)...)},
			{Name: "common", Logic: oca.LTL, Formula: g.LTL()},
		}
		if i%3 == 0 && g.Constant < 100 {
			m.Specs = append(m.Specs, oca.Spec{Name: "levels", Formula: g.Rooted(random.Sync[i/3%10], 0)})
		}
		s := subject{t: t, model: m}
		oracle := brute.New(m, brute.Options{Prune: prune})
		checker, err := solver.New(t.Context(), m, solver.Options{Engine: solver.Direct, Stutter: !prune, Prune: prune, Explain: true, Timeout: time.Minute})
		if err != nil {
			if !strings.Contains(err.Error(), "path starts from any") || oracle.Fair(t.Context()).SomewhereInitially() == brute.True {
				s.fatalf("model %d is refused: %v", i, err)
			}
			continue
		}
		for _, spec := range m.Specs {
			got, want := checker.Check(t.Context(), spec), oracle.EvalSpec(t.Context(), spec)
			if got.Verdict == solver.Unknown || got.Evidence.Missing != "" {
				s.fatalf("model %d: %s is %s (%s), with the evidence %+v", i, spec.Name, got.Verdict, got.Reason, got.Evidence)
			}
			total.agree(s, spec.Formula, got, want, oracle.Window())
			if e := got.Evidence; got.Verdict == solver.Fails && (spec.Logic == oca.LTL || spec.Name != "levels" && len(m.Fairness) > 0 && e.Path != nil) {
				if len(e.Loop) == 0 || len(e.Fair) != len(m.Fairness) {
					s.fatalf("model %d: %s has the evidence %+v", i, spec.Name, e)
				}
				if lassos++; gain(m, e.Loop) > 0 {
					climbing++
				}
			}
		}
	}
	if t.Logf("%+v; %d lassos, of which %d climb", total, lassos, climbing); total.conclusive < total.points*3/4 || lassos < 60 || climbing < 15 {
		t.Error("the test is too weak")
	}
}

func gain(m *oca.Model, loop []solver.Block) (sum int64) {
	for _, b := range loop {
		for _, i := range b.Transitions {
			if i >= 0 && m.Transitions[i].Reset {
				return 0
			} else if i >= 0 {
				sum += m.Transitions[i].Update * b.Times.Int64()
			}
		}
	}
	return sum
}

// TestKnownSets has the cases that random models seldom reach. Each names the set of the first state.
func TestKnownSets(t *testing.T) {
	var many strings.Builder
	for i := range 100 {
		fmt.Fprintf(&many, "a -> s%d +1\ns%[1]d -> a -2\nfair s%[1]d if c %% 2 = %d\nfair s%[1]d | c < 9\n", i, i%2)
	}
	for name, test := range map[string]struct{ model, want string }{
		"a descent is not fair":    {"a -> a -1\na -> b\nb -> b\nfair !b | c = 7\nspec s: !EG a", "true"},
		"a climb is fair":          {"a -> a +2\nfair c % 4 = 1\nspec s: false", "c % 2 = 0"},
		"a descent with exits":     {"a -> b -1\nb -> a\na -> d\nb -> d\nd -> d\nd -> a [c = 0 & c = 1] +1\nfair a | d\nfair b | d\nspec s: AF d", "true"},
		"level cycles in a band":   {"a -> b [c >= 100 & c < 1000000000000] +5\nb -> a [c < 1000000000000] -5\nb -> a -6\na -> a\nfair b\nspec s: false", "c < 100 | c >= 1000000000000"},
		"cycles up to a border":    {"a -> b [c >= 100] +5\nb -> a [c < 1000000000000] -5\nb -> d +1\nd -> a [c = 0]\nd -> d\na -> a\nfair b\nspec s: false", "c < 100 | c >= 999999999995"},
		"a long way to a reset":    {"a -> a -1\na -> a [=0] := 1000000000000\nfair c = 5\nfair c = 999999999999\nltl s: F G c > 0", "false"},
		"strong, by keeping out":   {"a -> a +1\na -> b -1\nb -> a -1\nfair c = 0 if b\nfair c > 50\nspec s: EG a", "true"},
		"strong, by coming back":   {"a -> a +1\na -> b -1\nb -> a -1\nfair c = 0 if b\nltl s: G F b -> G F c < 2", "true"},
		"strong, met at the start": {"a -> b\nb -> a +1\nfair c = 101 if c = 101\nspec s: AF false", "false"},
		"strong, in some turns":    {"a -> a +1\nfair c % 3 < 2 if c % 3 = 0\nspec s: AF false", "false"},
		"FGA reads unfair paths":   {"a -> a\na -> b\nb -> b\nfair b\nspec s: FGA b | !AF AG b", "false"},
		"GFE reads unfair paths":   {"a -> a\na -> b\nb -> b\nfair b\nspec s: GFE a & !EG EF a", "true"},
		"levels skip unfair parts": {"a -> b\na -> d\nb -> b\nd -> d\nfair b | c > 3\nspec s: FA b", "c <= 3"},
		"invariants ignore it":     {"a -> a\na -> b [c > 4]\nb -> b\nfair a\ninvariant s: a", "c <= 4"},
		"a long bound":             {"a -> a -1\na -> a [=0]\nspec s: ABF 0..60000 c = 0", "c <= 60000"},
		"a bound on a cycle":       {"a -> b\nb -> d\nd -> a\nltl s: F [1000000000000, 1000000000000] b", "true"},
		"a long bound in the past": {"a -> a +1\nltl s: G (c = 5000 -> O [0, 1000] c = 4000)", "c <= 4000 | c > 5000"},
		"many constraints":         {"init a 9\na -> a +1\n" + many.String() + "spec s: AG AF s7", "true"},
		"deep LTL":                 {"a -> a +1\nltl s: " + strings.Repeat("X (c >= 0 U ", 100) + "c = 200" + strings.Repeat(")", 100), "c <= 100"},
	} {
		t.Run(name, func(t *testing.T) {
			m, err := oca.Parse("test.oca", []byte(test.model+"\ninit a 101\ninit a 2\n"))
			if err != nil {
				t.Fatal(err)
			}
			want, err := formula.Parse(test.want)
			if err != nil {
				t.Fatal(err)
			}
			checker := newSubject(t, m, solver.Options{Engine: solver.Direct, Explain: true}).checker
			got := checker.Check(t.Context(), m.Specs[0])
			if got.Verdict == solver.Unknown || got.Evidence.Missing != "" {
				t.Fatalf("got %s (%s), with the evidence %+v", got.Verdict, got.Reason, got.Evidence)
			}
			if set := got.States[0]; !sets.Set(set).Equal(guard.Set(want)) {
				t.Errorf("got %s, want %s", set.Describe("c"), test.want)
			}
		})
	}
}

func TestNotes(t *testing.T) {
	for name, test := range map[string]struct{ model, want string }{
		"no fair path at all":    {"a -> a\na -> b -1\nb -> a -1\nfair b\nspec s: true", "test.oca:4:1: no fair path starts from any initial configuration"},
		"nor an infinite one":    {"a -> a -1\nspec s: true", "no infinite path starts from any initial configuration"},
		"invariants need none":   {"a -> a -1\ninvariant s: true", ""},
		"none from one start":    {"init a 0\ninit a 1\na -> a\nfair c > 0\nspec s: true", "from some initial configurations, such as (a, c = 0)"},
		"none from elsewhere":    {"a -> a\nb -> b\nfair a | c > 3\nspec s: true", "no fair path starts from b where c <= 3;"},
		"an unreached premise":   {"a -> a +2\nspec s: AG (c = 3 -> AF false)", "s holds vacuously: its premise `c = 3`"},
		"one off the fair paths": {"a -> a\na -> b\nb -> b\nfair a\nltl s: G a & G (b -> F a)", "`b` does not hold on any fair path"},
		"a premise that is met":  {"a -> a +2\nltl s: G (c = 4 -> X c = 6)", ""},
	} {
		m, err := oca.Parse("test.oca", []byte(test.model))
		if err != nil {
			t.Fatal(err)
		}
		results, err := solver.Check(t.Context(), m, solver.Options{Prune: true})
		got := fmt.Sprint(err)
		if err == nil {
			got = strings.Join(results[0].Notes, "\n")
		}
		if !strings.Contains(got, test.want) || test.want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", name, got, test.want)
		}
	}
}

func TestAReducedModelAnswersOnlyItsOwnSpecs(t *testing.T) {
	m, err := oca.Parse("test.oca", []byte("a -> a\nspec s: AG a"))
	if err != nil {
		t.Fatal(err)
	}
	m.Reduced = true
	checker := newSubject(t, m, solver.Options{}).checker
	own, other := checker.Check(t.Context(), m.Specs[0]), checker.Check(t.Context(), oca.Spec{Formula: m.Specs[0].Formula.Left})
	if own.Verdict != solver.Holds || other.Verdict != solver.Unknown {
		t.Errorf("got %s and %s", own.Verdict, other.Verdict)
	}
}
