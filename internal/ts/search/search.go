// Package search finds the steps out of a state of a system, for all values of its integer at once.
//
// It is a backtracking search in the manner of DPLL. Each unknown has a set of candidates: a range for a
// finite variable, and a periodic set for each of the integer, its next value and their difference.
// Evaluating an expression gives its value, or a split of one unknown that is in its way, and the search
// tries both halves. Assignments go first, since they name their candidates. After each narrowing, the
// constraints that mention the unknown are evaluated, and a false one ends the branch. So an input that
// does not matter is never tried, and the cost follows the number of steps, not of valuations.
package search

import (
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
)

// Search holds the working state of one search at a time.
type Search struct {
	// Exhaustive says that the caller asks for every value of the integer, and would rather be stopped than wait.
	Exhaustive bool
	// Effort bounds the branches of all searches together. Past it, the computation stops with a SizeError.
	Effort int64

	meter *budget.Meter
	model *ts.Slots
	// variables and ranges have an item for each slot.
	variables []*ts.Variable
	ranges    []interval
	counters  [3]integers
	// blame is the comparison that last bounded the integer's next value.
	blame ts.Pos

	// trail has the narrowings in force. Its first item stands for the current state.
	trail   []narrowing
	saved   []savedCounter
	settled []int
	clock   uint64

	nodes   map[*ts.Term]*node
	splits  []split
	choices []choice
	// faults has those that values refer to. Ones that say the same at the same place are one, which faultRefs finds.
	faults      []*ts.Fault
	faultRefs   map[ts.Fault]int32
	residues    map[[3]int64]integers
	next, given []int64

	step, anything *query
	prepared       map[*ts.Relation]*query
	extended       map[extension]*query

	query   *query
	focus   sets.Set
	leaf    func(fault *ts.Fault)
	outcome Outcome
	// work counts the branches of this search, and total those of all.
	work, total int64
	// evaluations counts the operators evaluated since they were last charged as work.
	evaluations int64
}

type interval struct{ low, high int64 }

// narrowing records what an axis was before. For one of the counter, that is in Search.saved.
type narrowing struct {
	axis  axis
	old   interval
	stamp uint64
}

type savedCounter struct {
	values integers
	blame  ts.Pos
}

// query is a relation that is ready to be searched.
type query struct {
	source      ts.Relation
	assignments []assignment
	constraints []constraint
	// watchers lists the constraints that mention each slot. Those of the integer are under now.
	watchers map[axis][]int
	// holds marks the constraints that are true in the current branch.
	holds []bool
}

type assignment struct {
	ts.Assignment
	value *node
	slot  axis
}

type constraint struct {
	condition *node
	pos       ts.Pos
	// axes has the unknowns that it mentions.
	axes []axis
}

// extension is a query with one more constraint.
type extension struct {
	query     *query
	condition *ts.Term
}

// prepare puts the constraints with the fewest unknowns first, since those settle what the others need.
// An assignment to the integer stays in front.
func (s *Search) prepare(r ts.Relation) *query {
	q := &query{source: r, watchers: map[axis][]int{}, holds: make([]bool, len(r.Constraints))}
	for _, a := range r.Assignments {
		q.assignments = append(q.assignments, assignment{a, s.node(a.Value), axis(s.model.Slot(a.Variable, 1))})
	}
	for _, c := range r.Constraints {
		s.meter.Check()
		var axes []axis
		for _, read := range c.Condition.Reads(ts.UsesNext | ts.UsesInput | ts.UsesInteger) {
			axes = append(axes, max(s.node(read).axis, now))
		}
		slices.Sort(axes)
		q.constraints = append(q.constraints, constraint{s.node(c.Condition), c.Pos, slices.Compact(axes)})
	}
	free := q.constraints
	if r.AssignsInteger() {
		free = free[1:]
	}
	slices.SortStableFunc(free, func(a, b constraint) int { return len(a.axes) - len(b.axes) })
	for i, c := range q.constraints {
		for _, a := range c.axes {
			q.watchers[a] = append(q.watchers[a], i)
		}
	}
	return q
}

// queryOf returns a relation of the model as a query.
func (s *Search) queryOf(r *ts.Relation) *query {
	if s.prepared[r] == nil {
		s.prepared[r] = s.prepare(*r)
	}
	return s.prepared[r]
}

func (s *Search) counter(a axis) integers { return s.counters[now-a] }

// enter makes state the current one, with the integer at any value in from.
func (s *Search) enter(state []int64, from sets.Set) {
	for slot, v := range state {
		s.ranges[slot] = interval{v, v}
	}
	s.tick()
	s.trail[0].stamp = s.clock
	s.counters = [3]integers{{natural: from}, allIntegers, allIntegers}
}

// run calls leaf for each branch in which q is satisfied, or would be but for a fault.
func (s *Search) run(q *query, state []int64, from sets.Set, leaf func(fault *ts.Fault)) Outcome {
	s.enter(state, from)
	s.query, s.leaf, s.outcome, s.work, s.blame = q, leaf, Outcome{}, 0, ts.Pos{}
	start, ok := s.mark(), true
	for i := 0; ok && i < len(q.constraints); i++ {
		ok = s.check(i)
	}
	if ok {
		s.descend(0, 0, nil)
	}
	s.undo(start)
	s.spend(0)
	return s.outcome
}

