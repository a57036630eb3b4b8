package prover_test

import (
	"errors"
	"strings"
	"testing"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/prover"
	"ocasmt/internal/smt"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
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
	solver, err := smt.Find("")
	if err != nil {
		t.Fatal(err)
	}
	return solver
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
		problem, ok := errors.AsType[*prover.ModelError](err)
		if !ok || !strings.Contains(err.Error(), c.want) || (problem.Trace != nil) != c.hasTrace {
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
