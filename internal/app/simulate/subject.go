// Package simulate runs a model of either format at random, and checks traces against it.
package simulate

import (
	"context"
	"errors"

	"ocasmt/formula"
	"ocasmt/internal/app/load"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/automaton"
	"ocasmt/oca"
)

// Subject is a model that is ready to be run.
type Subject struct {
	System *ts.System
	// Until is the condition that ends a run, or nil.
	Until *ts.Term
	Notes []string
	// isAutomaton says that the system was made from a .oca file, so that its parts have no places.
	isAutomaton bool
}

// Load reads the model at path and, unless it is nil, a condition on its states.
func Load(ctx context.Context, path string, until *string, opts load.Options) (Subject, error) {
	if until != nil {
		opts.Formulas = []elaborate.Formula{{Text: *until, Logic: oca.Invariant}}
	}
	m, err := load.Model(ctx, path, opts)
	for _, problem := range oca.Errors(err) {
		if until != nil && problem.File == "f1" {
			problem.File = "--until"
		}
	}
	if err != nil {
		return Subject{}, err
	}
	s := Subject{System: m.System, Notes: m.Notes(), isAutomaton: m.System == nil}
	err = budget.Run(ctx, opts.Check.Memory, func(meter *budget.Meter) {
		switch {
		case s.isAutomaton:
			a := automaton.New(meter, m.Automaton)
			s.System = a.System
			if until == nil {
				return
			}
			f := m.Automaton.Specs[0].Formula
			if f.Contains(formula.Op.IsTemporal) {
				budget.Stop(errors.New("--until takes a condition with no temporal operator"))
			}
			s.Until = a.Condition(f)
		case until != nil:
			s.Until = conditionOf(meter, m.System.Specs[0])
		}
	})
	return s, err
}

// conditionOf returns what an invariant asks of each state.
func conditionOf(meter *budget.Meter, invariant ts.Spec) *ts.Term {
	f := invariant.Formula.Left
	if f.Op == formula.Implies {
		return ts.NewBuilder(meter, invariant.Pos).Implies(invariant.Condition(f.Left), invariant.Condition(f.Right))
	}
	return invariant.Condition(f)
}
