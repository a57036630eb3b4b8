package liveness

// This file looks for lassos that are too long to unroll.
//
// Both ways ask package safety, which finds long runs. If only the stem is long, it is asked for a state in which a short loop starts.
// Otherwise it gets a system that guesses the gains and where the loop starts, and from there takes only steps that stay possible in every round.

import (
	"cmp"
	"slices"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/probe"
	"ocasmt/internal/engine/safety"
	"ocasmt/internal/ts"
)

func distantLasso(meter *budget.Meter, m *probe.Model) Path {
	const longest = 8
	l := newLasso(meter, m, 0)
	defer l.Close()
	session := m.Open(meter)
	defer session.Close()
	facts := probe.NewFacts(meter, l.Builder, m, &probe.Patience{Limit: time.Second}, m.Predicates(l.Builder))
	defer facts.Close()
	for steps := facts.States; l.length < longest; {
		steps = l.And(steps, l.extend())
		loop := l.And(steps, l.closed(l.always), l.isUniform)
		if !session.Possible(loop) {
			continue
		}
		// All that the loop reads but its first state is a choice, and so an input.
		s, choices := m.System.Clone(), map[*ts.Variable]*ts.Term{}
		for _, read := range loop.Reads(0) {
			if v := read.Variable; choices[v] == nil && !slices.Contains(s.Variables, v) {
				choice := *v
				choice.IsInput = true
				s.Inputs, choices[v] = append(s.Inputs, &choice), l.Read(&choice, 0)
			}
		}
		starts := l.Rewriter(func(t *ts.Term) *ts.Term { return choices[t.Variable] })(loop)
		result, err := safety.New(s, m.Solver).Check(meter, l.Not(starts))
		if err != nil {
			budget.Stop(err)
		}
		if result.Holds {
			continue
		}
		// The trace has one step more than the stem, and the state after it.
		stem, _ := withoutLast(result.Trace.Prefix)
		stem, last := withoutLast(stem)
		if example := session.Example(loop, l.And(probe.Equations(l.Builder, s.Variables, last.State)...)); example != nil {
			return l.path(stem, example, true)
		}
	}
	budget.Stop(errNoLasso)
	return Path{}
}

func longLasso(meter *budget.Meter, m *probe.Model) Path {
	g := &monitor{Builder: ts.NewBuilder(meter, m.System.Main), Product: Product{System: m.System.Clone()}}
	gains := map[*ts.Variable]*ts.Variable{}
	for _, v := range slices.Concat(m.System.Variables, m.System.Inputs) {
		if v.Unbounded {
			gains[v] = g.parameter(v).Variable
		}
	}
	loops, closed := g.loop(m, gains)
	result, err := safety.New(g.System, m.Solver).Check(meter, g.Not(closed))
	if result.Trace == nil {
		budget.Stop(cmp.Or(err, errNoLasso))
	}
	trace := cut(result.Trace, loops.Variable)
	trace.LoopGain = ts.Valuation{}
	for v, gain := range gains {
		trace.LoopGain[v] = result.Trace.Prefix[0].Steps[0].State[gain]
	}
	return replayed(meter, m.System, trace)
}

// parameter returns a new variable with the type of v, which has any value at first and then keeps it.
func (m *monitor) parameter(v *ts.Variable) *ts.Term {
	own, s := *v, m.System
	own.IsInput, own.Role, own.Meaning = false, ts.Monitor, nil
	s.Variables = append(s.Variables, &own)
	s.Step.Assignments = append(s.Step.Assignments, ts.Assignment{Variable: &own, Value: m.Read(&own, 0), Pos: s.Main})
	return m.Read(&own, 0)
}

// loop adds the monitor of a loop. It returns the input that marks the steps of the loop, and the condition that it is complete.
func (m *monitor) loop(model *probe.Model, gains map[*ts.Variable]*ts.Variable) (loops, closed *ts.Term) {
	r := newRounds(m.Builder, gains)
	loops = m.guess()
	looping, set := m.bit(false)
	set(loops)
	m.insist(looping, loops)
	m.insist(loops, r.always(model.Step, true))
	closed = looping
	for _, v := range model.System.Variables {
		start, now := m.parameter(v), m.Read(v, 0)
		m.insist(m.And(loops, m.Not(looping)), m.Equal(now, start))
		closed = m.And(closed, m.Equal(now, r.later(start, v)))
	}
	for _, c := range model.Fairness {
		met, setMet := m.bit(false)
		setMet(m.Or(met, m.And(loops, r.always(c.Often, true))))
		if c.If.Is(true) {
			closed = m.And(closed, met)
			continue
		}
		due, setDue := m.bit(false)
		setDue(m.Or(due, m.And(loops, m.Not(r.always(c.If, false)))))
		closed = m.And(closed, m.Implies(due, met))
	}
	return loops, closed
}

// cut returns a finite trace without its last state, and with the steps that have the input loops as its loop.
func cut(finite *ts.Trace, loops *ts.Variable) *ts.Trace {
	trace := &ts.Trace{}
	for _, block := range finite.Prefix {
		var stem, loop []ts.Step
		for _, step := range block.Steps {
			switch mark := step.Inputs[loops]; {
			case mark == nil:
			case mark.Sign() == 0:
				stem = append(stem, step)
			default:
				loop = append(loop, step)
			}
		}
		if len(stem) > 0 {
			trace.Prefix = append(trace.Prefix, ts.Block{Steps: stem, Times: block.Times, Gain: block.Gain})
		}
		if len(loop) > 0 {
			trace.Loop = append(trace.Loop, ts.Block{Steps: loop, Times: block.Times, Gain: block.Gain})
		}
	}
	return trace
}
