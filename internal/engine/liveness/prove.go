package liveness

// This file proves that a system has no fair path.
//
// A tail is a set of steps to which a fair path might keep from some point on. At first there is one, of all steps.
// Each of these rules replaces a tail by smaller ones, and the proof is complete when none is left:
//
//   - If no step of a tail meets a fairness constraint, the path avoids its premise from some point on.
//   - If no step raises a number, then from some point on it is constant, or else it falls below any bound.
//     The number may be a rank, or the place of a state among the strongly connected components of a graph.
//   - Steps that cannot be reached do not count.
//
// The graph is made by predicates, which are added as they are needed to rule out its fair cycles. Each rule rests on
// a condition that no step satisfies. However those were found, they are all put to a new solver at the end.

import (
	"errors"
	"fmt"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/probe"
	"ocasmt/internal/ts"
)

type tail struct {
	steps      *ts.Term
	fairness   []probe.Streett
	predicates []*ts.Term
	// isFalling says that the steps have a number below the floor.
	isFalling bool
	// graph is the last that was made, for this tail or for one that it comes from.
	graph *graph
}

type proof struct {
	ts.Builder
	meter    *budget.Meter
	model    *probe.Model
	patience *probe.Patience
	facts    *probe.Facts
	session  *probe.Session
	// pool has the predicates to choose from.
	pool []*ts.Term
	// impossible has the conditions that the proof takes no step to satisfy.
	impossible []*ts.Term
}

var errNoRank = errors.New("no ranking function was found; if one needs an invariant, prove that as an INVARSPEC and then add it as an INVAR")

// prove returns if m has no fair path. If it cannot prove that, it stops the computation.
func prove(meter *budget.Meter, m *probe.Model) {
	probe.Patiently(meter, func(patience *probe.Patience) bool {
		p := &proof{Builder: ts.NewBuilder(meter, m.System.Main), meter: meter, model: m, patience: patience, session: m.Open(meter)}
		defer p.session.Close()
		predicates := m.Predicates(p.Builder)
		p.facts, p.pool = probe.NewFacts(meter, p.Builder, m, patience, predicates), p.withOrder(predicates)
		defer p.facts.Close()
		for tails := []tail{p.firstTail()}; len(tails) > 0; {
			meter.Report(fmt.Sprintf("ranking, step %d", len(p.impossible)))
			patience.Reconsider()
			last := len(tails) - 1
			tails = append(tails[:last], p.reduce(tails[last])...)
		}
		m.Confirm(meter, p.facts.Steps, p.impossible...)
		return true
	})
}

// withOrder returns the predicates and, unless they are many, the comparisons of the integers with each other.
func (p *proof) withOrder(predicates []*ts.Term) []*ts.Term {
	const few = 10
	all, integers := slices.Clone(predicates), p.model.System.Integers()
	for _, x := range integers {
		for _, y := range integers {
			if less := p.Less(p.Read(x, 0), p.Read(y, 0)); x != y && len(integers) <= few && !slices.Contains(all, less) {
				all = append(all, less)
			}
		}
	}
	return all
}

// firstTail returns that of all steps, less those from states of the monitor that its own graph does not reach.
func (p *proof) firstTail() tail {
	t := tail{steps: p.Truth(true), fairness: p.model.Fairness}
	for _, v := range p.model.System.Variables {
		if v.Role == ts.Monitor && v.Type == ts.Boolean {
			t.predicates = append(t.predicates, p.Read(v, 0))
		}
	}
	pop := p.session.Push(p.facts.Steps)
	g := newGraph(p.Builder, p.session, t.predicates, nil)
	pop()
	if g == nil {
		return tail{steps: t.steps, fairness: t.fairness, graph: &graph{}}
	}
	var initial []int
	for {
		start := p.session.Example(p.model.Init, p.Not(g.within(initial)))
		if start == nil {
			break
		}
		initial = append(initial, g.node(start.State))
	}
	reached, _ := g.search(initial...)
	t.steps, t.graph = g.within(reached), g
	p.impossible = append(p.impossible, p.And(p.Or(p.model.Init, t.steps), p.Not(p.Prime(t.steps))))
	return t
}

func (p *proof) ruleOut(t tail, condition *ts.Term) {
	p.impossible = append(p.impossible, p.And(t.steps, condition))
}

func (p *proof) narrowed(t tail, condition *ts.Term) tail {
	t.steps = p.And(t.steps, condition)
	return t
}

// reduce applies a rule to t or, if it has learnt something that may help, returns it to be tried again.
func (p *proof) reduce(t tail) []tail {
	defer p.session.Push(p.facts.Steps, t.steps)()
	goals := []*ts.Term{p.Truth(true)}
	for _, c := range t.fairness {
		goals = append(goals, c.Often)
	}
	var stops []*ts.Evaluator
	for i, goal := range goals {
		step := p.session.Example(goal)
		if step != nil {
			stops = append(stops, step)
			continue
		}
		p.ruleOut(t, goal)
		if i == 0 || t.fairness[i-1].If.Is(true) {
			return nil
		}
		rest := p.narrowed(t, p.Not(t.fairness[i-1].If))
		rest.fairness = slices.Delete(slices.Clone(t.fairness), i-1, i)
		return []tail{rest}
	}
	var known []*ts.Evaluator
	for _, e := range t.graph.edges {
		if e.step.Holds(t.steps) && e.step.Holds(p.facts.Steps) {
			known = append(known, e.step)
		}
	}
	t.graph = newGraph(p.Builder, p.session, t.predicates, known)
	if t.graph == nil {
		return p.count(t)
	}
	if components := t.graph.components(); len(components) > 1 {
		return p.split(t, components)
	}
	if len(goals) > 1 {
		goals, stops = goals[1:], stops[1:]
	}
	cycle, needed := p.cycle(t, goals, stops)
	if len(needed) > 0 {
		return p.refined(t, needed)
	}
	return p.descend(t, cycle)
}

