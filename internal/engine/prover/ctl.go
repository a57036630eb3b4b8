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
	"sync"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/probe"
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
		if len(answer.Notes) > 0 {
			answer.Trace = nil // It is only the start of a run.
		}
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
		return c.linear(at, c.onPath(p, c.onEveryPath, true))
	}
	answer, ok := c.attempt(true, func(c checker) Answer { return c.linear(at, c.onEveryPath(p, false)) })
	if ok && !answer.Holds {
		return answer
	}
	return c.enclosed(func(c checker, stronger bool) Answer {
		bound := func(operand *property, stronger bool) *formula.Formula { return c.leaf(c.bound(operand, stronger)) }
		return c.linear(at, c.onPath(p, bound, stronger))
	})
}

// onEveryPath returns a formula of LTL that follows from p, as F G b does from AF AG b. If stronger is set, it implies p instead.
func (c checker) onEveryPath(p *property, stronger bool) *formula.Formula {
	switch {
	case p.isCondition():
		return c.leaf(p.condition)
	case p.op == formula.And || p.op == formula.Or:
		return node(p.op, c.onEveryPath(p.a, stronger), c.onEveryPath(p.b, stronger))
	case p.exists != stronger:
		return c.leaf(c.Truth(!stronger))
	}
	return c.onPath(p, c.onEveryPath, stronger)
}

// onPath returns what the operator at the root of p says of a path. Its operands are replaced by stronger or weaker formulas.
func (c checker) onPath(p *property, replace func(*property, bool) *formula.Formula, stronger bool) *formula.Formula {
	if p.op == formula.Release {
		return node(formula.Not, c.onPath(p.negation, replace, !stronger), nil)
	}
	f := node(formula.Until, replace(p.a, stronger), replace(p.b, stronger))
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
	if second.Holds {
		return Answer{Holds: true, Method: second.Method}
	}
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
	var onAll Answer
	tryAll := sync.OnceFunc(func() {
		patient := c
		patient.patience = &probe.Patience{Limit: 4 * c.patience.Limit}
		onAll, _ = patient.attempt(true, func(c checker) Answer { return c.all(at, p.universal()) })
	})
	region := c.witnessed(p, wanted, func(givenUp *ts.Term) bool {
		if tries < mostRefutations && !refutes(true, givenUp) && refutation == nil {
			tryAll() // Ranks for all paths are found by a better method than those for one.
		}
		return refutation == nil && !onAll.Holds
	})
	if onAll.Holds {
		return Answer{Holds: true, Method: onAll.Method}
	}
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
