package run

import (
	"math/big"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/ts"
)

// This file estimates a term while some of its variables are known only to lie in intervals.

// estimate says what a term may be, whatever values its open unknowns get.
type estimate struct {
	// interval has its value, unless it is a fault.
	interval
	mayFail bool
	// open is the unknown to decide first. If it is nil, the term is settled: it is a fault if it mayFail, and else has one value.
	open *unknown
}

var failure = estimate{interval: everything, mayFail: true}

func (e estimate) fails() bool   { return e.open == nil && e.mayFail }
func (e estimate) isExact() bool { return e.open == nil && !e.mayFail }

// node is a term, with its last estimate.
type node struct {
	*ts.Term
	args    []*node
	unknown *unknown
	last    estimate
	// The estimate stands if isSettled is set, or as long as the solver has this version.
	isSettled bool
	version   int
	// narrowing is the last one that came here.
	narrowing int
}

func (s *Solver) estimate(n *node) estimate {
	if n.isSettled || n.version == s.version {
		return n.last
	}
	e := s.compute(n)
	if !e.mayFail && e.isPoint() {
		e.open = nil
	}
	n.last, n.version, n.isSettled = e, s.version, e.open == nil
	if n.isSettled {
		s.trail = append(s.trail, change{settled: n})
	}
	return e
}

func (s *Solver) compute(n *node) estimate {
	switch {
	case n.unknown != nil:
		return estimate{interval: n.unknown.domain, open: n.unknown}
	case n.Op == ts.Var:
		return estimate{interval: point(s.state[n.Variable])}
	case n.Op == ts.Const || n.Op == ts.Huge:
		return estimate{interval: point(n.Constant())}
	case n.Op == ts.Fail:
		return failure
	case n.Op == ts.Case:
		arm, condition := s.arm(n)
		if arm != nil {
			return s.estimate(arm)
		}
		return estimate{valuesOf(n.Type, n.Word), n.IsPartial(), condition.open}
	}
	var result estimate
	values, deciding := make([]*big.Int, len(n.args)), n.Deciding()
	for i, arg := range n.args {
		e := s.estimate(arg)
		if deciding == nil && e.fails() || deciding != nil && e.isExact() && e.low.Cmp(deciding) == 0 {
			return e
		}
		values[i], result.mayFail, result.open = e.low, result.mayFail || e.mayFail, sooner(result.open, e.open)
	}
	if result.open != nil {
		return s.bound(n, result)
	}
	if result.mayFail {
		return failure
	}
	if value := n.Of(values...); value != nil {
		return estimate{interval: point(value)}
	}
	return failure
}

// arm returns the value that a Case takes, or else the estimate of the condition that is open or a fault.
func (s *Solver) arm(n *node) (*node, estimate) {
	for i := 0; i+1 < len(n.args); i += 2 {
		condition := s.estimate(n.args[i])
		if !condition.isExact() {
			return nil, condition
		}
		if condition.low.Sign() != 0 {
			return n.args[i+1], estimate{}
		}
	}
	return n.args[len(n.args)-1], estimate{}
}

var finiteNumbers = interval{big.NewInt(-limits.Constant), big.NewInt(limits.Constant)}

// bound completes e, the estimate of an operator that has an open operand.
func (s *Solver) bound(n *node, e estimate) estimate {
	x, y := s.estimate(n.args[0]).interval, s.estimate(n.args[len(n.args)-1]).interval
	divides := n.Op == ts.Div || n.Op == ts.Mod
	e.interval = valuesOf(n.Type, n.Word)
	switch {
	case divides && y.has(point(zero)):
		e.mayFail = true
	case n.Op == ts.Not:
		e.interval = point(one).minus(x)
	case n.Op == ts.Equal && x.meet(y).isEmpty():
		e.interval = point(zero)
	case n.Op == ts.Less:
		e.interval = x.below(y)
	case n.Op == ts.Add:
		e.interval = x.plus(y)
	case n.Op == ts.Sub:
		e.interval = x.minus(y)
	case n.Op == ts.Mul:
		e.interval = x.times(y)
	case n.Op == ts.Div && y.isPoint():
		e.interval = x.over(y.low)
	case n.Op == ts.Mod && y.isPoint():
		e.interval = x.modulo(y.low)
	case n.Op == ts.Slice:
		e.interval = x.image(1, func(end *big.Int) *big.Int { return new(big.Int).Rsh(end, uint(n.Value)) })
	case n.Op == ts.ToNumber:
		e.interval = x
	}
	if n.Type == ts.Word {
		e.interval = e.wrapped(n.Word)
	} else if n.IsPartial() && (n.Uses&ts.UsesInteger == 0 || n.Op == ts.ToNumber) && !finiteNumbers.has(e.interval) {
		e.mayFail = true
	}
	return e
}
