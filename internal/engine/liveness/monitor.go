package liveness

// This file multiplies a system with a monitor for a formula of LTL.
//
// The monitor passes demands down the formula's negation normal form. What cannot be met in this step is owed in the next,
// in a bit or a timer, and a fairness constraint keeps an until from being owed for ever. Where a demand can be met
// in two ways, the present decides if it can, and otherwise a new input does. So the monitor owes no more than it must.

import (
	"fmt"

	"ocasmt/formula"
	"ocasmt/internal/analysis/ltl"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/probe"
	"ocasmt/internal/ts"
)

// Product is a system whose fair paths are those of another that satisfy a formula, with more variables.
type Product struct {
	System *ts.System
	// Settled holds in a state if the formula is satisfied however the path goes on.
	Settled *ts.Term
	// IsFinite says that some such state is on a path of the product for every path that satisfies the formula.
	IsFinite bool
}

type monitor struct {
	Product
	ts.Builder
	atoms  []*ts.Term
	values map[ltl.Part]*ts.Term
}

// demand is the condition under which a part must hold. If once is set, that is so in one step at most.
type demand struct {
	when *ts.Term
	once bool
}

// Multiply returns the product of s and f. For each part of f without temporal operators, condition gives a total term.
func Multiply(meter *budget.Meter, s *ts.System, f *formula.Formula, condition func(*formula.Formula) *ts.Term) Product {
	m := &monitor{Builder: ts.NewBuilder(meter, s.Main), values: map[ltl.Part]*ts.Term{}}
	m.Product = Product{System: s.Clone(), IsFinite: true}
	tableau := ltl.New(f, func(atom *formula.Formula) int {
		m.atoms = append(m.atoms, condition(atom))
		return len(m.atoms) - 1
	})
	first, set := m.bit(true)
	set(m.Truth(false))
	m.Settled = m.Not(first)
	m.require(tableau.Root(), demand{first, true})
	return m.Product
}

// add gives the system a variable. It returns its value now, and the function that gives it its next value.
func (m *monitor) add(v *ts.Variable, initial *ts.Term) (*ts.Term, func(*ts.Term)) {
	s := m.System
	v.Name, v.Role, v.Pos = fmt.Sprint("monitor", len(s.Variables)), ts.Monitor, s.Main
	s.Variables = append(s.Variables, v)
	s.Init.Assignments = append(s.Init.Assignments, ts.Assignment{Variable: v, Value: initial, Pos: s.Main})
	return m.Read(v, 0), func(next *ts.Term) {
		s.Step.Assignments = append(s.Step.Assignments, ts.Assignment{Variable: v, Value: next, Pos: s.Main})
	}
}

func (m *monitor) bit(initial bool) (*ts.Term, func(*ts.Term)) {
	return m.add(&ts.Variable{Type: ts.Boolean, High: 1}, m.Truth(initial))
}

func (m *monitor) timer(most int64) (*ts.Term, func(*ts.Term)) {
	return m.add(&ts.Variable{Type: ts.Number, High: most}, m.Number(0))
}

func (m *monitor) guess() *ts.Term {
	v := probe.Fresh(ts.Boolean)
	m.System.Inputs = append(m.System.Inputs, v)
	return m.Read(v, 0)
}

// debt returns a bit that must be clear for the formula to be settled.
func (m *monitor) debt() (*ts.Term, func(*ts.Term)) {
	owed, set := m.bit(false)
	m.Settled = m.And(m.Settled, m.Not(owed))
	return owed, set
}

// countdown returns a timer that must be 0 for the formula to be settled: whether it runs, its value less 1, and its setter.
func (m *monitor) countdown(most int64) (runs, left *ts.Term, set func(*ts.Term)) {
	t, set := m.timer(most)
	runs = m.Less(m.Number(0), t)
	m.Settled = m.And(m.Settled, m.Not(runs))
	return runs, m.Arithmetic(ts.Sub, t, m.Number(1)), set
}

func (m *monitor) insist(when, condition *ts.Term) {
	m.System.Step.Require(m.Implies(when, condition), m.System.Main)
}

func (m *monitor) often(condition *ts.Term) {
	m.System.Fairness = append(m.System.Fairness, ts.Fairness{Often: ts.Atom{Alias: &formula.Formula{Op: formula.Alias}, Condition: condition}})
}

