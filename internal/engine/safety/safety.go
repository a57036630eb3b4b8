// Package safety decides whether a condition holds in every reachable state or step of a system, by asking a solver.
//
// The question is undecidable, so several methods run side by side and share lemmas, as in Kind 2 (Champion, Mebsout,
// Sticksel and Tinelli, CAV 2016). They work on a reduced copy of the system, and none is trusted: confirm.go and replay.go
// check each answer against the system as it was given.
package safety

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

// Checker answers questions about one system, from its initial states: Starts, Idle and Fairness play no part.
// It keeps the lemmas that it proves for later questions. It holds no process between questions, and is safe for concurrent use.
//
// A question without an answer returns the reason, which is the meter's if that has ended. It may go on until then.
type Checker struct {
	system *ts.System
	solver *smt.Solver
	// witness is another solver, which checks the invariants. It is nil if none is installed.
	witness *smt.Solver
	// givenFrames names the variables of the system as it was given.
	givenFrames *logic.Unrolling

	mutex    sync.Mutex
	formulas logic.System
	reduced  *model
	// proved is an inductive invariant of the reduced model.
	proved []*ts.Term
}

// New returns a checker for s. It does no work yet.
func New(s *ts.System, solver *smt.Solver) *Checker {
	other := "cvc5"
	if solver.Name() == other {
		other = "z3"
	}
	witness, _ := smt.Find(other) // one solver is enough
	return &Checker{system: s, solver: solver, witness: witness, givenFrames: logic.NewUnrolling(s.Variables, s.Inputs)}
}

// Result is an answer that has been checked.
type Result struct {
	// Holds says that what was looked for cannot be reached.
	Holds bool
	// Method names what found the answer: "bmc", "k-induction", "lemmas", "horn" or "acceleration".
	Method string
	// Invariant is set if Holds is. It is a total condition on the current state that holds in every reachable state.
	// Suppose that it holds in Depth states in a row, and that no step between them is what was looked for.
	// Then the last of them is not what was looked for, nor is a step from there, and Invariant holds after that step.
	Invariant *ts.Term
	Depth     int
	// Trace is set otherwise. It has no Loop, and ends in the state that was looked for, or in the state after such a step.
	Trace *ts.Trace
	// Fault is the error that Checker.Fault has found.
	Fault *ts.Fault
}

// Check decides whether a condition is never FALSE. If it IsOnSteps, that means in no step from a reachable state.
// Otherwise it means in no reachable state, even one that has no step. A step or a condition that is a fault does not count: see Fault.
func (c *Checker) Check(meter *budget.Meter, condition *ts.Term) (result Result, err error) {
	err = budget.Catch(func() { result = c.check(meter, condition) })
	return result, err
}

func (c *Checker) check(meter *budget.Meter, condition *ts.Term) Result {
	b := c.prepare(meter)
	g := goal{bad: logic.NewTotaliser(b).IsFalse(condition), onSteps: condition.IsOnSteps()}
	if g.onSteps {
		g.bad = b.And(g.bad, c.formulas.Trans, b.Prime(c.formulas.Invar))
	}
	g.isMet = func(e *ts.Evaluator) bool {
		value, fault := e.Value(condition)
		return fault == nil && value.Sign() == 0
	}
	return c.answer(meter, g).Result
}

// prepare makes the formulas and the reduced model, the first time that it is called. It returns a builder for its caller.
func (c *Checker) prepare(meter *budget.Meter) ts.Builder {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	b := ts.NewBuilder(meter, c.system.Main)
	if c.reduced == nil {
		c.formulas = logic.Of(b, c.system)
		c.reduced = reduce(b, c.system, c.formulas)
	}
	return b
}

// goal is what a question looks for.
type goal struct {
	// bad is a total condition. If onSteps is set, it says itself which inputs and next states count.
	bad     *ts.Term
	onSteps bool
	// stopsShort says that the step is no part of the trace, as it need not be a step of the system.
	stopsShort bool
	// isMet has the Evaluator judge the state or step at the end of a run.
	isMet func(*ts.Evaluator) bool
}

// answer is a Result, with the state or step at the end of its trace.
type answer struct {
	Result
	end *ts.Evaluator
}

// question is a goal in terms of the reduced model. The methods share it.
type question struct {
	*Checker
	*model
	goal goal
	// bad is that of the goal. good is its negation if the goal is a state, and else TRUE.
	bad, good *ts.Term
	// live has the variables that a step, or bad, reads in the current state. The future depends on no others.
	live  []*ts.Variable
	logic string
	pool  *pool
}

// method is a way to an answer.
type method struct {
	name string
	run  func(*question, *budget.Meter) finding
	// delay is how long it waits before it starts. Each solver process has a price, and most questions need only the first two.
	delay time.Duration
}

var methods = []method{
	{"bmc", (*question).boundedSearch, 0},
	{"lemmas", (*question).generateLemmas, 0},
	{"horn", (*question).horn, 80 * time.Millisecond},
	{"k-induction", (*question).induction, 120 * time.Millisecond},
	{"acceleration", (*question).acceleratedSearch, 160 * time.Millisecond},
	{"horn", (*question).plainHorn, 200 * time.Millisecond},
}

func (c *Checker) answer(meter *budget.Meter, g goal) answer {
	b := c.prepare(meter)
	if g.bad.Is(false) {
		return answer{Result: Result{Holds: true, Method: "k-induction", Invariant: b.Truth(true), Depth: 1}}
	}
	q := c.pose(b, g)
	var runs []func(*budget.Meter) answer
	for _, method := range methods {
		runs = append(runs, func(meter *budget.Meter) answer {
			pause(meter, method.delay)
			found := method.run(q, meter)
			a := q.confirm(meter, found)
			a.Method = cmp.Or(found.method, method.name)
			return a
		})
	}
	return budget.First(meter, 0, runs...)
}

func (c *Checker) pose(b ts.Builder, g goal) *question {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	m := c.reduced
	q := &question{Checker: c, model: m, goal: g, bad: m.translator(b)(g.bad), pool: newPool(knowledge{c.proved, b.Truth(true)})}
	if q.good = b.Not(q.bad); g.onSteps {
		q.bad, q.good = b.And(q.bad, m.typed), b.Truth(true)
	}
	read := map[*ts.Variable]bool{}
	for _, t := range append(m.trans.Reads(0), q.bad.Reads(0)...) {
		read[t.Variable] = read[t.Variable] || t.Time == 0
	}
	q.live = slices.DeleteFunc(slices.Clone(m.variables), func(v *ts.Variable) bool { return !read[v] })
	q.logic = logic.Logic(slices.Concat(m.variables, m.inputs), m.init, m.trans, q.bad, b.And(c.proved...))
	return q
}

func (q *question) builder(meter *budget.Meter) ts.Builder {
	return ts.NewBuilder(meter, q.system.Main)
}

func pause(meter *budget.Meter, length time.Duration) {
	select {
	case <-time.After(length):
	case <-meter.Context().Done():
		budget.Stop(context.Cause(meter.Context()))
	}
}

func report(meter *budget.Meter, method string, depth int) {
	meter.Report(fmt.Sprintf("%s, depth %d", method, depth))
}
