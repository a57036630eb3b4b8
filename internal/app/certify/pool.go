package certify

// This file keeps solvers running between certificates, since starting one takes longer than most checks.

import (
	"cmp"
	"fmt"
	"os/exec"
	"sync"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/oracle/certificate"
)

// mostChecks is how many certificates one process gets, as a solver does not give back all its memory after each.
const mostChecks = 200

// Pool checks certificates, all with the same solver and memory budget. It is safe for concurrent use, and must be closed.
// A nil Pool starts a solver for each certificate and closes its input, so it also suits a program that answers only then.
type Pool struct {
	mutex sync.Mutex
	idle  []pooled
}

type pooled struct {
	*certificate.Solver
	checks int
}

// Close ends the solvers, none of which may be at work.
func (p *Pool) Close() {
	for _, s := range p.idle {
		s.Close()
	}
	p.idle = nil
}

// check stops the computation unless the witness proves the answer.
func (p *Pool) check(meter *budget.Meter, name string, witness *certificate.Witness, answer certificate.Answer) {
	s := p.take()
	if s.Solver == nil {
		path, err := FindSolver(name)
		if err == nil {
			s.Solver, err = certificate.Start(path, meter.Memory())
		}
		if err != nil {
			budget.Stop(err)
		}
	}
	reusable := false
	defer func() {
		if !reusable {
			s.Close()
			return
		}
		p.mutex.Lock()
		defer p.mutex.Unlock()
		p.idle = append(p.idle, s)
	}()
	s.checks++
	last := p == nil || s.checks == mostChecks
	s.Check(witness, answer, last)
	reusable = !last && meter.Context().Err() == nil
}

// take returns an idle solver, or the zero value.
func (p *Pool) take() (s pooled) {
	if p == nil {
		return s
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if n := len(p.idle); n > 0 {
		s, p.idle = p.idle[n-1], p.idle[:n-1]
	}
	return s
}

// FindSolver returns the path of a solver: "z3", "cvc5", or any other program. The empty name is the first of those two that is installed.
func FindSolver(name string) (string, error) {
	path, err := exec.LookPath(cmp.Or(name, "z3"))
	if err != nil && name == "" {
		path, err = exec.LookPath("cvc5")
	}
	if err != nil {
		return "", fmt.Errorf("cannot run the solver %q, which checks certificates: install z3 or cvc5, or name a program with --solver", cmp.Or(name, "z3"))
	}
	return path, nil
}
