package strategy

// This file covers states with moves, each of which reaches the goal, completes a round of fairness, or lowers a rank.
//
// The rank is a list of numbers, compared from the first, in which a number counts only down to 0. Once every move ends in the goal
// or where another can be taken, the moves can go on until they reach the goal, or else complete a round again and again.
// A state for which no move is found is given up, with those that look like it, and no move may end there.

import (
	"fmt"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/probe"
	"ocasmt/internal/ts"
)

type planner struct {
	*search
	patience *probe.Patience
	facts    *probe.Facts
	// wanted has the states to cover, and lost has those that are given up.
	wanted, lost *ts.Term
	predicates   []*ts.Term
	// scope has the literals that hold in all states that have needed a move. Moves are taken only there.
	scope []*ts.Term
	rank  []*ts.Term
	moves []move
	// guesses counts the changes to the rank.
	guesses int
}

// usual is the length of the moves that are tried before anything else is.
const usual = 8

// Cover returns states from which a task can be done, provided that they can be reached. It tries to take in the wanted ones.
// If goOn is not nil, it is told of the states that are given up. When it says no, the result is FALSE.
func Cover(meter *budget.Meter, m *probe.Model, patience *probe.Patience, task Task, wanted *ts.Term, goOn func(givenUp *ts.Term) bool) *ts.Term {
	const mostTries = 400
	p := &planner{search: newSearch(meter, m, task), patience: patience, wanted: wanted}
	defer p.session.Close()
	p.predicates, p.lost = m.Predicates(p.Builder, p.Goal, p.Along, wanted), p.And(p.Not(p.Along), p.Not(p.Goal))
	p.facts = probe.NewFacts(meter, p.Builder, m, patience, p.predicates)
	defer p.facts.Close()
	for _, c := range p.predicates {
		p.scope = append(p.scope, c, p.Not(c))
	}
	if distance := p.distance(p.Goal, true, 4); distance != nil {
		p.rank = []*ts.Term{distance}
	}
	for range mostTries {
		meter.Report(fmt.Sprintf("strategy, %d moves", len(p.moves)))
		state := p.uncovered()
		if state == nil {
			m.Confirm(meter, p.facts.States, p.stranded())
			return p.covered()
		}
		givenUp := p.serve(&ts.Evaluator{State: state})
		if givenUp == nil {
			continue
		}
		p.lost = p.Or(p.lost, givenUp)
		if goOn != nil && !goOn(givenUp) {
			break
		}
	}
	return p.Truth(false)
}

// Alive returns states from which m has a fair path, provided that they can be reached.
func Alive(meter *budget.Meter, m *probe.Model) *ts.Term {
	b := ts.NewBuilder(meter, m.System.Main)
	return probe.Patiently(meter, func(patience *probe.Patience) *ts.Term {
		return Cover(meter, m, patience, Task{Along: b.Truth(true), Goal: b.Truth(false), Forever: true}, b.Truth(true), nil)
	})
}

// lowers returns the condition that a move lowers the last of some numbers, and raises none before it.
func (p *planner) lowers(rank []*ts.Term, atEnd func(*ts.Term) *ts.Term) *ts.Term {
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
func (p *planner) serves(isRound *ts.Term, atEnd func(*ts.Term) *ts.Term) *ts.Term {
	progress := isRound
	for i := range p.rank {
		progress = p.Or(progress, p.lowers(p.rank[:i+1], atEnd))
	}
	return p.total(p.Or(atEnd(p.Goal), p.And(progress, p.Not(atEnd(p.lost)))))
}

func (p *planner) inFrame(frame int) func(*ts.Term) *ts.Term {
	return func(t *ts.Term) *ts.Term { return p.path.At(t, frame) }
}

func (p *planner) served(length int) *ts.Term { return p.serves(p.isRound(length), p.inFrame(length)) }

func (p *planner) usable(m move) *ts.Term {
	return p.And(p.And(p.scope...), m.guard, p.serves(m.isRound, m.atEnd))
}

func (p *planner) covered() *ts.Term {
	all := []*ts.Term{p.Goal}
	for _, m := range p.moves {
		all = append(all, p.usable(m))
	}
	return p.Or(all...)
}

// stranded returns the condition that a move leads from the current state to the next, which is not covered.
func (p *planner) stranded() *ts.Term {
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
func (p *planner) uncovered() ts.Valuation {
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
func (p *planner) serve(state *ts.Evaluator) (givenUp *ts.Term) {
	literals := probe.Literals(p.Builder, state, p.predicates)
	scope := p.scope
	p.scope = slices.DeleteFunc(slices.Clone(scope), func(c *ts.Term) bool { return !state.Holds(c) })
	if state.Holds(p.covered()) || p.addMove(state, 1, 2, 4, usual) {
		return nil
	}
	scope, p.scope = p.scope, scope
	if p.facts.Exclude(state) {
		return nil
	}
	if trap := p.trap(literals); trap != nil {
		return trap
	}
	if p.addRank(state) || p.addMove(state, 2*usual, 4*usual) {
		p.scope = scope
		return nil
	}
	return p.And(literals...)
}

func (p *planner) equations(state *ts.Evaluator) []*ts.Term {
	return probe.Equations(p.Builder, p.model.System.Variables, state.State)
}

func (p *planner) addMove(state *ts.Evaluator, lengths ...int) (ok bool) {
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
func (p *planner) trap(literals []*ts.Term) *ts.Term {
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
	isTrap := func(literals []*ts.Term) bool {
		inside := p.And(literals...)
		isUnfair := func(c probe.Streett) bool { return c.If.Is(true) && !p.session.Possible(inside, c.Often) }
		return !p.session.Possible(inside, p.Prime(p.Or(p.Goal, p.Not(inside)))) &&
			(!p.Forever || !p.session.Possible(inside) || slices.ContainsFunc(p.model.Fairness, isUnfair))
	}
	if !isTrap(literals) {
		return nil
	}
	for i := len(literals) - 1; i >= 0; i-- {
		if fewer := slices.Delete(slices.Clone(literals), i, i+1); isTrap(fewer) {
			literals = fewer
		}
	}
	return p.And(p.And(literals...), p.Not(p.Goal))
}
