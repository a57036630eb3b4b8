package listing

import (
	"cmp"
	"fmt"
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/search"
)

// This file explores the valuations of the finite variables. It follows every step that is possible
// at some value of the integer, so the automaton is exact for all of them, whether they can be reached or not.

const tooManySteps = "it has more transitions than the limit of %d"

// explore finds the states and steps of m.
func explore(meter *budget.Meter, m *ts.Slots, opts Options, effort Effort) *graph {
	g := newGraph(meter, m, opts)
	g.search.Effort = effort.Branches
	g.start()
	err := budget.Catch(func() { g.fromStart(g.exploreAll) })
	if err == nil {
		return g
	}
	if m.Counter == nil || !effort.Partial || !IsTooLarge(err) {
		budget.Stop(err)
	}
	g = newGraph(meter, m, opts)
	g.search.Effort = effort.Branches
	g.start()
	g.fromStart(func() { g.exploreReachable(err) })
	if g.covered != nil {
		g.notef("%s: it would take too many transitions to follow every value of %s, so only those that can be reached are followed",
			m.Main.File.Name, m.Counter.Name)
	}
	return g
}

// fromStart explores from the initial states, and then from the model's Starts, if it has any.
func (g *graph) fromStart(explore func()) {
	if explore(); g.model.Starts != nil {
		g.moveStart()
		explore()
	}
}

func (g *graph) exploreAll() {
	// Only a state with many steps is worth recognizing again.
	const many = 16
	g.search.Exhaustive = true
	defer func() { g.search.Exhaustive = false }()
	var key []byte
	residuals := map[string]int{}
	for s := range g.unexplored {
		if g.meter.Check(); s%1024 == 0 {
			g.meter.Report(fmt.Sprintf("exploring: %d states", len(g.keys)))
		}
		if len(residuals) > 0 {
			key = g.search.Residual(key[:0], g.state(s))
			// The step of a dead end to itself is no part of a residual.
			if representative, ok := residuals[string(key)]; ok && (!g.hasMonitors || g.dead[representative].IsEmpty()) {
				g.share(s, representative)
				continue
			}
		}
		if g.expand(s, sets.All()); len(g.edges[s]) >= many {
			if key = g.search.Residual(key[:0], g.state(s)); len(key) <= many*len(g.edges[s]) {
				residuals[string(key)] = s
			}
		}
	}
}

// unexplored yields each state once, also those that are found meanwhile. A small model is taken breadth first.
// In a large one the newest state goes first, since it has more new successors: a model past the limit shows sooner.
func (g *graph) unexplored(yield func(int) bool) {
	const small = 20_000
	var waiting []int
	for {
		for ; g.explored < len(g.keys); g.explored++ {
			waiting = append(waiting, g.explored)
		}
		var s int
		switch last := len(waiting) - 1; {
		case last < 0:
			return
		case g.explored < small:
			s, waiting = waiting[0], waiting[1:]
		default:
			s, waiting = waiting[last], waiting[:last]
		}
		if !yield(s) {
			return
		}
	}
}

// share gives s the steps of its representative.
func (g *graph) share(s, representative int) {
	g.representatives[s], g.edges[s] = int32(representative), g.edges[representative]
	if faults, ok := g.faults[representative]; ok {
		g.faults[s] = slices.Clone(faults)
	}
	if dead, ok := g.dead[representative]; ok {
		g.dead[s] = dead
	}
}

// start finds the initial states.
func (g *graph) start() {
	if refuted := g.findInitial(&g.model.Init, g.addInitial); len(g.initial) == 0 {
		ts.NoInitialState(cmp.Or(refuted, g.model.Main)).Stop()
	}
}

// findInitial calls visit with the configurations that satisfy r. It returns the last constraint that ruled some out.
func (g *graph) findInitial(r *ts.Relation, visit func(s int, values sets.Set)) ts.Pos {
	outcome := g.search.Initial(r, func(state []int64, values sets.Set) { visit(int(g.number(state)), values) })
	if len(outcome.Faults) > 0 {
		outcome.Faults[0].StopInitially()
	}
	return outcome.Refuted
}

func (g *graph) addInitial(s int, values sets.Set) {
	g.initial = append(g.initial, make(system.Region, len(g.keys)-len(g.initial))...)
	g.initial[s] = g.initial[s].Union(values)
}