// option returns the condition under which p is taken to hold, where it need not, and requires it there.
func (m *monitor) option(p ltl.Part, d demand) *ts.Term {
	if !p.HasFuture() {
		return m.value(p)
	}
	taken := m.guess()
	m.require(p, demand{m.And(d.when, taken), d.once})
	return taken
}

func (m *monitor) require(p ltl.Part, d demand) {
	if !p.HasFuture() {
		m.insist(d.when, m.value(p))
		return
	}
	a, b := p.Left(), p.Right()
	switch p.Kind() {
	case ltl.Both:
		m.require(a, d)
		m.require(b, d)
	case ltl.Either:
		if !b.HasFuture() {
			a, b = b, a
		}
		m.require(b, demand{m.And(d.when, m.Not(m.option(a, d))), d.once})
	case ltl.Next:
		owed, set := m.debt()
		set(d.when)
		m.require(a, demand{owed, d.once})
	case ltl.Until:
		m.until(p, m.delayed(p, d))
	case ltl.Release:
		m.release(p, m.delayed(p, d))
	default:
		m.insist(d.when, m.value(p))
	}
}

// delayed takes an until or a release through the steps before its lower bound, and returns the demand that is left then.
func (m *monitor) delayed(p ltl.Part, d demand) demand {
	const mostBits = 4096
	from, _, _ := p.Bounds()
	passes := func(waiting *ts.Term) *ts.Term {
		if p.Kind() == ltl.Release {
			return m.And(waiting, m.Not(m.option(p.Left(), demand{waiting, d.once})))
		}
		m.require(p.Left(), demand{when: waiting})
		return waiting
	}
	if d.once && from > 1 {
		runs, left, set := m.countdown(from)
		due := m.Equal(left, m.Number(0))
		goesOn := passes(m.Or(d.when, m.And(runs, m.Not(due))))
		set(m.Case(m.Not(goesOn), m.Number(0), d.when, m.Number(from), left))
		return demand{due, true}
	}
	if from > mostBits {
		budget.Stop(fmt.Errorf("the lower bound %d needs a bit of memory for each step, and the limit is %d", from, mostBits))
	}
	for range from {
		owed, set := m.debt()
		set(passes(d.when))
		d.when = owed
	}
	return d
}

func (m *monitor) until(p ltl.Part, d demand) {
	from, to, bounded := p.Bounds()
	waits := func(owed *ts.Term) *ts.Term {
		active := m.Or(d.when, owed)
		waiting := m.And(active, m.Not(m.option(p.Right(), demand{active, d.once})))
		m.require(p.Left(), demand{when: waiting})
		return waiting
	}
	if !bounded {
		owed, set := m.debt()
		waiting := waits(owed)
		set(waiting)
		m.often(m.Not(waiting))
		return
	}
	// Of several deadlines the earliest counts.
	runs, left, set := m.countdown(to - from)
	waiting, rest := waits(runs), m.Case(runs, left, m.Number(to-from))
	m.insist(waiting, m.Less(m.Number(0), rest))
	set(m.Case(waiting, rest, m.Number(0)))
}

func (m *monitor) release(p ltl.Part, d demand) {
	from, to, bounded := p.Bounds()
	a, b := p.Left(), p.Right()
	lasts := func(owed *ts.Term) *ts.Term {
		active := m.Or(d.when, owed)
		if !bounded && a.Kind() == ltl.Falsity && isFinally(b) {
			m.often(m.Implies(active, m.option(b.Right(), demand{when: active})))
		} else {
			m.require(b, demand{when: active})
		}
		return m.And(active, m.Not(m.option(a, demand{active, d.once})))
	}
	if !bounded {
		owed, set := m.debt()
		set(lasts(owed))
		m.IsFinite = false
		return
	}
	// Of several ends the latest counts.
	runs, left, set := m.countdown(to - from)
	set(m.Case(m.Not(lasts(runs)), m.Number(0), d.when, m.Number(to-from), left))
}

func isFinally(p ltl.Part) bool {
	from, _, bounded := p.Bounds()
	return p.Kind() == ltl.Until && p.Left().Kind() == ltl.Truth && from == 0 && !bounded
}