func (p *proof) refined(t tail, predicates []*ts.Term) []tail {
	t.predicates = slices.Concat(t.predicates, predicates)
	return []tail{t}
}

func (p *proof) unused(t tail) []*ts.Term {
	return slices.DeleteFunc(slices.Clone(p.pool), func(c *ts.Term) bool { return slices.Contains(t.predicates, c) })
}

// split returns a tail for each component that has a cycle.
func (p *proof) split(t tail, components [][]int) (tails []tail) {
	var arms, stays []*ts.Term
	for i, component := range components {
		inside := t.graph.within(component)
		arms = append(arms, inside, p.Number(int64(i)))
		if t.graph.hasCycle(component) {
			stays = append(stays, p.And(inside, p.Prime(inside)))
			tails = append(tails, p.narrowed(t, stays[len(stays)-1]))
		}
	}
	place := p.Case(append(arms, p.Number(-1))...)
	next := p.Prime(place)
	p.ruleOut(t, p.Or(p.Less(place, next), p.And(p.Equal(place, next), p.Not(p.Or(stays...)))))
	return tails
}

// cycle takes a cycle of the graph through the stops, each of which meets a goal. It returns steps for it that agree on all
// predicates where they join or, if there are none, the predicates that show so.
func (p *proof) cycle(t tail, goals []*ts.Term, stops []*ts.Evaluator) (steps []*ts.Evaluator, needed []*ts.Term) {
	var edges []edge
	for _, stop := range stops {
		edges = append(edges, t.graph.edgeOf(stop))
	}
	edges, places := t.graph.tour(edges)
	// Step i leads from frame 2i + 1 to the frame after it.
	path, unused := probe.NewPath(p.Builder), p.unused(t)
	defer p.session.Push()()
	agree := make([]*ts.Term, len(unused))
	for i, e := range edges {
		p.session.Assume(path.At(p.And(p.facts.Steps, t.steps, t.graph.condition(e)), 2*i+1))
	}
	for j, c := range unused {
		agree[j] = p.Truth(true)
		for i := range edges {
			agree[j] = p.And(agree[j], p.Equal(path.At(c, 2*i+2), path.At(c, (i+1)%len(edges)*2+1)))
		}
	}
	for i, goal := range goals {
		p.session.Assume(path.At(goal, 2*places[i]+1))
	}
	all := p.session.Example(agree...)
	if all == nil {
		core, _ := p.session.Core(p.Builder, agree)
		if len(core) == 0 {
			budget.Stop(errors.New("the solver contradicted itself"))
		}
		return nil, probe.Pick(unused, core)
	}
	for i := range edges {
		steps = append(steps, path.Step(all, p.model.System, 2*i+1))
	}
	return steps, nil
}

// descend deals with a tail that has a fair cycle which no predicate rules out. It tries the cheaper means first.
func (p *proof) descend(t tail, cycle []*ts.Evaluator) []tail {
	const small, large = 1, 1024
	again, unused := []tail{t}, p.unused(t)
	r := p.newRanker(t, cycle)
	rank := r.find(small, false)
	if rank == nil && p.exclude(t, cycle) {
		return again
	}
	if rank == nil {
		rank = r.find(large, false)
	}
	if rank == nil {
		rank = p.drifting()
	}
	if rank == nil && len(t.graph.nodes) > 1 {
		rank = r.find(small, true)
	}
	switch {
	case rank != nil:
		return p.ranked(t, rank)
	case p.exclude(t, r.objections):
		return again
	case len(unused) > 0:
		return p.refined(t, unused[:(len(unused)+2)/3])
	}
	return p.count(t)
}

// exclude reports whether it has learnt that one of some steps of t cannot be reached.
func (p *proof) exclude(t tail, steps []*ts.Evaluator) bool {
	before, within := p.facts.Steps, t.steps
	if t.isFalling {
		within = p.Truth(true) // No short run gets there, which says nothing.
	}
	return slices.ContainsFunc(steps, func(step *ts.Evaluator) bool {
		return p.facts.Exclude(step, within) || p.facts.Steps != before && !step.Holds(p.facts.Steps)
	})
}

// ranked returns the tails in which a number that no step raises is constant, and in which it falls for ever.
func (p *proof) ranked(t tail, rank *ts.Term) []tail {
	next := p.Prime(rank)
	p.ruleOut(t, p.Less(rank, next))
	falling := p.narrowed(t, p.Less(rank, p.BigNumber(floor)))
	falling.isFalling = true
	falling.fairness = append(slices.Clip(t.fairness), probe.Streett{If: p.Truth(true), Often: p.Less(next, rank)})
	return []tail{p.narrowed(t, p.Equal(rank, next)), falling}
}
