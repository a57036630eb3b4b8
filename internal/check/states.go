package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/census"
	"ocasmt/internal/engine/circuit"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/automaton"
	"ocasmt/oca"
	"ocasmt/solver"
)

// This file finds the reachable states of a model: those that some run from an initial state comes to.
// That is exact if the model comes down to one counter from which, with the finite variables, each integer follows.
// For any other model, states_partial.go gathers what can be proved.

// States is what is known of the reachable states. Without a formula, every one is Satisfying.
type States struct {
	Reachable, Initial, DeadEnds, Satisfying, InitialSatisfying Extent
	// Variables has the values that each has in the Satisfying states.
	Variables []Values
	// Inexact says why not everything is known. It is empty if everything is.
	Inexact string
	Notes   []string
}

// Extent is what is known of some of the reachable states.
type Extent struct {
	// Count is their number or, if AtLeast is set, a lower bound. It is nil if they are infinitely many.
	Count   *big.Int
	AtLeast bool
	// Condition holds in just these states, in the syntax of the model's formulas. It is empty if it is too long or not known.
	// If Inexact is set, it may hold in states that are not reachable too.
	Condition string
}

// Values is what is known of the values of a variable.
type Values struct {
	Name string
	// Unless Exact is set, Count is a lower bound, there is no List, and the other fields are bounds that are proved.
	census.Values
	Exact bool
	// Never has the other values of its enumeration, if Exact is set. StartsOpen says that it is known to have several initial values.
	Never      []string
	StartsOpen bool
}

// StatesOptions say what is asked of the reachable states.
type StatesOptions struct {
	// Options.Timeout is for the whole question. A dead end is no error, and steps to itself unless Prune is set.
	Options
	// Formula says that the model's first spec, which is of CTL, is the formula. The other specs play no part.
	Formula bool
	// Longest is the most bytes that a condition may have. Zero means 100,000, which a command line can take.
	Longest int
	// Factored has conditions written by census.Set.Factored.
	Factored bool
}

// ReachableStates returns what can be proved of those of m. The error is one of the model, or of the options.
func ReachableStates(ctx context.Context, m Model, opts StatesOptions) (states States, err error) {
	opts.Stutter, opts.Longest, opts.Brief = !opts.Prune, cmp.Or(opts.Longest, 100_000), false
	opts.NoVacuity = true
	ctx, cancel := budget.WithTimeout(ctx, opts.Timeout, 0)
	defer cancel()
	none := Extent{Count: new(big.Int), AtLeast: true}
	s := &survey{model: m, opts: opts, States: States{none, none, none, none, none, nil, "", slices.Clone(m.Notes())}}
	if m.System != nil {
		if s.checker, err = New(ctx, m, opts.Options); err != nil {
			return States{}, err
		}
	}
	err = budget.Run(ctx, opts.Memory, s.run)
	if invalid, ok := errors.AsType[invalidModel](err); ok {
		return States{}, invalid.error
	}
	if errors.Is(err, budget.ErrInternal) {
		return States{}, err
	}
	if err != nil && s.Inexact == "" {
		s.Inexact = err.Error()
	}
	return s.States, nil
}

// survey is the work on one question about the states.
type survey struct {
	States
	model Model
	opts  StatesOptions
	// system has the formula, if there is one, as its only spec. Its variables are those of States, in order.
	system  *ts.System
	checker *Checker
	// whole is the scope of all variables, in which a solver keeps its lemmas from one bound to the next.
	whole *scope
}

func (s *survey) run(meter *budget.Meter) {
	if s.system = s.model.System; s.system == nil {
		s.system = automaton.New(meter, s.model.Automaton).System
	}
	s.system = new(*s.system)
	if s.system.Specs = nil; s.opts.Formula && s.model.System != nil {
		s.system.Specs = s.model.System.Specs[:1]
	}
	if !s.isTemporal() {
		// A condition on one state has nothing to do with paths.
		s.system.Fairness, s.opts.Stutter, s.opts.Prune = nil, true, false
	}
	for _, v := range s.system.Variables {
		s.Variables = append(s.Variables, Values{Name: v.Name, Values: census.Values{Count: new(big.Int)}})
	}
	if s.model.System == nil {
		s.record(s.ofAutomaton(meter), true)
		return
	}
	s.opts.Signed = s.opts.Signed || hasSeveralIntegers(s.system)
	// The other notes of a reading say how it holds the integers, which does not bear on the states.
	s.Notes = slices.Clone(s.checker.startsThatCount(meter, s.system).Notes)
	share := s.opts.Timeout * 3 / 4
	if hasSeveralIntegers(s.system) {
		share = s.opts.Timeout / 8
	}
	err := try(meter, share, func(meter *budget.Meter) { s.record(s.ofSystem(meter, s.system, true), true) })
	if err != nil {
		s.Inexact, _, _ = strings.Cut(err.Error(), "\n")
		s.gather(meter)
	}
}

func (s *survey) isTemporal() bool {
	return s.opts.Formula && s.model.Specs()[0].Formula.Contains(formula.Op.IsTemporal)
}

