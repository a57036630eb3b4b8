// Package strategy finds sets of states from which some path does what is asked, in a system with any number of integers.
//
// A move is a short path whose choices are functions of its first state, so where it can be taken is a plain condition.
// Preimage collects moves that reach a goal. Cover also takes moves that only lower a rank, and so covers paths of any length.
package strategy

// This file looks for short paths.

import (
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/probe"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

// Task asks for a path that has Along in each state until it has Goal. If Forever is set, a fair path that always has Along does too.
type Task struct {
	Along, Goal *ts.Term
	Forever     bool
}

type search struct {
	ts.Builder
	Task
	meter   *budget.Meter
	model   *probe.Model
	session *probe.Session
	path    *probe.Path
}

func newSearch(meter *budget.Meter, m *probe.Model, task Task) *search {
	b := ts.NewBuilder(meter, m.System.Main)
	return &search{b, task, meter, m, m.Open(meter), probe.NewPath(b)}
}

func (s *search) step(frame int) *ts.Term { return s.path.At(s.And(s.Along, s.model.Step), frame) }

// meets returns the condition that one of the first steps of the path satisfies another.
func (s *search) meets(condition *ts.Term, length int) *ts.Term {
	var steps []*ts.Term
	for frame := range length {
		steps = append(steps, s.path.At(condition, frame))
	}
	return s.Or(steps...)
}

// admits returns the condition that a path which may go on for ever can be built of such moves, as far as compassion goes.
func (s *search) admits(length int) *ts.Term {
	all := s.Truth(true)
	for _, c := range s.model.Fairness {
		if s.Forever && !c.If.Is(true) {
			all = s.And(all, s.Implies(s.meets(c.If, length), s.meets(c.Often, length)))
		}
	}
	return all
}

func (s *search) isRound(length int) *ts.Term {
	all := s.Truth(s.Forever)
	for _, c := range s.model.Fairness {
		if s.Forever && c.If.Is(true) {
			all = s.And(all, s.meets(c.Often, length))
		}
	}
	return all
}

// aim says what the first steps of the path should achieve, given their number.
type aim func(length int) *ts.Term

// achieves returns the condition that a path of least to most steps achieves an aim.
func (s *search) achieves(a aim, least, most int) *ts.Term {
	rest := s.Truth(false)
	for length := most; length > 0; length-- {
		if length >= least {
			rest = s.Or(s.And(s.admits(length), a(length)), rest)
		}
		rest = s.And(s.step(length-1), rest)
	}
	return rest
}

// find returns a move of least to most steps that achieves an aim in some state that the session allows.
func (s *search) find(a aim, least, most int) (move, bool) {
	example := s.session.Example(s.achieves(a, least, most))
	if example == nil {
		return move{}, false
	}
	length := least
	for !example.Holds(s.And(s.admits(length), a(length))) {
		length++
	}
	return s.generalise(example, length, a(length)), true
}

// Preimage returns states that reach the goal of a task in least to most steps. It reports whether they are all
// that do so, among those that satisfy a condition.
func Preimage(meter *budget.Meter, m *probe.Model, task Task, among *ts.Term, least, most int64) (region *ts.Term, complete bool) {
	const mostMoves, longest = 300, 32
	s := newSearch(meter, m, task)
	defer s.session.Close()
	region = s.And(s.Truth(least == 0 && most >= 0), s.Goal)
	s.session.Assume(m.State, among, s.Not(region))
	reaches := func(length int) *ts.Term { return s.path.At(s.Goal, length) }
	moves := 0
	for length := max(least, 1); length <= min(most, longest); {
		found, ok := s.find(reaches, int(length), int(length))
		if !ok {
			length++
			continue
		}
		if moves++; moves > mostMoves {
			return region, false
		}
		covered := s.And(found.guard, s.total(found.atEnd(s.Goal)))
		region = s.Or(region, covered)
		s.session.Assume(s.Not(covered))
	}
	return region, most <= longest
}

func (s *search) total(condition *ts.Term) *ts.Term {
	return logic.NewTotaliser(s.Builder).IsTrue(condition)
}
