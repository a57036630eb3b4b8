package system

import (
	"cmp"
	"slices"

	"ocasmt/internal/base/budget"
)

// Components returns the strongly connected components of the control graph,
// each after all those that it can reach. It is Tarjan's algorithm with an explicit stack.
func (sys System) Components() [][]int {
	type frame struct{ state, edge, order int }
	const finished = int(^uint(0) >> 1)
	var components [][]int
	open, calls, visited := make([]int, 0, len(sys)), make([]frame, 0, len(sys)), 0
	low := make([]int, len(sys)) // 0 until visited
	enter := func(s int) {
		visited++
		low[s] = visited
		open, calls = append(open, s), append(calls, frame{s, 0, visited})
	}
	members := make([]int, 0, len(sys))
	for root := range sys {
		if low[root] == 0 {
			enter(root)
		}
		for len(calls) > 0 {
			top := &calls[len(calls)-1]
			s := top.state
			if top.edge < len(sys[s]) {
				if t := sys[s][top.edge].To; low[t] == 0 {
					enter(t)
				} else {
					low[s] = min(low[s], low[t])
					top.edge++
				}
				continue
			}
			if low[s] == top.order {
				first := len(members)
				for t := -1; t != s; {
					t, open = open[len(open)-1], open[:len(open)-1]
					low[t], members = finished, append(members, t)
				}
				components = append(components, members[first:len(members):len(members)])
			}
			calls = calls[:len(calls)-1]
		}
	}
	return components
}

// Closure returns the states that can be reached from roots in the control graph, roots first.
func (sys System) Closure(roots []int) []int {
	var states []int
	seen := make([]bool, len(sys))
	visit := func(s int) {
		if !seen[s] {
			seen[s], states = true, append(states, s)
		}
	}
	for _, s := range roots {
		visit(s)
	}
	for done := 0; done != len(states); done++ {
		for _, e := range sys[states[done]] {
			visit(e.To)
		}
	}
	return states
}

// FeedbackStates marks states so that every cycle has one, and no mark could be spared.
func (sys System) FeedbackStates(meter *budget.Meter) []bool {
	order := make([]int, len(sys))
	for s := range order {
		order[s] = s
	}
	slices.SortStableFunc(order, func(s, t int) int { return cmp.Compare(len(sys[s]), len(sys[t])) })
	marked, acyclic := make([]bool, len(sys)), make(System, len(sys))
	for _, s := range order {
		meter.Check()
		var successors []int
		for _, e := range sys[s] {
			successors = append(successors, e.To)
		}
		if marked[s] = slices.Contains(acyclic.Closure(successors), s); !marked[s] {
			acyclic[s] = sys[s]
		}
	}
	return marked
}

// LoneCycles returns, for each state whose component is a single cycle, its edge on that cycle.
func (sys System) LoneCycles() []*Edge {
	onCycle, home := make([]*Edge, len(sys)), make([]int, len(sys))
	for number, states := range sys.Components() {
		for _, s := range states {
			home[s] = number + 1
		}
		inside := 0
		for _, s := range states {
			for i, e := range sys[s] {
				if home[e.To] == home[s] {
					onCycle[s] = &sys[s][i]
					inside++
				}
			}
		}
		for _, s := range states {
			if inside > len(states) {
				onCycle[s] = nil
			}
		}
	}
	return onCycle
}

// Select returns the system on the given states, numbered by their place in that list.
// Edges to other states are left out.
func (sys System) Select(states []int) System {
	place := make(map[int]int, len(states))
	for i, s := range states {
		place[s] = i
	}
	selected := make(System, len(states))
	for i, s := range states {
		for _, e := range sys[s] {
			if to, ok := place[e.To]; ok {
				e.To = to
				selected[i] = append(selected[i], e)
			}
		}
	}
	return selected
}

// Select returns the sets of the given states, in that order.
func (r Region) Select(states []int) Region {
	selected := make(Region, len(states))
	for i, s := range states {
		selected[i] = r[s]
	}
	return selected
}
