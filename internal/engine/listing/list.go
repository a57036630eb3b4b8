// Package listing writes a system out as a one-counter automaton, state by state.
//
// The automaton has a state for each valuation of the finite variables that can be reached with any values of the integer,
// and package search finds its steps for all those values at once. Its cost follows the number of steps.
// For a system that is too large for that, an Excerpt has just the states and steps that a run needs.
package listing

import (
	"errors"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/search"
	"ocasmt/oca"
)

// Options say how a system is listed.
type Options struct {
	// Stutter lets a dead end step to itself, and Prune lets a path end there. With neither, one that can be reached is an error.
	Stutter, Prune bool
	// Start, if set, may replace the Inits of the automaton. Errors of the model are then looked for from the new ones.
	Start func(*oca.Model) error
	// Brief says that only verdicts are wanted, and not the initial states for which they hold.
	Brief bool
}

// Effort is what a listing may take.
type Effort struct {
	// Branches limits those of the search.
	Branches int64
	// Partial allows a second try, which follows only the values of the integer that can be reached.
	Partial bool
}

// IsTooLarge reports whether err says that a listing has passed its effort, or a limit on its states or steps.
func IsTooLarge(err error) bool { return errors.As(err, new(search.SizeError)) }

// List returns the automaton of m. It stops the computation if that can reach an error of the model, or is too large.
func List(meter *budget.Meter, m *ts.Slots, opts Options, effort Effort) *Automaton {
	g := explore(meter, m, opts, effort)
	a := newAutomaton(g)
	a.addStates()
	for _, l := range a.labellers {
		Locate(l.condition.Pos, func() { a.labelAll(l) })
	}
	a.addEdges()
	for s, values := range g.initial {
		a.AddInit(s, values)
	}
	for _, start := range g.far {
		a.Inits = append(a.Inits, oca.Init{State: start.State, Value: start.Counter})
	}
	a.Partial, a.Notes = g.covered != nil, slices.Concat(m.Notes, g.notes)
	if !a.Partial && g.hasAssumedAway() {
		a.MarkAssumed()
	}
	if opts.Start != nil {
		if err := opts.Start(a.Model); err != nil {
			budget.Stop(err)
		}
		g.forbidUnexplored()
	}
	a.checkErrors(opts)
	return a
}

// labelAll gives an atom its meaning. One that is the same in all states needs no label.
func (a *Automaton) labelAll(l *labeller) {
	marked := make([]sets.Set, len(a.States))
	for s := range marked {
		if l.violation == nil {
			marked[s] = a.holds(l, s)
		} else {
			marked[s] = a.broken(l, s)
		}
	}
	if !slices.ContainsFunc(marked, func(values sets.Set) bool { return !values.Equal(marked[0]) }) {
		l.define(a.guard(marked[0]))
		return
	}
	for s, values := range marked {
		a.label(l, s, values)
	}
	l.define(disjunction(l.terms))
}

// addEdges writes the edges of the graph as transitions, and then the steps that break an invariant.
func (a *Automaton) addEdges() {
	g := a.graph
	// A check of the model takes about this many bytes for each transition.
	const toCheck = 512
	if all := g.steps(); all > limits.Steps || int64(all) > g.meter.Memory()/toCheck {
		if g.reduce(a.States); g.steps() > limits.Steps {
			search.TooLarge(g.model, tooManySteps, limits.Steps)
		}
		if a.Reduced = g.steps() < all; a.Reduced {
			g.notef("%s: of its %d transitions, %d are kept; the specs cannot tell the others from these", a.File, all, g.steps())
		}
	}
	templates := make([]oca.Transition, len(g.moves))
	for i, move := range g.moves {
		templates[i] = a.transition(move)
	}
	const perTransition = 64
	g.search.Charge(int64(g.steps()) / 8)
	g.meter.Reserve(int64(g.steps()), perTransition)
	a.Transitions = make([]oca.Transition, 0, g.steps())
	first := make([]int, len(g.edges))
	for s, edges := range g.edges {
		first[s] = len(a.Transitions)
		for _, e := range edges {
			t := templates[e.move]
			t.From, t.To, t.Inputs = s, int(e.to), g.inputs[e.inputs].text
			a.Transitions, a.inputs = append(a.Transitions, t), append(a.inputs, e.inputs)
		}
	}
	for _, l := range a.labellers {
		for _, v := range l.violations {
			if i := slices.Index(g.edges[v.from], edge{v.to, g.moveNumber(v.Move), v.inputs}); i >= 0 {
				l.offend(first[v.from] + i)
			} else {
				l.offend(a.addTransition(v.from, v.step))
			}
		}
	}
}

// hasAssumedAway reports whether some configuration breaks an assumption of the reading of the integers.
// Unless it can be reached, the verdicts stand, but not the sets.
func (g *graph) hasAssumedAway() bool {
	for _, faults := range g.faults {
		if slices.ContainsFunc(faults, func(f search.Fault) bool { return slices.Contains(g.model.Assumed, f.Kind) }) {
			return true
		}
	}
	return false
}

// MarkAssumed records that some configuration breaks an assumption of a pass.
func (a *Automaton) MarkAssumed() {
	a.Partial = true
	a.Notes = append(a.Notes, a.File+": this reading of the integers is proved only for the configurations that can be reached")
}
