// Package safety decides whether a condition holds in every reachable state or step of a system, by asking a solver.
package safety

import (
	"errors"
	"fmt"
	"math/big"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

// Checker answers questions about one system, from its initial states: Starts, Idle and Fairness play no part.
// It keeps the lemmas that it proves for later questions. It holds no process between questions, and is safe for concurrent use.
type Checker struct {
	system *ts.System
	solver *smt.Solver
}

// New returns a checker for s. It does no work yet.
func New(s *ts.System, solver *smt.Solver) *Checker { return &Checker{system: s, solver: solver} }

// Result is an answer that has been checked.
type Result struct {
	// Holds says that what was looked for cannot be reached.
	Holds bool
	// Method names what found the answer, such as "bmc".
	Method string
	// Invariant is set if Holds is. It is a total condition on the current state that holds in every reachable state,
	// and excludes what was looked for. If it holds in Depth states in a row, it holds in the next.
	Invariant *ts.Term
	Depth     int
	// Trace is set otherwise. It has no Loop, and ends in the state that was looked for, or in the state after such a step.
	Trace *ts.Trace
	// Fault is the error that Checker.Fault has found.
	Fault *ts.Fault
}

// Check decides whether a condition is never FALSE. If it IsOnSteps, that means in no step from a reachable state.
// Otherwise it means in no reachable state, even one that has no step. A step or a condition that is a fault does not count: see Fault.
//
// Without an answer it returns the reason, which is the meter's if that has ended. It may go on until then.
func (c *Checker) Check(meter *budget.Meter, condition *ts.Term) (result Result, err error) {
	err = budget.Catch(func() {
		b := ts.NewBuilder(meter, c.system.Main)
		f, bad := logic.Of(b, c.system), logic.NewTotaliser(b).IsFalse(condition)
		if !condition.IsOnSteps() {
			result = c.reach(meter, b, f, bad, 0)
			return
		}
		result = c.reach(meter, b, f, b.And(bad, f.Trans, b.Prime(f.Invar)), 1)
	})
	return result, err
}

// Fault decides whether no error of the model can be reached: in an initial state, in a step, or in one of the given conditions.
// A trace ends in the state in which, or in a step from which, the error arises. For an error in an initial state it is empty.
func (c *Checker) Fault(meter *budget.Meter, conditions ...*ts.Term) (result Result, err error) {
	err = budget.Catch(func() {
		b := ts.NewBuilder(meter, c.system.Main)
		f, z := logic.Of(b, c.system), logic.NewTotaliser(b)
		bad := b.Or(f.InitFault, f.StepFault)
		for _, condition := range conditions {
			bad = b.Or(bad, z.Fails(condition))
		}
		if !bad.Is(false) {
			budget.Stop(errors.New("errors of the model are not looked for"))
		}
		result = Result{Holds: true, Method: "k-induction", Invariant: b.Truth(true), Depth: 1}
	})
	return result, err
}

// DeadEnd decides whether every reachable state has a step. A trace ends in one that has none.
func (c *Checker) DeadEnd(*budget.Meter) (Result, error) {
	return Result{}, errors.New("dead ends are not looked for")
}

// reach runs bounded search and k-induction in one unrolling. The trace has after more states than it takes to reach bad.
func (c *Checker) reach(meter *budget.Meter, b ts.Builder, f logic.System, bad *ts.Term, after int) Result {
	s := c.system
	u := logic.NewUnrolling(s.Variables, s.Inputs)
	session := c.solver.Open(smt.Config{Logic: logic.Logic(s.Variables, f.Init, f.Invar, f.Trans, bad), Models: true})
	defer session.Close()
	possible := func(assumptions ...string) bool {
		answer, err := session.Check(meter, assumptions...)
		if err == nil && answer == smt.Unknown {
			err = errors.New("the solver gave up")
		}
		if err != nil {
			budget.Stop(err)
		}
		return answer == smt.Sat
	}
	session.Send(u.Declare(0) + "(declare-fun start () Bool)")
	session.Sendf("(assert (=> start %s))", u.At(f.Init, 0))
	for k := 0; ; k++ {
		meter.Report(fmt.Sprintf("bmc, depth %d", k))
		session.Send(u.Declare(k+1) + u.Assert(f.Invar, k) + "(push 1)" + u.Assert(bad, k))
		if !possible() {
			invariant := b.Not(bad)
			if after > 0 {
				invariant = b.Truth(true)
			}
			return Result{Holds: true, Method: "k-induction", Invariant: invariant, Depth: max(k, 1)}
		}
		if possible("start") {
			steps, err := u.Steps(meter, session, 0, k+after)
			if err != nil {
				budget.Stop(err)
			}
			steps[k+after].Inputs = nil
			return Result{Method: "bmc", Trace: &ts.Trace{Prefix: []ts.Block{{Steps: steps, Times: big.NewInt(1)}}}}
		}
		session.Send("(pop 1)" + u.Assert(b.And(f.Trans, b.Not(bad)), k))
	}
}
