package search

import (
	"cmp"
	"math/big"
	"slices"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/ts"
)

// This file lists the values that an assignment offers its variable.

// choice is a range of values, or else a fault.
type choice struct {
	interval
	fault *ts.Fault
}

// collect adds the values of e, a part of a, to the choices from first on. It returns a stuck value if it cannot yet.
// A set that is met twice is read once, so the clock must move on between two assignments.
func (s *Search) collect(a *assignment, e *node, first int) value {
	if e.IsSet {
		if e.visited == s.clock {
			return value{}
		}
		e.visited = s.clock
	}
	var low, high value
	switch {
	case e.Op == ts.Union:
		for _, member := range e.Args {
			if v := s.collect(a, member, first); v.kind == stuck {
				return v
			}
		}
		return value{}
	case e.Op == ts.Case && e.IsSet:
		var arm *node
		if arm, low = s.selectArm(e); arm != nil {
			return s.collect(a, arm, first)
		}
	case e.Op == ts.Range:
		low, high = s.number(a, e.Args[0]), s.number(a, e.Args[1])
	default:
		low = s.number(a, e)
		high = low
	}
	if low.kind == known && high.kind == known {
		s.offer(a, interval{low.k, high.k}, first)
		return value{}
	}
	if low.kind == known {
		low = high
	}
	if low.kind == failed {
		s.choices = append(s.choices, choice{fault: s.faults[low.ref]})
	}
	return low
}

// number returns e as a known, stuck or failed value. Many values that do not fit the variable are one failure.
func (s *Search) number(a *assignment, e *node) value {
	const few = 64
	v := s.evaluate(e)
	if v.kind == known {
		return v
	}
	if v.kind != linear || s.difficulty(v) <= few {
		return s.settle(e.Pos, v)
	}
	var fits value
	if least, most, ok := s.bounds(v); ok {
		fits = truth(most >= a.Variable.Low && least <= a.Variable.High)
	} else {
		fits = s.test(e.Pos, v.axis, v.within(min(a.Variable.Low, limits.Constant), min(a.Variable.High, limits.Constant)))
	}
	switch {
	case fits.kind == stuck:
		return fits
	case fits.k == 0:
		return s.failure(&ts.Fault{Pos: a.Pos, Message: a.Variable.Name + " would get a value outside " + a.Variable.Bounds()})
	}
	return s.settle(e.Pos, v)
}

func (s *Search) offer(a *assignment, r interval, first int) {
	const recent = 16
	if r.low > r.high || slices.Contains(s.choices[max(first, len(s.choices)-recent):], choice{r, nil}) {
		return
	}
	v := a.Variable
	low, high := v.Clamp(r.low, r.high)
	if low <= high {
		s.choices = append(s.choices, choice{interval{low, high}, nil})
	}
	if low > high || v.Count(low, high) <= r.high-r.low {
		stray := v.Outside(big.NewInt(r.low), big.NewInt(r.high))
		s.choices = append(s.choices, choice{fault: s.model.Misfit(a.Assignment, a.Value.Type, stray)})
	}
}

// tryChoices searches on from the next assignment with each of the choices from first on, and removes them.
// A faulty choice is followed too, with the variable left free: it is an error only if the constraints allow a step.
func (s *Search) tryChoices(a *assignment, first, next int, fault *ts.Fault) {
	for i := first; i < len(s.choices); i++ {
		s.spend(1)
		c, start := s.choices[i], s.mark()
		if c.fault != nil || s.narrow(a.slot, c.interval) {
			s.descend(next, 0, cmp.Or(fault, c.fault))
		}
		s.undo(start)
	}
	s.choices = s.choices[:first]
}
