package certify

// This file keeps solvers running between certificates, since starting one takes longer than most checks.

import (
	"sync"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/oracle/certificate"
	"ocasmt/internal/smt"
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
	*smt.Session
	checks int
}

// Close ends the solvers, none of which may be at work.
func (p *Pool) Close() {
	for _, s := range p.idle {
		s.Close()
	}
	p.idle = nil
}

// check stops the computation unless the solver confirms the proof.
func (p *Pool) check(meter *budget.Meter, name string, proof certificate.Proof) {
	s := p.take()
	if s.Session == nil {
		solver, err := smt.Find(name)
		if err != nil {
			budget.Stop(err)
		}
		s.Session = certificate.Open(solver)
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
	proof.Check(s.Session, last)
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
