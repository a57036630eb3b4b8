package prover

// This file answers the questions about the model itself: its initial states, its errors, its dead ends and its fair paths.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/liveness"
	"ocasmt/internal/engine/probe"
	"ocasmt/internal/engine/strategy"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
	"ocasmt/oca"
)

// finding is what is known of one kind of error. A search returns nil if it has excluded the kind, and a *ts.Reached if it has found one.
type finding struct {
	isKnown, wasTried bool
	problem           error
}

// settle returns the result of a search, which it makes only if that is not known.
func (f *finding) settle(meter *budget.Meter, search func(*budget.Meter) error) error {
	if f.isKnown {
		return f.problem
	}
	err := search(meter)
	if err == nil || ts.FaultOf(err) != nil {
		f.isKnown, f.problem = true, err
	}
	return err
}

// attempt gives a search a part of the time, once. It stops the computation if an error has been found.
func (f *finding) attempt(meter *budget.Meter, search func(*budget.Meter) error) {
	limit := 5 * time.Second
	if deadline, ok := meter.Context().Deadline(); ok {
		limit = min(limit, time.Until(deadline)/4)
	}
	if !f.wasTried {
		ctx, cancel := context.WithTimeout(meter.Context(), limit)
		defer cancel()
		err := meter.Within(ctx, func(meter *budget.Meter) { must(f.settle(meter, search)) })
		if f.wasTried = true; errors.Is(err, budget.ErrInternal) {
			budget.Stop(err)
		}
	}
	must(f.problem)
}

// reachedBy returns the error for a fault. The run includes the step that makes it, if it is one of a step.
func reachedBy(fault *ts.Fault, run *ts.Trace) error {
	reached := fault.Reached()
	reached.Run = run
	return reached
}

func undecided(what string, reason error) error {
	return fmt.Errorf("%s could be neither found nor excluded: %w", what, reason)
}

// begin makes the model, and stops the computation if it has no initial state.
func (p *Prover) begin(meter *budget.Meter) {
	if p.model == nil {
		p.model = probe.NewModel(meter, p.system, p.opts.Solver)
	}
	must(p.start.settle(meter, func(meter *budget.Meter) error {
		pos, isEmpty := p.obstacle(meter, p.system.Init, nil)
		if !isEmpty {
			return nil
		}
		return ts.NoInitialState(pos).Reached()
	}))
}

// obstacle reports whether a relation allows no state after the given one, not even by a fault, and returns a part of it to blame.
func (p *Prover) obstacle(meter *budget.Meter, r ts.Relation, state ts.Valuation) (pos ts.Pos, isEmpty bool) {
	b, session := ts.NewBuilder(meter, p.system.Main), p.model.Open(meter)
	defer session.Close()
	total := logic.NewTotaliser(b)
	given := b.And(b.Prime(logic.Types(b, p.system.Variables)), logic.Types(b, p.system.Inputs))
	if state != nil {
		given = b.And(given, b.And(probe.Equations(b, p.system.Variables, state)...))
	}
	session.Assume(given)
	r = p.system.Entering(r)
	var parts []*ts.Term
	var places []ts.Pos
	for _, a := range r.Assignments {
		parts, places = append(parts, b.Or(total.Misfits(a), total.Offers(a, b.Read(a.Variable, 1)))), append(places, a.Pos)
	}
	for _, c := range r.Constraints {
		parts, places = append(parts, b.Not(total.IsFalse(c.Condition))), append(places, c.Pos)
	}
	core, isEmpty := session.Core(b, parts)
	if isEmpty {
		p.model.Confirm(meter, given, b.And(parts...))
	}
	if len(core) == 0 {
		return p.system.Main, isEmpty
	}
	return places[core[len(core)-1]], true
}

func (p *Prover) findFault(meter *budget.Meter) error {
	var atoms []ts.Atom
	for _, f := range p.system.Fairness {
		atoms = append(atoms, f.Atoms()...)
	}
	return p.findFaultWith(meter, atoms)
}

func (p *Prover) findFaultIn(meter *budget.Meter, atoms []ts.Atom) error {
	if !slices.ContainsFunc(atoms, func(a ts.Atom) bool { return a.Condition.IsPartial() }) {
		return nil
	}
	return p.findFaultWith(meter, atoms)
}

