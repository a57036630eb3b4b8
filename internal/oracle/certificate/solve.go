package certificate

// This file puts the obligations to a solver.

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"strings"

	"ocasmt/internal/base/child"
)

// Obligations returns the commands that follow the witness in a certificate. Each check-sat must be unsat.
func (w *Witness) Obligations(answer Answer) string {
	text, _ := w.script(answer)
	return text
}

// script returns the obligations as commands, and the meaning of each.
func (w *Witness) script(answer Answer) (commands string, meanings []string) {
	var text strings.Builder
	text.WriteString("(push 1)\n")
	for _, variable := range []string{"v", "j", "k", "t", "w"} {
		text.WriteString("(declare-const " + variable + " Int)\n")
	}
	text.WriteString("(assert (and (>= v 0) (>= k 0)))\n")
	for o := range w.problem.obligations(answer) {
		text.WriteString(Comment(o.meaning) + question(Not(o.term)))
		meanings = append(meanings, o.meaning)
	}
	return text.String() + "(pop 1)\n", meanings
}

func question(term string) string { return "(push 1) (assert " + term + ") (check-sat) (pop 1)\n" }

// Check returns nil if the witness proves the answer. The solver is a program that
// reads SMT-LIB on standard input, and may take memory bytes if that is positive.
func (w *Witness) Check(ctx context.Context, answer Answer, solver string, memory int64) error {
	if len(answer.Sets) != len(w.Claims) || answer.Counter != nil && (answer.Counter.Sign() < 0 || answer.State < 0 || answer.State >= len(w.Claims)) {
		return errors.New("the answer does not fit the model")
	}
	// Two questions with known answers come first, to expose a program that says the same to everything.
	commands, meanings := w.script(answer)
	script := Logic + w.definitions.String() + question("true") + question("false") + commands

	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	replies, stdout := io.Pipe()
	cmd := exec.Command(solver, arguments(solver)...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(script), stdout, stdout
	ended := make(chan error, 1)
	go func() {
		ended <- child.Run(ctx, cmd, memory)
		_ = stdout.Close()
	}()
	complete, err := readReplies(replies, meanings)
	if err != nil {
		cancel()
	}
	_ = replies.Close()
	switch exit := <-ended; {
	case err != nil:
		return err
	case exit != nil:
		return fmt.Errorf("the solver %s did not finish: %w", solver, exit)
	case !complete:
		return fmt.Errorf("the solver %s ended before it had answered every obligation", solver)
	}
	return nil
}

// arguments returns those with which a solver takes several questions on standard input.
func arguments(solver string) []string {
	switch name := strings.ToLower(filepath.Base(solver)); {
	case strings.Contains(name, "cvc5"):
		return []string{"--incremental", "--lang=smt2"}
	case strings.Contains(name, "z3"):
		return []string{"-in", "-smt2"}
	}
	return nil
}

// readReplies stops at the first line that is not the expected one. Otherwise it reports whether they all came.
func readReplies(replies io.Reader, meanings []string) (complete bool, err error) {
	lines, next := bufio.NewScanner(replies), -2
	for ; lines.Scan(); next++ {
		reply, want := strings.TrimSpace(lines.Text()), "unsat"
		if next == -2 {
			want = "sat"
		}
		switch {
		case next < 0 && reply != want:
			return false, fmt.Errorf("the solver says %.200q to a trivial question whose answer is %s", reply, want)
		case next == len(meanings):
			return false, fmt.Errorf("the solver says %.200q after its last answer", reply)
		case next >= 0 && reply == "sat":
			return false, fmt.Errorf("%w: an obligation fails for %s", ErrRejected, meanings[next])
		case reply != want:
			return false, fmt.Errorf("the solver says %.200q to the obligation for %s", reply, meanings[next])
		}
	}
	return next == len(meanings), lines.Err()
}
