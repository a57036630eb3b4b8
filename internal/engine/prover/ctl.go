package prover

// This file decides CTL, from the root of a formula down.
//
// The question is always whether a property holds at certain positions of the fair paths, which a formula about the past picks out.
// AG, AX and their kin only move those positions, and an A over plain conditions is LTL. For an E, package strategy covers the
// states at those positions; in a state that it cannot cover, the negation is an A, and is checked from that state.
// Any other operand is replaced by a region in which it is proved to hold, or by all but one in which it is proved to fail.

import (
	"errors"
	"maps"
	"math/big"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/probe"
	"ocasmt/internal/engine/strategy"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
)

// positions are those of a path that satisfy now and past, where that is not nil. If atStart is set, only the first can be one.
type positions struct {
	now     *ts.Term
	past    *formula.Formula
	atStart bool
}

// checker decides properties. Where it cannot, it stops the computation.
type checker struct {
	atoms
	meter    *budget.Meter
	view     *view
	patience *probe.Patience
	// only is the initial state, if there is just one.
	only    *ts.Evaluator
	regions map[*property]*ts.Term
}

var errOpen = errors.New("the spec could be neither proved nor refuted; " +
	"try its parts as specs of their own, or give all integers but one a range")

func (c checker) everywhere() positions { return positions{now: c.Truth(true)} }

func (c checker) start() positions { return positions{now: c.Truth(true), atStart: true} }

func (c checker) where(at positions, condition *ts.Term) positions {
	at.now = c.And(at.now, condition)
	return at
}

// marks returns the formula that holds at the positions.
func (c checker) marks(at positions) *formula.Formula {
	f := c.leaf(at.now)
	if at.atStart {
		return node(formula.And, f, node(formula.WeakYesterday, node(formula.False, nil, nil), nil))
	}
	if at.past != nil {
		return node(formula.And, f, at.past)
	}
	return f
}

// linear decides whether a formula of LTL holds at the positions.
func (c checker) linear(at positions, f *formula.Formula) Answer {
	if at.atStart {
		return c.view.paths(c.meter, c.atoms, node(formula.Implies, c.leaf(at.now), f), false)
	}
	return c.view.paths(c.meter, c.atoms, node(formula.Globally, node(formula.Implies, c.marks(at), f), nil), false)
}

// attempt returns the answer of a method, if it has one. A brief attempt has only a limited time.
func (c checker) attempt(brief bool, method func(checker) Answer) (answer Answer, ok bool) {
	ok = c.patience.Attempt(c.meter, brief, func(meter *budget.Meter) {
		c.meter = meter
		answer = method(c)
	})
	return answer, ok
}

// all decides whether p holds at the positions.
func (c checker) all(at positions, p *property) Answer {
	isSingle := at.atStart && c.only != nil
	switch {
	case at.now.Is(false), isSingle && !c.only.Holds(at.now):
		return Answer{Holds: true, Method: "bmc"}
	case p.isCondition() && isSingle:
		return Answer{Holds: c.only.Holds(p.condition), Method: "bmc"}
	case p.isCondition():
		return c.linear(at, c.leaf(p.condition))
	case p.op == formula.And:
		return c.conjunction(at, p)
	case p.op == formula.Or && p.a.isCondition():
		return c.all(c.where(at, p.a.negation.condition), p.b)
	case isSingle && (p.op == formula.Or || p.exists):
		// In one state, a property holds exactly if its negation fails.
		answer, ok := c.attempt(p.exists, func(c checker) Answer { return c.all(at, p.negation) })
		if ok {
			return Answer{Holds: !answer.Holds, Method: answer.Method, Trace: answer.Trace}
		}
	}
	switch {
	case p.op == formula.Or:
		return c.disjunction(at, p)
	case p.exists:
		return c.some(at, p)
	case p.op == formula.Release && p.a.isCondition() && (p.steps == nil || !p.b.isCondition()):
		return c.all(c.following(at, p), p.b)
	case p.a.isCondition() && p.b.isCondition():
		return c.linear(at, c.onPath(p, true))
	}
	return c.enclosed(func(c checker, stronger bool) Answer { return c.linear(at, c.onPath(p, stronger)) })
}

// onPath returns what a property with an A at its root says of a path, with bounds in place of its operands.
func (c checker) onPath(p *property, stronger bool) *formula.Formula {
	if p.op == formula.Release {
		return node(formula.Not, c.onPath(p.negation, !stronger), nil)
	}
	f := node(formula.Until, c.leaf(c.bound(p.a, stronger)), c.leaf(c.bound(p.b, stronger)))
	if p.steps != nil {
		f.Op, f.From, f.To = formula.BoundedUntil, p.steps.from, p.steps.to
	}
	return f
}

