package encode

// With a large constant in a guard, there are too many low values for each to be a pivot. Then the pivots
// are only the values near the borders of the bands: the ranges in which the guards of a strongly connected
// component are periodic. That leaves the paths that meet no pivot and take no reset.
//
// Call a state with a band and a remainder a node. Such a path goes through the components of the graph of
// nodes one after another, so it is a chain of segments, each within one of those. Whether a segment exists
// depends only on the nodes at its ends, its effect and its length, which is a diagram, provided that it need not
// leave the band. So for each segment there must be one with the same ends and length that never falls more than some
// margin below its highest point so far, or never rises more than that above its lowest. That one stays within
// the margin of the range between its ends. The margin is doubled until a diagram proves this, and the
// values within it of a border are pivots.

import (
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/math/sets"
)

// leastBand is the fewest values that are worth a band.
const leastBand = 8

// node is a state with the values of one remainder that lie in a band, outside its margins.
type node struct {
	state  int
	values sets.Set
	// component has the nodes that can be reached from this one and back, and place is its index there.
	component []*node
	place     int
	// loops has the steps within the component, between places, with no guards.
	loops system.System
	// next has the other steps within the band. Each leads to a node in another component.
	next []nodeStep
}

type nodeStep struct {
	to     *node
	update int64
}

// findNodes returns the nodes of each state, and the number of each state's component. Resets are left out.
func (e *Encoder) findNodes() (nodes [][]*node, home []int) {
	plain := e.steps(0, 0)
	nodes, home = make([][]*node, len(plain)), make([]int, len(plain))
	for number, states := range plain.Components() {
		inner := plain.Select(states)
		for _, band := range bandsOf(lowerEnds(inner)) {
			for _, x := range e.nodesIn(inner, band) {
				x.state = states[x.state]
				nodes[x.state] = append(nodes[x.state], x)
			}
		}
		for _, s := range states {
			home[s] = number
		}
	}
	return nodes, home
}

// bandsOf returns the ranges in which all the sets are periodic.
func bandsOf(guards []sets.Set) []sets.Piece {
	bands := []sets.Piece{{From: 0, To: sets.Infinity, Period: 1}}
	for _, guard := range guards {
		var narrower []sets.Piece
		for _, band := range bands {
			for piece := range guard.Pieces() {
				both := sets.Piece{From: max(band.From, piece.From), To: min(band.To, piece.To), Period: arith.LCM(band.Period, piece.Period)}
				if (both.To-both.From)/both.Period > 1 {
					narrower = append(narrower, both)
				}
			}
		}
		bands = narrower
	}
	return bands
}

// nodesIn returns the nodes of a strongly connected system in one band, or none if the margins leave too little of it.
func (e *Encoder) nodesIn(sys system.System, band sets.Piece) []*node {
	// Node s·Period + r has the values From + r, From + r + Period, …
	e.meter.Reserve(band.Period, 1024*int64(len(sys)))
	graph := make(system.System, int64(len(sys))*band.Period)
	nodes := make([]*node, len(graph))
	for x := range graph {
		s, r := x/int(band.Period), int64(x)%band.Period
		nodes[x] = &node{state: s}
		for _, edge := range sys[s] {
			if lowerEnd(edge).Has(band.From + arith.Mod(r+min(edge.Update, 0), band.Period)) {
				to := int64(edge.To)*band.Period + arith.Mod(r+edge.Update, band.Period)
				graph[x] = append(graph[x], system.Edge{Guard: sets.All(), To: int(to), Update: edge.Update})
			}
		}
	}
	// A margin of a stride keeps a step from passing over the pivots.
	margin := sys.Stride()
	narrow := func() bool { return band.To-band.From < 2*margin+leastBand }
	for _, members := range graph.Components() {
		loops, component := graph.Select(members), make([]*node, len(members))
		for !narrow() && !e.staysWithin(loops, margin) {
			margin *= 2
		}
		if narrow() {
			return nil
		}
		for place, x := range members {
			component[place] = nodes[x]
			nodes[x].component, nodes[x].place, nodes[x].loops = component, place, loops
			for _, edge := range graph[x] {
				if !slices.Contains(members, edge.To) {
					nodes[x].next = append(nodes[x].next, nodeStep{nodes[edge.To], edge.Update})
				}
			}
		}
	}
	inside := sets.Range(band.From+margin, sets.Infinity)
	if band.To != sets.Infinity {
		inside = sets.Range(band.From+margin, band.To-margin)
	}
	for x := range nodes {
		nodes[x].values = inside.Intersect(sets.Progression(band.From+int64(x)%band.Period, sets.Infinity, band.Period))
	}
	return nodes
}

// effectEdge returns an edge for a diagram of effects, in which the counter is not the model's: at depth k, it
// is the effect of a path plus k·stride, which is never negative.
func effectEdge(to int, update, stride int64) system.Edge {
	return system.Edge{Guard: sets.Range(update+stride, sets.Infinity), To: to, Update: -update - stride}
}

// effectsTo returns the rule whose row k has the effects of the paths of k steps to target, as effectEdge counts them.
func effectsTo(loops system.System, target int) diagram.Rule {
	rule, stride := diagram.Rule{Sys: make(system.System, len(loops)), First: make(system.Region, len(loops))}, loops.Stride()
	for s, edges := range loops {
		for _, edge := range edges {
			rule.Sys[s] = append(rule.Sys[s], effectEdge(edge.To, edge.Update, stride))
		}
	}
	rule.First[target] = sets.Single(0)
	return rule
}

// staysWithin reports whether each path in loops has one with the same ends, effect and length
// that never falls back by more than margin, or never rises back by more.
func (e *Encoder) staysWithin(loops system.System, margin int64) bool {
	has := func(sign int64) bool {
		return slices.ContainsFunc(slices.Concat(loops...), func(edge system.Edge) bool { return sign*edge.Update > 0 })
	}
	if !has(1) || !has(-1) {
		return true
	}
	// The rule has copies of the states. In copy 0, a path exists but no such path does. For each direction, the
	// next margin+1 copies say that no such path exists, given how far back it is. The last copy has all paths.
	n, stride, depth := len(loops), loops.Stride(), int(margin)+1
	e.meter.Reserve(int64(depth), 512*int64(n))
	universal := n * (1 + 2*depth)
	sys := make(system.System, universal+n)
	for s, edges := range loops {
		for _, first := range []int{n, n * (1 + depth), universal} {
			sys[s] = append(sys[s], system.Edge{Guard: sets.All(), To: first + s})
		}
		for _, edge := range edges {
			sys[universal+s] = append(sys[universal+s], effectEdge(universal+edge.To, edge.Update, stride))
			for direction, sign := range []int64{1, -1} {
				at := func(back int64, s int) int { return n*(1+direction*depth+int(back)) + s }
				for back := range margin + 1 {
					if after := max(0, back-sign*edge.Update); after <= margin {
						sys[at(back, s)] = append(sys[at(back, s)], effectEdge(at(after, edge.To), edge.Update, stride))
					}
				}
			}
		}
	}
	for target := range loops {
		arrived := effectsTo(loops, target).First
		first := slices.Concat(make(system.Region, n), slices.Repeat(arrived.Complement(), 2*depth), arrived)
		rule := diagram.Rule{Sys: sys, First: first, Always: system.Uniform(universal, sets.All())}
		if !diagram.Sweep(e.meter, rule, diagram.Options{}).Union(e.meter, n).IsEmpty() {
			return false
		}
	}
	return true
}