// descend searches on from the given assignment and constraint. Its caller undoes what it narrows.
func (s *Search) descend(assignment, constraint int, fault *ts.Fault) {
	q := s.query
	for {
		var v value
		switch {
		case assignment < len(q.assignments):
			a, first := &q.assignments[assignment], len(s.choices)
			s.tick()
			if v = s.collect(a, a.value, first); v.kind == stuck {
				s.choices = s.choices[:first]
				break
			}
			assignment++
			if len(s.choices) != first+1 || s.choices[first].fault != nil {
				s.tryChoices(a, first, assignment, fault)
				return
			}
			only := s.choices[first]
			if s.choices = s.choices[:first]; !s.narrow(a.slot, only.interval) {
				return
			}
			continue
		case constraint == len(q.constraints):
			s.leaf(fault)
			return
		case q.holds[constraint]:
			constraint++
			continue
		default:
			v = s.evaluate(q.constraints[constraint].condition)
		}
		if v.kind == stuck {
			if !s.branch(s.splits[v.ref], assignment, constraint, fault) {
				return
			}
			continue
		}
		if v.kind == known && v.k == 0 {
			return
		}
		if constraint++; v.kind == failed && fault == nil {
			fault = s.faults[v.ref]
		}
	}
}

// branch searches the first half of a split, and then narrows to the second. It reports whether that can go on.
func (s *Search) branch(sp split, assignment, constraint int, fault *ts.Fault) bool {
	s.spend(1)
	half := func(second bool) bool {
		switch {
		case sp.axis.isCounter() && second:
			return s.narrowCounter(sp.axis, sp.second, sp.pos)
		case sp.axis.isCounter():
			return s.narrowCounter(sp.axis, sp.first, sp.pos)
		case second:
			return s.narrow(sp.axis, interval{sp.cut + 1, plusInfinity})
		}
		return s.narrow(sp.axis, interval{minusInfinity, sp.cut})
	}
	start := s.mark()
	if half(false) {
		s.descend(assignment, constraint, fault)
	}
	s.undo(start)
	return half(true)
}

// Allow sets Effort so that so many more branches may be taken.
func (s *Search) Allow(branches int64) { s.Effort = s.total + branches }

// Charge counts work of the caller's against Effort, as so many branches.
func (s *Search) Charge(branches int64) {
	s.total += branches
	s.spend(0)
}

func (s *Search) spend(branches int64) {
	const evaluationsPerBranch = 8
	s.meter.Check()
	branches, s.evaluations = branches+s.evaluations/evaluationsPerBranch, s.evaluations%evaluationsPerBranch
	s.work, s.total = s.work+branches, s.total+branches
	if s.work > limits.StepBranches {
		TooLarge(s.model, "finding the steps out of one state takes more cases than the limit of %d", limits.StepBranches)
	}
	if s.total > s.Effort {
		TooLarge(s.model, "finding its steps takes more cases than the limit of %d", int(s.Effort))
	}
}

// narrow keeps the candidates of a slot that are in r. It reports whether the branch is still open.
func (s *Search) narrow(slot axis, r interval) bool {
	old := s.ranges[slot]
	r.low, r.high = s.variables[slot].Clamp(max(r.low, old.low), min(r.high, old.high))
	if r.low > r.high {
		return false
	}
	s.tick()
	s.trail = append(s.trail, narrowing{slot, old, s.clock})
	s.ranges[slot] = r
	return s.propagate(slot)
}

func (s *Search) narrowCounter(a axis, values integers, pos ts.Pos) bool {
	if a == now && !s.inFocus(values.natural) {
		return false
	}
	s.tick()
	s.trail, s.saved = append(s.trail, narrowing{axis: a, stamp: s.clock}), append(s.saved, savedCounter{s.counter(a), s.blame})
	if a != now && (s.blame.File == nil || values.isFinite() && !s.counter(a).isFinite()) {
		s.blame = pos
	}
	s.counters[now-a] = values
	return s.propagate(now)
}

// inFocus reports whether some of the values matter to the caller. If none does, they are recorded as skipped.
func (s *Search) inFocus(values sets.Set) bool {
	if !s.focus.IsAll() && values.Intersect(s.focus).IsEmpty() {
		s.outcome.Skipped = s.outcome.Skipped.Union(values)
		return false
	}
	return true
}

func (s *Search) propagate(a axis) bool {
	if len(s.settled) == len(s.query.constraints) {
		return true
	}
	for _, i := range s.query.watchers[a] {
		if !s.query.holds[i] && !s.check(i) {
			return false
		}
	}
	return true
}

// check evaluates a constraint, and reports whether it may still hold.
func (s *Search) check(i int) bool {
	c := &s.query.constraints[i]
	switch v := s.evaluate(c.condition); {
	case v.kind != known:
	case v.k == 0:
		// An assignment to the integer, which comes first, always offers a value, so another constraint is more to blame.
		if i > 0 || !s.query.source.AssignsInteger() || s.outcome.Refuted.File == nil {
			s.outcome.Refuted = c.pos
		}
		return false
	default:
		s.query.holds[i], s.settled = true, append(s.settled, i)
	}
	return true
}

// tick starts a new moment, at which no undecided value is remembered.
func (s *Search) tick() {
	s.clock++
	s.splits = s.splits[:0]
}

type mark struct{ trail, settled int }

func (s *Search) mark() mark { return mark{len(s.trail), len(s.settled)} }

func (s *Search) undo(to mark) {
	for i := len(s.trail) - 1; i >= to.trail; i-- {
		if n := s.trail[i]; n.axis.isCounter() {
			old := s.saved[len(s.saved)-1]
			s.counters[now-n.axis], s.blame, s.saved = old.values, old.blame, s.saved[:len(s.saved)-1]
		} else {
			s.ranges[n.axis] = n.old
		}
	}
	for _, i := range s.settled[to.settled:] {
		s.query.holds[i] = false
	}
	s.trail, s.settled = s.trail[:to.trail], s.settled[:to.settled]
	s.tick()
}
