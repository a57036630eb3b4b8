package search

import (
	"ocasmt/internal/ts"
)

// This file evaluates an expression under what the search has decided so far.
//
// The logic is Kleene's: FALSE & x is FALSE even if x is undecided or an error, as in NuSMV.

type kind uint8

const (
	known   kind = iota // k
	linear              // sign·axis + k
	modular             // (sign·axis + k) mod m, of a sum that is not negative; then negated, if that is set
	stuck               // it depends on the split numbered ref; if bounded, it is from k to m
	failed              // the fault numbered ref
)

// value is what is known of an expression's value. Its fields are grouped because the compiler keeps a struct
// in registers only if it has at most four.
type value struct {
	shape
	subject
	k, m int64
}

type shape struct {
	kind             kind
	sign             int8
	negated, bounded bool
}

type subject struct {
	axis axis
	ref  int32
}

// signed returns sign·a.
func signed(sign int8, a axis) value {
	return value{shape: shape{kind: linear, sign: sign}, subject: subject{axis: a}}
}

// axis is an unknown: the slot of a finite variable, or one of the three below.
type axis int32

const (
	now   axis = -1 - iota // the integer
	after                  // its next value
	delta                  // after - now
)

func (a axis) isCounter() bool { return a < 0 }

// split divides the values of an axis in two: a finite one after cut, and the counter's into first and second.
type split struct {
	axis          axis
	cut           int64
	first, second integers
	pos           ts.Pos
}

// node is a term with what the search remembers of it.
type node struct {
	*ts.Term
	// Args stands in for those of the term.
	Args []*node
	// axis is that of a variable.
	axis axis
	// table, if it is set, has the values of the integer at which the node holds.
	table *integers
	memo  memo
	// visited is the moment at which a walk last came by.
	visited uint64
	live    []shortlist
}

func (s *Search) node(t *ts.Term) *node {
	e := s.nodes[t]
	if e != nil {
		return e
	}
	s.meter.Check()
	e = &node{Term: t, Args: make([]*node, len(t.Args))}
	for i, arg := range t.Args {
		e.Args[i] = s.node(arg)
	}
	if t.IsInteger() {
		e.axis = now - axis(t.Time)
	} else if t.Op == ts.Var {
		e.axis = axis(s.model.Slot(t.Variable, t.Time))
	}
	if (t.Op == ts.And || t.Op == ts.Or) && len(t.Args) > wide {
		tabulate(e)
	}
	s.nodes[t] = e
	return e
}

// memo is the last value of an expression. One that is decided lasts as long as its moment stands,
// and any other until the clock moves on from its stamp.
type memo struct {
	value value
	moment
}

// moment names the narrowings up to depth in the trail, by the stamp of the last.
type moment struct {
	depth int
	stamp uint64
}

func (s *Search) moment() moment { return moment{len(s.trail) - 1, s.trail[len(s.trail)-1].stamp} }

// stands reports whether the narrowings of m are all still in force.
func (s *Search) stands(m moment) bool {
	return m.depth < len(s.trail) && s.trail[m.depth].stamp == m.stamp
}

func truth(holds bool) value {
	if holds {
		return value{k: 1}
	}
	return value{}
}

func (v value) isDecided() bool { return v.kind == known || v.kind == failed }

func (s *Search) stuckOn(sp split) value {
	s.splits = append(s.splits, sp)
	return value{shape: shape{kind: stuck}, subject: subject{ref: int32(len(s.splits) - 1)}}
}

func (s *Search) failure(fault *ts.Fault) value {
	ref, ok := s.faultRefs[*fault]
	if !ok || fault.Kind == ts.Assumption && s.faults[ref] != fault {
		ref = int32(len(s.faults))
		s.faults, s.faultRefs[*fault] = append(s.faults, fault), ref
	}
	return value{shape: shape{kind: failed}, subject: subject{ref: ref}}
}

// unsupported returns the failure of a use of the integer that the search cannot follow.
func (s *Search) unsupported(pos ts.Pos, message string) value {
	return s.failure(&ts.Fault{Pos: pos, Message: message, Kind: ts.Unsupported})
}

