package check

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
	"ocasmt/internal/ts/traces"
)

// This file shows the way to an error of the model.

// TracedError is an error of the model, with the run that leads to it.
type TracedError struct {
	error
	// Run ends in the dead end, or with the inputs of the step that is the error. It has no budget of its own.
	Run *run.Run
}

// Unwrap returns the error itself.
func (e TracedError) Unwrap() error { return e.error }

// wayLines is how many lines are shown at each end of a long run to an error.
const wayLines = 12

// traced is that of a lifter to the whole model, within the time for a spec.
func (c *Checker) traced(ctx context.Context, err error) error {
	_ = c.account.Run(ctx, c.opts.Memory, func(meter *budget.Meter) {
		c.limited(meter, time.Now(), leastLiftingTime, func(meter *budget.Meter) { err = c.opts.lifter(meter, c.model.System).traced(err) })
	})
	return err
}

// traced returns an error of the model as a TracedError that tells its run. It returns any other error as it is.
func (l lifter) traced(err error) error {
	reached, ok := errors.AsType[*ts.Reached](err)
	if !ok || reached.Run == nil || len(reached.Run.Prefix) == 0 || !ts.IsOfModel(err) {
		return err
	}
	// Without the run, the error stands as the engine has told it.
	_ = budget.Catch(func() {
		way := l.wayTo(reached)
		story := traces.Story{Run: way.Within(l.meter)}
		if reached.Fault.Kind == ts.DeadEnd {
			story.Marks = traces.AtEnd(way, "no step is possible from")
		}
		lines := story.Lines()
		if len(lines) > 2*wayLines+1 {
			lines = slices.Concat(lines[:wayLines], []string{"…"}, lines[len(lines)-wayLines:])
		}
		if way.Fault != nil {
			// Other inputs than the engine's may make another error.
			reached.Located = way.Fault.Reached().Located
		}
		reached.Way, err = "\n  This run leads there:\n    "+strings.Join(lines, "\n    "), TracedError{err, way}
	})
	return err
}

// wayTo lifts the run to an error. If a step makes it, in the model or in a condition of a spec, that step's inputs are found.
func (l lifter) wayTo(reached *ts.Reached) *run.Run {
	if reached.Fault.Kind == ts.DeadEnd {
		return l.lift(reached.Run, nil)
	}
	watching, b := l, ts.NewBuilder(l.meter, l.system.Main)
	watching.system, watching.opts.EndsInFault = l.system.Clone(), true
	for _, atom := range l.system.Atoms() {
		if c := atom.Condition; c.IsOnSteps() && c.IsPartial() {
			watching.system.Step.Require(b.Or(c, b.Not(c)), c.Pos)
		}
	}
	var way *run.Run
	if budget.Catch(func() { way = watching.lift(reached.Run, nil).UpToFault() }) != nil {
		return l.lift(reached.Run, nil)
	}
	return way
}
