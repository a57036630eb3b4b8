package prover

// This file hands a spec to the exact checker, on an instance of the system that has only one integer.
//
// The instance has the initial states near one of them, and so only small values of any parameter. An integer that is proved
// to stay within a range from there becomes a variable with that range. That drops no step, so what fails on the instance
// fails on the system, whatever its operators; and if no initial state is dropped either, the verdicts are the same.

import (
	"cmp"
	"errors"
	"math/big"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/probe"
	"ocasmt/internal/ts"
)

var errNoInstance = errors.New("it is not refuted for small initial values either")

func (p *Prover) onInstance(meter *budget.Meter, patience *probe.Patience, v *view, spec ts.Spec) Answer {
	const near, far = 2, 1 << 40
	b, s, session := ts.NewBuilder(meter, v.System.Main), v.System.Clone(), v.Open(meter)
	defer session.Close()
	between := func(x *ts.Variable, low, high int64) *ts.Term {
		return b.And(b.AtMost(b.Number(low), b.Read(x, 0)), b.AtMost(b.Read(x, 0), b.Number(high)))
	}
	first, small := session.Example(v.Init), b.Truth(true)
	for _, x := range s.Integers() {
		if first == nil || first.State[x].CmpAbs(big.NewInt(far)) > 0 {
			budget.Stop(errNoInstance)
		}
		small = b.And(small, between(x, first.State[x].Int64()-near, first.State[x].Int64()+near))
	}
	isWhole := v.Excludes(session, b.And(v.Init, b.Not(small)))
	s.Init.Require(b.Prime(small), s.Main)
	s.Specs = []ts.Spec{spec}

	instance, ranged := probe.NewModel(meter, s, v.Solver), map[*ts.Variable]*ts.Variable{}
	for i, x := range s.Integers() {
		for _, reach := range []int64{1 << 4, 1 << 12} {
			own := *x
			own.Unbounded, own.Low, own.High = false, first.State[x].Int64()-reach, first.State[x].Int64()+reach
			patience.Try(meter, func(meter *budget.Meter) {
				if ranged[x] == nil && (&view{Model: instance}).invariant(meter, between(x, own.Low, own.High)).Holds {
					ranged[x] = &own
				}
			})
		}
		if len(ranged) < i {
			budget.Stop(errNoInstance)
		}
	}
	s = retyped(b, s, ranged)
	holds, err := p.opts.Exact(meter, s, s.Specs[0])
	if err != nil || holds && !isWhole {
		budget.Stop(errNoInstance)
	}
	return Answer{Holds: holds, Method: "one-counter instance"}
}

// retyped returns s with some variables in the place of others.
func retyped(b ts.Builder, s *ts.System, replaced map[*ts.Variable]*ts.Variable) *ts.System {
	s = s.Map(b.Rewriter(func(t *ts.Term) *ts.Term {
		if t.Op != ts.Var || replaced[t.Variable] == nil {
			return nil
		}
		return b.Read(replaced[t.Variable], t.Time)
	}))
	s.Defines = nil
	for i, x := range s.Variables {
		s.Variables[i] = cmp.Or(replaced[x], x)
	}
	for _, r := range s.Relations() {
		for i, a := range r.Assignments {
			r.Assignments[i].Variable = cmp.Or(replaced[a.Variable], a.Variable)
		}
	}
	return s
}
