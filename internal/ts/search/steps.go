package search

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
)

// This file has the questions that can be asked, and reads the answers off the branches of the search.

// Fault is a fault of the model, with the values of the integer at which it arises.
type Fault struct {
	*ts.Fault
	Values sets.Set
}

// Outcome is what a search found besides its answers.
type Outcome struct {
	Faults []Fault
	// Refuted is the last constraint that ended a branch, if any did.
	Refuted ts.Pos
	// Skipped has the values of the integer, all out of focus, for which the answers are incomplete.
	Skipped sets.Set
}

// Move is what a step does to the integer, and at which of its values.
type Move struct {
	Guard  sets.Set
	Update int64
	Reset  bool
}

// SizeError is the error of a model that is past a limit on its states or steps.
type SizeError struct{ Located *source.Error }

func (e SizeError) Error() string { return e.Located.Error() }

// Unwrap returns the located error.
func (e SizeError) Unwrap() error { return e.Located }

// Is lets callers outside package search recognize the error.
func (SizeError) Is(target error) bool { return target == limits.ErrListing }

// TooLarge stops the computation with a SizeError.
func TooLarge(m *ts.Slots, reason string, limit int) {
	budget.Stop(SizeError{m.Main.Errorf("the model is too large: "+reason, limit)})
}

// CheckStates stops the computation with a SizeError if m may not have so many states.
func CheckStates(m *ts.Slots, count float64) {
	if count > limits.ControlStates {
		TooLarge(m, "its finite variables reach more states than the limit of %d", limits.ControlStates)
	}
	if n := len(m.Finite); count*float64(n) > limits.StateValues {
		TooLarge(m, "its finite variables reach more states than the limit of %d for "+strconv.Itoa(n)+" variables", limits.StateValues/n)
	}
}

// New returns a search of m. A computation that is stopped leaves it unusable.
func New(meter *budget.Meter, m *ts.Slots) *Search {
	s := &Search{
		meter: meter, model: m, variables: slices.Concat(m.Finite, m.Finite, m.Inputs),
		trail: make([]narrowing, 1), nodes: map[*ts.Term]*node{},
		next: make([]int64, len(m.Finite)), given: make([]int64, len(m.Inputs)), Effort: limits.Branches,
		faultRefs: map[ts.Fault]int32{}, residues: map[[3]int64]integers{}, extended: map[extension]*query{},
		prepared: map[*ts.Relation]*query{}, anything: &query{},
	}
	s.step = s.prepare(m.Step)
	for _, v := range s.variables {
		s.ranges = append(s.ranges, interval{v.Low, v.High})
	}
	return s
}

// Initial calls visit with each state that r, one of the model's Initials, allows, and values of the integer in it.
// A state may come more than once. Without an integer, the value is 0.
func (s *Search) Initial(r *ts.Relation, visit func(state []int64, values sets.Set)) Outcome {
	s.focus = sets.All()
	return s.run(s.queryOf(r), nil, sets.All(), func(fault *ts.Fault) {
		values := s.counter(after)
		if s.model.Counter == nil {
			values = between(0, 0)
		}
		switch {
		case fault != nil:
			s.report(fault, sets.All())
		case !values.natural.IsEmpty():
			s.eachNext(func() { visit(s.next, values.natural) })
		}
	})
}

// Step is some of the steps out of a state. Its slices last only as long as the call that is given it.
type Step struct {
	// Inputs are values with which each of the Moves is made, wherever its guard holds.
	Inputs, Next []int64
	Moves        []Move
}

// Steps calls visit with each successor of state, which may come more than once. It may skip values that are not in focus.
func (s *Search) Steps(state []int64, focus sets.Set, visit func(Step)) Outcome {
	s.focus = focus
	return s.steps(state, sets.All(), visit)
}

// StepsAt is Steps for one value of the integer.
func (s *Search) StepsAt(state []int64, value int64, visit func(Step)) Outcome {
	s.focus = sets.All()
	return s.steps(state, sets.Single(value), visit)
}

func (s *Search) steps(state []int64, from sets.Set, visit func(Step)) Outcome {
	return s.run(s.step, state, from, func(fault *ts.Fault) {
		if moves := s.moves(fault); len(moves) > 0 {
			s.eachNext(func() { visit(Step{s.inputs(), s.next, moves}) })
		}
	})
}

// Violations calls visit with steps out of state that satisfy violation: at least one for each value of the integer that has any.
func (s *Search) Violations(violation *ts.Term, state []int64, visit func(Step)) Outcome {
	s.focus = sets.All()
	return s.run(s.constrained(s.step, violation), state, sets.All(), func(fault *ts.Fault) {
		if moves := s.moves(fault); len(moves) > 0 {
			s.firstNext()
			visit(Step{s.inputs(), s.next, moves})
		}
	})
}

