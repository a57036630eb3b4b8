package safety

// This file checks a run that a method has found. The Evaluator replays it, so no solver can make a condition fail.

import (
	"errors"
	"fmt"
	"maps"
	"math/big"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
)

func isTyped(values ts.Valuation) bool {
	for v, value := range values {
		if value == nil || !v.Has(value) {
			return false
		}
	}
	return true
}

// replay lifts a run of the reduced model, and has the Evaluator check it. Its last block is taken once.
func (q *question) replay(meter *budget.Meter, blocks []ts.Block) answer {
	s, trace := q.system, &ts.Trace{}
	for i, block := range blocks {
		lifted := ts.Block{Times: block.Times}
		for j, step := range block.Steps {
			inputs := s.Inputs
			if i == len(blocks)-1 && j == len(block.Steps)-1 {
				inputs, step.Inputs = nil, nil
			}
			if !isTyped(step.State) || !isTyped(step.Inputs) {
				budget.Stop(errors.New("the solver gave a variable a value outside its type"))
			}
			lifted.Steps = append(lifted.Steps, ts.Step{State: q.lift(s.Variables, step.State), Inputs: q.lift(inputs, step.Inputs)})
		}
		if block.Gain != nil {
			lifted.Gain = gains(lifted.Steps[0].State, q.lift(s.Variables, advanced(block.Steps[0].State, block.Gain)))
		}
		trace.Prefix = append(trace.Prefix, lifted)
	}
	tail := &trace.Prefix[len(trace.Prefix)-1]
	n := len(tail.Steps)
	end := &ts.Evaluator{State: tail.Steps[n-1].State}
	if q.goal.onSteps {
		end = &ts.Evaluator{State: tail.Steps[n-2].State, Inputs: tail.Steps[n-2].Inputs, Next: end.State}
	}
	if q.goal.stopsShort {
		tail.Steps = tail.Steps[:n-1]
	}
	tail.Steps[len(tail.Steps)-1].Inputs = nil
	_, err := run.Replay(meter, s, trace, run.Options{})
	if err == nil && !q.goal.isMet(end) {
		err = errors.New("it does not end as it should")
	}
	if err != nil {
		budget.Stop(fmt.Errorf("the solver gave a run that the model does not have: %w", err))
	}
	return answer{Result{Trace: trace}, end}
}

// advanced returns a state after one round of a loop.
func advanced(state, gain ts.Valuation) ts.Valuation {
	after := maps.Clone(state)
	for v, n := range gain {
		after[v] = new(big.Int).Add(state[v], n)
	}
	return after
}

// gains returns by how much the numbers differ in two states.
func gains(before, after ts.Valuation) ts.Valuation {
	gain := ts.Valuation{}
	for v, value := range after {
		if value != nil && value.Cmp(before[v]) != 0 {
			gain[v] = new(big.Int).Sub(value, before[v])
		}
	}
	return gain
}
