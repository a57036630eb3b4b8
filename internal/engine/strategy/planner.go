package strategy

// This file covers states with moves, each of which reaches the goal, completes a round of fairness, or lowers a rank.
//
// The rank is a list of numbers, compared from the first, in which a number counts only down to 0. Once every move ends in the goal
// or where another can be taken, the moves can go on until they reach the goal, or else complete a round again and again.
// A state for which no move is found is given up, with those that look like it, and no move may end there.

import (
	"errors"
	"fmt"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/probe"
	"ocasmt/internal/ts"
)

// Planner covers the states that satisfy a condition, as far as it can. It must be closed.
type Planner struct {
	*search
	patience *probe.Patience
	facts    *probe.Facts
	// wanted has the states to cover, and lost has those that are given up.
	wanted, lost *ts.Term
	predicates   []*ts.Term
	rank         []*ts.Term
	moves        []move
	tries        int
}

const (
	// usual is the length of the moves that are tried before anything else is.
	usual     = 8
	mostTries = 400
)

// NewPlanner returns one that has no moves yet.
func NewPlanner(meter *budget.Meter, m *probe.Model, patience *probe.Patience, task Task, wanted *ts.Term) *Planner {
	p := &Planner{search: newSearch(meter, m, task), patience: patience, wanted: wanted}
	p.facts, p.lost = probe.NewFacts(meter, p.Builder, m, patience), p.And(p.Not(p.Along), p.Not(p.Goal))
	p.predicates = m.Predicates(p.Builder, p.Goal, p.Along, wanted)
	if distance := p.distance(p.Goal, true, 4); distance != nil {
		p.rank = []*ts.Term{distance}
	}
	return p
}

// Close ends the solver's processes.
func (p *Planner) Close() {
	p.session.Close()
	p.facts.Close()
}

// Region returns the states that are covered, once Extend has returned nil. In those that can be reached, the task can be done.
func (p *Planner) Region() *ts.Term {
	p.model.Confirm(p.meter, p.facts.States, []*ts.Term{p.stranded()})
	return p.covered()
}

// Extend adds moves. It returns nil once all wanted states are covered or given up, or else the next states that it has given up.
func (p *Planner) Extend() (givenUp *ts.Term) {
	for {
		state := p.uncovered()
		if state == nil {
			return nil
		}
		if p.tries++; p.tries > mostTries {
			budget.Stop(errors.New("no rank was found that some step always lowers"))
		}
		p.meter.Report(fmt.Sprintf("strategy, %d moves", len(p.moves)))
		if givenUp = p.serve(&ts.Evaluator{State: state}); givenUp != nil {
			p.lost = p.Or(p.lost, givenUp)
			return givenUp
		}
	}
}

// lowers returns the condition that a move lowers the last of some numbers, and raises none before it.
func (p *Planner) lowers(rank []*ts.Term, atEnd func(*ts.Term) *ts.Term) *ts.Term {
	all, zero := p.Truth(true), p.Number(0)
	for i, now := range rank {
		if then := atEnd(now); i+1 < len(rank) {
			all = p.And(all, p.Or(p.AtMost(then, now), p.AtMost(then, zero)))
		} else {
			all = p.And(all, p.Less(then, now), p.Less(zero, now))
		}
	}
	return all
}

// serves returns the condition that a move does what every move must.
func (p *Planner) serves(isRound *ts.Term, atEnd func(*ts.Term) *ts.Term) *ts.Term {
	progress := isRound
	for i := range p.rank {
		progress = p.Or(progress, p.lowers(p.rank[:i+1], atEnd))
	}
	return p.total(p.Or(atEnd(p.Goal), p.And(progress, p.Not(atEnd(p.lost)))))
}

func (p *Planner) inFrame(frame int) func(*ts.Term) *ts.Term {
	return func(t *ts.Term) *ts.Term { return p.path.At(t, frame) }
}

