package crosscheck

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/oca/periodic"
	"ocasmt/solver"
)

const race = `state t0: tick
init go 6
go -> fast
go -> slow
fast -> fast [>0] -1
fast -> t0 [=0]
slow -> wait [>0] -1
wait -> slow
slow -> t0 [=0]
t0 -> t1
t1 -> t2
t2 -> t0
spec together: EX FA tick
spec again: FA tick
`

func parse(t *testing.T, text string) *oca.Model {
	t.Helper()
	m, err := oca.Parse("test.oca", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func generated(t *testing.T, count int) Campaign {
	return Campaign{Count: count, Jobs: 2, Folder: t.TempDir(), Subject: func(_ context.Context, i int) (Subject, error) {
		return Generate(1, i), nil
	}}
}

// quick leaves out the judges that need a solver.
var quick = []Judge{Prover, SMT, Certificate}

func only(t *testing.T, text string) Campaign {
	return Campaign{Count: 1, Folder: t.TempDir(), Subject: func(context.Context, int) (Subject, error) {
		return Subject{Model: parse(t, text), Stutter: true}, nil
	}}
}

func summarize(t *testing.T, p Panel, c Campaign) (summary Summary, reports []Report) {
	t.Helper()
	err := p.Run(t.Context(), c, func(r Report) error {
		summary.Add(r)
		reports = append(reports, r)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return summary, reports
}

// breaking returns a tamper function that changes one engine's set in each state.
func breaking(broken Judge, change func(sets.Set) sets.Set) func(Judge, *solver.Result) {
	return func(engine Judge, r *solver.Result) {
		for s := range r.States {
			if engine == broken {
				r.States[s] = periodic.Set(change(sets.Set(r.States[s])))
			}
		}
	}
}

func TestSeededSliceAgrees(t *testing.T) {
	t.Parallel()
	summary, reports := summarize(t, Panel{Options: solver.Options{Timeout: time.Second}}, generated(t, 10))
	for i, r := range reports {
		if r.Outcome() == Disagree || r.Model.File != Generate(1, i).Model.File {
			t.Errorf("report %d is %v", i, r)
		}
	}
	if summary.Models != 10 || summary.Periodic < 3 || summary.Decided[SMT] == 0 || summary.Conclusive < summary.Points/2 {
		t.Errorf("the slice is too weak: %v", summary)
	}
}

func TestBrokenEngineIsCaughtShrunkAndSaved(t *testing.T) {
	t.Parallel()
	// This engine is right unless an answer has a real period.
	broken := Panel{Without: quick, tamper: breaking(Direct, func(s sets.Set) sets.Set {
		if s.Period() > 1 {
			return s.Shift(1)
		}
		return s
	})}
	summary, reports := summarize(t, broken, generated(t, 1))
	if summary.Disagree == 0 || summary.Disagree != summary.Periodic {
		t.Fatal(summary)
	}
	r := reports[slices.IndexFunc(reports, func(r Report) bool { return r.Outcome() == Disagree })]
	if !strings.Contains(r.String(), "brute force says") || !strings.Contains(r.String(), r.Saved) {
		t.Errorf("the report does not show the disagreement:\n%v", r)
	}
	text, err := os.ReadFile(r.Saved)
	if err != nil {
		t.Fatal(err)
	}
	small := parse(t, string(text))
	if len(small.Transitions) > min(6, len(r.Model.Transitions)/2) {
		t.Errorf("%d transitions shrank only to\n%s", len(r.Model.Transitions), text)
	}
	again := only(t, string(text))
	if summary, _ := summarize(t, broken, again); summary.Disagree != 1 {
		t.Errorf("the saved model does not show the fault:\n%s", text)
	}
	if summary, _ := summarize(t, Panel{Without: quick}, again); summary.Agree != 1 {
		t.Errorf("the saved model troubles the sound engine too:\n%s", text)
	}
}

func TestEnginesAreComparedBeyondBruteForce(t *testing.T) {
	t.Parallel()
	const far = 3_000_000_000
	p := Panel{tamper: breaking(SMT, func(s sets.Set) sets.Set { return s.Minus(sets.Single(far)) })}
	comparisons, err := p.Compare(t.Context(), Subject{Model: parse(t, race)})
	if err != nil || len(comparisons) != 2 {
		t.Fatalf("want FA tick once, and EX FA tick; got %v, %v", comparisons, err)
	}
	if got, want := comparisons[0].Difference.Text, "at 3000000000: direct says true, reversed says true, smt says false"; !strings.Contains(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := comparisons[1].Outcome(); got != Agree {
		t.Errorf("EX FA tick: %s", got)
	}
}

func TestUnknownIsNotAgreement(t *testing.T) {
	t.Parallel()
	for _, silent := range []Judge{Direct, SMT} {
		p := Panel{tamper: func(engine Judge, r *solver.Result) {
			if engine == silent {
				*r = solver.Result{Verdict: solver.Unknown, Reason: "no idea"}
			}
		}}
		summary, reports := summarize(t, p, only(t, race))
		if summary.Unknown != 1 || summary.Agree != 0 || summary.Decided[Direct]+summary.Decided[SMT] != 1 {
			t.Errorf("%s: %v", silent, summary)
		}
		if want := "is unknown to " + string(silent) + ": no idea"; !strings.Contains(reports[0].String(), want) {
			t.Errorf("%q is not in\n%v", want, reports[0])
		}
	}
}

func TestRunStopsWithItsContext(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := Panel{Without: quick}.Run(ctx, generated(t, 1_000_000), func(Report) error {
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAFailedSelfCheckIsADisagreement(t *testing.T) {
	internal := budget.ErrInternal.Error() + ": the run does not replay"
	for _, r := range []solver.Result{
		{Verdict: solver.Unknown, Reason: internal},
		{Verdict: solver.Holds, Evidence: &solver.Evidence{Because: []*solver.Evidence{{}, {Missing: internal}}}},
	} {
		c := Comparison{Answers: map[Judge]Answer{Direct: answerOf(r)}}
		if c.compareVerdicts(); c.Outcome() != Disagree {
			t.Errorf("%+v: %s", r, c.Outcome())
		}
	}
}

func TestAWrongVerdictBesideRightSetsIsCaught(t *testing.T) {
	t.Parallel()
	p := Panel{Without: quick, tamper: func(_ Judge, r *solver.Result) { r.Verdict = solver.Fails }}
	if _, reports := summarize(t, p, only(t, race)); !strings.Contains(reports[0].String(), "on the verdict: direct says false, brute force says true") {
		t.Errorf("got\n%v", reports[0])
	}
}

// The lanes start at values of their own. An engine that errs only beyond such a reset must not get a plain "agree".
func TestLargeResetsAreCheckedOrSaidToBeUnconfirmed(t *testing.T) {
	t.Parallel()
	timers := func(fast string) Campaign {
		return only(t, strings.Replace(race, "go -> fast\ngo -> slow", "go -> fast := "+fast+"\ngo -> slow := 64", 1))
	}
	wrongAtTheStart := Panel{Without: quick, tamper: func(_ Judge, r *solver.Result) {
		if len(r.States) > 1 {
			r.States[1] = periodic.Set(sets.Set(r.States[1]).Complement())
		}
	}}
	if summary, reports := summarize(t, wrongAtTheStart, timers("100")); summary.Disagree != 1 {
		t.Errorf("got\n%v", reports[0])
	}
	summary, reports := summarize(t, Panel{Without: quick}, timers("20000"))
	if summary.Unconfirmed != 1 || !strings.Contains(reports[0].String(), "FA tick is unconfirmed") {
		t.Errorf("got\n%v%v", reports[0], summary)
	}
}

func TestACertificateSeesBeyondBruteForce(t *testing.T) {
	t.Parallel()
	p := Panel{Without: []Judge{SMT}, tamper: breaking(Direct, func(s sets.Set) sets.Set { return s.Minus(sets.Single(3_000_000_000)) })}
	comparisons, err := p.Compare(t.Context(), Subject{Model: parse(t, race)})
	if err != nil || !strings.Contains(comparisons[0].remarks(), "at 3000000000: direct says false, reversed says true, certificate says true") {
		t.Errorf("got %v, %v", comparisons, err)
	}
}

// A method that is wrong must not hide behind one that is quicker.
func TestBothEndsOfARaceAreCompared(t *testing.T) {
	t.Parallel()
	p := Panel{Without: quick, tamper: breaking(Reversed, sets.Set.Complement)}
	comparisons, err := p.Compare(t.Context(), Subject{Model: parse(t, race+"spec plain: AF tick")})
	if err != nil || !strings.Contains(comparisons[0].remarks(), "direct says true, reversed says false") {
		t.Fatalf("got %v, %v", comparisons, err)
	}
	if plain := comparisons[len(comparisons)-1]; plain.Answers[Reversed].asked() {
		t.Errorf("%v has no race, but was asked twice", plain.Spec.Formula)
	}
}

func TestGeneratedSMVIsReadByBothRepresentations(t *testing.T) {
	t.Parallel()
	c := Campaign{Count: 12, Folder: t.TempDir(), Subject: func(ctx context.Context, i int) (Subject, error) { return GenerateSMV(ctx, 1, i) }}
	if summary, _ := summarize(t, Panel{Without: quick}, c); summary.Disagree > 0 || summary.Agree < 9 || summary.Decided[Symbolic] < 9 {
		t.Error(summary)
	}
}

func TestAnSMVDisagreementIsShrunkByLines(t *testing.T) {
	t.Parallel()
	c := Campaign{Count: 1, Folder: t.TempDir(), Subject: func(ctx context.Context, i int) (Subject, error) { return GenerateSMV(ctx, 1, i) }}
	_, reports := summarize(t, Panel{Without: quick, tamper: breaking(Symbolic, sets.Set.Complement)}, c)
	text, err := os.ReadFile(reports[0].Saved)
	if err != nil || strings.Count(string(text), "SPEC") != 1 || !strings.Contains(string(text), "symbolic says") {
		t.Errorf("got %v,\n%s", err, text)
	}
}

// The automaton stands for what a faulty pass might make of the system: its sets are wrong, though its verdict is right.
func TestTheEvaluatorSeesAFaultThatAllEnginesShare(t *testing.T) {
	const text = "MODULE main VAR n : integer; INIT n >= 0 ASSIGN next(n) := n > 0 ? n - %d : 0; SPEC AF n = 3"
	right, err := readSMV(t.Context(), "m.smv", fmt.Sprintf(text, 1), false)
	wrong, otherErr := readSMV(t.Context(), "m.smv", fmt.Sprintf(text, 0), false)
	if err != nil || otherErr != nil {
		t.Fatal(err, otherErr)
	}
	wrong.System = right.System
	for want, s := range map[Outcome]Subject{Agree: right, Disagree: wrong} {
		if comparisons, err := (Panel{Without: quick}).Compare(t.Context(), s); err != nil || comparisons[0].Outcome() != want {
			t.Errorf("got %+v and %v, want %s", comparisons[0].Difference, err, want)
		}
	}
}

func TestASolverIsJudgedOnSeveralIntegers(t *testing.T) {
	s, err := readSMV(t.Context(), "m.smv", `MODULE main IVAR d : integer; VAR a : integer; b : integer;
		ASSIGN init(a) := 0; init(b) := 0; next(a) := a + d; next(b) := b + a; INVARSPEC b < 5`, false)
	if err != nil {
		t.Fatal(err)
	}
	lying := func(judge Judge, r *solver.Result) {
		if judge == Prover {
			r.Verdict = solver.Holds
		}
	}
	for want, p := range map[Outcome]Panel{Agree: {}, Disagree: {tamper: lying}} {
		if comparisons, err := p.Compare(t.Context(), s); err != nil || comparisons[0].Outcome() != want {
			t.Errorf("got %+v and %v, want %s", comparisons[0].Answers, err, want)
		}
	}
}
