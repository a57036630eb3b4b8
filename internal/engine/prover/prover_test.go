package prover_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/prover"
	"ocasmt/internal/smt"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/solver"
)

func system(t testing.TB, text string) (s *ts.System) {
	t.Helper()
	err := budget.Catch(func() { s = elaborate.File(nil, &source.File{Name: "m.smv", Text: text}, elaborate.Options{}) })
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func installed(t testing.TB) *smt.Solver {
	t.Helper()
	found, err := smt.Find("")
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func check(t testing.TB, p *prover.Prover, spec ts.Spec) (answer prover.Answer, problem error) {
	t.Helper()
	if err := budget.Run(t.Context(), 0, func(meter *budget.Meter) { answer, problem = p.Check(meter, spec) }); err != nil {
		t.Fatal(err)
	}
	return answer, problem
}

const twoCounters = "MODULE main VAR x : integer; y : integer;\nASSIGN init(x) := 0; init(y) := 0; next(x) := x + 1; next(y) := y + 2;\n"

func TestErrorsOfTheModelComeBeforeVerdicts(t *testing.T) {
	for _, c := range []struct {
		text     string
		deadEnds prover.DeadEnds
		want     string
		hasTrace bool
	}{
		{"INIT x > y\nINVARSPEC TRUE", prover.Refuse, "m.smv:3:6: there is no initial state", false},
		{"VAR small : 0..5; ASSIGN small := y - x;\nINVARSPEC TRUE", prover.Prune, "small would become 6", true},
		{"INVARSPEC 12 / (y - 6) != 100", prover.Refuse, "division by zero", true},
		{"TRANS x >= 0\nTRANS next(y) < 7\nINVARSPEC TRUE", prover.Refuse, "m.smv:4:7: a dead end can be reached", true},
		{"TRANS y < 7\nLTLSPEC G x < 2", prover.Prune, "no infinite path starts", false},
		{"FAIRNESS y < x + 9\nCTLSPEC EF x = 2", prover.Refuse, "m.smv:3:10: no fair path starts", false},
	} {
		s := system(t, twoCounters+c.text)
		_, err := check(t, prover.New(s, prover.Options{Solver: installed(t), DeadEnds: c.deadEnds}), s.Specs[0])
		problem, ok := errors.AsType[*ts.Reached](err)
		if !ok || !strings.Contains(err.Error(), c.want) || (problem.Run != nil) != c.hasTrace {
			t.Errorf("%s: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestDeadEndsAreReadAsAsked(t *testing.T) {
	// The counters may stop for good at 3, in a state that has no step.
	s := system(t, twoCounters+`VAR stops : boolean; TRANS !stops INVAR stops -> x = 3
		LTLSPEC G !stops  CTLSPEC EF stops  LTLSPEC F x > 5  CTLSPEC AG (stops -> AX y = 6)  INVARSPEC next(x) > x`)
	for deadEnds, want := range map[prover.DeadEnds][]bool{
		prover.Prune:   {true, false, true, true, true},
		prover.Stutter: {false, true, false, true, false},
	} {
		p := prover.New(s, prover.Options{Solver: installed(t), DeadEnds: deadEnds})
		for i, spec := range s.Specs {
			if answer, err := check(t, p, spec); err != nil || answer.Holds != want[i] {
				t.Errorf("reading %d, %v: got %v and %v", deadEnds, spec.Formula, answer.Holds, err)
			}
		}
	}
}

func TestAPremiseThatIsNeverReachedGetsANote(t *testing.T) {
	s := system(t, twoCounters+"VAR free : boolean; LTLSPEC G (y = 4 -> F x = 3)  CTLSPEC AG (free -> EX !free)  LTLSPEC G (FALSE -> F x < 0)")
	p := prover.New(s, prover.Options{Solver: installed(t)})
	for i, spec := range s.Specs {
		if answer, err := check(t, p, spec); err != nil || !answer.Holds || (len(answer.Notes) > 0) != (i == 2) {
			t.Errorf("%v: got %+v and %v", spec.Formula, answer, err)
		}
	}
}

func TestTheExactCheckerDecidesWhatCTLLeavesOpen(t *testing.T) {
	// Each path meets lap = 0 again and again, but one branch is always a step ahead of the other.
	s := system(t, `MODULE main FROZENVAR length : integer; VAR lap : integer; started : boolean; INIT length >= 2
		ASSIGN init(lap) := 1; init(started) := FALSE; next(started) := TRUE;
		next(lap) := started ? (lap + 1 >= length ? 0 : lap + 1) : {0, 1};
		CTLSPEC FA lap = 0`)
	exact := func(meter *budget.Meter, instance *ts.System, _ ts.Spec) (bool, error) {
		verdicts := exactVerdicts(t, instance.SMV(meter), prover.Prune)
		if len(instance.Integers()) > 1 || len(verdicts) != 1 {
			return false, errors.New("the instance cannot be checked")
		}
		return verdicts[0] == solver.Holds, nil
	}
	answer, err := check(t, prover.New(s, prover.Options{Solver: installed(t), Exact: exact}), s.Specs[0])
	if err != nil || answer.Holds || answer.Method != "one-counter instance" {
		t.Errorf("got %+v and %v", answer, err)
	}
}

func TestASolverThatLiesGivesNoWrongVerdict(t *testing.T) {
	s := system(t, twoCounters+"LTLSPEC F x < 0  CTLSPEC EF y = 3")
	for _, lie := range []string{"s/^sat$/unsat/", "s/^unsat$/sat/"} {
		path := filepath.Join(t.TempDir(), "liar")
		if err := os.WriteFile(path, []byte("#!/bin/sh\nz3 -in -smt2 | sed -u '"+lie+"'\n"), 0o700); err != nil {
			t.Fatal(err)
		}
		liar, err := smt.Find(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, spec := range s.Specs {
			answer, err := check(t, prover.New(s, prover.Options{Solver: liar}), spec)
			if _, isInvalid := errors.AsType[*ts.Reached](err); isInvalid || err == nil && answer.Holds {
				t.Errorf("%s, %v: got %+v and %v", lie, spec.Formula, answer, err)
			}
		}
	}
}
