// Package prover checks the specs of a system with any number of integers, by asking a solver.
//
// The questions are undecidable, so a spec may stay without an answer. An answer rests on an invariant or a rank that
// has been checked a second time, or on a run that has been replayed.
package prover

import (
	"fmt"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/probe"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
	"ocasmt/oca"
)

// DeadEnds says what it means that a state which can be reached has no step.
type DeadEnds uint8

// The readings of a dead end.
const (
	// Refuse makes it an error.
	Refuse DeadEnds = iota
	// Prune drops the paths that end.
	Prune
	// Stutter lets it step to itself, with any inputs. A trace may then have such steps.
	Stutter
)

// Options say how specs are checked.
type Options struct {
	Solver   *smt.Solver
	DeadEnds DeadEnds
	// Exact, if it is not nil, decides a spec on a system that has at most one integer, and whose dead ends it prunes.
	Exact func(*budget.Meter, *ts.System, ts.Spec) (holds bool, err error)
}

// Answer is the verdict on a spec.
type Answer struct {
	Holds bool
	// Method names what decided it, such as "bmc" or "ranking".
	Method string
	// Invariant is set if the spec says that a condition always holds, and it does. It implies that condition,
	// and if it holds in Depth states in a row, it holds in the next.
	Invariant *ts.Term
	Depth     int
	// Trace is set for a failed invariant or spec of LTL, and for a spec of CTL whose verdict rests on a run.
	Trace *ts.Trace
	Notes []string
}

// Prover checks specs on one system, and keeps what it learns of that system. It is not safe for concurrent use.
type Prover struct {
	system *ts.System
	opts   Options
	// model is that of the system as it is written, and view has its dead ends read as the options say.
	model *probe.Model
	view  *view

	start, faults, deadEnds, fairPath finding
	// isTotal says that no dead end can be reached.
	isTotal bool
}

// New returns a prover for s, which has no Starts. It does no work yet.
func New(s *ts.System, opts Options) *Prover { return &Prover{system: s, opts: opts} }

// Errors returns nil if the system has an initial state, and no error of the model can be reached. Dead ends do not count.
// It returns a *ts.Reached if it finds one, and otherwise the reason why it cannot tell.
func (p *Prover) Errors(meter *budget.Meter) error {
	return budget.Catch(func() {
		p.begin(meter)
		must(p.faults.settle(meter, p.findFault))
	})
}

// Check decides a spec, whose atoms are terms of the system. The error is a *ts.Reached, or the reason why there is no verdict.
func (p *Prover) Check(meter *budget.Meter, spec ts.Spec) (answer Answer, err error) {
	if spec.Formula.Op == formula.Unchecked {
		return Answer{}, fmt.Errorf("%s is not checked", strings.ToUpper(string(spec.Logic)))
	}
	err = budget.Catch(func() { answer = p.check(meter, spec) })
	return answer, err
}

func (p *Prover) check(meter *budget.Meter, spec ts.Spec) Answer {
	var inAtoms finding
	findInAtoms := func(meter *budget.Meter) error { return p.findFaultIn(meter, spec.Atoms) }
	p.begin(meter)
	p.faults.attempt(meter, p.findFault)
	inAtoms.attempt(meter, findInAtoms)
	answer := p.decide(meter, spec)
	if answer.Holds {
		must(p.faults.settle(meter, p.findFault))
		must(inAtoms.settle(meter, findInAtoms))
	}
	return answer
}

func (p *Prover) decide(meter *budget.Meter, spec ts.Spec) Answer {
	v, isInvariant := p.readDeadEnds(meter, spec), spec.Logic == oca.Invariant
	var answer Answer
	if isInvariant {
		answer = v.invariant(meter, newAtoms(meter, p.system, spec).condition(spec.Formula.Left))
	} else {
		answer = p.temporal(meter, v, spec)
	}
	switch {
	case p.opts.DeadEnds != Refuse || p.deadEnds.isKnown:
	case isInvariant || !answer.Holds:
		answer.Notes = append(answer.Notes, "a dead end could be neither found nor excluded; the verdict on "+spec.Name+" does not depend on it")
	default:
		must(p.deadEnds.settle(meter, p.findDeadEnd))
	}
	return answer
}

func (p *Prover) temporal(meter *budget.Meter, v *view, spec ts.Spec) Answer {
	methods := []func(*budget.Meter) Answer{func(meter *budget.Meter) Answer { return v.decide(meter, spec) }}
	if p.opts.Exact != nil && spec.Logic != oca.LTL {
		methods = append(methods, func(meter *budget.Meter) Answer {
			return probe.Patiently(meter, func(patience *probe.Patience) Answer { return p.onInstance(meter, patience, v, spec) })
		})
	}
	answer := budget.First(meter, 2*headStart, methods...)
	if answer.Trace != nil {
		p.fairPath = finding{isKnown: true} // The trace is one, or the start of one.
	}
	p.fairPath.attempt(meter, v.findFairPath)
	if answer.Holds {
		answer.Notes = append(answer.Notes, v.vacuity(meter, spec)...)
	}
	switch {
	case p.fairPath.isKnown:
	case answer.Holds:
		answer.Notes = append(answer.Notes, "a fair path could be neither found nor excluded; if there is none, "+spec.Name+" holds vacuously")
	default:
		must(p.fairPath.settle(meter, v.findFairPath))
	}
	return answer
}

func must(err error) {
	if err != nil {
		budget.Stop(err)
	}
}
