package check

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/oca"
)

// This file shares out the time for one spec between the exact engines and a solver.

// invalidModel marks an error as an answer: nothing more need be tried.
type invalidModel struct{ error }

// answer is what a method finds: a result, or an error of the model.
type answer struct {
	Result
	invalid error
}

// contest is the race for one spec.
type contest struct {
	*Checker
	spec   ts.Spec
	scopes []*scope
	own    *scope
	start  time.Time
	// isRead says that a scope has come down to one counter.
	isRead atomic.Bool
	// exactEnded and solverEnded each get a value when that side has answered or given up.
	exactEnded, solverEnded chan struct{}
}

// decide returns the result for a spec, in the first of its scopes that gives one. It stops the computation if there is none.
func (c *Checker) decide(meter *budget.Meter, spec ts.Spec, scopes []*scope) Result {
	t := &contest{
		Checker: c, spec: spec, scopes: scopes, own: scopes[len(scopes)-1], start: time.Now(),
		exactEnded: make(chan struct{}, 2), solverEnded: make(chan struct{}, 2), // A method that runs out of memory may get a second turn.
	}
	var inexact, unproved error
	methods := []func(*budget.Meter) answer{recording(&inexact, t.exactSide)}
	if t.hasSolver() {
		methods = append(methods, recording(&unproved, t.solverSide))
	}
	a, _, err := budget.Race(meter, t.solverDelay(meter), methods...)
	switch {
	case a.invalid != nil:
		budget.Stop(invalidModel{a.invalid})
	case err == nil:
		return a.Result
	case errors.Is(err, budget.ErrInternal) || meter.Context().Err() != nil:
		budget.Stop(err)
	}
	budget.Stop(t.reason(inexact, unproved))
	return Result{}
}

func (t *contest) hasSolver() bool {
	return t.solver != nil && t.spec.Formula.Op != formula.Unchecked && t.spec.Logic != oca.Compute
}

// recording returns a method that also keeps the error with which it stops.
func recording[T any](reason *error, method func(*budget.Meter) T) func(*budget.Meter) T {
	return func(meter *budget.Meter) (value T) {
		if *reason = budget.Catch(func() { value = method(meter) }); *reason != nil {
			budget.Stop(*reason)
		}
		return value
	}
}

// The delays are cut to a quarter of the time limit.
const (
	// Several integers may come down to one counter, and then give sets too, so the solver waits longer if those are wanted.
	briefDelay, setsDelay = 100 * time.Millisecond, 2 * time.Second
	// A solver seldom beats the exact engines on one counter, and many integers seldom come down to one unless they do so at once.
	seldomDelay  = 15 * time.Second
	manyIntegers = 4
)

// solverDelay returns how long the exact engines have the machine to themselves.
func (t *contest) solverDelay(meter *budget.Meter) time.Duration {
	switch {
	case t.own.integers > 1 && t.opts.Brief:
		return t.share(briefDelay)
	case t.own.integers > 1:
		return t.share(setsDelay)
	}
	return t.oneCounterDelay(meter)
}

// oneCounterDelay is solverDelay for a scope that comes down to one counter. It is short only if the system
// multiplies wide values, for which there are no small diagrams, or if the spec is an invariant on wide words,
// which a solver often proves or refutes in a few steps.
func (t *contest) oneCounterDelay(meter *budget.Meter) time.Duration {
	switch {
	case t.hasSolver() && t.multiplies(meter, t.own):
		return t.share(headStart)
	case t.spec.Logic == oca.Invariant && t.own.hasWideWords() && t.opts.Brief:
		return t.share(rivalDelay)
	case t.spec.Logic == oca.Invariant && t.own.hasWideWords():
		return t.share(setsDelay)
	case t.opts.Brief:
		return t.share(seldomDelay)
	}
	return 2 * t.share(seldomDelay)
}

// wait returns once so much time has passed since the start, or the other side has ended.
func (t *contest) wait(meter *budget.Meter, until time.Duration, ended <-chan struct{}) {
	select {
	case <-ended:
	case <-time.After(until - time.Since(t.start)):
	case <-meter.Context().Done():
		budget.Stop(context.Cause(meter.Context()))
	}
}

// exactSide runs the exact engines. If many integers are not read by the time that the solver starts, they leave it the machine for a while.
func (t *contest) exactSide(meter *budget.Meter) (a answer) {
	defer func() { t.exactEnded <- struct{}{} }()
	if t.hasSolver() && t.own.integers >= manyIntegers {
		ctx, pause := context.WithCancel(meter.Context())
		defer pause()
		defer time.AfterFunc(t.solverDelay(meter), func() {
			if !t.isRead.Load() {
				pause()
			}
		}).Stop()
		err := meter.Within(ctx, func(meter *budget.Meter) { a = t.exactly(meter) })
		if err == nil {
			return a
		}
		if ctx.Err() == nil {
			budget.Stop(err)
		}
		t.wait(meter, 3*t.share(seldomDelay), t.solverEnded)
	}
	return t.exactly(meter)
}

// solverSide runs the solver, which waits if several integers have come down to one counter meanwhile.
func (t *contest) solverSide(meter *budget.Meter) answer {
	defer func() { t.solverEnded <- struct{}{} }()
	if t.isRead.Load() {
		t.wait(meter, t.oneCounterDelay(meter), t.exactEnded)
	}
	return t.prove(meter, t.spec, t.own, t.start)
}

// reason says why neither the exact engines nor a solver have decided the spec.
func (t *contest) reason(inexact, unproved error) error {
	_, isUnread := errors.AsType[unread](inexact)
	needsSolver := isUnread && (t.own.integers > 0 || t.opts.SolverOnly)
	refusal, isRefused := errors.AsType[*source.Error](inexact)
	if isRefused && needsSolver {
		// Its excerpt and its run would read as those of an error.
		inexact = fmt.Errorf("%s:%d:%d: %s", refusal.File, refusal.Line, refusal.Column, refusal.Message)
	}
	switch {
	case t.spec.Formula.Op == formula.Unchecked:
		return errNotChecked
	case needsSolver && t.spec.Logic == oca.Compute:
		return fmt.Errorf("%w\nCOMPUTE is worked out only where the integers come down to one counter", inexact)
	case needsSolver && unproved != nil:
		return fmt.Errorf("%w\nIt could not be decided exactly either: %w", unproved, inexact)
	case needsSolver && t.solver == nil && isRefused:
		return fmt.Errorf("this spec needs a solver; %w\nIt does not come down to one counter: %w", t.noSolver, inexact)
	case needsSolver && t.solver == nil:
		return fmt.Errorf("%w\nA solver may decide it, but %w", inexact, t.noSolver)
	}
	return inexact
}
