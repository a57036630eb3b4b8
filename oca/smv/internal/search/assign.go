package search

import (
	"cmp"
	"fmt"
	"slices"

	"ocasmt/internal/base/limits"
	"ocasmt/oca/smv/internal/flat"
)

// This file lists the values that an assignment offers its variable.

// choice is a range of values, or else a fault.
type choice struct {
	interval
	fault *Problem
}

func (s *Search) nextSlot(v *flat.Variable) axis { return axis(v.Slot + len(s.model.Variables)) }

// collect adds the values of e, a part of a, to the choices from first on. It returns a stuck value if it cannot yet.
// A set that is met twice is read once, so the clock must move on between two assignments.
func (s *Search) collect(a *flat.Assignment, e *flat.Expr, first int) value {
	if e.IsSet {
		if s.visited[e.ID] == s.clock {
			return value{}
		}
		s.visited[e.ID] = s.clock
	}
	var low, high value
	switch {
	case e.Op == flat.Union:
		for _, member := range e.Args {
			if v := s.collect(a, member, first); v.kind == stuck {
				return v
			}
		}
		return value{}
	case e.Op == flat.Case && e.IsSet:
		var arm *flat.Expr
		if arm, low = s.selectArm(e); arm != nil {
			return s.collect(a, arm, first)
		}
	case e.Op == flat.Range:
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
		s.choices = append(s.choices, choice{fault: &s.problems[low.ref]})
	}
	return low
}

// number returns e as a known, stuck or failed value. Many values that do not fit the variable are one failure.
func (s *Search) number(a *flat.Assignment, e *flat.Expr) value {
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
		return s.failure(a.Pos, fmt.Sprintf("%s would get a value outside %s", a.Variable.Name, s.typeText(a.Variable)))
	}
	return s.settle(e.Pos, v)
}

func (s *Search) offer(a *flat.Assignment, r interval, first int) {
	const recent = 16
	if r.low > r.high || slices.Contains(s.choices[max(first, len(s.choices)-recent):], choice{r, nil}) {
		return
	}
	v := a.Variable
	if low, high := v.Clamp(r.low, r.high); low <= high {
		s.choices = append(s.choices, choice{interval{low, high}, nil})
	}
	if stray, ok := outside(v, r); ok {
		message := fmt.Sprintf("%s would become %s, which is outside %s", v.Name, s.model.Text(v.Type, stray), s.typeText(v))
		s.choices = append(s.choices, choice{fault: &Problem{a.Pos, message}})
	}
}

// outside returns a value in r that v cannot have, if there is one.
func outside(v *flat.Variable, r interval) (int64, bool) {
	if r.low < v.Low {
		return r.low, true
	}
	stray := max(r.low, v.High+1)
	if v.Values != nil {
		i, _ := slices.BinarySearch(v.Values, r.low)
		for stray = r.low; stray <= r.high && i < len(v.Values) && v.Values[i] == stray; i++ {
			stray++
		}
	}
	return stray, stray <= r.high
}

func (s *Search) typeText(v *flat.Variable) string {
	if v.Values != nil {
		return "its enumeration"
	}
	return fmt.Sprintf("its range %d..%d", v.Low, v.High)
}

// tryChoices searches on from the next assignment with each of the choices from first on, and removes them.
// A faulty choice is followed too, with the variable left free: it is an error only if the constraints allow a step.
func (s *Search) tryChoices(a *flat.Assignment, first, next int, fault *Problem) {
	slot := s.nextSlot(a.Variable)
	for i := first; i < len(s.choices); i++ {
		s.spend(1)
		c, start := s.choices[i], s.mark()
		if c.fault != nil || s.narrow(slot, c.interval) {
			s.descend(next, 0, cmp.Or(fault, c.fault))
		}
		s.undo(start)
	}
	s.choices = s.choices[:first]
}
