package check

// This file finds an inductive invariant over the variables of a whole system, for a certificate.
//
// It is a conjunction, with a part for the cone of the condition and one for each cone in which errors are looked for.
// A run of the whole is a run of each cone, so what is inductive there is inductive here.

import (
	"errors"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/circuit"
	"ocasmt/internal/engine/safety"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
	"ocasmt/internal/ts/pass"
	"ocasmt/internal/ts/pass/integers"
	"ocasmt/oca"
	"ocasmt/solver"
)

// ErrNoInvariant says that a condition fails in some state or step that can be reached.
var ErrNoInvariant = errors.New("the condition fails on a path that is not fair or that ends, so no invariant implies it")

// Inductive returns a total condition that holds in the next state if it does in depth states in a row. It holds initially, implies the
// given one, and rules out errors of the model and in the atoms. The system has no Starts, and all its initial states count.
// It asks the solver, or the exact engines if that is nil. It stops the computation if they find none.
func Inductive(meter *budget.Meter, s *ts.System, condition *ts.Term, atoms []ts.Atom, by *smt.Solver) (invariant *ts.Term, depth int) {
	b := ts.NewBuilder(meter, s.Main)
	total, required := logic.NewTotaliser(b), map[bool][]*ts.Term{}
	required[condition.IsOnSteps()] = []*ts.Term{b.Not(total.IsFalse(condition))}
	for _, atom := range atoms {
		onSteps := atom.Condition.IsOnSteps()
		required[onSteps] = append(required[onSteps], b.Not(total.Fails(atom.Condition)))
	}
	s = s.Clone()
	s.Fairness, s.Specs = nil, nil
	c := &Checker{influence: pass.NewInfluence(meter, s), searched: pass.Cone{}}
	var parts []*ts.Term
	prove := func(cone pass.Cone, spec ts.Spec) {
		// An invariant must be true of the real model, so no variable may be stale.
		cone = cone.Union(c.influence.Initial)
		system := c.influence.Cut(meter, cone, []ts.Spec{spec}, false)
		if c.searched = c.searched.Union(cone); by == nil {
			parts, depth = append(parts, exactInvariant(meter, b, system)), 1
			return
		}
		for _, proved := range provedInvariants(meter, system, by) {
			parts, depth = append(parts, proved.Invariant), max(depth, proved.Depth)
		}
	}
	for _, onSteps := range []bool{false, true} {
		if all := b.And(required[onSteps]...); !all.Is(true) || !onSteps && !condition.IsOnSteps() {
			spec := always(all)
			prove(c.influence.Of(meter, spec), spec)
		}
	}
	if parts == nil {
		prove(c.influence.With(meter), always(b.Truth(true)))
	}
	for _, cone := range c.doubtfulCones(meter, nil) {
		prove(cone, always(b.Truth(true)))
	}
	return total.IsTrue(b.And(parts...)), max(depth, 1)
}

// always returns the invariant with one atom.
func always(condition *ts.Term) ts.Spec {
	alias := &formula.Formula{Op: formula.Alias, Name: "condition"}
	return ts.Spec{Name: "condition", Logic: oca.Invariant, Formula: &formula.Formula{Op: formula.AG, Left: alias}, Atoms: []ts.Atom{{Alias: alias, Condition: condition}}}
}

// provedInvariants has a solver prove the one spec of s, and that s has no error.
func provedInvariants(meter *budget.Meter, s *ts.System, by *smt.Solver) []safety.Result {
	checker := safety.New(s, by)
	proved, err := checker.Check(meter, s.Specs[0].Atoms[0].Condition)
	if err != nil {
		budget.Stop(err)
	} else if !proved.Holds {
		budget.Stop(ErrNoInvariant)
	}
	faultless, err := checker.Fault(meter)
	if err != nil {
		budget.Stop(err)
	} else if !faultless.Holds {
		faultless.Fault.Stop()
	}
	return []safety.Result{proved, faultless}
}

// exactInvariant has the exact engines prove the one spec of s, and writes their set in the variables of s.
func exactInvariant(meter *budget.Meter, b ts.Builder, s *ts.System) *ts.Term {
	opts := Options{Options: solver.Options{Engine: solver.Direct, Memory: meter.Memory(), Prune: true, Brief: true}, Signed: true, InitialStates: 1}
	a, last := read(meter, s, opts, afterCone)
	results, err := solver.Check(meter.Context(), a.Model, opts.Options)
	switch {
	case err != nil:
		budget.Stop(err)
	case results[0].Verdict == solver.Fails:
		budget.Stop(ErrNoInvariant)
	case results[0].Verdict == solver.Unknown:
		budget.Stop(errors.New(results[0].Reason))
	case a.Reduced:
		budget.Stop(errors.New("the model has too many steps to list, and too large diagrams"))
	}
	var set *ts.Term
	if diagrams, ok := a.Symbolic.(*circuit.Model); ok {
		set = diagrams.Invariant(meter, b)
	} else {
		set = a.Invariant(meter, b)
	}
	if len(s.Integers()) > 1 || len(s.Integers()) == 1 && len(last.Integers()) == 0 {
		set = b.And(set, integers.Bounds(meter, b, pass.Relations(meter, pass.Words(meter, s))))
	}
	var lift func(*ts.Term) *ts.Term
	lift = b.Rewriter(func(t *ts.Term) *ts.Term {
		if t.Op != ts.Var || t.Variable.Meaning == nil {
			return nil
		}
		return lift(t.Variable.Meaning)
	})
	return lift(set)
}
