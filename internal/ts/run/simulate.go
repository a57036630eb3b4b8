package run

import (
	"errors"
	"math/rand/v2"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
)

// This file takes random steps.

// Simulation says what random run is wanted.
type Simulation struct {
	Steps int
	Seed  uint64
	// Until, if it is set, ends the run where it holds: in a state or, if it is on steps, after a step.
	Until *ts.Term
	// Stutter lets a dead end step to itself.
	Stutter bool
}

// Ending says why a simulation has ended.
type Ending uint8

// The endings.
const (
	// AllSteps is that of one that has taken as many as it was asked to.
	AllSteps Ending = iota
	// Arrived says that Until holds.
	Arrived
	DeadEnd
	// Faulty says that the last step is the Fault of the run.
	Faulty
	// Stuck says that no step was found, though there may be one.
	Stuck
)

// Simulate returns a random run of s, which is the same for the same seed. If it finds no initial state, the error is ErrNone or ErrGaveUp.
func Simulate(meter *budget.Meter, s *ts.System, wanted Simulation) (*Run, Ending, error) {
	initials, solver := States(meter, s, s.Init), Steps(meter, s)
	random := rand.New(rand.NewPCG(wanted.Seed, 0))
	initials.Random, solver.Random = random, random
	move, err := initials.From(nil, MayFault)
	if err != nil {
		return nil, Stuck, err
	}
	var steps []ts.Step
	ending, last := AllSteps, &ts.Evaluator{}
	for move.Fault == nil {
		if wanted.hasArrived(last, move.Next) {
			ending = Arrived
			break
		}
		if len(steps) == wanted.Steps {
			break
		}
		next, err := solver.From(move.Next, MayFault)
		if errors.Is(err, ErrNone) && wanted.Stutter {
			next, err = stutter(meter, s, move.Next, nil)
		}
		if err != nil {
			ending = map[error]Ending{ErrNone: DeadEnd, ErrGaveUp: Stuck}[err]
			break
		}
		steps = append(steps, ts.Step{State: move.Next, Inputs: next.Inputs})
		last, move = &ts.Evaluator{State: move.Next, Inputs: next.Inputs, Next: next.Next}, next
	}
	if move.Fault != nil {
		ending = Faulty
	}
	trace := &ts.Trace{Prefix: Folded(s, []ts.Block{once(append(steps, ts.Step{State: move.Next})...)})}
	r, err := Replay(meter, s, trace, Options{Stutter: wanted.Stutter, EndsInFault: ending == Faulty})
	return r, ending, err
}

// hasArrived reports whether Until holds in a state, or on the step that has led there. Before the first step, that has no state.
func (wanted Simulation) hasArrived(step *ts.Evaluator, state ts.Valuation) bool {
	switch {
	case wanted.Until == nil:
		return false
	case wanted.Until.IsOnSteps():
		return step.State != nil && step.Holds(wanted.Until)
	}
	return (&ts.Evaluator{State: state}).Holds(wanted.Until)
}

// stutter returns a move from a state to itself that has the pinned values. Whether the state is a dead end is left to Replay.
func stutter(meter *budget.Meter, s *ts.System, state ts.Valuation, pins []Pin) (Move, error) {
	idle, b := &ts.System{Variables: s.Variables, Inputs: s.Inputs, Main: s.Main}, ts.NewBuilder(meter, s.Main)
	for _, v := range s.Variables {
		pins = append(pins, Pin{b.Read(v, 1), state[v]})
	}
	return Steps(meter, idle).From(state, NoFault, pins...)
}
