// Package smt drives Z3, cvc5 or another SMT-LIB solver. It knows no theory: commands are text, and replies are S-expressions.
//
// A solver is a child process that reads commands on standard input. Only an exact, complete reply counts as an answer.
// If the solver crashes, runs out of memory, reports an error, hangs or prints anything else, the question has an error and the process is ended.
//
//	solver, err := smt.Find("")
//	session := solver.Open(smt.Config{Logic: "QF_LIA", Models: true})
//	defer session.Close()
//	session.Send("(declare-const x Int) (assert (> x 3))")
//	answer, err := session.Check(meter)
//	values, err := session.Values(meter, "x")
//
// Each question takes a meter. Its context ends the question, its memory budget limits the process,
// and each check-sat adds to its count "solver_questions".
package smt

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/child"
)

// Solver is an installed solver. It holds no process, and is safe for concurrent use.
type Solver struct {
	name, path string
	// turn is held by whoever reads or learns the identity.
	turn     chan struct{}
	identity *Identity
}

// Family is a kind of solver whose flags and options are known.
type Family string

// The families. A solver of the family Other is run with no arguments, and gets only standard commands.
const (
	Z3    Family = "z3"
	CVC5  Family = "cvc5"
	Other Family = ""
)

// Identity is what a solver says that it is.
type Identity struct {
	Family Family
	// Version is like "4.8.12". It is empty for the family Other.
	Version string
}

var installHints = map[string]string{
	"z3":   "install it with `apt install z3`, `brew install z3` or `pip install z3-solver`",
	"cvc5": "install it with `apt install cvc5`, or from https://cvc5.github.io",
}

// Find locates a solver: "z3", "cvc5", or the name or path of a program. It runs nothing.
// The empty name means the first of those two that is installed.
func Find(name string) (*Solver, error) {
	if name == "" {
		solver, err := Find("z3")
		if err != nil {
			solver, _ = Find("cvc5")
		}
		if solver == nil {
			return nil, err
		}
		return solver, nil
	}
	path, err := exec.LookPath(name)
	if err == nil {
		return &Solver{name: filepath.Base(name), path: path, turn: make(chan struct{}, 1)}, nil
	}
	if hint, ok := installHints[name]; ok {
		return nil, fmt.Errorf("cannot run the solver: %s is not on the PATH: %s", name, hint)
	}
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return nil, fmt.Errorf("cannot run the solver %q: %w; name a program, or use z3 (%s)", name, err, installHints["z3"])
}

// Name is the program's file name, for messages.
func (s *Solver) Name() string { return s.name }

// versionText matches what Z3 and cvc5 print for --version, and for get-info. CVC4 takes the flags and options of cvc5.
var versionText = regexp.MustCompile(`(?i)\b(z3|cvc[45])\b\D{0,20}(\d+(?:\.\d+)+)`)

// Identify asks the program what it is, the first time that it is called. It fails only if the meter's context ends.
func (s *Solver) Identify(meter *budget.Meter) (Identity, error) {
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-meter.Context().Done():
		return Identity{}, context.Cause(meter.Context())
	}
	if s.identity != nil {
		return *s.identity, nil
	}
	ctx, cancel := context.WithTimeout(meter.Context(), 5*time.Second)
	defer cancel()
	// A wrapper that drops its arguments answers the commands instead.
	var output excerpt
	cmd := exec.Command(s.path, "--version")
	cmd.Stdin, cmd.Stdout = strings.NewReader("(get-info :name)\n(get-info :version)\n(exit)\n"), &output
	_ = child.Run(ctx, cmd, 0) // a program need not know the flag
	if meter.Context().Err() != nil {
		return Identity{}, context.Cause(meter.Context())
	}
	s.identity = &Identity{}
	if match := versionText.FindStringSubmatch(output.String()); match != nil {
		s.identity = &Identity{Family: CVC5, Version: match[2]}
		if strings.EqualFold(match[1], "z3") {
			s.identity.Family = Z3
		}
	}
	return *s.identity, nil
}

// start runs the solver, with the arguments that make it read SMT-LIB on standard input.
func (s *Solver) start(meter *budget.Meter) (*process, error) {
	identity, err := s.Identify(meter)
	if err != nil {
		return nil, err
	}
	var args []string
	switch identity.Family {
	case Z3:
		args = []string{"-in", "-smt2", fmt.Sprint("-memory:", max(meter.Memory()>>20, 1))}
	case CVC5:
		args = []string{"--lang=smt2"}
	}
	p, err := start(s.path, args, meter.Memory())
	if err != nil {
		return nil, err
	}
	p.family = identity.Family
	return p, nil
}

// blame makes a sentence of what went wrong. If the meter's context has ended, that is the reason.
func (s *Solver) blame(meter *budget.Meter, err error) error {
	return cmp.Or(context.Cause(meter.Context()), fmt.Errorf("the solver %s %w", s.name, err))
}

// Run gives a whole script to a process of its own, and returns all the replies once that has exited without a fault.
func (s *Solver) Run(meter *budget.Meter, script string) ([]Expr, error) {
	p, err := s.start(meter)
	if err != nil {
		return nil, s.blame(meter, err)
	}
	defer p.stop()
	if p.family == CVC5 && (strings.Contains(script, "(push") || strings.Count(script, "(check-sat") > 1) {
		script = incrementalCVC5 + script
	}
	var replies []Expr
	err = p.exchange(meter.Context(), []byte(script+"\n"), true, func(r *reader) (err error) {
		r.left += mostDataBytes
		replies, err = r.rest()
		if err != nil {
			return err
		}
		return p.cleanExit()
	})
	if err != nil {
		return nil, s.blame(meter, err)
	}
	for _, reply := range replies {
		if !reply.IsList {
			meter.Count(questionCount, 1)
		}
	}
	return replies, nil
}
