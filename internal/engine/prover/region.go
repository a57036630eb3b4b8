package prover

// This file turns the operands of CTL into plain conditions, which are as close to them as can be proved.

import (
	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/strategy"
	"ocasmt/internal/ts"
)

// bound returns a condition that implies p if stronger is set, and otherwise one that p implies.
func (c checker) bound(p *property, stronger bool) *ts.Term {
	if stronger {
		return c.region(p)
	}
	return c.Not(c.region(p.negation))
}

// region returns a condition that implies p in the states that can be reached and have a fair path.
func (c checker) region(p *property) *ts.Term {
	switch {
	case p.isCondition():
		return p.condition
	case c.regions[p] != nil:
	case p.op == formula.And:
		c.regions[p] = c.And(c.region(p.a), c.region(p.b))
	case p.op == formula.Or:
		c.regions[p] = c.Or(c.region(p.a), c.region(p.b))
	case p.exists:
		c.regions[p] = c.witnessed(p, c.Truth(true), nil)
	default:
		// It is likely to hold wherever no path was found that violates it.
		guess := c.Not(c.region(p.negation))
		answer, _ := c.attempt(true, func(c checker) Answer { return c.all(c.where(c.everywhere(), guess), p) })
		c.regions[p] = c.And(c.Truth(answer.Holds), guess)
	}
	return c.regions[p]
}

// witnessed is region for a property with an E at its root. It tries to cover the wanted states, while goOn says so.
func (c checker) witnessed(p *property, wanted *ts.Term, goOn func(givenUp *ts.Term) bool) *ts.Term {
	region := c.Truth(false)
	c.patience.Attempt(c.meter, false, func(*budget.Meter) {
		a, b := c.region(p.a), c.region(p.b)
		alive := func(goal *ts.Term) *ts.Term {
			if goal.Is(false) {
				return goal
			}
			return c.And(goal, c.view.aliveStates(c.meter))
		}
		within := func(along, goal, wanted *ts.Term, from, to int64) *ts.Term {
			found, _ := strategy.Preimage(c.meter, c.view.Model, strategy.Task{Along: along, Goal: goal}, wanted, from, to)
			return found
		}
		switch {
		case p.steps == nil:
			task := strategy.Task{Along: a, Goal: alive(b)}
			if p.op == formula.Release {
				task = strategy.Task{Along: b, Goal: alive(c.And(a, b)), Forever: true}
			}
			region = strategy.Cover(c.meter, c.view.Model, c.patience, task, wanted, goOn)
		case p.op == formula.Until:
			region = within(a, alive(b), wanted, p.steps.from, p.steps.to)
		default:
			// The path meets a before the window, or has b through the window or up to an a.
			all, length := c.Truth(true), p.steps.to-p.steps.from
			inside := c.Or(within(b, alive(b), all, length, length), within(b, alive(c.And(a, b)), all, 0, length))
			region = c.Or(within(all, inside, wanted, p.steps.from, p.steps.from), within(all, alive(a), wanted, 0, p.steps.from-1))
		}
	})
	return region
}
