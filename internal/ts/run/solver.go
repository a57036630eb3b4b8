package run

// This file finds steps and initial states, by branch and prune over intervals. Each part of a relation is a goal,
// and the inputs and the next state are the unknowns. Assignments, equations and bounds narrow the unknowns (narrow.go),
// mostly to one value. What is left is searched (search.go). The ts.Evaluator has the last word on each solution.

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
)

// ErrNone says that it is proved that there is no such step, or no such state.
var ErrNone = errors.New("there is none")

// ErrGaveUp says that none was found, though there may be one.
var ErrGaveUp = fmt.Errorf("none was found in %d tries, though there may be one", maxTries)

const maxTries = 1 << 17

// Faults says what a Solver makes of a step that is an error of the model.
type Faults uint8

// The ways to treat faults.
const (
	NoFault Faults = iota
	MayFault
	MustFault
)

// Pin asks that a term, which is on steps, has a value.
type Pin struct {
	Term  *ts.Term
	Value *big.Int
}

// Move is a way to enter a state.
type Move struct {
	Inputs, Next ts.Valuation
	// Fault is set if the move is an error of the model. Next then has arbitrary values where the fault leaves them open.
	Fault *ts.Fault
}

// Solver finds the moves that a relation allows. It is not safe for concurrent use.
type Solver struct {
	// Random, if it is set, makes the choices. Otherwise each variable changes as little as it can.
	Random *rand.Rand

	meter    *budget.Meter
	system   *ts.System
	relation ts.Relation
	nodes    map[*ts.Term]*node
	unknowns []*unknown
	of       map[*ts.Variable]*unknown
	// parts has the goals of the relation, and pins those for all terms that were ever pinned.
	parts []*goal
	pins  map[*ts.Term]*goal

	// The question in hand, and its answer.
	state, near ts.Valuation
	goals       []*goal
	faults      Faults
	found       Move

	// The state of the search. version changes with any domain, and assumed has the options of disjunctions that are being tried.
	trail              []change
	version, narrowing int
	queue, assumed     []*goal
	culprit            *goal
	disjunction        *disjunction
	// patience is how many parts of a wide domain are tried. isIncomplete says that some possibility was left untried.
	patience, triesLeft int
	isIncomplete        bool
}

// Steps returns a solver for the steps of s.
func Steps(meter *budget.Meter, s *ts.System) *Solver {
	return newSolver(meter, s, s.Step, slices.Concat(s.Inputs, s.Variables))
}

// States returns a solver for the states that satisfy Always and r, which is written as Init is. Its moves start from a nil state.
func States(meter *budget.Meter, s *ts.System, r ts.Relation) *Solver {
	return newSolver(meter, s, r, s.Variables)
}

func newSolver(meter *budget.Meter, system *ts.System, r ts.Relation, unknowns []*ts.Variable) *Solver {
	s := &Solver{
		meter: meter, system: system, relation: system.Entering(r), version: 1,
		nodes: map[*ts.Term]*node{}, of: map[*ts.Variable]*unknown{}, pins: map[*ts.Term]*goal{},
	}
	for _, v := range unknowns {
		u := &unknown{Variable: v, domain: valuesOf(v.Type, v.Word)}
		if !v.Unbounded && v.Type != ts.Word {
			u.domain = interval{big.NewInt(v.Low), big.NewInt(v.High)}
		}
		s.of[v], s.unknowns = u, append(s.unknowns, u)
	}
	b := ts.NewBuilder(meter, system.Main)
	for i, a := range s.relation.Assignments {
		s.of[a.Variable].rank = i + 1
		s.parts = append(s.parts, s.newGoal(b.AsConstraint(a).Condition, a.Pos))
	}
	for _, c := range s.relation.Constraints {
		s.parts = append(s.parts, s.newGoal(c.Condition, c.Pos))
	}
	return s
}

func (s *Solver) newGoal(t *ts.Term, pos ts.Pos) *goal {
	g := &goal{node: s.node(t), value: one, pos: pos}
	for _, read := range t.Reads(ts.UsesNext | ts.UsesInput) {
		u := s.of[read.Variable]
		u.goals = append(u.goals, g)
	}
	return g
}

