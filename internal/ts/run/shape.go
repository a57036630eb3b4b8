package run

// This file makes sure that a trace is whole, before any step of it is looked at.

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"ocasmt/internal/ts"
)

// checkShape makes sure that the trace has states, and that only numbers gain.
func checkShape(s *ts.System, trace *ts.Trace) error {
	blocks, gains := slices.Concat(trace.Prefix, trace.Loop), []ts.Valuation{trace.LoopGain}
	if len(blocks) == 0 {
		return errors.New("the trace has no state")
	}
	for _, b := range blocks {
		if len(b.Steps) == 0 || b.Times == nil || b.Times.Sign() <= 0 {
			return errors.New("a block of the trace has no step, or is not taken at all")
		}
		if len(b.Gain) > 0 {
			gains = append(gains, b.Gain)
		}
	}
	for _, v := range slices.Concat(s.Variables, s.Inputs) {
		for _, gain := range gains {
			if v.Type != ts.Number && gain[v] != nil && gain[v].Sign() != 0 {
				return fmt.Errorf("%s is not a number, so it cannot gain", v.Name)
			}
		}
	}
	return nil
}

// checkValues makes sure that terms can be evaluated on each step. The ranges of numbers are checked with the steps.
func (r *Run) checkValues() error {
	check := func(variables []*ts.Variable, values ts.Valuation, step *big.Int) error {
		for _, v := range variables {
			if values[v] == nil {
				return &Mismatch{Step: step, Reason: v.Name + " has no value"}
			}
			if v.Type != ts.Number && !v.Has(values[v]) {
				return r.outside(v, values[v], step)
			}
		}
		return nil
	}
	for _, b := range r.blocks() {
		for i, step := range b.Steps {
			position := add(b.start, number(i))
			err := check(r.System.Variables, step.State, position)
			if err == nil && !r.isLast(position) {
				err = check(r.System.Inputs, step.Inputs, add(position, one))
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *Run) outside(v *ts.Variable, value, step *big.Int) *Mismatch {
	return &Mismatch{Step: step, Pos: v.Pos, Reason: fmt.Sprintf("%s cannot be %s", v.Name, r.System.SpellValue(v, value))}
}
