package check

import (
	"errors"
	"fmt"
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/pass"
	"ocasmt/oca"
	"ocasmt/solver"
)

// This file looks for the errors of a model that lie outside the cones of its specs.

// trivialSpec holds in any system that has no error.
var trivialSpec = ts.Spec{Name: "errors", Logic: oca.Invariant, Formula: &formula.Formula{Op: formula.AG, Left: &formula.Formula{Op: formula.True}}}

// searchForErrors stops the computation if an assignment that has not been searched yet can be a fault. If that can be neither
// found nor ruled out, a result that holds becomes unknown. One that fails without a whole search of its own cone stands as it is.
func (c *Checker) searchForErrors(meter *budget.Meter, result *Result) {
	if result.searched == nil {
		return
	}
	for _, cone := range c.doubtfulCones(meter, result.searched.cone) {
		var found Result
		err := budget.Catch(func() { found = c.decide(meter, trivialSpec, []*scope{newScope(cone, false, trivialSpec)}) })
		if _, isInvalid := errors.AsType[invalidModel](err); isInvalid || meter.Context().Err() != nil {
			budget.Stop(err)
		}
		if found.Verdict != solver.Holds {
			c.unsure = fmt.Errorf("an error of the model, in variables that the spec does not read, could be neither found nor ruled out: %w", err)
		}
		c.searched = c.searched.Union(cone)
	}
	if c.unsure != nil && result.Verdict == solver.Holds {
		budget.Stop(c.unsure)
	}
}

// doubtfulCones returns cones that have the doubtful variables which neither the given one nor an earlier search has.
// Those that depend on the same integers share one.
func (c *Checker) doubtfulCones(meter *budget.Meter, searched pass.Cone) (cones []pass.Cone) {
	doubtful := slices.DeleteFunc(slices.Clone(c.influence.Doubtful), func(v *ts.Variable) bool {
		c.searched[v] = c.searched[v] || searched[v]
		return c.searched[v]
	})
	if len(doubtful) == 0 {
		return nil
	}
	all := c.influence.With(meter, doubtful...)
	if newScope(all, false).integers <= 1 {
		return []pass.Cone{all}
	}
	index := map[string]int{}
	for _, v := range doubtful {
		cone, integers := c.influence.With(meter, v), pass.Cone{}
		for w := range cone {
			if w.Unbounded {
				integers[w] = true
			}
		}
		key := c.influence.Key(integers)
		if i, ok := index[key]; ok {
			cones[i] = cones[i].Union(cone)
		} else {
			index[key], cones = len(cones), append(cones, cone)
		}
	}
	return cones
}
