//go:build unix

package smt

import (
	"context"
	"errors"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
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
	solver, err := Find(name)
	if err != nil {
		t.Fatal(err)
	}
	return budget.Run(ctx, memory, func(meter *budget.Meter) {
		session := solver.Open(meter, fragment)
		defer session.Close()
		f(session)
	})
}

func TestEveryTacticAnswers(t *testing.T) {
	huge, _ := new(big.Int).SetString("1000000000000000000000000000000000000002", 10)
	for name, family := range map[string]*family{
		"z3": z3, "cvc5": cvc5,
		program(t, "wrapper", `exec z3 "$@"`):                  z3,
		program(t, "other", `[ $# = 0 ] && exec z3 -in -smt2`): generic,
	} {
		for fragment, tactics := range family.tactics {
			for _, only := range tactics {
				err := inSession(t.Context(), t, name, 0, Fragment(fragment), func(s *Session) {
					s.dialogues = []*dialogue{{tactic: only}}
					s.Assume(pa.Divisible(3, x.Term()))
					p, ok := s.Solve(pa.Equal(x.Term().Plus(y.Times(5)), pa.Number(13)), x, y)
					if !ok || p[x] != 3 || p[y] != 2 || s.solver.family != family {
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
		`exit 0`:                   "exited without an answer",
		`read a; kill -s SEGV $$`:  "crashed (signal: segmentation fault",
		`echo broken >&2; exit 3`:  "crashed (exit status 3): broken",
		`echo sat; exit 1`:         "crashed (exit status 1)",
		`exec >&-; sleep 60`:       "closed its output",
		`yes sat`:                  `printed "sat sat"`,
		`yes success`:              "far more than an answer",
		`cat /dev/zero`:            "far more than an answer",
		`echo hello; exec z3 "$@"`: `printed "hello"`,
		`echo '(error "out of memory")' >&2; exit 101`: "ran out of memory",
		`echo '(error "no")'; exec z3 "$@"`:            "reported an error: no",
		`echo "terminate called after throwing an instance of 'cvc5::internal::Minisat::OutOfMemoryException'" >&2; exit 134`: "ran out of memory",
		answering("sat", "((x 4))"):     "does not satisfy",
		answering("unknown", ""):        "answered unknown",
		answering("(sat)", ""):          `printed "(sat)"`,
		answering("sat", "((x (- 1)))"): "not an answer",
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

func TestHangingSolverEndsAtTheDeadline(t *testing.T) {
	// The question is larger than a pipe holds, and is never read.
	var atoms []*pa.Formula
	for n := range int64(20000) {
		atoms = append(atoms, pa.Equal(x.Term(), pa.Number(n)))
	}
	for _, name := range []string{"z3", "nameless"} {
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		err := inSession(ctx, t, program(t, name, "trap '' TERM INT; sleep 600"), 0, QuantifierFree, func(s *Session) { s.Solve(pa.Or(atoms...)) })
		if cancel(); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestStalledTacticGivesWayToTheNext(t *testing.T) {
	stalls := program(t, "z3", `mkdir "$0.ran" 2>/dev/null && sleep 600; exec z3 "$@"`)
	err := inSession(t.Context(), t, stalls, 0, QuantifierFree, func(s *Session) {
		s.Assume(pa.Equal(x.Term(), pa.Number(7)))
		if p, _ := s.Solve(pa.True, x); p[x] != 7 || s.dialogues[0].tactic == z3.tactics[QuantifierFree][0] {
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

func TestMissingSolverSaysHowToInstallIt(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for name, hint := range map[string]string{"": "apt install z3", "cvc5": "apt install cvc5", "./absent": "no such file"} {
		if _, err := Find(name); err == nil || !strings.Contains(err.Error(), hint) {
			t.Errorf("%q: got %v", name, err)
		}
	}
}
