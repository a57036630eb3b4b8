package run

// This file lifts a run of a rewritten system to one of the original.
//
// Each variable of the rewritten system that says something of the original pins a term. The solver finds the step of the
// original that has those values, and so simulates what is missing. Passes are bisimulations, so any such step will do.

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
)

// LiftOptions say how to read a partial trace.
type LiftOptions struct {
	// Under EndsInFault, the partial trace ends in the state that the faulty step leaves, or has no state if the fault is in
	// an initial one. That step is found and added.
	Options
	// Stale, if it is set, reports whether a variable has its true value only in the first state.
	Stale func(*ts.Variable) bool
	// From, if it is set, is the whole first state. It needs AnyStart.
	From ts.Valuation
	// Finally, if it is set, is a condition on steps. A step on which it holds is added to the end of a finite trace.
	Finally *ts.Term
}

type lifter struct {
	LiftOptions
	meter  *budget.Meter
	system *ts.System
	b      ts.Builder
	steps  *Solver
	// variables has the variables and inputs of the system, and terms what each of them, or of another system, is in their terms.
	variables []*ts.Variable
	terms     map[*ts.Variable]*ts.Term
	// state is where the lifted run has come to, and room how much more may be written out.
	state ts.Valuation
	room  int
}

// Lift returns a run of original that agrees with partial, a run of a system that passes have made from it, and has replayed it.
//
// A variable of partial counts if it is the original's own, or has a Meaning that leads to those. Others are ignored, and any
// may be missing. If a finite partial has inputs in its last step, that step is taken too. Repetitions stay blocks.
func Lift(meter *budget.Meter, original *ts.System, partial *ts.Trace, opts LiftOptions) (*ts.Trace, error) {
	lifted, err := Lifted(meter, original, partial, opts)
	if err != nil {
		return nil, err
	}
	return lifted.Trace, nil
}

// Lifted is Lift for a caller that has questions about the run.
func Lifted(meter *budget.Meter, original *ts.System, partial *ts.Trace, opts LiftOptions) (*Run, error) {
	l := &lifter{
		LiftOptions: opts, meter: meter, system: original, b: ts.NewBuilder(meter, original.Main), steps: Steps(meter, original),
		variables: slices.Concat(original.Variables, original.Inputs), terms: map[*ts.Variable]*ts.Term{}, room: maxWritten,
	}
	for _, v := range original.Variables {
		l.terms[v] = l.b.Read(v, 1)
	}
	for _, v := range original.Inputs {
		l.terms[v] = l.b.Read(v, 0)
	}
	var lifted *ts.Trace
	if err := attempt(func() { lifted = l.lift(partial) }); err != nil {
		return nil, err
	}
	lifted.Prefix, lifted.Loop = Folded(original, lifted.Prefix), Folded(original, lifted.Loop)
	return Replay(meter, original, lifted, opts.Options)
}

func (l *lifter) lift(partial *ts.Trace) *ts.Trace {
	blocks := slices.Concat(partial.Prefix, partial.Loop)
	if len(blocks) == 0 && l.EndsInFault {
		l.start(nil, MustFault)
		return &ts.Trace{Prefix: []ts.Block{once(ts.Step{State: l.state})}}
	}
	if err := checkShape(&ts.System{}, partial); err != nil {
		giveUp(err)
	}
	for _, b := range blocks {
		l.room += len(b.Steps) * len(l.variables)
	}
	l.start(blocks[0].Steps[0].State, NoFault)
	if len(partial.Loop) == 0 {
		return &ts.Trace{Prefix: l.ending(partial.Prefix)}
	}
	prefix := l.blocks(partial.Prefix, nil, zero, partial.Loop[0].Steps[0])
	lifted := l.repeat(nil, func(lap *big.Int) []ts.Block {
		return l.blocks(partial.Loop, partial.LoopGain, lap, advanced(partial.Loop[0].Steps[0], partial.LoopGain, add(lap, one)))
	})
	lifted.Prefix = append(prefix, lifted.Prefix...)
	return lifted
}

// start finds the first state. One that need not be initial is still as like an initial one as it can be.
func (l *lifter) start(partial ts.Valuation, faults Faults) {
	if l.From != nil {
		l.state = l.From
		return
	}
	initials, pins := States(l.meter, l.system, l.system.Init), l.pins(partial, nil)
	move, err := initials.From(nil, faults, pins...)
	if err != nil && l.AnyStart {
		initial, _ := initials.From(nil, NoFault)
		move, err = States(l.meter, l.system, ts.Relation{}).fromNear(nil, initial.Next, faults, pins)
	}
	if err != nil {
		giveUp(fmt.Errorf("the run needs an initial state with its values of the variables, but %w", err))
	}
	l.state = move.Next
}

