package check

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"time"

	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
	"ocasmt/oca"
	"ocasmt/solver"
)

// This file lifts the runs that the engines find to the model as the user wrote it.

// Lifted is a piece of evidence in the model's own variables. Its runs have no budget of their own; see run.Run.Within.
type Lifted struct {
	// Start is the state that it speaks of, and Run the run from there, if it has one.
	Start ts.Valuation
	Run   *run.Run
	// Serving has the runs that serve a UE. Of a family it has the first and the last.
	Serving []*run.Run
}

// Runs has those of a result of an SMV model.
type Runs struct {
	// System is the model's or, if the runs could not be lifted that far, the spec's cone.
	System *ts.System
	// Of has each piece of the result's Evidence and, under nil, the run that a solver has found.
	Of map[*solver.Evidence]Lifted
}

// leastLiftingTime lets a short run be lifted even if the verdict has taken all the time.
const leastLiftingTime = time.Second

// addRuns gives a result its Runs and its Trace, or else says why it has none. The verdict stands in any case.
func (c *Checker) addRuns(meter *budget.Meter, result *Result, own *scope, start time.Time) {
	if result.lacksRun() && c.solver != nil {
		// The exact engines follow a run step by step through the finite variables. A solver may take it in a few strides.
		_ = budget.Catch(func() { result.run = c.prove(meter, *result.Spec, own, c.extended(start)).run })
	}
	if result.run != nil {
		result.Evidence = nil
	} else if result.Evidence == nil || result.Evidence.Counter == nil {
		return
	}
	liftTo := func(s *ts.System, onlyStart bool) error {
		return budget.Catch(func() {
			c.limited(meter, c.extended(start), 0, func(meter *budget.Meter) {
				l := c.opts.lifter(meter, s)
				l.onlyStart = onlyStart
				result.Runs, result.Trace = l.result(*result)
			})
		})
	}
	err := liftTo(c.model.System, false)
	if err == nil || result.Logic == oca.LTL && result.Verdict == solver.Fails && liftTo(c.model.System, true) == nil {
		return
	}
	_ = budget.Catch(func() { _ = liftTo(c.cone(meter, own), false) }) // The first reason stands if this fails too.
	result.Trace, result.NoTrace = nil, err
}

// lacksRun reports whether an invariant or a spec of LTL fails, and the search for its run has failed too.
func (r Result) lacksRun() bool {
	e := r.Evidence
	return r.Verdict == solver.Fails && r.Logic != oca.CTL && e != nil && e.Missing != "" && e.Path == nil
}

// extended returns the start of a spec's time, or a later one if that leaves less than leastLiftingTime.
func (c *Checker) extended(start time.Time) time.Time {
	return start.Add(max(0, time.Since(start)+leastLiftingTime-c.opts.Timeout))
}

// cone returns the system of a scope with no stale variable, and with the definitions that read nothing else.
func (c *Checker) cone(meter *budget.Meter, s *scope) *ts.System {
	kept := s.cone.Union(c.influence.Initial)
	cone := c.influence.Cut(meter, kept, s.specs, false)
	cone.Defines = slices.DeleteFunc(slices.Clone(cone.Defines), func(d *ts.Define) bool {
		meter.Check()
		return slices.ContainsFunc(d.Value.Reads(0), func(read *ts.Term) bool { return !kept[read.Variable] })
	})
	return cone
}

// lifter lifts runs to one system.
type lifter struct {
	meter  *budget.Meter
	system *ts.System
	opts   run.LiftOptions
	// onlyStart takes a loop just once, which will do if that much refutes the spec.
	onlyStart bool
}

func (opts Options) lifter(meter *budget.Meter, s *ts.System) lifter {
	// Under --deadlock error, a dead end that cannot be reached from the initial states steps to itself too.
	return lifter{meter: meter, system: s, opts: run.LiftOptions{Options: run.Options{AnyStart: s.Starts != nil, Stutter: !opts.Prune}}}
}

// lift returns the run of a partial trace, from a given state unless that is nil. It stops the computation if there is none.
func (l lifter) lift(partial *ts.Trace, from ts.Valuation) *run.Run {
	if l.onlyStart {
		partial = &ts.Trace{Prefix: slices.Concat(partial.Prefix, partial.Loop)}
	}
	opts := l.opts
	opts.From, opts.AnyStart = from, opts.AnyStart || from != nil
	lifted, err := run.Lifted(l.meter, l.system, partial, opts)
	if err != nil {
		budget.Stop(err)
	}
	return lifted.Within(nil)
}

