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

// headStart is how long a method runs before its rival starts.
const headStart = 2 * time.Second

var errNotAlive = errors.New("no run that violates the spec is known to go on fairly")

func (v *view) isAllAlive() bool { return v.isTotal && len(v.Fairness) == 0 }

// aliveStates returns some of the states that have a fair path.
func (v *view) aliveStates(meter *budget.Meter) *ts.Term {
	b := ts.NewBuilder(meter, v.System.Main)
	if v.isAllAlive() {
		return b.Truth(true)
	}
	if v.alive == nil {
		v.alive = strategy.Alive(meter, v.Model)
	}
	return v.alive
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
	var prefix Answer
	finite := func(meter *budget.Meter) Answer {
		if last := (&ts.Evaluator{State: lastState(meter, v.System, prefix.Trace)}); !last.Holds(v.aliveStates(meter)) {
			budget.Stop(errNotAlive)
		}
		return v.violation(meter, a.spec(f), prefix.Method, prefix.Trace)
	}
	infinite := func(meter *budget.Meter) Answer {
		switch path := liveness.Find(meter, m); {
		case path.Trace == nil:
			return Answer{Holds: true, Method: path.Method}
		case path.Trace.Loop != nil:
			return v.violation(meter, a.spec(f), path.Method, path.Trace)
		case product.IsFinite && v.isAllAlive():
			return finite(meter)
		default:
			return Answer{Method: path.Method, Trace: liveness.Project(path.Trace, v.System), Notes: []string{openEnded}}
		}
	}
	if !product.IsFinite {
		return infinite(meter)
	}
	if f.Op == formula.Globally && !f.Left.Contains(formula.Op.IsTemporal) {
		prefix = v.invariant(meter, a.condition(f.Left))
	} else {
		prefix = (&view{Model: m}).invariant(meter, ts.NewBuilder(meter, v.System.Main).Not(product.Settled))
		prefix.Invariant, prefix.Depth = nil, 0
	}
	switch {
	case prefix.Holds:
		return prefix
	case v.isAllAlive() && !wantLasso:
		return budget.First(meter, headStart, finite, infinite)
	}
	return budget.First(meter, headStart, infinite, finite)
}

const openEnded = "the trace is only the start of a run that violates the spec: it is proved to go on so for ever, " +
	"but not by a loop in which each integer gains the same in every step"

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