// ending lifts the blocks of a finite run.
func (l *lifter) ending(blocks []ts.Block) []ts.Block {
	blocks, last := withoutLast(blocks)
	lifted, pins := l.blocks(blocks, nil, zero, last), l.pins(last.Inputs, l.Stale)
	if l.Finally != nil {
		pins = append(pins, Pin{l.Finally, one})
	}
	if l.EndsInFault {
		lifted = append(lifted, once(l.take(MustFault, pins)))
	} else if len(pins) > 0 {
		lifted = append(lifted, once(l.take(NoFault, pins)))
	}
	return append(lifted, once(ts.Step{State: l.state}))
}

// blocks lifts some blocks as they are in one lap, up to the step after them.
func (l *lifter) blocks(blocks []ts.Block, lapGain ts.Valuation, lap *big.Int, after ts.Step) (lifted []ts.Block) {
	for i, b := range blocks {
		at := func(step int, round *big.Int) ts.Step {
			return advanced(advanced(b.Steps[step], b.Gain, round), lapGain, lap)
		}
		// round lifts one, up to the step after it.
		round := func(round *big.Int, after ts.Step) []ts.Block {
			steps := make([]ts.Step, len(b.Steps))
			for step := range steps {
				next := after
				if step+1 < len(steps) {
					next = at(step+1, round)
				}
				steps[step] = l.take(NoFault, append(l.pins(next.State, l.Stale), l.pins(at(step, round).Inputs, l.Stale)...))
			}
			return []ts.Block{once(steps...)}
		}
		exit, last := after, sub(b.Times, one)
		if i+1 < len(blocks) {
			exit = advanced(blocks[i+1].Steps[0], lapGain, lap)
		}
		inner := l.repeat(last, func(n *big.Int) []ts.Block { return round(n, at(0, add(n, one))) })
		lifted = l.joined(append(lifted, inner.Prefix...), round(last, exit)[0])
	}
	return lifted
}

// joined appends a block that is taken once, as one more round of the last block if it is one.
func (l *lifter) joined(blocks []ts.Block, more ts.Block) []ts.Block {
	if len(blocks) > 0 {
		last := &blocks[len(blocks)-1]
		isRound := func(first, step ts.Step) bool {
			expected := advanced(first, last.Gain, last.Times)
			return same(expected.State, step.State) && same(expected.Inputs, step.Inputs)
		}
		if last.Times.Cmp(one) > 0 && slices.EqualFunc(last.Steps, more.Steps, isRound) {
			last.Times = add(last.Times, one)
			return blocks
		}
	}
	return append(blocks, more)
}

func same(x, y ts.Valuation) bool {
	return maps.EqualFunc(x, y, func(a, b *big.Int) bool { return a.Cmp(b) == 0 })
}

// take takes one step, and returns the state that it leaves, with its inputs.
func (l *lifter) take(faults Faults, pins []Pin) ts.Step {
	move, err := l.steps.From(l.state, faults, pins...)
	if errors.Is(err, ErrNone) && l.Stutter && faults == NoFault {
		move, err = stutter(l.meter, l.system, l.state, pins)
	}
	if err != nil {
		giveUp(fmt.Errorf("the run needs a step with its values of the variables, but %w", err))
	}
	step := ts.Step{State: l.state, Inputs: move.Inputs}
	l.state = move.Next
	for _, v := range l.variables {
		l.room -= max(1, len(valueIn(step, v).Bits()))
	}
	l.room--
	if l.room < 0 {
		giveUp(ErrTooLong)
	}
	return step
}

// pins returns what the values of some variables, those to skip aside, say of the original.
func (l *lifter) pins(values ts.Valuation, skip func(*ts.Variable) bool) (pins []Pin) {
	values = maps.Clone(values)
	maps.DeleteFunc(values, func(v *ts.Variable, _ *big.Int) bool { return skip != nil && skip(v) })
	joinBits(values)
	for _, v := range slices.SortedFunc(maps.Keys(values), func(x, y *ts.Variable) int { return strings.Compare(x.Name, y.Name) }) {
		if t := l.term(v); t != nil {
			pins = append(pins, Pin{t, values[v]})
		}
	}
	return pins
}

// joinBits replaces the bits of each word that has them all by that word, which saves searching for it.
func joinBits(values ts.Valuation) {
	bits := map[*ts.Variable][]*ts.Variable{}
	for v := range values {
		if word, _ := v.Whole(); word != v {
			bits[word] = append(bits[word], v)
		}
	}
	for word, own := range bits {
		if len(own) == word.Word.Width {
			value := new(big.Int)
			for _, v := range own {
				_, i := v.Whole()
				value.SetBit(value, i, values[v].Bit(0))
				delete(values, v)
			}
			values[word] = word.Word.Wrap(value)
		}
	}
}

// term returns the value of v after a step, or during it if it is an input, in terms of the original. It is nil if v has none.
func (l *lifter) term(v *ts.Variable) *ts.Term {
	t, ok := l.terms[v]
	if ok || v.Meaning == nil {
		return t
	}
	if !slices.ContainsFunc(v.Meaning.Reads(0), func(read *ts.Term) bool { return l.term(read.Variable) == nil }) {
		t = l.b.Rewriter(func(part *ts.Term) *ts.Term { return l.terms[part.Variable] })(v.Meaning)
	}
	l.terms[v] = t
	return t
}
