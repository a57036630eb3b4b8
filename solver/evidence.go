package solver

import (
	"context"

	"ocasmt/internal/base/budget"
	"ocasmt/oca"
	"ocasmt/solver/internal/evidence"
)

type (
	// Evidence says why a formula holds or fails in one configuration: by a run, a bound, or the evidence for its operands.
	Evidence = evidence.Evidence
	// Block is a sequence of steps that is taken several times in a row.
	Block = evidence.Block
	// ServingRun is a run, or a family of runs, that shows part of a true UE.
	ServingRun = evidence.ServingRun
	// Progression is evenly spaced depths.
	Progression = evidence.Progression
	// Meeting is the place in a loop where a fairness constraint is met.
	Meeting = evidence.Meeting
)

// Explain returns the evidence for a result of c, or nil if it is Unknown or a distance. It is for the first
// initial configuration in which the formula fails, or for the first with a fair path if there is none.
// It may use the part of Options.Timeout that the verdict left.
func (c *Checker) Explain(ctx context.Context, r Result) *Evidence {
	if r.Verdict != Holds && r.Verdict != Fails || r.Logic == oca.Compute {
		return nil
	}
	ctx, cancel := budget.WithTimeout(ctx, c.opts.Timeout, r.Elapsed)
	defer cancel()
	if c.opts.Engine == SMT {
		defer c.lendDirectMethods()()
	}
	spec, ok := c.ownSpec(r.Formula, r.Logic)
	if !ok {
		spec = oca.Spec{Formula: r.Formula, Logic: r.Logic}
	}
	e := &Evidence{Formula: r.Formula, Holds: r.Verdict == Holds}
	err := c.run(ctx, r.Name, func(meter *budget.Meter) {
		e = c.subject().Explain(meter, spec, e.Holds, c.opts.Nested)
	})
	if err != nil {
		e.Missing = err.Error()
	}
	return e
}

func (c *Checker) subject() evidence.Subject {
	return evidence.Subject{Model: c.model, Walk: c.walk, System: c.sys, LeastSteps: c.opts.LeastSteps}
}

// lendDirectMethods lets evidence use the quickest engine for the sets that the verdict did not need.
// The function that it returns forgets those sets, so that later verdicts are still the solver's.
func (c *Checker) lendDirectMethods() (restore func()) {
	forget := c.walk.Checkpoint()
	c.opts.Engine = Auto
	return func() {
		c.opts.Engine = SMT
		forget()
	}
}