// try calls work for at most so long, or without a limit if that is 0, and returns why it did not finish.
// An error of the model stops the computation, as does the end of the meter's own time.
func try(meter *budget.Meter, limit time.Duration, work func(*budget.Meter)) error {
	ctx, cancel := budget.WithTimeout(meter.Context(), limit, 0)
	defer cancel()
	err := meter.Within(ctx, work)
	if ts.IsOfModel(err) {
		err = invalidModel{err}
	}
	if errors.As(err, new(invalidModel)) || errors.Is(err, budget.ErrInternal) {
		budget.Stop(err)
	}
	if cause := context.Cause(meter.Context()); err != nil && cause != nil {
		budget.Stop(cause)
	}
	return err
}

func (s *survey) ofAutomaton(meter *budget.Meter) census.Census {
	m := *s.model.Automaton
	if !s.isTemporal() {
		m.Fairness = nil
	}
	state := func(state int) []int64 { return []int64{ts.FirstSymbol + int64(state)} }
	found := census.Listed{Model: &m, System: ts.NewSlots(s.system), Valuation: state}.Census(meter, s.holds(meter, &m))
	found.Reachable.IsOCA = true
	return found
}

// ofSystem returns the census of a system. Unless whole is set, the reading of its integers may join states.
func (s *survey) ofSystem(meter *budget.Meter, system *ts.System, whole bool) census.Census {
	opts := s.opts.Options
	opts.everyInteger, opts.InitialStates = whole, 1
	a := Read(meter, system, opts)
	if a.Reduced {
		budget.Stop(errors.New("the model has too many steps to list them all"))
	}
	holds := s.holds(meter, a.Model)
	diagrams, isSymbolic := a.Symbolic.(*circuit.Model)
	switch {
	case !isSymbolic:
		return a.Listed().Census(meter, holds)
	case s.opts.Formula:
		return diagrams.Census(meter, &a.Specs[0])
	}
	return diagrams.Census(meter, nil)
}

// holds decides the formula, if there is one, and returns its set in each state that m lists.
func (s *survey) holds(meter *budget.Meter, m *oca.Model) (holds system.Region) {
	if !s.opts.Formula {
		return nil
	}
	checker, err := solver.New(meter.Context(), m, s.opts.Options.Options)
	if err != nil {
		budget.Stop(invalidModel{err})
	}
	result := checker.Check(meter.Context(), m.Specs[0])
	if result.Verdict == solver.Unknown {
		budget.Stop(errors.New(result.Reason))
	}
	for _, note := range result.Notes {
		s.note(note)
	}
	for _, values := range result.States {
		holds = append(holds, sets.Set(values))
	}
	return holds
}

func (s *survey) note(text string) {
	if !slices.Contains(s.Notes, text) {
		s.Notes = append(s.Notes, text)
	}
}

// record takes over what a census shows. Unless it is whole, each of its states stands for one or more of the model's.
func (s *survey) record(found census.Census, whole bool) {
	extent := func(set census.Set) Extent { return s.extent(set, whole) }
	s.Reachable, s.Initial, s.DeadEnds = extent(found.Reachable), extent(found.Initial), extent(found.DeadEnds)
	if s.Satisfying, s.InitialSatisfying = s.Reachable, s.Initial; s.opts.Formula {
		s.Satisfying, s.InitialSatisfying = extent(found.Satisfying), extent(found.InitialSatisfying)
	}
	if s.isTemporal() && s.opts.Stutter && len(found.DeadEnds.Classes) > 0 {
		s.note("for the formula, a dead end steps to itself; --deadlock prune drops the paths that end instead")
	}
	s.recordValues(found.Satisfying)
	s.recordOpenStarts(found.Initial)
	if i := slices.IndexFunc(s.Variables, func(v Values) bool { return !v.Exact }); i >= 0 && whole {
		budget.Stop(fmt.Errorf("the values of %s cannot be written as a set", s.Variables[i].Name))
	}
}

func (s *survey) extent(set census.Set, whole bool) Extent {
	count, write := set.Count(), set.Condition
	if s.opts.Factored {
		write = set.Factored
	}
	return Extent{Count: count, AtLeast: !whole && count != nil && count.Sign() > 0, Condition: write(s.opts.Longest)}
}

func (s *survey) recordValues(set census.Set) {
	for i, v := range s.system.Variables {
		if s.Variables[i].Exact {
			continue
		}
		if values, ok := set.Values(v); ok {
			s.setValues(i, values)
		}
	}
}

// setValues records the exact values of variable i.
func (s *survey) setValues(i int, values census.Values) {
	s.Variables[i].Values, s.Variables[i].Exact = values, true
	v := s.system.Variables[i]
	for _, value := range v.Values {
		if name := s.system.SpellValue(v, big.NewInt(value)); values.List != nil && !slices.Contains(values.List, name) {
			s.Variables[i].Never = append(s.Variables[i].Never, name)
		}
	}
}

func (s *survey) recordOpenStarts(initial census.Set) {
	for i, v := range s.system.Variables {
		if values, ok := initial.Values(v); ok {
			s.Variables[i].StartsOpen = values.Count == nil || values.Count.Cmp(big.NewInt(1)) > 0
		}
	}
}
