package listing

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/search"
	"ocasmt/oca"
)

// This file writes states and steps of a graph into an oca.Model, for a listing or for an excerpt.

// onlyState names the state of a model without finite variables. Every other name has "=" in it, and no label does.
const onlyState = "main"

// Automaton is the one-counter automaton of a system, or a part of it. Its states are numbered as the graph's are.
type Automaton struct {
	*oca.Model
	// Conditions has that of each atom of its specs and fairness constraints.
	Conditions map[*formula.Formula]*ts.Term
	// Parts has the leaf that stands here for the Alias of each of the specs' Parts.
	Parts map[*formula.Formula]*formula.Formula

	graph     *graph
	labellers []*labeller
	// onlyParts counts the last labellers, which only Parts have.
	onlyParts int
	// inputs has the number of each transition's inputs in the graph.
	inputs []int32
	// guards shares the formulas of equal sets.
	guards map[string]*formula.Formula
	// CutShort says that the search ended before it had ruled out errors of the model.
	CutShort bool
	// Vast says that the model has too many states for a listing to be worth a try.
	Vast bool
}

// newAutomaton returns a model with the specs and the fairness constraints of g's, and no states.
func newAutomaton(g *graph) *Automaton {
	m := &oca.Model{File: g.model.Main.File.Name, Variables: ts.Names(g.model.Finite), Segments: g.model.Segments}
	a := &Automaton{Model: m, graph: g, guards: map[string]*formula.Formula{}}
	if g.model.Counter != nil {
		a.Counter = g.model.Counter.Name
	}
	a.addSpecs()
	return a
}

// Moving returns the automaton as a run of it should be shown: without the stale variables, whose values it does not follow.
func (a *Automaton) Moving() *oca.Model {
	var stale []bool
	for _, v := range a.graph.model.Finite {
		if len(ts.Names([]*ts.Variable{v})) > 0 {
			stale = append(stale, a.graph.model.IsStale(v))
		}
	}
	if !slices.Contains(stale, true) {
		return a.Model
	}
	moving := func(texts []string) []string {
		kept := []string{}
		for i, text := range texts {
			if !stale[i] {
				kept = append(kept, text)
			}
		}
		return kept
	}
	view := &Automaton{Model: new(*a.Model), graph: a.graph}
	view.Variables, view.States = moving(a.Variables), slices.Clone(a.States)
	for s, state := range view.States {
		view.States[s].Values = moving(state.Values)
		view.States[s].Name = view.name(view.States[s].Values, a.graph.state(s))
	}
	return view.Model
}

// addStates writes the states that the graph has found since the last call.
func (a *Automaton) addStates() {
	const perValue = 24
	g, variables := a.graph, a.graph.model.Finite
	g.meter.Reserve(int64(len(g.keys)-len(a.States)), int64(len(variables))*perValue)
	for s := len(a.States); s < len(g.keys); s++ {
		g.meter.Check()
		values := g.state(s)
		state := oca.State{Values: g.model.Values(variables, values)}
		if state.Name = a.name(state.Values, values); g.hasMonitors || g.model.Segment != nil {
			state.Repeats = s - int(g.number(g.principal(values)))
		}
		a.States = append(a.States, state)
	}
}

// name names a state by the values that are shown, and then by those of its hidden variables that are not 0.
func (a *Automaton) name(shown []string, values []int64) string {
	m := a.graph.model
	parts := make([]string, len(shown))
	for i, value := range shown {
		parts[i] = a.Variables[i] + "=" + value
	}
	for i, v := range m.Finite {
		if values[i] != 0 && isMonitor(v) {
			parts = append(parts, fmt.Sprintf("history %d=TRUE", i-slices.IndexFunc(m.Finite, isMonitor)+1))
		} else if values[i] != 0 && v == m.Segment {
			parts = append(parts, a.Counter+"="+segmentText(m.Segments[values[i]]))
		}
	}
	return cmp.Or(strings.Join(parts, ", "), onlyState)
}

func isMonitor(v *ts.Variable) bool { return v.Role == ts.Monitor }

// segmentText writes the integer in terms of the counter.
func segmentText(s oca.Segment) string {
	if s.Downward {
		return s.Origin.String() + "-c"
	}
	return s.Origin.String() + "+c"
}

// AddInit makes s initial with some values of the integer.
func (a *Automaton) AddInit(s int, values sets.Set) {
	switch least := values.Next(0); {
	case values.IsEmpty():
	case values.Next(least+1) == sets.Infinity:
		a.Inits = append(a.Inits, oca.Init{State: s, Value: big.NewInt(least)})
	default:
		a.Inits = append(a.Inits, oca.Init{State: s, Guard: a.guard(values)})
	}
}

// addTransition writes a step out of the state from, and returns its index.
func (a *Automaton) addTransition(from int, s step) int {
	t := a.transition(s.Move)
	t.From, t.To, t.Inputs = from, int(s.to), a.graph.inputs[s.inputs].text
	a.Transitions, a.inputs = append(a.Transitions, t), append(a.inputs, s.inputs)
	return len(a.Transitions) - 1
}

func (a *Automaton) transition(move search.Move) oca.Transition {
	t := oca.Transition{Update: move.Update, Reset: move.Reset}
	if !move.Guard.IsAll() {
		t.Guard = a.guard(move.Guard)
	}
	return t
}

func (a *Automaton) guard(values sets.Set) *formula.Formula {
	a.graph.meter.Check()
	key := values.Key()
	if a.guards[key] == nil {
		a.guards[key] = guard.FormulaWithin(a.graph.meter, values)
	}
	return a.guards[key]
}
