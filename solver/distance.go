package solver

// This file works out MIN[a, b] and MAX[a, b], as NuSMV defines them.
//
// Both count the steps from a configuration with a to the first with b, over all that can be reached and are alive.
// A path between alive configurations counts even if it is not fair itself. Whether there is such a number is decided
// first. It is then the least k with which "b within k steps", on some path or on all, is true of some a or of each.

import (
	"errors"
	"fmt"
	"strconv"

	"ocasmt/formula"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
)

// The values of a distance that are not numbers.
const (
	// Infinity is the MIN if no path leads from a to b, and the MAX if paths from a avoid b for any number of steps.
	Infinity = "infinity"
	// Undefined is the MAX if a or b cannot be reached.
	Undefined = "undefined"
)

// distance returns the value of f, whose operator is Min or Max.
func (c *Checker) distance(meter *budget.Meter, f *formula.Formula) string {
	w := c.walk
	from, to := w.And(w.Of(f.Left), w.Alive), w.And(w.Of(f.Right), w.Alive)
	meets := func(t *walk.Term) bool { return w.Reaches(meter, w.And(from, t)) }
	if f.Op == formula.Min {
		if !meets(w.EF(to)) {
			return Infinity
		}
		return c.leastBound(walk.BoundedEU, to, meets)
	}
	avoiding := w.And(w.Not(to), w.Alive)
	switch {
	case !w.Reaches(meter, from) || !w.Reaches(meter, to):
		return Undefined
	case meets(w.Unfair.EG(avoiding)):
		return Infinity
	case c.sys != nil && meets(c.pumpable(meter, from, avoiding)):
		return Infinity
	}
	return c.leastBound(walk.BoundedAU, to, func(t *walk.Term) bool { return !meets(w.Not(t)) })
}

// leastBound returns the least k for which "target within k steps" is enough. It doubles its stride, and then halves it.
// Each term is built on the last that was not enough, so the steps that are taken are a small multiple of k.
func (c *Checker) leastBound(op walk.Op, target *walk.Term, enough func(*walk.Term) bool) string {
	if enough(target) {
		return "0"
	}
	var tooFew int64
	for stride, growing := int64(1), true; stride > 0; {
		if stride > 4*limits.Constant {
			budget.Stop(fmt.Errorf("the distance is more than %d", tooFew))
		}
		further := c.walk.Bounded(op, c.walk.True(), target, 0, stride)
		if enough(further) {
			growing = false
		} else {
			target, tooFew = further, tooFew+stride
		}
		if growing {
			stride *= 2
		} else {
			stride /= 2
		}
	}
	return strconv.FormatInt(tooFew+1, 10)
}

// pumpable returns the term of a path in avoiding that takes N steps in a row above the counter value T + N·S.
// Above T, all guards, initial sets and both terms repeat with the period P, and no reset or single initial value leads there.
// N is P times the number of states, and S the largest update.
//
// If such a path starts from a configuration in from that can be reached, there are ever longer ones. The N steps
// have a cycle, on the states with the counter modulo P. The run that climbs to it has one that gains, or starts in an infinite
// set, so it can arrive higher by any amount, and then take the first cycle any number of times.
// If there is no such path and no infinite one, then a path visits each low configuration at most once, with at most N high ones
// in between. So the lengths are bounded.
func (c *Checker) pumpable(meter *budget.Meter, from, avoiding *walk.Term) *walk.Term {
	w := c.walk
	threshold, period, step := int64(0), int64(1), int64(0)
	include := func(values sets.Set) {
		meter.Check()
		threshold, period = max(threshold, values.Threshold()), arith.LCM(period, values.Period())
	}
	for _, edges := range c.sys {
		for _, e := range edges {
			if include(e.Guard); e.Reset {
				threshold = max(threshold, e.Update)
			} else {
				step = max(step, e.Update, -e.Update)
			}
		}
	}
	if step == 0 {
		return w.Not(w.True()) // No cycle loses, so any can be taken for ever.
	}
	for _, init := range c.model.Inits {
		switch {
		case init.Value == nil:
			include(guard.Set(init.Guard))
		case init.Value.IsInt64():
			threshold = max(threshold, init.Value.Int64())
		default:
			budget.Stop(errors.New("an initial value is too large for MAX"))
		}
	}
	for _, t := range []*walk.Term{from, avoiding} {
		for _, values := range w.List(meter, t) {
			include(values)
		}
	}
	n := arith.Mul(period, int64(len(c.sys)))
	high := w.Of(&formula.Formula{Op: formula.Test, Relation: formula.Greater, Value: arith.Add(threshold, arith.Mul(n, step))})
	stretch := w.And(avoiding, high)
	return w.EU(avoiding, w.Bounded(walk.BoundedEU, stretch, stretch, n, n))
}
