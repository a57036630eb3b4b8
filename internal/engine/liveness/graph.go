package liveness

// This file makes the graph that some predicates induce on a set of steps, and finds its components and its fair cycles.

import (
	"slices"

	"ocasmt/internal/engine/probe"
	"ocasmt/internal/ts"
)

// graph has a node for each valuation of the predicates that some step leaves or enters.
type graph struct {
	b          ts.Builder
	predicates []*ts.Term
	// nodes has the conjunction of literals that describes each.
	nodes   []*ts.Term
	numbers map[*ts.Term]int
	edges   []edge
	// out has the edges that leave each node.
	out [][]edge
}

// edge has one of the steps between two nodes.
type edge struct {
	from, to int
	step     *ts.Evaluator
}

func (g *graph) node(state ts.Valuation) int {
	cube := g.b.And(probe.Literals(g.b, &ts.Evaluator{State: state}, g.predicates)...)
	if _, known := g.numbers[cube]; !known {
		g.numbers[cube], g.nodes, g.out = len(g.nodes), append(g.nodes, cube), append(g.out, nil)
	}
	return g.numbers[cube]
}

func (g *graph) edgeOf(step *ts.Evaluator) edge {
	return edge{g.node(step.State), g.node(step.Next), step}
}

func (g *graph) condition(e edge) *ts.Term { return g.b.And(g.nodes[e.from], g.b.Prime(g.nodes[e.to])) }

// newGraph returns the graph of the steps that the session allows, or nil if it is too large. Some of those steps may be known.
func newGraph(b ts.Builder, session *probe.Session, predicates []*ts.Term, known []*ts.Evaluator) *graph {
	const mostEdges = 4000
	g := &graph{b: b, predicates: predicates, numbers: map[*ts.Term]int{}}
	defer session.Push()()
	add := func(step *ts.Evaluator) {
		e := g.edgeOf(step)
		if !slices.ContainsFunc(g.out[e.from], func(old edge) bool { return old.to == e.to }) {
			g.edges, g.out[e.from] = append(g.edges, e), append(g.out[e.from], e)
			session.Assume(b.Not(g.condition(e)))
		}
	}
	for _, step := range known {
		add(step)
	}
	for range mostEdges {
		step := session.Example()
		if step == nil {
			return g
		}
		add(step)
	}
	return nil
}

// search returns the nodes that can be reached from some, nearest first, and the last edge of a shortest path to each of the others.
func (g *graph) search(from ...int) (order []int, last map[int]edge) {
	order, last = slices.Clone(from), map[int]edge{}
	for i := 0; i < len(order); i++ {
		for _, e := range g.out[order[i]] {
			if _, seen := last[e.to]; !seen && !slices.Contains(from, e.to) {
				order, last[e.to] = append(order, e.to), e
			}
		}
	}
	return order, last
}

// components returns the strongly connected ones, each after those that it leads to. It is Tarjan's algorithm.
func (g *graph) components() (all [][]int) {
	var stack []int
	var visit func(n int) int
	depths := make([]int, len(g.nodes))
	visit = func(n int) int {
		if depths[n] != 0 {
			return depths[n]
		}
		stack = append(stack, n)
		depths[n] = len(stack)
		low := depths[n]
		for _, e := range g.out[n] {
			low = min(low, visit(e.to))
		}
		if low == depths[n] {
			all, stack = append(all, slices.Clone(stack[low-1:])), stack[:low-1]
			for _, member := range all[len(all)-1] {
				depths[member] = len(g.nodes) + 1
			}
		}
		return low
	}
	for n := range g.nodes {
		visit(n)
	}
	return all
}

func (g *graph) hasCycle(component []int) bool {
	return len(component) > 1 || slices.ContainsFunc(g.out[component[0]], func(e edge) bool { return e.to == e.from })
}

// within returns the condition that the state is in one of the nodes.
func (g *graph) within(nodes []int) *ts.Term { return g.b.Or(probe.Pick(g.nodes, nodes)...) }

// tour returns a cycle that has the given edges, in a graph that is strongly connected. It also returns their places in it.
func (g *graph) tour(stops []edge) (cycle []edge, places []int) {
	for i, stop := range stops {
		cycle, places = append(cycle, stop), append(places, len(cycle))
		_, last := g.search(stop.to)
		for at, n := len(cycle), stops[(i+1)%len(stops)].from; n != stop.to; n = last[n].from {
			cycle = slices.Insert(cycle, at, last[n])
		}
	}
	return cycle, places
}