func (c checker) conjunction(at positions, p *property) Answer {
	first, ok := c.attempt(true, func(c checker) Answer { return c.all(at, p.a) })
	if ok && !first.Holds {
		return first
	}
	second := c.all(at, p.b)
	if second.Holds && !ok {
		second = c.all(at, p.a)
	}
	second.Invariant, second.Depth = nil, 0
	return second
}

func (c checker) disjunction(at positions, p *property) Answer {
	first, second := p.a, p.b
	if second.exists {
		first, second = second, first
	}
	return c.enclosed(func(c checker, stronger bool) Answer {
		return c.all(c.where(at, c.Not(c.bound(first, stronger))), second)
	})
}

// following returns the positions at which a release that starts at the given ones needs its right operand.
func (c checker) following(at positions, release *property) positions {
	if at.past == nil && at.now.Is(true) && release.steps == nil && (!at.atStart || release.a.condition.Is(false)) {
		return c.everywhere()
	}
	since := node(formula.Since, node(formula.Yesterday, c.leaf(release.a.negation.condition), nil), c.marks(at))
	if release.a.condition.Is(false) {
		since.Left = node(formula.True, nil, nil)
	}
	if release.steps != nil {
		since.Op, since.From, since.To = formula.BoundedSince, release.steps.from, release.steps.to
	}
	return positions{now: c.Truth(true), past: since}
}

// enclosed answers a question by a method that asks a stronger or a weaker one.
func (c checker) enclosed(method func(c checker, stronger bool) Answer) Answer {
	answer, ok := c.attempt(false, func(c checker) Answer { return method(c, true) })
	if ok && answer.Holds {
		return Answer{Holds: true, Method: answer.Method}
	}
	answer = method(c, false)
	if answer.Holds {
		budget.Stop(errOpen)
	}
	return answer
}

// some decides whether a property with an E at its root holds at the positions.
func (c checker) some(at positions, p *property) Answer {
	const mostRefutations = 4
	var refutation *Answer
	tries := 0
	// refutes looks for one of the positions that satisfies a condition, and checks the negation there.
	refutes := func(brief bool, condition *ts.Term) (isAbsent bool) {
		there := c.where(at, condition)
		found, ok := c.attempt(brief, func(c checker) Answer { return c.linear(there, node(formula.False, nil, nil)) })
		if !ok || found.Holds {
			return ok
		}
		tries++
		negation, ok := c.from(c.firstState(found.Trace, there)).attempt(true, func(c checker) Answer { return c.all(c.start(), p.negation) })
		if ok && negation.Holds {
			refutation = &Answer{Method: negation.Method, Trace: found.Trace}
		}
		return false
	}
	wanted := at.now
	if at.atStart {
		wanted = c.And(wanted, c.view.Init)
	}
	region := c.witnessed(p, wanted, func(givenUp *ts.Term) bool {
		if tries < mostRefutations {
			refutes(true, givenUp)
		}
		return refutation == nil
	})
	if refutation == nil && refutes(false, c.Not(region)) {
		return Answer{Holds: true, Method: "strategy"}
	}
	if refutation == nil {
		budget.Stop(errOpen)
	}
	return *refutation
}

// firstState returns the state at the first of the positions on a run.
func (c checker) firstState(trace *ts.Trace, at positions) ts.Valuation {
	r, marks := replay(c.meter, c.view.System, trace), c.marks(at)
	timelines, err := r.Timelines(c.spec(marks))
	must(err)
	position := timelines[marks].First(new(big.Int), run.True)
	if position == nil {
		budget.Stop(errOpen)
	}
	return r.At(position).State
}

// from returns a checker whose only initial state is the given one, which can be reached and has a fair path.
func (c checker) from(state ts.Valuation) checker {
	s, v := c.view.System.Clone(), *c.view
	s.Init = ts.Relation{}
	for _, x := range s.Variables {
		s.Init.Require(c.Equal(c.Read(x, 1), c.ValueOf(x, state[x])), s.Main)
	}
	v.Model = probe.NewModel(c.meter, s, v.Solver)
	// What is proved from here need not hold in other states.
	c.view, c.only, c.regions = &v, &ts.Evaluator{State: state}, maps.Clone(c.regions)
	return c
}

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