// result returns the runs of a result, and the one that its verdict rests on, if there is one.
func (l lifter) result(r Result) (runs *Runs, whole *run.Run) {
	runs = &Runs{l.system, map[*solver.Evidence]Lifted{}}
	if r.run != nil {
		whole = l.lift(r.run, nil)
		runs.Of[nil] = Lifted{Start: whole.At(new(big.Int)).State, Run: whole}
	} else {
		l.evidence(r, runs, r.Evidence, nil)
		whole = l.joined(r, runs)
	}
	if whole == nil || r.Verdict != solver.Fails || r.Logic == oca.CTL {
		return runs, whole
	}
	value, _ := whole.Within(l.meter).Value(*r.Spec)
	if l.onlyStart && value != run.False {
		budget.Stop(errors.New("the start of the run does not refute the spec"))
	}
	if value == run.True {
		budget.Stop(fmt.Errorf("%w: the run satisfies the spec", budget.ErrInternal))
	}
	condition := r.Spec.Condition(r.Spec.Formula.Left)
	if value == run.Unknown && r.Logic == oca.Invariant && condition != nil && condition.IsOnSteps() {
		// The engine has left out the step that breaks it, or the inputs of a dead end's step to itself.
		l.opts.Finally = ts.NewBuilder(l.meter, r.Spec.Pos).Not(condition)
		own := runs.Of[r.Evidence]
		whole = l.lift(whole.Trace, own.Start)
		runs.Of[r.Evidence] = Lifted{Start: own.Start, Run: whole}
	}
	return runs, whole
}

// evidence lifts e and its reasons. It starts in a state that is known, unless that is nil.
func (l lifter) evidence(r Result, runs *Runs, e *solver.Evidence, start ts.Valuation) {
	if e.Counter == nil {
		return
	}
	own, hasRun := Lifted{Start: start}, len(e.Path)+len(e.Loop) > 0
	if hasRun || start == nil {
		own.Run = l.lift(r.partial(e, e.Path, e.Loop), start)
		own.Start = own.Run.At(new(big.Int)).State
	}
	for _, serving := range e.Serving {
		own.Serving = append(own.Serving, l.lift(r.partial(e, serving.Path, nil), own.Start))
		if serving.Growth != nil {
			own.Serving = append(own.Serving, l.lift(r.partial(e, serving.Last(), nil), own.Start))
		}
	}
	runs.Of[e] = own
	end := own.Start
	if hasRun {
		end = own.Run.At(StepsOf(e.Path)).State
	}
	for _, because := range e.Because {
		l.evidence(r, runs, because, end)
	}
}

// StepsOf returns the length of a path.
func StepsOf(path []solver.Block) *big.Int {
	steps := new(big.Int)
	for _, b := range path {
		steps.Add(steps, new(big.Int).Mul(b.Times, big.NewInt(int64(len(b.Transitions)))))
	}
	return steps
}

// joined returns the run that the evidence rests on, with those of the operands that go on from its end.
func (l lifter) joined(r Result, runs *Runs) *run.Run {
	var pieces []*solver.Evidence
	for e := r.Evidence; e != nil && e.Counter != nil && !e.Parts; e = OnlyReason(e) {
		if e.Path != nil && (e.Bound == nil || len(e.Path) > 0) || len(e.Loop) > 0 {
			pieces = append(pieces, e)
		}
		if len(e.Loop) > 0 || e.Bound != nil {
			break
		}
	}
	if len(pieces) == 0 {
		return nil
	}
	if only := runs.Of[pieces[0]].Run; len(pieces) == 1 && only != nil {
		return only
	}
	var path []solver.Block
	for _, e := range pieces {
		path = append(path, e.Path...)
	}
	return l.lift(r.partial(pieces[0], path, pieces[len(pieces)-1].Loop), runs.Of[pieces[0]].Start)
}

// OnlyReason returns the evidence for the operand of e that has temporal operators, or nil unless there is exactly one.
func OnlyReason(e *solver.Evidence) *solver.Evidence {
	reasons := slices.DeleteFunc(slices.Clone(e.Because), func(because *solver.Evidence) bool { return because.Reason == "" && because.Missing == "" })
	if len(reasons) != 1 {
		return nil
	}
	return reasons[0]
}

// partial returns a run of the result's automaton, from the configuration of e, in the variables that the passes have left.
func (r Result) partial(e *solver.Evidence, path, loop []solver.Block) *ts.Trace {
	blocks := func(list []solver.Block) (converted []pathfind.Block) {
		for _, b := range list {
			converted = append(converted, pathfind.Block(b))
		}
		return converted
	}
	return r.listing.Trace(system.Config{State: e.State, Counter: e.Counter}, blocks(path), blocks(loop))
}