// Idling calls f, during which the searches are for the steps of a dead end to itself, whether the state is one or not.
func (s *Search) Idling(f func()) {
	step := s.step
	s.step = s.queryOf(&s.model.Idle)
	f()
	s.step = step
}

// Free stands for any value of a variable.
const Free = minusInfinity

// Fixing calls f, during which the searches keep to the steps with the given inputs and next state.
// Either may be nil, and a variable of the next state may be Free.
func (s *Search) Fixing(inputs, next []int64, f func()) {
	n, before := len(s.next), slices.Clone(s.ranges)
	for i, v := range next {
		if v != Free {
			s.ranges[n+i] = interval{v, v}
		}
	}
	for i, v := range inputs {
		s.ranges[2*n+i] = interval{v, v}
	}
	f()
	s.ranges = before
}

// Obstacle returns a constraint that helps to leave state without a step when the integer has the given value.
func (s *Search) Obstacle(state []int64, value int64) ts.Pos {
	s.focus = sets.All()
	// The search of a state with many inputs may be cut short. The last constraint that ended a branch is still a hint.
	_ = budget.Catch(func() { s.run(s.step, state, sets.Single(value), func(*ts.Fault) {}) })
	s.meter.Check()
	return cmp.Or(s.outcome.Refuted, s.model.Main)
}

// Values returns the values of the integer at which a condition on states holds in state.
func (s *Search) Values(condition *ts.Term, state []int64) (found sets.Set, faults []Fault) {
	s.focus = sets.All()
	outcome := s.run(s.constrained(s.anything, condition), state, sets.All(), func(fault *ts.Fault) {
		if values := s.counter(now).natural; fault != nil {
			s.report(fault, values)
		} else {
			found = found.Union(values)
		}
	})
	return found, outcome.Faults
}

// constrained returns q with one more constraint.
func (s *Search) constrained(q *query, condition *ts.Term) *query {
	key := extension{q, condition}
	if s.extended[key] == nil {
		r := q.source
		r.Constraints = append(slices.Clone(r.Constraints), ts.Constraint{Condition: condition})
		s.extended[key] = s.prepare(r)
	}
	return s.extended[key]
}

// inputs returns values of the inputs that the branch allows.
func (s *Search) inputs() []int64 {
	for i, r := range s.ranges[2*len(s.next):] {
		s.given[i] = r.low
	}
	return s.given
}

// firstNext sets s.next to the least next state that the branch allows.
func (s *Search) firstNext() {
	for i := range s.next {
		s.next[i] = s.ranges[len(s.next)+i].low
	}
}

func (s *Search) report(fault *ts.Fault, values sets.Set) {
	if values.IsEmpty() {
		return
	}
	faults := s.outcome.Faults
	for i := range faults {
		if faults[i].Fault == fault || fault.Kind != ts.Assumption && *faults[i].Fault == *fault || values.SubsetOf(faults[i].Values) {
			faults[i].Values = faults[i].Values.Union(values)
			return
		}
	}
	s.outcome.Faults = append(faults, Fault{fault, values})
}

// counterFault returns a fault of the step that the integer takes.
func (s *Search) counterFault(kind ts.FaultKind) *ts.Fault {
	return s.model.CounterFault(cmp.Or(s.blame, s.model.Counter.Pos), kind)
}

// eachNext calls visit with s.next set to each next state that the branch allows.
func (s *Search) eachNext(visit func()) {
	n := len(s.next)
	ranges, variables := s.ranges[n:2*n], s.model.Finite
	var free []int
	count := 1.0
	for i, r := range ranges {
		if s.next[i] = r.low; r.low != r.high {
			free, count = append(free, i), count*float64(variables[i].Count(r.low, r.high))
		}
	}
	CheckStates(s.model, count)
	s.spend(int64(count) - 1)
	for {
		visit()
		k := len(free) - 1
		for ; k >= 0 && s.next[free[k]] == ranges[free[k]].high; k-- {
			s.next[free[k]] = ranges[free[k]].low
		}
		if k < 0 {
			return
		}
		s.meter.Check()
		i := free[k]
		s.next[i], _ = variables[i].Clamp(s.next[i]+1, ranges[i].high)
	}
}

// StartValues returns the values from 0 up that the integer has in the initial states that satisfy condition,
// or infinitely many of them. It passes over faults.
func (s *Search) StartValues(condition *ts.Term) (values sets.Set) {
	s.focus = sets.All()
	enough := errors.New("infinitely many values")
	err := budget.Catch(func() {
		s.run(s.constrained(s.queryOf(&s.model.Init), condition), nil, sets.All(), func(fault *ts.Fault) {
			if fault == nil {
				values = values.Union(s.counter(after).natural)
			}
			if !values.IsFinite() {
				budget.Stop(enough)
			}
		})
	})
	if err != nil && !errors.Is(err, enough) {
		budget.Stop(err)
	}
	return values
}