func (p *Prover) findFaultWith(meter *budget.Meter, atoms []ts.Atom) error {
	var conditions []*ts.Term
	for _, atom := range atoms {
		conditions = append(conditions, atom.Condition)
	}
	switch result, err := p.model.Safety.Fault(meter, conditions...); {
	case err != nil:
		return undecided("an error of the model, such as a value outside its range,", err)
	case !result.Holds:
		return reachedBy(result.Fault, result.Trace)
	}
	return nil
}

// findDeadEnd returns a *ts.Reached only if the options make a dead end one. Otherwise it leaves a mark.
func (p *Prover) findDeadEnd(meter *budget.Meter) error {
	result, err := p.model.Safety.DeadEnd(meter)
	if err != nil {
		return fmt.Errorf("%w; with --deadlock prune or stutter, that does not matter", undecided("a dead end", err))
	}
	if p.isTotal = result.Holds; p.isTotal || p.opts.DeadEnds != Refuse {
		return nil
	}
	pos, _ := p.obstacle(meter, p.system.Step, lastState(meter, p.system, result.Trace))
	return reachedBy(ts.DeadEndAt(pos), result.Trace)
}

// readDeadEnds returns the view in which a spec is checked.
func (p *Prover) readDeadEnds(meter *budget.Meter, spec ts.Spec) *view {
	onSteps := slices.ContainsFunc(spec.Atoms, func(a ts.Atom) bool { return a.Condition.IsOnSteps() })
	if spec.Logic == oca.Invariant && (p.opts.DeadEnds == Prune || p.opts.DeadEnds == Stutter && !onSteps) {
		return &view{Model: p.model}
	}
	p.deadEnds.attempt(meter, p.findDeadEnd)
	switch {
	case p.view != nil:
	case p.opts.DeadEnds == Stutter && !p.isTotal:
		p.view = &view{Model: probe.NewModel(meter, stuttering(meter, p.model), p.opts.Solver), isTotal: true}
	default:
		p.view = &view{Model: p.model, isTotal: p.isTotal}
	}
	return p.view
}

// stuttering returns the system of m, in which each dead end steps to itself.
func stuttering(meter *budget.Meter, m *probe.Model) *ts.System {
	b, s := ts.NewBuilder(meter, m.System.Main), m.System.Clone()
	all := b.Truth(true)
	goesOn, complete := strategy.Preimage(meter, m, strategy.Task{Along: all, Goal: all}, all, 1, 1)
	if !complete {
		budget.Stop(errors.New("the dead ends are too intricate to be made to stutter; give those states a step, or try --deadlock prune"))
	}
	m.Confirm(meter, m.State, b.And(m.Step, b.Not(goesOn)))
	assigned := map[*ts.Variable]bool{}
	for i, a := range s.Step.Assignments {
		s.Step.Assignments[i].Value, assigned[a.Variable] = b.Case(goesOn, a.Value, b.Read(a.Variable, 0)), true
	}
	for i, c := range s.Step.Constraints {
		s.Step.Constraints[i].Condition = b.Implies(goesOn, c.Condition)
	}
	for _, v := range s.Variables {
		if !assigned[v] {
			s.Step.Require(b.Or(goesOn, b.Equal(b.Read(v, 1), b.Read(v, 0))), s.Main)
		}
	}
	return s
}

// findFairPath returns a *ts.Reached if no initial state has a fair path.
func (v *view) findFairPath(meter *budget.Meter) error {
	if v.isAllAlive() {
		return nil
	}
	exists, _, err := budget.Race(meter, headStart/10, func(meter *budget.Meter) bool { return liveness.Find(meter, v.Model).Trace != nil }, v.startsAlive)
	switch fairness := v.System.Fairness; {
	case err != nil:
		return undecided("a fair path", err)
	case exists:
		return nil
	case len(fairness) == 0:
		return reachedBy(&ts.Fault{Pos: v.System.Main, Kind: ts.NoFairPath,
			Message: "no infinite path starts from any initial configuration: every run comes to a dead end, so every spec would hold"}, nil)
	default:
		return reachedBy(&ts.Fault{Pos: fairness[0].Pos, Kind: ts.NoFairPath,
			Message: "no fair path starts from any initial configuration: every spec would hold; check the fairness constraints"}, nil)
	}
}

// startsAlive returns true if some initial state is known to have a fair path, and otherwise stops the computation.
func (v *view) startsAlive(meter *budget.Meter) bool {
	session := v.Open(meter)
	defer session.Close()
	if session.Example(v.Init, v.aliveStates(meter)) == nil {
		budget.Stop(errors.New("no strategy was found that is fair"))
	}
	return true
}
