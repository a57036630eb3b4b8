package check

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/listing"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/solver"
)

// This file decides a spec with the engines for one counter. The time limit holds for the reading, and again for the check.

// LeastReadingTime lets an ordinary file be read under any timeout, so that each of its specs gets a result.
const LeastReadingTime = 500 * time.Millisecond

// rivalDelay is how long a check has the machine to itself, before another scope or representation races it.
const rivalDelay = 250 * time.Millisecond

// reading is what has been made of a scope: a checker, or an error.
type reading struct {
	scope     *scope
	automaton *listing.Automaton
	checker   *solver.Checker
	// specs finds the automaton's specs by the formulas of the system's.
	specs map[*formula.Formula]int
	// invalid is an error of the model, and failed says why the scope cannot be read.
	invalid, failed error
}

// unread is the error for a scope that could not be made an automaton.
type unread struct{ error }

func (u unread) Unwrap() error { return u.error }

// read returns the reading of a scope in one representation. It stops the computation if that has failed.
func (c *Checker) read(meter *budget.Meter, s *scope, representation Representation) *reading {
	r := s.readings[representation]
	if r == nil {
		r = &reading{scope: s}
		err := budget.Catch(func() { c.prepare(meter, r, representation) })
		switch cause := context.Cause(meter.Context()); {
		case errors.Is(cause, context.Canceled):
			budget.Stop(cause) // Another method has answered, and the next spec may try again.
		case cause != nil:
			r = &reading{failed: unread{fmt.Errorf("%w while the model was read", cause)}}
		case ts.IsOfModel(err):
			r.invalid = err
		case listing.IsTooLarge(err) && c.opts.Representation == Listed:
			r.invalid = source.WithAdvice(err, "without --states listed, the states are held symbolically")
		case err != nil:
			r = &reading{failed: unread{err}}
		}
		s.readings[representation] = r
	}
	if r.failed != nil {
		budget.Stop(r.failed)
	}
	return r
}

func (c *Checker) prepare(meter *budget.Meter, r *reading, representation Representation) {
	opts := c.opts
	opts.Representation, opts.Signed = representation, opts.Signed || hasSeveralIntegers(c.model.System)
	if opts.Engine == solver.SMT {
		opts.Representation = Listed
	}
	if opts.Progress != nil {
		opts.Progress = func(p solver.Progress) { c.subformula.Store(&p.Subformula) }
	}
	system := c.system(meter, r.scope)
	if !opts.NoVacuity {
		system, opts.NoVacuity = withParts(system), true
	}
	r.automaton, _ = read(meter, system, opts, afterCone)
	if opts.AllStates {
		noteUnreachable(meter, r.automaton.Model)
	}
	r.specs = map[*formula.Formula]int{}
	for i, spec := range r.scope.specs {
		r.specs[spec.Formula] = i
	}
	var unfair error
	if r.checker, unfair = solver.New(meter.Context(), r.automaton.Model, opts.Options); unfair != nil {
		if located, ok := errors.AsType[*source.Error](unfair); ok && opts.Prune {
			// A dead end is no error then, and nothing else of solver.New is located.
			unfair = &ts.Reached{Fault: &ts.Fault{Message: located.Message, Kind: ts.NoFairPath}, Located: located}
		}
		r.invalid = SpecError{unfair}
	}
}

// readAny returns the first reading of some scopes to be ready. A scope that a later one overtakes is tried again only as a last resort.
func (c *Checker) readAny(meter *budget.Meter, scopes []*scope) *reading {
	last := scopes[len(scopes)-1]
	scopes = slices.DeleteFunc(slices.Clone(scopes), func(s *scope) bool { return s.overtaken && s != last })
	methods, reasons := make([]func(*budget.Meter) *reading, len(scopes)), make([]error, len(scopes))
	for i, s := range scopes {
		methods[i] = recording(&reasons[i], func(meter *budget.Meter) *reading { return c.read(meter, s, c.opts.Representation) })
	}
	delay := c.share(headStart)
	if c.opts.AllStates {
		delay = math.MaxInt64
	}
	r, winner, err := budget.Race(meter, delay, methods...)
	for _, reason := range reasons {
		if err != nil && reason != nil && !errors.Is(err, budget.ErrInternal) {
			err = reason // That of the narrowest scope says the most.
		}
	}
	if err != nil {
		budget.Stop(err)
	}
	for _, s := range scopes[:winner] {
		s.overtaken = s.readings[c.opts.Representation] == nil
	}
	return r
}

