package solver

// What bears on how to read a verdict: configurations with no fair path, and parts of a spec that do not matter.

import (
	"context"
	"fmt"
	"strings"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/analysis/trace"
	"ocasmt/internal/analysis/vacuity"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
)

// fewStates is how many states a note names.
const fewStates = 3

// checkFairPaths returns an error if no initial configuration has a fair path, and otherwise notes those that have none.
func (c *Checker) checkFairPaths(meter *budget.Meter) error {
	w := c.walk
	lost := w.Not(w.Alive)
	if w.Alive == w.True() || w.IsEmpty(meter, lost) {
		return nil
	}
	fair, hint := "fair", "every spec would hold; check the fairness constraints"
	if len(c.model.Fairness) == 0 {
		fair, hint = "infinite", "every run comes to a dead end, so every spec would hold"
	} else if c.opts.Prune {
		hint += " and the dead ends"
	}
	if _, ok := w.FirstInitial(meter, w.Alive); !ok {
		err := &source.Error{File: c.model.File, Message: fmt.Sprintf("no %s path starts from any initial configuration: %s", fair, hint)}
		if len(c.model.Fairness) > 0 && c.model.Fairness[0].Line > 0 {
			err.Line, err.Column = c.model.Fairness[0].Line, 1
		}
		return err
	}
	if start, ok := w.FirstInitial(meter, lost); ok {
		c.notes = append(c.notes, fmt.Sprintf("no %s path starts from some initial configurations, such as %s, so every spec holds there", fair, trace.Config(c.model, start)))
	}
	if places := c.describeLost(meter); places != "" {
		c.notes = append(c.notes, fmt.Sprintf("no %s path starts from %s; every set has those configurations", fair, places))
	}
	return nil
}

// describeLost names the listed configurations with no fair path.
func (c *Checker) describeLost(meter *budget.Meter) string {
	m := c.model
	if m.Partial {
		return ""
	}
	var places []string
	lost, count := publish(c.walk.List(meter, c.walk.Not(c.walk.Alive))), 0
	for s := range lost {
		if m.Principal(s) != s {
			continue
		}
		natural, negative, ok := m.Integers(s, lost)
		if !ok || sets.Set(natural).IsEmpty() && sets.Set(negative).IsEmpty() {
			continue
		}
		if count++; count > fewStates {
			continue
		}
		place := trace.State(m, s)
		if trace.HasVariables(m) {
			place = "(" + place + ")"
		}
		values := guard.DescribeWithin(meter, sets.Set(natural), m.Counter)
		if m.IsSigned() {
			values = guard.DescribeSignedWithin(meter, sets.Set(natural), sets.Set(negative), m.Counter)
		}
		if m.Counter != "" && values != "true" {
			place += " where " + values
		}
		places = append(places, place)
	}
	if count > fewStates {
		places = append(places, fmt.Sprintf("%d more", count-fewStates))
	}
	return strings.Join(places, ", nor from ")
}

// vacuous returns a note for each part of a spec that holds, and took so long, that is soon found not to matter.
func (c *Checker) vacuous(ctx context.Context, spec oca.Spec, took time.Duration) []string {
	holds := func(ctx context.Context, f *formula.Formula) (bool, error) {
		return c.Holds(ctx, oca.Spec{Name: spec.Name, Formula: f, Logic: spec.Logic})
	}
	subject := vacuity.Spec{Spec: spec, HasFairness: len(c.model.Fairness) > 0, Prunes: c.opts.Prune, Holds: holds}
	return c.allowance.Find(ctx, subject, took, c.opts.Timeout).Notes
}
