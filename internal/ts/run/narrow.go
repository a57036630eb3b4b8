package run

import (
	"math/big"

	"ocasmt/internal/ts"
)

// This file draws the consequences of the goals: it takes from each unknown values that no solution has.

// demand is what a goal asks of its term.
type demand uint8

const (
	// wantNothing switches a goal off.
	wantNothing demand = iota
	wantValue
	wantValueOrFault
	wantFault
)

// goal is something that a solution must satisfy.
type goal struct {
	node   *node
	value  *big.Int
	demand demand
	pos    ts.Pos
	// isQueued and turns belong to propagate.
	isQueued bool
	turns    int
}

// maxTurns is how often one goal may narrow in a row. Two such as x < y and y < x would never stop.
const maxTurns = 32

// judge reports whether g may still be met, and whether it surely is.
func (s *Solver) judge(g *goal) (isPossible, isMet bool) {
	if g.demand == wantNothing {
		return true, true
	}
	e := s.estimate(g.node)
	mayHave := !e.fails() && e.has(point(g.value))
	switch g.demand {
	case wantValue:
		isPossible = mayHave
	case wantValueOrFault:
		isPossible = mayHave || e.mayFail
	default:
		isPossible = e.mayFail
	}
	return isPossible, isPossible && e.open == nil
}

func (s *Solver) enqueue(goals ...*goal) {
	for _, g := range goals {
		if !g.isQueued {
			g.isQueued, s.queue = true, append(s.queue, g)
		}
	}
}

// propagate narrows by each goal whose unknowns have changed. It reports whether all may still be met.
func (s *Solver) propagate() bool {
	ok := true
	for i := 0; i < len(s.queue) && ok; i++ {
		g := s.queue[i]
		g.isQueued = false
		g.turns++
		isPossible, isMet := s.judge(g)
		ok = isPossible
		if ok && !isMet && g.turns <= maxTurns {
			ok = s.narrowBy(g)
		}
		if !ok {
			s.culprit = g
		}
	}
	for _, g := range s.queue {
		g.isQueued, g.turns = false, 0
	}
	s.queue = s.queue[:0]
	return ok
}

// narrowBy narrows by one goal, and notes a disjunction that it leaves open.
func (s *Solver) narrowBy(g *goal) bool {
	s.narrowing++
	s.disjunction = nil
	if g.demand != wantValue && s.estimate(g.node).mayFail {
		return true
	}
	return s.narrow(g.node, point(g.value))
}

// narrow draws consequences from n having a value in an interval. It returns false if it finds that n cannot.
func (s *Solver) narrow(n *node, to interval) bool {
	e := s.estimate(n)
	switch {
	case e.fails() || e.meet(to).isEmpty():
		return false
	case to.has(e.interval) && !e.mayFail || n.narrowing == s.narrowing:
		return true
	case n.unknown != nil:
		return s.restrict(n.unknown, to)
	}
	n.narrowing, to = s.narrowing, to.meet(e.interval)
	switch {
	case n.Op == ts.Case:
		arm, _ := s.arm(n)
		return arm == nil || s.narrow(arm, to)
	case n.Type == ts.Word || n.Type == ts.Boolean && !to.isPoint():
		return true
	case n.Op == ts.And || n.Op == ts.Or:
		return s.narrowJunction(n, to)
	}
	left, right := n.args[0], n.args[len(n.args)-1]
	x, y := s.estimate(left).interval, s.estimate(right).interval
	switch isTrue := to.low.Sign() != 0; {
	case n.Op == ts.Not:
		return s.narrow(left, point(one).minus(to))
	case n.Op == ts.ToNumber:
		return s.narrow(left, to)
	case n.Op == ts.Equal && isTrue:
		x, y = y, x
	case n.Op == ts.Equal:
		x, y = x.without(y), y.without(x)
	case n.Op == ts.Less && isTrue:
		x, y = y.minus(interval{one, infinity}), x.plus(interval{one, infinity})
	case n.Op == ts.Less:
		x, y = interval{y.low, infinity}, interval{minusInfinity, x.high}
	case n.Op == ts.Add:
		x, y = to.minus(y), to.minus(x)
	case n.Op == ts.Sub:
		x, y = to.plus(y), x.minus(to)
	case n.Op == ts.Mul && y.isPoint() && y.low.Sign() != 0:
		x = to.over(y.low)
	case n.Op == ts.Mul && x.isPoint() && x.low.Sign() != 0:
		y = to.over(x.low)
	default:
		return true
	}
	return s.narrow(left, x) && s.narrow(right, y)
}

// without returns x without y, if that is a point at one of its ends.
func (x interval) without(y interval) interval {
	if y.isPoint() && compareEnds(x.low, y.low) == 0 {
		x.low = add(x.low, one)
	} else if y.isPoint() && compareEnds(x.high, y.low) == 0 {
		x.high = sub(x.high, one)
	}
	return x
}

// disjunction says that one of some conditions must have a value.
type disjunction struct {
	options []*node
	value   *big.Int
}

func (s *Solver) narrowJunction(n *node, to interval) bool {
	if n.Deciding().Cmp(to.low) != 0 {
		for _, arg := range n.args {
			if !s.narrow(arg, to) {
				return false
			}
		}
		return true
	}
	var options []*node
	for _, arg := range n.args {
		if s.estimate(arg).open != nil {
			options = append(options, arg)
		}
	}
	if len(options) == 1 {
		return s.narrow(options[0], to)
	}
	if s.disjunction == nil {
		s.disjunction = &disjunction{options, to.low}
	}
	return true
}

// restrict leaves u only its values in an interval, and reports whether there are any.
func (s *Solver) restrict(u *unknown, to interval) bool {
	if to.has(u.domain) {
		return true
	}
	to = to.meet(u.domain)
	if u.Values != nil && !to.isEmpty() {
		low, high := u.Clamp(to.low.Int64(), to.high.Int64())
		to = interval{big.NewInt(low), big.NewInt(high)}
	}
	if to.isEmpty() {
		return false
	}
	s.trail = append(s.trail, change{unknown: u, domain: u.domain})
	u.domain = to
	s.version++
	s.enqueue(u.goals...)
	s.enqueue(s.assumed...)
	return true
}

// change is something to undo: that a node is settled, or that an unknown has lost a wider domain.
type change struct {
	settled *node
	unknown *unknown
	domain  interval
}

// undo goes back to when the trail had a length.
func (s *Solver) undo(length int) {
	for ; len(s.trail) > length; s.trail = s.trail[:len(s.trail)-1] {
		if c := s.trail[len(s.trail)-1]; c.settled != nil {
			c.settled.isSettled = false
		} else {
			c.unknown.domain = c.domain
		}
	}
	s.version++
}
