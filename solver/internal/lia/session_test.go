//go:build unix

package lia

import (
	"context"
	"errors"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/smt"
)

const x, y pa.Var = "x", "y"

// program writes a shell script, and returns its path.
func program(t *testing.T, name, script string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

func inSession(ctx context.Context, t *testing.T, name string, memory int64, fragment Fragment, f func(*Session)) error {
	t.Helper()
	solver, err := smt.Find(name)
	if err != nil {
		t.Fatal(err)
	}
	return budget.Run(ctx, memory, func(meter *budget.Meter) {
		session := Open(meter, solver, fragment)
		defer session.Close()
		f(session)
	})
}

func TestEveryTacticAnswers(t *testing.T) {
	huge, _ := new(big.Int).SetString("1000000000000000000000000000000000000002", 10)
	for name, family := range map[string]smt.Family{
		"z3": smt.Z3, "cvc5": smt.CVC5,
		program(t, "other", `[ $# = 0 ] && exec z3 -in -smt2`): smt.Other,
	} {
		for fragment, all := range tactics[family] {
			for _, only := range all {
				err := inSession(t.Context(), t, name, 0, Fragment(fragment), func(s *Session) {
					s.dialogues = []*dialogue{s.dialogue(family, only)}
					s.Assume(pa.Divisible(3, x.Term()))
					p, ok := s.Solve(pa.Equal(x.Term().Plus(y.Times(5)), pa.Number(13)), x, y)
					if !ok || p[x] != 3 || p[y] != 2 {
						t.Errorf("%s: got %v", name, p)
					}
					s.Assume(pa.AtMost(pa.Number(4), x.Term()))
					if _, ok := s.Solve(pa.Equal(x.Term().Plus(y.Times(5)), pa.Number(13))); ok {
						t.Errorf("%s: a fact is lost, or a variable is negative", name)
					}
					next := new(big.Int).Add(huge, big.NewInt(1))
					if !s.SolveAt(pa.True, x, huge) || s.SolveAt(pa.True, x, next) {
						t.Errorf("%s: wrong about a huge value", name)
					}
					if s.Reset(); !s.SolveAt(pa.True, x, next) {
						t.Errorf("%s: a fact outlives Reset", name)
					}
				})
				if err != nil {
					t.Errorf("%s: %v", name, err)
				}
			}
		}
	}
}

// answering is a stand-in that gives one reply to each check-sat, and another to each get-value.
func answering(answer, values string) string {
	return `while read -r line; do case $line in
		'(check-sat'*) echo '` + answer + `';;
		'(get-value'*) echo '` + values + `';;
		'(echo '*) line=${line#* }; echo "${line%?}";;
	esac; done`
}

func TestMisbehavingSolverGivesItsReason(t *testing.T) {
	for script, reason := range map[string]string{
		`exit 0`:                        "exited without an answer",
		answering("sat", "((x 4))"):     "does not satisfy",
		answering("unknown", ""):        "answered unknown",
		answering("sat", "((x (- 1)))"): "does not satisfy",
	} {
		err := inSession(t.Context(), t, program(t, "z3", script), 0, QuantifierFree, func(s *Session) { s.Solve(pa.Divisible(3, x.Term())) })
		if err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("%s: got %v, want %q", script, err, reason)
		}
	}
}

func TestASolutionAtAnotherValueIsRejected(t *testing.T) {
	err := inSession(t.Context(), t, program(t, "z3", answering("sat", "((x 3))")), 0, QuantifierFree, func(s *Session) {
		s.SolveAt(pa.Divisible(3, x.Term()), x, big.NewInt(7))
	})
	if !errors.Is(err, errSolution) {
		t.Errorf("got %v", err)
	}
}

func TestStalledTacticGivesWayToTheNext(t *testing.T) {
	stalls := program(t, "z3", `[ "$1" = -in ] && mkdir "$0.ran" 2>/dev/null && sleep 600; exec z3 "$@"`)
	err := inSession(t.Context(), t, stalls, 0, QuantifierFree, func(s *Session) {
		s.Assume(pa.Equal(x.Term(), pa.Number(7)))
		if p, _ := s.Solve(pa.True, x); p[x] != 7 || s.dialogues[0].options[0] == tactics[smt.Z3][QuantifierFree][0].options[0] {
			t.Errorf("got %v from tactic %v", p, s.dialogues[0].tactic)
		}
	})
	if err != nil {
		t.Error(err)
	}
}

func TestASolverWithoutPushIsAskedAfresh(t *testing.T) {
	refuses := program(t, "plain", `[ $# = 0 ] && while read -r line; do case $line in
		'(push'*) echo '(no-push)';;
		*) echo "$line";;
	esac; done | z3 -in -smt2 | while read -r line; do case $line in
		unsupported) echo '(error "Cannot push when not solving incrementally")';;
		*) echo "$line";;
	esac; done`)
	err := inSession(t.Context(), t, refuses, 0, QuantifierFree, func(s *Session) {
		s.Assume(pa.Equal(x.Term(), pa.Number(7)))
		p, _ := s.Solve(pa.True, x)
		if _, more := s.Solve(pa.Divisible(2, x.Term())); p[x] != 7 || more || s.dialogues[0].incremental {
			t.Errorf("got %v and %v from tactic %v", p, more, s.dialogues[0].tactic)
		}
	})
	if err != nil {
		t.Error(err)
	}
}
