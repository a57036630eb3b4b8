// Package run checks runs of a ts.System, says what holds on them, and finds their steps. It uses no engine and no solver.
//
// A ts.Trace may take a block 10^15 times, and its loop may gain for ever. What is said here of such a run is proved for
// every round, by the method in cell.go. What cannot be proved is an error that wraps ErrUnproved.
//
// The states of a run have positions, from 0. Step n is the one into the state at position n.
package run

import (
	"errors"
	"fmt"
	"iter"
	"math/big"
	"slices"
	"sort"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
)

// ErrUnproved is wrapped by the error for a question about a trace that could be answered neither way.
var ErrUnproved = errors.New("the trace cannot be checked")

// refusal is an error of this package on its way up to the nearest attempt.
type refusal struct{ error }

func giveUp(err error) { budget.Stop(refusal{err}) }

func unproved(format string, args ...any) {
	giveUp(fmt.Errorf("%w: %s", ErrUnproved, fmt.Sprintf(format, args...)))
}

// attempt calls f and returns the error that it gives up with, if any. Whatever else stops it, such as a timeout, stops the caller too.
func attempt(f func()) error {
	err := budget.Catch(f)
	if own, ok := errors.AsType[refusal](err); ok {
		return own.error
	}
	if err != nil {
		budget.Stop(err)
	}
	return nil
}

// Run is a trace that Replay has accepted.
type Run struct {
	System *ts.System
	Trace  *ts.Trace
	// Fault is the error of the model that the last step makes, under Options.EndsInFault.
	Fault *ts.Fault

	meter        *budget.Meter
	prefix, loop []block
	// steps is made when it is first needed.
	steps *Solver
	// prefixLength and loopLength count states, those of the loop for one round.
	prefixLength, loopLength *big.Int
}

// block is a block of the trace, with the position of its first state.
type block struct {
	ts.Block
	start  *big.Int
	inLoop bool
}

func newRun(meter *budget.Meter, s *ts.System, trace *ts.Trace) *Run {
	r, position := &Run{System: s, Trace: trace, meter: meter}, zero
	place := func(blocks []ts.Block, inLoop bool) (placed []block) {
		for _, b := range blocks {
			placed = append(placed, block{b, position, inLoop})
			position = add(position, mul(b.Times, number(len(b.Steps))))
		}
		return placed
	}
	r.prefix = place(trace.Prefix, false)
	r.prefixLength = position
	r.loop = place(trace.Loop, true)
	r.loopLength = sub(position, r.prefixLength)
	return r
}

// Lengths returns the number of states before the loop, and in one round of it.
func (r *Run) Lengths() (prefix, loop *big.Int) { return r.prefixLength, r.loopLength }

// IsFinite reports whether the run ends.
func (r *Run) IsFinite() bool { return len(r.loop) == 0 }

func (r *Run) blocks() []block { return slices.Concat(r.prefix, r.loop) }

// isLast reports whether the run ends at a position.
func (r *Run) isLast(position *big.Int) bool {
	return r.IsFinite() && add(position, one).Cmp(r.prefixLength) == 0
}

// At returns the state at a position of the run, with the inputs of the step that leaves it.
func (r *Run) At(position *big.Int) ts.Step {
	blocks, lap := r.prefix, zero
	if position.Cmp(r.prefixLength) >= 0 {
		blocks, lap = r.loop, quo(sub(position, r.prefixLength), r.loopLength)
		position = sub(position, mul(lap, r.loopLength))
	}
	b := blocks[sort.Search(len(blocks), func(i int) bool { return blocks[i].start.Cmp(position) > 0 })-1]
	round, index := new(big.Int).QuoRem(sub(position, b.start), number(len(b.Steps)), new(big.Int))
	return advanced(advanced(b.Steps[index.Int64()], b.Gain, round), r.Trace.LoopGain, lap)
}

// Steps yields the states of the prefix and of one round of the loop, one by one. There may be very many.
func (r *Run) Steps() iter.Seq[ts.Step] {
	return func(yield func(ts.Step) bool) {
		for _, b := range r.blocks() {
			for round := zero; round.Cmp(b.Times) < 0; round = add(round, one) {
				for _, step := range b.Steps {
					if !yield(advanced(step, b.Gain, round)) {
						return
					}
				}
			}
		}
	}
}

// Evaluator returns one for the step that leaves a position. Where the run ends, it has no next state.
func (r *Run) Evaluator(position *big.Int) *ts.Evaluator {
	r.meter.Check()
	step := r.At(position)
	e := &ts.Evaluator{State: step.State, Inputs: step.Inputs}
	if !r.isLast(position) {
		e.Next = r.At(add(position, one)).State
	}
	return e
}

// UpToFault returns a run that has a Fault without its last state, which means nothing. So it ends with the inputs
// that cause the fault. It is nil if the fault is in the first state.
func (r *Run) UpToFault() *Run {
	blocks, _ := withoutLast(r.Trace.Prefix)
	if len(blocks) == 0 {
		return nil
	}
	shorter := newRun(r.meter, r.System, &ts.Trace{Prefix: blocks})
	shorter.Fault = r.Fault
	return shorter
}

// Within returns the same run, for questions under another budget.
func (r *Run) Within(meter *budget.Meter) *Run {
	own := *r
	own.meter, own.steps = meter, nil
	return &own
}

// withoutLast takes the last step off some blocks.
func withoutLast(blocks []ts.Block) (rest []ts.Block, last ts.Step) {
	final := blocks[len(blocks)-1]
	final.Times = sub(final.Times, one)
	steps := make([]ts.Step, len(final.Steps))
	for i, step := range final.Steps {
		steps[i] = advanced(step, final.Gain, final.Times)
	}
	rest = append(slices.Clone(blocks[:len(blocks)-1]), final, once(steps[:len(steps)-1]...))
	return slices.DeleteFunc(rest, func(b ts.Block) bool { return b.Times.Sign() == 0 || len(b.Steps) == 0 }), steps[len(steps)-1]
}

// advanced returns a step as it is so many rounds later.
func advanced(step ts.Step, gain ts.Valuation, rounds *big.Int) ts.Step {
	if len(gain) == 0 || rounds.Sign() == 0 {
		return step
	}
	later := func(values ts.Valuation) ts.Valuation {
		result := make(ts.Valuation, len(values))
		for v, value := range values {
			if by := gain[v]; by != nil {
				value = add(value, mul(by, rounds))
			}
			result[v] = value
		}
		return result
	}
	return ts.Step{State: later(step.State), Inputs: later(step.Inputs)}
}
