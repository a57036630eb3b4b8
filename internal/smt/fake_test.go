//go:build unix

package smt

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"ocasmt/internal/base/budget"
)

// program writes a shell script, and returns its path.
func program(t *testing.T, name, script string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// fake writes a program that says that it is Z3.
func fake(t *testing.T, script string) string {
	return program(t, "fake", "[ \"$1\" = --version ] && exec echo Z3 version 4.0\n"+script)
}

// answering is a script that gives one reply to each check-sat, and another to each get-value.
func answering(answer, values string) string {
	return `while read -r line; do case $line in
		'(check-sat'*) echo '` + answer + `';;
		'(get-value'*) echo '` + values + `';;
		'(echo '*) line=${line#* }; echo "${line%?}";;
		*) echo success;;
	esac; done`
}

func TestASolverIsKnownByWhatItSays(t *testing.T) {
	for path, want := range map[string]Family{
		program(t, "cvc5", `exec z3 "$@"`):            Z3,
		program(t, "z3", `exec cvc5 "$@"`):            CVC5,
		program(t, "prover", `exec z3 -in`):           Z3,
		program(t, "z3", `[ $# = 0 ] && exec z3 -in`): Other,
		program(t, "z3", answering("sat", "((x 1))")): Other,
	} {
		s := open(t, path, Config{Logic: "ALL"})
		if got, err := s.solver.Identify(nil); got.Family != want || (got.Version == "") != (want == Other) || err != nil {
			t.Errorf("got %v and %v, want %q", got, err, want)
		}
		s.Send("(push 1)")
		expect(t, s, Sat)
	}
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
		`yes '('`:                  "unbalanced",
		`cat /dev/zero`:            "far more than an answer",
		`echo hello; exec z3 "$@"`: `printed "hello"`,
		`echo '(error "out of memory")' >&2; exit 101`: "ran out of memory",
		`echo '(error "no")'; exec z3 "$@"`:            "reported an error: no",
		`echo "terminate called after throwing an instance of 'cvc5::internal::Minisat::OutOfMemoryException'" >&2; exit 134`: "ran out of memory",
		answering("(sat)", ""):            `printed "(sat)"`,
		answering("sat", "sat"):           `printed "sat"`,
		answering("sat", "(x)"):           `printed "(x)"`,
		answering("sat", "((x 1) (y 2))"): `printed "((x 1) (y 2))"`,
	} {
		s := open(t, fake(t, script), Config{})
		_, err := s.Check(nil)
		if err == nil {
			_, err = s.Values(nil, "x")
		}
		if err == nil || !strings.Contains(err.Error(), "the solver fake ") || !strings.Contains(err.Error(), reason) {
			t.Errorf("%s: got %v, want %q", script, err, reason)
		}
	}
}

func TestRunWantsACleanEnd(t *testing.T) {
	for script, reason := range map[string]string{
		`echo sat; exit 1`:            "crashed",
		`echo sat; echo '((x'`:        "exited without an answer",
		`echo '(error "no")' sat`:     "reported an error: no",
		`echo sat; echo out of range`: `printed "out"`,
	} {
		replies, err := find(t, fake(t, script)).Run(nil, "(check-sat)")
		if replies != nil || err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("%s: got %v and %v, want %q", script, replies, err, reason)
		}
	}
}

func TestHangingSolverEndsAtTheDeadline(t *testing.T) {
	const hang = "trap '' TERM INT; sleep 600"
	for _, path := range []string{fake(t, hang), program(t, "nameless", hang)} {
		s := open(t, path, Config{})
		s.Send(strings.Repeat("(push 1)", 1<<16)) // more than a pipe holds
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		_ = budget.Run(ctx, 0, func(meter *budget.Meter) {
			if _, err := s.Check(meter); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("got %v", err)
			}
		})
		cancel()
	}
}

func TestOverrunEndsTheSolverAndItsChildren(t *testing.T) {
	// The pipe ends when every process that holds it has.
	alive := filepath.Join(t.TempDir(), "alive")
	if err := syscall.Mkfifo(alive, 0o600); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error)
	go func() {
		pipe, err := os.Open(alive)
		if err == nil {
			_, err = io.Copy(io.Discard, pipe)
			closeAll(pipe)
		}
		ended <- err
	}()
	s := open(t, fake(t, "exec 3>'"+alive+"'; sleep 600 &\nread a; echo sat end-1; wait"), Config{})
	expect(t, s, Sat)
	s.Limit = time.Millisecond
	if _, err := s.Check(nil); !errors.Is(err, ErrOverrun) {
		t.Errorf("got %v", err)
	}
	if err := <-ended; err != nil {
		t.Error(err)
	}
}

func TestASolverIsHeldToTheMemoryBudget(t *testing.T) {
	// Z3 takes gigabytes to blast this product into bits.
	s := open(t, "z3", Config{Logic: "QF_BV"})
	s.Send("(declare-const x (_ BitVec 8192)) (declare-const y (_ BitVec 8192)) (assert (= (bvmul x y) (bvadd x (bvlshr y x) (_ bv7 8192))))")
	_ = budget.Run(t.Context(), 128<<20, func(meter *budget.Meter) {
		if got, err := s.Check(meter); got != Unknown || !errors.Is(err, ErrMemory) {
			t.Errorf("got %v and %v", got, err)
		}
	})
}

func TestMissingSolverSaysHowToInstallIt(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for name, hint := range map[string]string{"": "apt install z3", "cvc5": "apt install cvc5", "./absent": "no such file"} {
		if _, err := Find(name); err == nil || !strings.Contains(err.Error(), hint) {
			t.Errorf("%q: got %v", name, err)
		}
	}
	t.Setenv("PATH", filepath.Dir(program(t, "cvc5", "")))
	if got := find(t, "").Name(); got != "cvc5" {
		t.Errorf("got %s", got)
	}
}
