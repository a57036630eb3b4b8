package prover

// This file decides invariants and formulas of LTL.

import (
	"errors"
	"math/big"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/liveness"
	"ocasmt/internal/engine/probe"
	"ocasmt/internal/engine/strategy"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
)

// view is a model whose specs speak of its fair infinite paths.
type view struct {
	*probe.Model
	// isTotal says that no dead end can be reached.
	isTotal bool
	// alive, once it is not nil, has states that have a fair path if they can be reached.
	alive *ts.Term
}

const (
	// headStart is how long a method runs before its rival starts, and lastResort how long both do before a third.
	headStart  = 100 * time.Millisecond
	lastResort = 2 * time.Second
)

var errNotAlive = errors.New("no run that violates the spec is known to go on fairly")

func (v *view) isAllAlive() bool { return v.isTotal && len(v.Fairness) == 0 }

// aliveStates returns some of the states that have a fair path.
func (v *view) aliveStates(meter *budget.Meter) *ts.Term {
	b := ts.NewBuilder(meter, v.System.Main)
	if v.isAllAlive() {
		return b.Truth(true)
	}
	if v.alive == nil {
		v.alive = probe.Patiently(meter, func(patience *probe.Patience) *ts.Term {
			task := strategy.Task{Along: b.Truth(true), Goal: b.Truth(false), Forever: true}
			return cover(strategy.NewPlanner(meter, v.Model, patience, task, b.Truth(true)), func(*ts.Term) bool { return true })
		})
	}
	return v.alive
}

// cover returns the region of a planner, which it closes. It returns nil if goOn says no to some states that are given up.
func cover(planner *strategy.Planner, goOn func(givenUp *ts.Term) bool) *ts.Term {
	defer planner.Close()
	for givenUp := planner.Extend(); givenUp != nil; givenUp = planner.Extend() {
		if !goOn(givenUp) {
			return nil
		}
	}
	return planner.Region()
}

// invariant decides whether a total condition holds in all states or steps that can be reached, fair or not.
func (v *view) invariant(meter *budget.Meter, condition *ts.Term) Answer {
	result, err := v.Safety.Check(meter, condition)
	must(err)
	return Answer{Holds: result.Holds, Method: result.Method, Invariant: result.Invariant, Depth: result.Depth, Trace: result.Trace}
}

// paths decides whether all fair paths satisfy a formula of LTL. A violation that shows in a finite run is made
// a lasso if it must be shown to go on fairly, or else if one is wanted and is soon found.
func (v *view) paths(meter *budget.Meter, a atoms, f *formula.Formula, wantLasso bool) Answer {
	product := liveness.Multiply(meter, v.System, node(formula.Not, f, nil), a.condition)
	m := probe.NewModel(meter, product.System, v.Solver)
	var prefix *Answer
	findPrefix := func(meter *budget.Meter) {
		if f.Op == formula.Globally && !f.Left.Contains(formula.Op.IsTemporal) {
			prefix = new(v.invariant(meter, a.condition(f.Left)))
			return
		}
		prefix = new((&view{Model: m}).invariant(meter, ts.NewBuilder(meter, v.System.Main).Not(product.Settled)))
		prefix.Invariant, prefix.Depth = nil, 0
	}
	finite := func(meter *budget.Meter) Answer {
		if prefix == nil {
			findPrefix(meter)
		}
		if prefix.Holds {
			budget.Stop(errors.New("no finite run violates the spec"))
		}
		if last := (&ts.Evaluator{State: lastState(meter, v.System, prefix.Trace)}); !last.Holds(v.aliveStates(meter)) {
			budget.Stop(errNotAlive)
		}
		return v.violation(meter, a.spec(f), prefix.Method, prefix.Trace)
	}
	lasso := func(meter *budget.Meter) Answer {
		return v.violation(meter, a.spec(f), "lasso", liveness.Lasso(meter, m))
	}
	ranking := func(meter *budget.Meter) Answer {
		liveness.Prove(meter, m)
		return Answer{Holds: true, Method: "ranking"}
	}
	infinite := func(meter *budget.Meter) Answer { return budget.First(meter, headStart, ranking, lasso) }
	if product.IsFinite {
		findPrefix(meter)
		switch {
		case prefix.Holds:
			return *prefix
		case v.isAllAlive() && wantLasso:
			return budget.First(meter, lastResort, lasso, finite)
		case v.isAllAlive():
			return budget.First(meter, lastResort, finite, lasso)
		}
	}
	return budget.First(meter, lastResort, infinite, finite)
}

// violation returns the answer that a spec fails, once it has seen that on a replay of the trace.
func (v *view) violation(meter *budget.Meter, spec ts.Spec, method string, trace *ts.Trace) Answer {
	trace = liveness.Project(trace, v.System)
	value, err := replay(meter, v.System, trace).Value(spec)
	must(err)
	if value != run.False {
		budget.Stop(errors.New("a run that was found does not show that the spec fails"))
	}
	return Answer{Method: method, Trace: trace}
}

func replay(meter *budget.Meter, s *ts.System, trace *ts.Trace) *run.Run {
	r, err := run.Replay(meter, s, trace, run.Options{})
	must(err)
	return r
}

func lastState(meter *budget.Meter, s *ts.System, finite *ts.Trace) ts.Valuation {
	r := replay(meter, s, finite)
	length, _ := r.Lengths()
	return r.At(new(big.Int).Sub(length, big.NewInt(1))).State
}