// share returns a delay, or less if that would be much of the time limit.
func (c *Checker) share(delay time.Duration) time.Duration {
	if c.opts.Timeout > 0 {
		return min(delay, c.opts.Timeout/4)
	}
	return delay
}

// limited calls work with a meter that stops once the given time has passed since start. Without a timeout, it never does.
func (c *Checker) limited(meter *budget.Meter, start time.Time, least time.Duration, work func(*budget.Meter)) {
	limit := c.opts.Timeout
	if limit > 0 {
		limit = max(limit, least)
	}
	ctx, cancel := budget.WithTimeout(meter.Context(), limit, time.Since(start))
	defer cancel()
	if err := meter.Within(ctx, work); err != nil {
		budget.Stop(err)
	}
}

// exactly decides the spec in one of its scopes, or stops the computation.
func (t *contest) exactly(meter *budget.Meter) answer {
	c, spec, scopes, own := t.Checker, t.spec, t.scopes, t.own
	if c.opts.SolverOnly {
		budget.Stop(unread{errors.New("the exact engines are left out")})
	}
	alone := own.alone(spec)
	if alone != own && own.delicate {
		scopes = append(slices.Clip(scopes), alone)
	}
	var r *reading
	c.limited(meter, t.start, LeastReadingTime, func(meter *budget.Meter) {
		if r = c.readAny(meter, scopes); r.invalid != nil && len(r.scope.specs) > 1 {
			// The error may be another spec's.
			r = c.read(meter, alone, c.opts.Representation)
		}
		if r.invalid != nil {
			r.invalid = c.blame(meter, r)
		}
	})
	if r.invalid != nil {
		return answer{invalid: r.invalid}
	}
	t.isRead.Store(true)
	var a answer
	c.limited(meter, time.Now(), 0, func(meter *budget.Meter) { a = c.race(meter, spec, r, own) })
	return a
}

// blame returns the error of a reading with one spec, as a SpecError if the model does not have it without that spec.
func (c *Checker) blame(meter *budget.Meter, r *reading) error {
	if _, ok := errors.AsType[SpecError](r.invalid); ok {
		c.unfair = r.invalid
		return r.invalid
	}
	if !hasFault(r.scope.specs[0]) {
		return r.invalid
	}
	if without := c.read(meter, newScope(r.scope.cone, false, trivialSpec), c.opts.Representation); without.invalid != nil {
		return without.invalid
	}
	return SpecError{r.invalid}
}

// race checks a spec on a reading. If that is slow, it races the spec's own scope, and the other representation.
func (c *Checker) race(meter *budget.Meter, spec ts.Spec, r *reading, own *scope) answer {
	var reason error
	methods := []func(*budget.Meter) answer{recording(&reason, func(meter *budget.Meter) answer { return r.check(meter, spec) })}
	rival := func(s *scope, representation Representation) {
		methods = append(methods, func(meter *budget.Meter) answer { return c.read(meter, s, representation).check(meter, spec) })
	}
	if len(r.scope.cone) > len(own.cone) && !c.opts.AllStates {
		rival(own, c.opts.Representation)
	}
	delay := rivalDelay
	switch isListed := !r.automaton.IsExcerpt(); {
	case !isListed && spec.Formula.Op == formula.Max && r.scope.integers > 0:
		// Only a listing can show that paths which all end are of unbounded length.
		rival(r.scope, Listed)
		delay = c.share(headStart)
	case !c.opts.Representation.isAuto() || c.opts.AllStates || c.opts.Engine == solver.SMT:
	case !isListed:
		if !r.automaton.Vast {
			rival(r.scope, listedIfEasy)
		}
		delay = headStart
	case !spec.Formula.Contains(formula.Op.IsSync):
		rival(r.scope, Symbolic)
	}
	a, _, err := budget.Race(meter, delay, methods...)
	if err != nil && (reason == nil || errors.Is(err, budget.ErrInternal)) {
		budget.Stop(err)
	} else if err != nil {
		budget.Stop(reason)
	}
	return a
}

// check decides a spec of the reading's scope, or stops the computation.
func (r *reading) check(meter *budget.Meter, spec ts.Spec) answer {
	if r.invalid != nil {
		budget.Stop(r.invalid)
	}
	result := Result{Automaton: r.automaton.Model, listing: r.automaton, reading: r}
	written := r.automaton.Specs[r.specs[spec.Formula]]
	result.Result = r.checker.Check(meter.Context(), written)
	if result.Verdict == solver.Unknown && written.Formula.Op != formula.Unchecked {
		budget.Stop(errors.New(result.Reason))
	}
	if !r.automaton.CutShort {
		result.searched = r.scope
	}
	return answer{Result: result}
}