// expand finds the steps out of s. It returns the values of the integer that it has dealt with, which include focus.
func (g *graph) expand(s int, focus sets.Set) sets.Set {
	g.meter.Check()
	g.found, g.size = g.found[:0], g.size-len(g.edges[s])
	outcome := g.search.Steps(g.state(s), focus, func(found search.Step) {
		if g.found = g.appendSteps(g.found, found); g.size+len(g.found) > limits.Steps {
			search.TooLarge(g.model, tooManySteps, limits.Steps)
		}
	})
	if len(outcome.Faults) > 0 {
		g.faults[s] = outcome.Faults
	}
	covered := outcome.Skipped.Complement()
	sound := covered.Minus(g.faulty(s))
	steps, dead := merge(g.found), sound
	g.edges[s] = make([]edge, 0, len(steps))
	for _, step := range steps {
		if step.Guard = step.Guard.Intersect(sound); !step.Guard.IsEmpty() {
			g.edges[s], dead = append(g.edges[s], edge{step.to, g.moveNumber(step.Move), step.inputs}), dead.Minus(step.Guard)
		}
	}
	if delete(g.dead, s); !dead.IsEmpty() {
		g.dead[s] = dead
	}
	if g.hasMonitors {
		for _, step := range g.idleSteps(s, nil) {
			g.edges[s] = append(g.edges[s], edge{step.to, g.moveNumber(step.Move), step.inputs})
		}
	}
	g.size += len(g.edges[s])
	return covered
}

// idleSteps returns the steps that s takes to itself where it is a dead end, or only those that satisfy a violation.
func (g *graph) idleSteps(s int, violation *ts.Term) (steps []step) {
	if dead := g.dead[s]; g.stutter && !dead.IsEmpty() {
		g.search.Idling(func() { steps = g.stepsAt(s, dead, violation) })
	}
	return steps
}

// stepsAt returns the steps out of s at some values of the integer, or only those that satisfy a violation. It keeps their faults.
func (g *graph) stepsAt(s int, values sets.Set, violation *ts.Term) (steps []step) {
	collect := func(found search.Step) { steps = g.appendSteps(steps, found) }
	var outcome search.Outcome
	if violation == nil {
		outcome = g.search.Steps(g.state(s), sets.All(), collect)
	} else {
		outcome = g.search.Violations(violation, g.state(s), collect)
	}
	for _, fault := range outcome.Faults {
		g.faults[s] = append(g.faults[s], search.Fault{Fault: fault.Fault, Values: fault.Values.Intersect(values)})
	}
	for i := range steps {
		steps[i].Guard = steps[i].Guard.Intersect(values)
	}
	return merge(slices.DeleteFunc(steps, func(s step) bool { return s.Guard.IsEmpty() }))
}

func (g *graph) appendSteps(steps []step, found search.Step) []step {
	to, inputs := g.number(found.Next), g.inputsNumber(found.Inputs)
	for _, move := range found.Moves {
		steps = append(steps, step{to, inputs, move})
	}
	return steps
}

// merge leaves one step for each target, update and value of the integer, in place. Steps that need different inputs
// stay apart, so that the inputs of each are right wherever its guard holds.
func merge(steps []step) []step {
	order := func(a, b step) int {
		if a.to == b.to && a.Reset != b.Reset {
			if a.Reset {
				return 1
			}
			return -1
		}
		return cmp.Or(cmp.Compare(a.to, b.to), cmp.Compare(a.Update, b.Update))
	}
	slices.SortFunc(steps, func(a, b step) int { return cmp.Or(order(a, b), cmp.Compare(a.inputs, b.inputs)) })
	merged := steps[:0]
	// The steps of merged from first on have the same target and update, and cover these values.
	first, covered := 0, sets.Set{}
	for _, next := range steps {
		last := len(merged) - 1
		switch {
		case last < 0 || order(merged[last], next) != 0:
			first, covered, merged = len(merged), next.Guard, append(merged, next)
			continue
		case next.Guard.SubsetOf(covered):
			continue
		case covered.SubsetOf(next.Guard):
			merged = append(merged[:first], next)
		case merged[last].inputs == next.inputs:
			merged[last].Guard = merged[last].Guard.Union(next.Guard.Minus(covered))
		default:
			next.Guard = next.Guard.Minus(covered)
			merged = append(merged, next)
		}
		covered = covered.Union(next.Guard)
	}
	return merged
}
