package liveness

// This file has the part of the monitor that records the past.

import (
	"ocasmt/internal/analysis/ltl"
	"ocasmt/internal/ts"
)

// value returns a condition that implies p in each step. Where p has no future operator, it is exact.
func (m *monitor) value(p ltl.Part) *ts.Term {
	if m.values[p] == nil {
		m.values[p] = m.define(p)
	}
	return m.values[p]
}

func (m *monitor) define(p ltl.Part) *ts.Term {
	switch kind := p.Kind(); kind {
	case ltl.Truth, ltl.Falsity:
		return m.Truth(kind == ltl.Truth)
	case ltl.Literal:
		return m.atoms[p.Atom()]
	case ltl.NotLiteral:
		return m.Not(m.atoms[p.Atom()])
	case ltl.Both:
		return m.And(m.value(p.Left()), m.value(p.Right()))
	case ltl.Either:
		return m.Or(m.value(p.Left()), m.value(p.Right()))
	case ltl.Yesterday, ltl.WeakYesterday:
		held, set := m.bit(kind == ltl.WeakYesterday)
		set(m.value(p.Left()))
		return held
	case ltl.Since:
		return m.since(p, m.value(p.Left()), m.value(p.Right()))
	case ltl.Triggered:
		return m.Not(m.since(p, m.Not(m.value(p.Left())), m.Not(m.value(p.Right()))))
	}
	return m.option(p, demand{when: m.Truth(true)})
}

// since returns a S b, with the bound of p.
func (m *monitor) since(p ltl.Part, a, b *ts.Term) *ts.Term {
	_, to, bounded := p.Bounds()
	if !bounded {
		held, set := m.bit(false)
		holds := m.Or(b, m.And(a, held))
		set(holds)
		return holds
	}
	// The timer says for how many steps the last b still counts.
	t, set := m.timer(to)
	lasts := m.And(a, m.Less(m.Number(0), t))
	set(m.Case(b, m.Number(to), lasts, m.Arithmetic(ts.Sub, t, m.Number(1)), m.Number(0)))
	return m.Or(b, lasts)
}
