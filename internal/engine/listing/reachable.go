package listing

import (
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/search"
)

// This file explores a model that is small only because its integer keeps to some values, such as one that
// copies it into a wide range. A state is expanded for the values known to be reached in it. Those that behave
// alike come with them, so a loop on the counter is found whole, and the fixpoint says where it leads.
// A value that is never dealt with cannot be reached, and is left as a dead end.

// exploreReachable finds the steps from every configuration that can be reached. If that takes too long, it stops with tooLarge.
func (g *graph) exploreReachable(tooLarge error) {
	// This is a second try, and a model that is simply too large should not wait long for its refusal.
	const effort, mostStates = limits.Steps / 5, limits.ControlStates / 10
	var (
		reached, covered system.Region
		queue            []int
	)
	grow := func() {
		reached = append(reached, make(system.Region, len(g.keys)-len(reached))...)
		covered = append(covered, make(system.Region, len(g.keys)-len(covered))...)
	}
	reach := func(s int, values sets.Set) {
		if !values.SubsetOf(covered[s]) {
			queue = append(queue, s)
		}
		reached[s] = reached[s].Union(values)
	}
	grow()
	for s, values := range g.initial {
		reach(s, values)
	}
	for _, start := range g.far {
		reach(start.State, start.values)
	}
	for work := 0; len(queue) > 0; {
		for ; len(queue) > 0; queue = queue[1:] {
			s := queue[0]
			if reached[s].SubsetOf(covered[s]) {
				continue
			}
			covered[s] = g.expand(s, reached[s])
			grow()
			for _, e := range g.edges[s] {
				move := g.moves[e.move]
				if from := reached[s].Intersect(move.Guard); !move.Reset {
					reach(int(e.to), from.Shift(move.Update))
				} else if !from.IsEmpty() {
					reach(int(e.to), sets.Single(move.Update))
				}
			}
			if work += len(g.edges[s]); work > effort || len(g.keys) > mostStates {
				budget.Stop(tooLarge)
			}
		}
		for s, values := range fixpoint.Reachable(g.meter, g.system(), reached) {
			reach(s, values)
		}
		work += g.size
	}
	if g.covered = covered; covered.Complement().IsEmpty() {
		g.covered = nil
	}
}

// forbidUnexplored makes it an error to reach a value whose steps have not been found.
func (g *graph) forbidUnexplored() {
	for s, values := range g.covered {
		name := g.model.Counter.Name
		fault := &ts.Fault{Pos: g.model.Counter.Pos, Kind: ts.Unsupported, Message: "the model is too large to follow " + name +
			" where its own initial states do not lead; put this start in the model itself"}
		g.faults[s] = append(g.faults[s], search.Fault{Fault: fault, Values: values.Complement()})
	}
}

func (g *graph) system() system.System {
	sys := make(system.System, len(g.keys))
	for s, edges := range g.edges {
		for _, e := range edges {
			move := g.moves[e.move]
			sys[s] = append(sys[s], system.Edge{Guard: move.Guard, To: int(e.to), Update: move.Update, Reset: move.Reset})
		}
	}
	return sys
}
