// Package smt asks Z3, cvc5 or another SMT-LIB solver about Presburger formulas.
//
// A solver is a child process that reads commands on standard input. Only an exact, complete reply
// counts as an answer: a solver that crashes, runs out of memory, reports an error, prints anything
// else or gives up stops the computation with the reason.
package smt

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/child"
)

// Solver is an installed solver. It holds no process, and is safe for concurrent use.
type Solver struct {
	name, path string
	mutex      sync.Mutex
	family     *family
}

// family is what is known about running one kind of solver.
type family struct {
	name string
	args func(memory int64) []string
	// logics has the logic to set for each fragment.
	logics [2]string
	// tactics has those for each fragment, in the order that they are tried.
	tactics [2][]tactic
}

// tactic is one way to ask a question. Solvers stall on different questions under each.
type tactic struct {
	// options are set before the logic.
	options string
	// check replaces (check-sat), if it is not empty.
	check string
	// incremental keeps the facts in the solver between questions.
	incremental bool
}

// The standard's linear logics have no mod, though Z3 and cvc5 allow it there.
var linear = [2]string{QuantifierFree: "QF_LIA", Quantified: "LIA"}

var (
	z3 = &family{
		name: "z3",
		args: func(memory int64) []string {
			return []string{"-in", "-smt2", fmt.Sprint("-memory:", max(memory>>20, 1))}
		},
		logics: linear,
		tactics: [2][]tactic{
			QuantifierFree: {
				{options: "(set-option :smt.arith.solver 2)", incremental: true},
				{options: "(set-option :smt.arith.solver 6)", incremental: true},
				{options: "(set-option :smt.arith.solver 6)"},
			},
			// Z3 stalls on quantifiers once it has been used incrementally. Its tactic qe is not here,
			// because in Z3 4.8.12 it answers sat on some instances of the formula for UE that are unsat.
			Quantified: {{}, {check: "(check-sat-using (then qe_rec smt))"}, {check: "(check-sat-using qsat)"}},
		},
	}
	cvc5 = &family{
		name:    "cvc5",
		args:    func(int64) []string { return []string{"--lang=smt2"} },
		logics:  linear,
		tactics: [2][]tactic{QuantifierFree: {{options: "(set-option :incremental true)", incremental: true}, {}}, Quantified: {{}}},
	}
	generic = &family{
		args:    func(int64) []string { return nil },
		logics:  [2]string{"ALL", "ALL"},
		tactics: [2][]tactic{QuantifierFree: {{incremental: true}, {}}, Quantified: {{}}},
	}
)

var installHints = map[string]string{
	"z3":   "install it with `apt install z3`, `brew install z3` or `pip install z3-solver`",
	"cvc5": "install it with `apt install cvc5`, or from https://cvc5.github.io",
}

// Find locates a solver: "z3", "cvc5", or the name or path of a program. The empty name means "z3".
func Find(name string) (*Solver, error) {
	if name == "" {
		name = "z3"
	}
	path, err := exec.LookPath(name)
	if err == nil {
		return &Solver{name: filepath.Base(name), path: path, family: recognize(filepath.Base(name))}, nil
	}
	if hint, ok := installHints[name]; ok {
		return nil, fmt.Errorf("the solver %s is not on the PATH: %s, or use the direct engine, which needs no solver", name, hint)
	}
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return nil, fmt.Errorf("cannot run the solver %q: %w; name a program, or use z3 (%s)", name, err, installHints["z3"])
}

// recognize returns the family that a file name or a version text names, or nil.
func recognize(text string) *family {
	for _, f := range []*family{cvc5, z3} {
		if strings.Contains(strings.ToLower(text), f.name) {
			return f
		}
	}
	return nil
}

// identify returns the solver's family. A program whose name does not tell is asked for its version.
func (s *Solver) identify(meter *budget.Meter) *family {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.family == nil {
		ctx, cancel := context.WithTimeout(meter.Context(), 5*time.Second)
		defer cancel()
		var version excerpt
		cmd := exec.Command(s.path, "--version")
		cmd.Stdout = &version
		_ = child.Run(ctx, cmd, meter.Memory()) // a program need not know the flag
		if meter.Context().Err() != nil {
			budget.Stop(context.Cause(meter.Context()))
		}
		if s.family = recognize(version.String()); s.family == nil {
			s.family = generic
		}
	}
	return s.family
}