func (s *Solver) node(t *ts.Term) *node {
	n := s.nodes[t]
	if n == nil {
		n = &node{Term: t}
		if t.Op == ts.Var && t.IsOnSteps() {
			n.unknown = s.of[t.Variable]
		}
		for _, arg := range t.Args {
			n.args = append(n.args, s.node(arg))
		}
		s.nodes[t] = n
	}
	return n
}

// From returns a move from a state, in which each pinned term has its value. If it finds none, the error is ErrNone or ErrGaveUp.
func (s *Solver) From(state ts.Valuation, faults Faults, pins ...Pin) (Move, error) {
	return s.fromNear(state, state, faults, pins)
}

// Obstacle returns the place of the part of the model that was the last to fail, after From has found nothing. It may have no file.
func (s *Solver) Obstacle() ts.Pos {
	if s.culprit == nil {
		return ts.Pos{}
	}
	return s.culprit.pos
}

// fromNear is From with the values that the variables should stay near.
func (s *Solver) fromNear(state, near ts.Valuation, faults Faults, pins []Pin) (Move, error) {
	for _, g := range s.goals {
		g.demand = wantNothing
	}
	s.state, s.near, s.faults, s.goals = state, near, faults, s.goals[:0]
	for _, pin := range pins {
		g := s.pins[pin.Term]
		if g == nil {
			g = s.newGoal(pin.Term, ts.Pos{})
			s.pins[pin.Term] = g
		}
		if g.demand == wantValue && g.value.Cmp(pin.Value) != 0 {
			return Move{}, ErrNone
		}
		g.value, g.demand, s.goals = pin.Value, wantValue, append(s.goals, g)
	}
	for _, g := range s.parts {
		g.demand, s.goals = wantValueOrFault, append(s.goals, g)
		if faults == NoFault {
			g.demand = wantValue
		}
	}
	if faults == MustFault {
		return s.findFault()
	}
	err := s.solve()
	return s.found, err
}

// findFault asks each part in turn to be a fault.
func (s *Solver) findFault() (Move, error) {
	for _, g := range s.parts {
		if g.node.IsPartial() {
			g.demand = wantFault
			if s.solve() == nil {
				return s.found, nil
			}
			g.demand = wantValueOrFault
		}
	}
	// A goal does not see the fault of a member of a set that it does not take. The evaluator does.
	err := s.solve()
	return s.found, err
}

// solve searches with more and more patience, so that a hopeless search for a number does not keep it from the next choice.
func (s *Solver) solve() error {
	s.triesLeft, s.found = maxTries+len(s.unknowns), Move{}
	for _, patience := range []int{8, 512, maxTries} {
		s.patience, s.isIncomplete, s.culprit = patience, false, nil
		s.enqueue(s.goals...)
		isSolved := s.search(0)
		s.assumed = nil
		s.undo(0)
		if isSolved {
			return nil
		}
		if !s.isIncomplete {
			return ErrNone
		}
	}
	return ErrGaveUp
}

// finish decides the unknowns that no goal depends on any more, and reports whether the evaluator accepts the result.
func (s *Solver) finish() bool {
	move := Move{Inputs: ts.Valuation{}, Next: make(ts.Valuation, len(s.system.Variables))}
	for _, u := range s.unknowns {
		value := u.domain.low
		if !u.domain.isPoint() {
			value = s.choose(u)
		}
		if u.IsInput {
			move.Inputs[u.Variable] = value
		} else {
			move.Next[u.Variable] = value
		}
	}
	ok, fault := (&ts.Evaluator{State: s.state, Inputs: move.Inputs, Next: move.Next}).Allows(s.system, s.relation)
	if !ok || s.faults != MayFault && (fault != nil) != (s.faults == MustFault) {
		// Other values of those unknowns might do.
		s.isIncomplete = s.isIncomplete || slices.ContainsFunc(s.unknowns, func(u *unknown) bool { return !u.domain.isPoint() })
		return false
	}
	move.Fault = fault
	s.found = move
	return true
}
