package certificate

// This file puts the obligations to a solver.

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/child"
)

// Obligations returns the commands that follow the witness in a certificate, and what each check-sat means. Each must be unsat.
func (w *Witness) Obligations(answer Answer) (commands string, meanings []string) {
	var text strings.Builder
	text.WriteString("(push 1)\n")
	for _, variable := range []string{"v", "j", "k", "t", "w"} {
		text.WriteString("(declare-const " + variable + " Int)\n")
	}
	text.WriteString("(assert (and (>= v 0) (>= k 0)))\n")
	for o := range w.problem.obligations(answer) {
		text.WriteString("; " + o.meaning + "\n" + question(Not(o.term)))
		meanings = append(meanings, o.meaning)
	}
	return text.String() + "(pop 1)\n", meanings
}

func question(term string) string { return "(push 1) (assert " + term + ") (check-sat) (pop 1)\n" }

// Solver is a running program that answers SMT-LIB on standard input. It checks one witness at a time.
type Solver struct {
	process *child.Process
	input   io.WriteCloser
	replies *bufio.Scanner
}

// Start starts the solver at path, which may take memory bytes if that is positive. The caller must Close it.
func Start(path string, memory int64) (s *Solver, err error) {
	cmd, s := exec.Command(path), &Solver{}
	switch name := strings.ToLower(filepath.Base(path)); {
	case strings.Contains(name, "cvc"):
		cmd.Args = append(cmd.Args, "--incremental", "--lang=smt2")
	case strings.Contains(name, "z3"):
		cmd.Args = append(cmd.Args, "-in", "-smt2")
	}
	if s.input, err = cmd.StdinPipe(); err != nil {
		return nil, err
	}
	output, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	cmd.Stderr, s.replies = cmd.Stdout, bufio.NewScanner(output)
	if s.process, err = child.Start(cmd, memory); err != nil {
		return nil, fmt.Errorf("cannot run the solver %s: %w", path, err)
	}
	_, _ = io.WriteString(s.input, Logic) // A solver that does not read gives no answers, which Check reports.
	return s, nil
}

// Close ends the solver.
func (s *Solver) Close() {
	s.process.Kill()
	_ = s.process.Wait() // The error says that it was killed.
}

// Check returns if the witness proves the answer, and otherwise stops: with ErrRejected if an obligation fails.
// The solver can take another witness only if Check has returned, and last is not set.
func (s *Solver) Check(w *Witness, answer Answer, last bool) {
	commands, meanings := w.Obligations(answer)
	meter := w.problem.meter
	defer context.AfterFunc(meter.Context(), s.process.Kill)()
	go func() {
		// The two questions with known answers expose a program that says the same to everything, or is out of step.
		_, _ = io.WriteString(s.input, "(push 1)\n"+w.definitions+question("false")+commands+question("true")+"(pop 1)\n")
		if last {
			_ = s.input.Close()
		}
	}()
	expect := func(want, meaning string, isObligation bool) {
		answered := s.replies.Scan()
		switch reply := strings.TrimSpace(s.replies.Text()); {
		case meter.Context().Err() != nil:
			budget.Stop(context.Cause(meter.Context()))
		case !answered:
			budget.Stop(fmt.Errorf("the solver ended without an answer for %s", meaning))
		case reply == "sat" && isObligation:
			budget.Stop(fmt.Errorf("%w: an obligation fails for %s", ErrRejected, meaning))
		case reply != want:
			budget.Stop(fmt.Errorf("the solver says %.200q for %s", reply, meaning))
		}
	}
	expect("unsat", "the assertion false", false)
	for _, meaning := range meanings {
		expect("unsat", meaning, true)
	}
	expect("sat", "the assertion true", false)
}