func (p *Planner) served(length int) *ts.Term { return p.serves(p.isRound(length), p.inFrame(length)) }

func (p *Planner) usable(m move) *ts.Term { return p.And(m.guard, p.serves(m.isRound, m.atEnd)) }

func (p *Planner) covered() *ts.Term {
	all := []*ts.Term{p.Goal}
	for _, m := range p.moves {
		all = append(all, p.usable(m))
	}
	return p.Or(all...)
}

// stranded returns the condition that a move leads from the current state to the next, which is not covered.
func (p *Planner) stranded() *ts.Term {
	var all []*ts.Term
	for _, m := range p.moves {
		leads := p.usable(m)
		for _, v := range p.model.System.Variables {
			leads = p.And(leads, p.Equal(p.Read(v, 1), m.atEnd(p.Read(v, 0))))
		}
		all = append(all, p.total(leads))
	}
	return p.And(p.Or(all...), p.Prime(p.And(p.facts.States, p.Not(p.lost), p.Not(p.covered()))))
}

// uncovered returns a state that needs a move, or nil. It prefers one with large numbers, whose move will serve more.
func (p *Planner) uncovered() ts.Valuation {
	const large = 100
	defer p.session.Push(p.facts.States)()
	pop := p.session.Push(p.wanted, p.Not(p.lost), p.Not(p.covered()))
	example := p.session.Example()
	var far []*ts.Term
	for _, v := range p.model.System.Variables {
		if example == nil || v.Type != ts.Number || !v.Unbounded && v.High < large {
			continue
		}
		wish := append(far, p.AtMost(p.Number(large), p.Read(v, 0)))
		if better := p.session.Example(wish...); better != nil {
			example, far = better, wish
		}
	}
	pop()
	if example != nil {
		return example.State
	}
	if example = p.session.Example(p.stranded()); example != nil {
		return example.Next
	}
	return nil
}

// serve finds a move or a rank for a state, or learns that it cannot be reached. If it can't, it returns the states to give up.
func (p *Planner) serve(state *ts.Evaluator) (givenUp *ts.Term) {
	literals := probe.Literals(p.Builder, state, p.predicates)
	if p.addMove(state, 1, 2, 4, usual) || p.facts.Exclude(literals) {
		return nil
	}
	if trap := p.trap(literals); trap != nil {
		return trap
	}
	if p.addRank(state) || p.addMove(state, 2*usual, 4*usual) {
		return nil
	}
	return p.And(literals...)
}

func (p *Planner) equations(state *ts.Evaluator) []*ts.Term {
	return probe.Equations(p.Builder, p.model.System.Variables, state.State)
}

func (p *Planner) addMove(state *ts.Evaluator, lengths ...int) (ok bool) {
	defer p.session.Push(p.equations(state)...)()
	p.patience.Ask(p.session, func() {
		for _, most := range lengths {
			var found move
			if found, ok = p.find(p.served, 1, most); ok {
				p.moves = append(p.moves, found)
				return
			}
		}
	})
	return ok
}

// trap returns a conjunction of some of the literals that no step leaves and that excludes the goal, or nil.
func (p *Planner) trap(literals []*ts.Term) *ts.Term {
	defer p.session.Push(p.facts.Steps, p.Along)()
	literals = slices.Clone(literals)
	for {
		inside := p.And(literals...)
		step := p.session.Example(inside, p.Not(p.Prime(inside)))
		if step == nil {
			break
		}
		literals = slices.DeleteFunc(literals, func(c *ts.Term) bool { return !step.Holds(p.Prime(c)) })
	}
	inside := p.And(literals...)
	cannotGoOn := !p.Forever || slices.ContainsFunc(p.model.Fairness, func(c probe.Streett) bool {
		return c.If.Is(true) && !p.session.Possible(inside, c.Often)
	})
	if p.session.Possible(inside) && (!cannotGoOn || p.session.Possible(inside, p.Prime(p.Goal))) {
		return nil
	}
	return inside
}
