package smv

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/oca/smv/internal/flat"
	"ocasmt/oca/smv/internal/search"
)

// This file writes states and steps of a graph into an oca.Model, for a listing or for an excerpt.

// onlyState names the state of a model without finite variables. Every other name has "=" in it, and no label does.
const onlyState = "main"

// automaton is a model that is being written. Its states are numbered as the graph's are.
type automaton struct {
	*oca.Model
	graph     *graph
	labellers []*labeller
	// guards shares the formulas of equal sets.
	guards map[string]*formula.Formula
}

// newAutomaton returns a model with the specs and the fairness constraints of g's, and no states.
func newAutomaton(g *graph) *automaton {
	m := &oca.Model{File: g.model.Main.File.Name, Variables: flat.Names(g.model.Variables), Segments: g.model.Segments}
	a := &automaton{Model: m, graph: g, guards: map[string]*formula.Formula{}}
	if g.model.Counter != nil {
		a.Counter = g.model.Counter.Name
	}
	a.addSpecs()
	return a
}

// addStates writes the states that the graph has found since the last call.
func (a *automaton) addStates() {
	const perValue = 24
	g, variables := a.graph, a.graph.model.Variables
	g.meter.Reserve(int64(len(g.keys)-len(a.States)), int64(len(variables))*perValue)
	for s := len(a.States); s < len(g.keys); s++ {
		g.meter.Check()
		values := g.state(s)
		state := oca.State{Values: g.model.Values(variables, values)}
		if state.Name = a.name(state.Values, values); g.hasHistory || g.model.Segment != nil {
			state.Repeats = s - int(g.number(g.principal(values)))
		}
		a.States = append(a.States, state)
	}
}

// name names a state by the values that are shown, and then by those of its hidden variables that are not 0.
func (a *automaton) name(shown []string, values []int64) string {
	m := a.graph.model
	parts := make([]string, len(shown))
	for i, value := range shown {
		parts[i] = a.Variables[i] + "=" + value
	}
	for i, v := range m.Variables {
		if values[i] != 0 && v.IsHistory {
			parts = append(parts, fmt.Sprintf("history %d=TRUE", i-slices.IndexFunc(m.Variables, isHistory)+1))
		} else if values[i] != 0 && v == m.Segment {
			parts = append(parts, a.Counter+"="+segmentText(m.Segments[values[i]]))
		}
	}
	return cmp.Or(strings.Join(parts, ", "), onlyState)
}

func isHistory(v *flat.Variable) bool { return v.IsHistory }

// segmentText writes the integer in terms of the counter.
func segmentText(s oca.Segment) string {
	if s.Downward {
		return s.Origin.String() + "-c"
	}
	return s.Origin.String() + "+c"
}

// addInit makes s initial with some values of the integer.
func (a *automaton) addInit(s int, values sets.Set) {
	switch least := values.Next(0); {
	case values.IsEmpty():
	case values.Next(least+1) == sets.Infinity:
		a.Inits = append(a.Inits, oca.Init{State: s, Value: big.NewInt(least)})
	default:
		a.Inits = append(a.Inits, oca.Init{State: s, Guard: a.guard(values)})
	}
}

// addTransition writes a step out of the state from, and returns its index.
func (a *automaton) addTransition(from int, s step) int {
	t := a.transition(s.Move)
	t.From, t.To, t.Inputs = from, int(s.to), a.graph.inputs[s.inputs]
	a.Transitions = append(a.Transitions, t)
	return len(a.Transitions) - 1
}

func (a *automaton) transition(move search.Move) oca.Transition {
	t := oca.Transition{Update: move.Update, Reset: move.Reset}
	if !move.Guard.IsAll() {
		t.Guard = a.guard(move.Guard)
	}
	return t
}

func (a *automaton) guard(values sets.Set) *formula.Formula {
	a.graph.meter.Check()
	key := values.Key()
	if a.guards[key] == nil {
		a.guards[key] = guard.Formula(values)
	}
	return a.guards[key]
}