// tooLarge returns the failure of a result beyond the limit. With the integer in it, that is no error of the model.
func (s *Search) tooLarge(e *node) value {
	if e.Uses&ts.UsesInteger != 0 {
		return s.unsupported(e.Pos, ts.TooLarge)
	}
	return s.failure(&ts.Fault{Pos: e.Pos, Message: ts.TooLarge})
}

func (s *Search) evaluate(e *node) value {
	switch e.Op {
	case ts.Const:
		return value{k: e.Value}
	case ts.Var:
		if e.axis.isCounter() {
			return signed(1, e.axis)
		}
		r := s.ranges[e.axis]
		if r.low == r.high {
			return value{k: r.low}
		}
		if e.Type == ts.Boolean {
			return s.stuckOn(split{axis: e.axis})
		}
		return signed(1, e.axis)
	}
	m := &e.memo
	if m.stamp == s.clock && !m.value.isDecided() || m.value.isDecided() && s.stands(m.moment) {
		return m.value
	}
	s.evaluations++
	v := s.compute(e)
	switch m.value = v; {
	case !v.isDecided():
		m.stamp = s.clock
	case e.Uses&^ts.UsesFail == 0:
		m.depth, m.stamp = 0, s.trail[0].stamp
	default:
		m.moment = s.moment()
	}
	return v
}

func (s *Search) compute(e *node) value {
	if e.table != nil {
		return s.test(e.Pos, now, *e.table)
	}
	switch e.Op {
	case ts.Fail:
		return s.failure(e.Fault)
	case ts.Not:
		v := s.evaluate(e.Args[0])
		if v.kind == known {
			v.k ^= 1
		}
		return v
	case ts.And:
		return s.junction(e, 0)
	case ts.Or:
		return s.junction(e, 1)
	case ts.Case:
		arm, v := s.selectArm(e)
		if arm != nil {
			return s.evaluate(arm)
		}
		v.bounded, v.k, v.m = e.Bounded, e.Low, e.High
		return v
	}
	x, y := s.evaluate(e.Args[0]), s.evaluate(e.Args[1])
	switch {
	case x.kind == known && y.kind == known && e.Op == ts.Equal:
		return truth(x.k == y.k)
	case x.kind == failed:
		return x
	case y.kind == failed:
		return y
	case e.Op == ts.Equal || e.Op == ts.Less:
		return s.compare(e, x, y)
	}
	return s.arithmetic(e, x, y)
}

// junction evaluates an And or an Or, which is decisive if any operand is.
func (s *Search) junction(e *node, decisive int64) value {
	operands := e.Args
	if len(operands) > wide {
		operands = s.liveOperands(e)
	}
	result, open := value{k: 1 - decisive}, 0
	for _, operand := range operands {
		s.evaluations++
		v := s.evaluate(operand)
		if v.kind == known {
			if v.k == decisive {
				return v
			}
			continue
		}
		if open++; result.kind == known || result.kind == failed && v.kind == stuck {
			result = v
		}
	}
	if len(e.Args) > wide && open > 0 && open <= len(operands)/2 {
		live := make([]*node, 0, open)
		for _, operand := range operands {
			if s.evaluate(operand).kind != known {
				live = append(live, operand)
			}
		}
		e.live = append(e.live, shortlist{live, s.moment()})
	}
	return result
}

// shortlist has the operands of a wide junction that were not known at some moment. A transition relation is
// often one disjunction of thousands of rules, of which the current state leaves a few.
type shortlist struct {
	operands []*node
	moment
}

func (s *Search) liveOperands(e *node) []*node {
	lists := e.live
	for len(lists) > 0 && !s.stands(lists[len(lists)-1].moment) {
		lists = lists[:len(lists)-1]
		e.live = lists
	}
	if len(lists) == 0 {
		return e.Args
	}
	return lists[len(lists)-1].operands
}

// selectArm returns the value that a Case takes. If that is not decided, it returns the condition that is in the way.
func (s *Search) selectArm(e *node) (*node, value) {
	for i := 0; i+1 < len(e.Args); i += 2 {
		if v := s.evaluate(e.Args[i]); v.kind != known {
			return nil, v
		} else if v.k == 1 {
			return e.Args[i+1], v
		}
	}
	return e.Args[len(e.Args)-1], value{}
}
