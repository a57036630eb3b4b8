package liveness

// This file unrolls a system, to find a fair path that repeats a loop for ever while each integer gains a constant in each round.
//
// The gain may differ from one step of the loop to another, as for a ticket that is drawn ever higher but is 0 in between.
// A ts.Trace has one gain for the whole loop, so a loop of that kind is preferred.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/probe"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
)

var errNoLasso = errors.New("no fair run was found that repeats a loop with constant gains")

// size has the most steps of a stem and of a loop.
type size struct{ stem, loop int }

// A longer loop costs much more than a longer stem.
var sizes = []size{{2, 2}, {4, 6}, {24, 2}, {6, 10}, {48, 4}, {14, 14}, {24, 24}, {64, 64}}

func shortLasso(meter *budget.Meter, m *probe.Model) Path {
	const extraTime = time.Second
	for _, most := range sizes {
		path, found := unroll(meter, m, most, false)
		if !found {
			continue
		}
		if path.Trace.Loop == nil {
			ctx, cancel := context.WithTimeout(meter.Context(), extraTime)
			// If this runs out of time, the path stands.
			_ = meter.Within(ctx, func(meter *budget.Meter) {
				if better, ok := unroll(meter, m, size{most.stem + 4, most.loop + 2}, true); ok {
					path = better
				}
			})
			cancel()
		}
		return path
	}
	budget.Stop(errNoLasso)
	return Path{}
}

// lasso is a path that is unrolled up to the frame in which its loop, which starts in frame 0, would end.
type lasso struct {
	rounds
	*probe.Runs
	meter  *budget.Meter
	model  *probe.Model
	length int
	// isUniform says that each integer has the same gain in all steps so far.
	isUniform *ts.Term
}

// newLasso returns one whose stem has at most so many steps, and whose loop has none yet. It must be closed.
func newLasso(meter *budget.Meter, m *probe.Model, stem int) *lasso {
	b, gains := ts.NewBuilder(meter, m.System.Main), map[*ts.Variable]*ts.Variable{}
	for _, v := range slices.Concat(m.System.Variables, m.System.Inputs) {
		if v.Unbounded {
			gains[v] = probe.Fresh(ts.Number)
			gains[v].IsInput = v.IsInput
		}
	}
	return &lasso{newRounds(b, gains), m.OpenRuns(meter, b, stem), meter, m, 0, b.Truth(true)}
}

// extend adds a step to the loop, and returns the condition that it can be taken in every round.
func (l *lasso) extend() *ts.Term {
	for _, v := range slices.Concat(l.model.System.Variables, l.model.System.Inputs) {
		if v.Unbounded {
			l.isUniform = l.And(l.isUniform, l.Equal(l.gain(v, l.length), l.gain(v, 0)))
		}
	}
	l.length++
	l.meter.Report(fmt.Sprintf("lasso, loop of %d", l.length))
	return l.Path.At(l.always(l.model.Step, true), l.length-1)
}

// unroll looks for a lasso of at most the given size.
func unroll(meter *budget.Meter, m *probe.Model, most size, onlyUniform bool) (Path, bool) {
	l := newLasso(meter, m, most.stem)
	defer l.Close()
	for l.length < most.loop {
		l.Assume(l.extend())
		closed := l.closed(l.always)
		example := l.Example(closed, l.Or(l.isUniform, l.Truth(!onlyUniform)))
		if example != nil {
			uniform := l.Example(closed, l.isUniform)
			example = cmp.Or(uniform, example)
			return l.path(once(l.Stem(example)), example, uniform != nil), true
		}
	}
	return Path{}, false
}

func (l *lasso) gain(v *ts.Variable, frame int) *ts.Term {
	return l.Path.At(l.Read(l.gains[v], 0), frame)
}

// closed returns the condition that the loop is fair, and ends where its next round starts.
// It has truth make the condition that a term is TRUE, or FALSE, in a step.
func (l *lasso) closed(truth func(*ts.Term, bool) *ts.Term) *ts.Term {
	var all []*ts.Term
	for _, c := range l.model.Fairness {
		met, avoided := l.Truth(false), l.Truth(true)
		for frame := range l.length {
			met, avoided = l.Or(met, l.Path.At(truth(c.Often, true), frame)), l.And(avoided, l.Path.At(truth(c.If, false), frame))
		}
		all = append(all, l.Or(met, avoided))
	}
	for _, v := range l.model.System.Variables {
		all = append(all, l.Equal(l.Path.At(l.Read(v, 0), l.length), l.later(l.Read(v, 0), v)))
		if v.Unbounded {
			all = append(all, l.Equal(l.gain(v, l.length), l.gain(v, 0)))
		}
	}
	return l.And(all...)
}

// path returns a stem followed by the loop of an example.
func (l *lasso) path(stem []ts.Block, example *ts.Evaluator, isUniform bool) Path {
	s := l.model.System
	steps := l.Path.Steps(example, s, 0, l.length)
	if !isUniform {
		l.checkRounds(example)
		return replayed(l.meter, s, &ts.Trace{Prefix: append(stem, once(steps)...)})
	}
	trace := &ts.Trace{Prefix: stem, Loop: once(steps[:l.length]), LoopGain: ts.Valuation{}}
	for v := range l.gains {
		trace.LoopGain[v], _ = example.Value(l.gain(v, 0))
	}
	return replayed(l.meter, s, trace)
}

// checkRounds proves without a solver that every round of the loop is possible and fair. To that end it takes a whole round
// as one step of a system, which has the variables of all frames, and replays the loop of that one step.
func (l *lasso) checkRounds(example *ts.Evaluator) {
	round := l.closed(func(t *ts.Term, truth bool) *ts.Term { return l.Equal(t, l.Truth(truth)) })
	for frame := range l.length {
		round = l.And(round, l.Path.At(l.model.Step, frame))
	}
	s, gain := &ts.System{Main: l.model.System.Main, Symbols: l.model.System.Symbols}, ts.Valuation{}
	s.Step.Require(round, s.Main)
	for _, read := range round.Reads(0) {
		if read.Variable.IsInput {
			s.Inputs = append(s.Inputs, read.Variable)
		} else {
			s.Variables = append(s.Variables, read.Variable)
		}
	}
	for v := range l.gains {
		for frame := range l.length + 1 {
			gain[l.Path.Copy(v, frame)], _ = example.Value(l.gain(v, frame))
		}
	}
	replayed(l.meter, s, &ts.Trace{Loop: once([]ts.Step{{State: example.State, Inputs: example.Inputs}}), LoopGain: gain})
}

func once(steps []ts.Step) []ts.Block {
	if len(steps) == 0 {
		return nil
	}
	return []ts.Block{{Steps: steps, Times: big.NewInt(1)}}
}

// replayed returns the path of a trace, once it has seen that it is a run of s, and fair if it has a loop.
func replayed(meter *budget.Meter, s *ts.System, trace *ts.Trace) Path {
	trace = Project(trace, s)
	r, err := run.Replay(meter, s, trace, run.Options{})
	isFair := err == nil
	if isFair && trace.Loop != nil {
		isFair, _, err = r.Fair()
	}
	if !isFair {
		budget.Stop(cmp.Or(err, errors.New("a loop that the solver gave is not fair")))
	}
	return Path{Trace: trace, Method: "lasso"}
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
