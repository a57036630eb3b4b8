package safety

// This file looks for errors of the model. The formulas say that there is one, and the Evaluator then says which.

import (
	"cmp"
	"errors"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

// Fault decides whether no error of the model can be reached: in an initial state, in a step, or in one of the given conditions.
// A trace ends in the state in which, or in a step from which, the error arises. For an error in an initial state it is empty.
func (c *Checker) Fault(meter *budget.Meter, conditions ...*ts.Term) (result Result, err error) {
	err = budget.Catch(func() {
		b, s := c.prepare(meter), c.system
		if fault := c.initialFault(meter); fault != nil {
			result = Result{Method: "bmc", Trace: &ts.Trace{}, Fault: fault}
			return
		}
		z, f := logic.NewTotaliser(b), c.formulas
		g := goal{bad: f.StepFault, onSteps: true, stopsShort: true}
		for _, condition := range conditions {
			fails := z.Fails(condition)
			if condition.IsOnSteps() {
				fails = b.And(fails, f.Trans, b.Prime(f.Invar))
			}
			g.bad = b.Or(g.bad, fails)
		}
		faultOf := func(e *ts.Evaluator) *ts.Fault {
			isStep, fault := s.IsStep(e.State, e.Inputs, e.Next)
			if !isStep {
				fault = nil
			}
			for _, condition := range conditions {
				if isStep || !condition.IsOnSteps() {
					_, own := e.Value(condition)
					fault = cmp.Or(fault, own)
				}
			}
			return fault
		}
		g.isMet = func(e *ts.Evaluator) bool { return faultOf(e) != nil }
		answer := c.answer(meter, g)
		if result = answer.Result; !result.Holds {
			result.Fault = faultOf(answer.end)
		}
	})
	return result, err
}

// initialFault returns an error that an initial state has, or nil if there is none.
func (c *Checker) initialFault(meter *budget.Meter) *ts.Fault {
	s, condition := c.system, c.formulas.InitFault
	if condition.Is(false) {
		return nil
	}
	d := c.open(meter, c.givenFrames, c.logicOf(condition))
	defer d.Close()
	d.declare(0)
	d.assert(condition, 0)
	if !d.possible() {
		c.refute(meter, obligation{{condition, 0}})
		return nil
	}
	state := d.steps(0, 0)[0].State
	if allowed, fault := s.IsInitial(state); allowed && fault != nil && isTyped(state) {
		return fault
	}
	budget.Stop(errors.New("the solver gave an initial state that the model does not have"))
	return nil
}
