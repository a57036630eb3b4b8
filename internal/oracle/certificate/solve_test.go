//go:build unix

package certificate

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// program returns the path of a shell script.
func program(t *testing.T, script string) string {
	path := filepath.Join(t.TempDir(), "solver")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestBrokenSolverNeitherAcceptsNorRejects(t *testing.T) {
	for script, message := range map[string]string{
		"yes unsat":                     `says "unsat" for the assertion true`,
		"yes sat":                       `says "sat" for the assertion false`,
		"echo unsat; yes unknown":       `says "unknown" for part 1 in s`,
		"echo unsat; echo '(error no)'": "reported an error: no",
		"echo unsat; echo unsat":        "exited without an answer",
		"exit 1":                        "crashed (exit status 1)",
	} {
		err := sample.check(t.Context(), program(t, `[ "$1" = --version ] && exit; `+script))
		if err == nil || errors.Is(err, ErrRejected) || !strings.Contains(err.Error(), message) {
			t.Errorf("%s: got %v, want %s", script, err, message)
		}
	}
}

func TestSolverMayAnswerAtTheEndOfItsInput(t *testing.T) {
	if err := sample.check(t.Context(), program(t, `text=$(cat); printf %s "$text" | z3 -in`)); err != nil {
		t.Error(err)
	}
}

func TestSolverIsKnownByWhatItSays(t *testing.T) {
	for _, script := range []string{`exec z3 "$@"`, `exec cvc5 "$@"`, `sed 's/print-success false/print-success true/' | z3 -in`} {
		if err := sample.check(t.Context(), program(t, script)); err != nil {
			t.Errorf("%s: %v", script, err)
		}
	}
}

func TestSilentSolverIsStopped(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if err := sample.check(ctx, program(t, "sleep 600")); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}
