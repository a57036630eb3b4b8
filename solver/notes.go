package solver

// What bears on how to read a verdict: configurations with no fair path, and a premise that is never reached.

import (
	"fmt"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/analysis/trace"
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

// vacuous returns a note for each part AG (p -> q) or G (p -> q) of a spec for which p is never reached.
func (c *Checker) vacuous(meter *budget.Meter, spec oca.Spec) (notes []string) {
	terms := c.walk.For(spec.Logic)
	for _, p := range premises(spec.Formula, false, nil) {
		if !terms.IsPath(p) && !c.walk.Reaches(meter, terms.And(terms.Of(p), terms.Alive)) {
			where := "in any configuration that can be reached"
			if len(terms.Constraints) > 0 {
				where = "on any fair path"
			} else if terms.Alive != terms.True() {
				where = "on any infinite path"
			}
			notes = append(notes, fmt.Sprintf("%s holds vacuously: its premise `%v` does not hold %s", spec.Name, p, where))
		}
	}
	return slices.Compact(notes)
}

// mostPremises bounds the premises of one spec that are tried.
const mostPremises = 16

// premises adds to found those of the implications that f asserts everywhere, through conjunctions.
func premises(f *formula.Formula, everywhere bool, found []*formula.Formula) []*formula.Formula {
	switch {
	case len(found) >= mostPremises:
	case f.Op == formula.And:
		return premises(f.Right, everywhere, premises(f.Left, everywhere, found))
	case f.Op == formula.AG || f.Op == formula.GA || f.Op == formula.Globally:
		return premises(f.Left, true, found)
	case f.Op == formula.Implies && everywhere:
		return append(found, f.Left)
	}
	return found
}
