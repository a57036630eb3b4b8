package liveness

// This file looks for a fair path that repeats a loop for ever, with a constant gain for each integer in each round.
//
// That is a question of reachability, in a system that guesses the gains and where the loop starts, and from there takes
// only steps that stay possible in every round. So package safety answers it, and its long runs serve as stem and as loop.

import (
	"errors"
	"math/big"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/probe"
	"ocasmt/internal/engine/safety"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
)

// Lasso returns a fair path of m, which it has replayed. If it finds none, it stops the computation.
func Lasso(meter *budget.Meter, m *probe.Model) *ts.Trace {
	g := &monitor{Builder: ts.NewBuilder(meter, m.System.Main), Product: Product{System: m.System.Clone()}}
	gains := map[*ts.Variable]*ts.Term{}
	for _, v := range slices.Concat(m.System.Variables, m.System.Inputs) {
		if v.Unbounded {
			gains[v] = g.parameter(v)
		}
	}
	loops, closed := g.loop(m, gains)
	result, err := safety.New(g.System, m.Solver).Check(meter, g.Not(closed))
	if err == nil && result.Holds {
		err = errors.New("no counterexample repeats a loop with constant gains")
	}
	if err != nil {
		budget.Stop(err)
	}
	trace := cut(result.Trace, loops.Variable)
	trace.LoopGain = ts.Valuation{}
	for v, gain := range gains {
		trace.LoopGain[v] = result.Trace.Prefix[0].Steps[0].State[gain.Variable]
	}
	trace = Project(trace, m.System)
	replayed, err := run.Replay(meter, m.System, trace, run.Options{})
	isFair := false
	if err == nil {
		isFair, _, err = replayed.Fair()
	}
	if !isFair {
		budget.Stop(errors.Join(errors.New("a loop that the solver gave is not a fair path"), err))
	}
	return trace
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
func (m *monitor) loop(model *probe.Model, gains map[*ts.Variable]*ts.Term) (loops, closed *ts.Term) {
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
		if v.Unbounded {
			start = m.Arithmetic(ts.Add, start, gains[v])
		}
		closed = m.And(closed, m.Equal(now, start))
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

// Project returns a trace with only the variables of s, and without gains of 0.
func Project(trace *ts.Trace, s *ts.System) *ts.Trace {
	all := slices.Concat(s.Variables, s.Inputs)
	keep := func(values ts.Valuation, wanted func(*big.Int) bool) (kept ts.Valuation) {
		if values != nil {
			kept = ts.Valuation{}
		}
		for _, v := range all {
			if values[v] != nil && wanted(values[v]) {
				kept[v] = values[v]
			}
		}
		return kept
	}
	isValue, isGain := func(*big.Int) bool { return true }, func(n *big.Int) bool { return n.Sign() != 0 }
	project := func(blocks []ts.Block) (projected []ts.Block) {
		for _, block := range blocks {
			own := ts.Block{Times: block.Times, Gain: keep(block.Gain, isGain)}
			for _, step := range block.Steps {
				own.Steps = append(own.Steps, ts.Step{State: keep(step.State, isValue), Inputs: keep(step.Inputs, isValue)})
			}
			projected = append(projected, own)
		}
		return projected
	}
	return &ts.Trace{Prefix: project(trace.Prefix), Loop: project(trace.Loop), LoopGain: keep(trace.LoopGain, isGain)}
}
