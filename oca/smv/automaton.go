package smv

import (
	"fmt"
	"math/big"
	"strconv"

	"ocasmt/formula"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/oca/smv/internal/flat"
	"ocasmt/oca/smv/internal/search"
)

// This file writes the explored graph as an automaton, and its specs as formulas over labels.

// onlyState names the state of a model without finite variables. Every other name has "=" in it, and no label does.
const onlyState = "main"

func (g *graph) automaton(file string, note func(string)) *oca.Model {
	m := &oca.Model{File: file, States: g.states(), Partial: g.covered != nil}
	g.addSpecs(m)
	if all := g.steps(); all > manySteps {
		if g.thin(m.States); g.steps() < all {
			note(fmt.Sprintf("%s: of its %d transitions, %d are kept; the specs cannot tell the others from these", file, all, g.steps()))
		}
	}
	m.Transitions = g.transitions()
	for _, v := range g.model.Variables {
		m.Variables = append(m.Variables, v.Name)
	}
	if g.model.Counter != nil {
		m.Counter = g.model.Counter.Name
	}
	known := guards{}
	for s, values := range g.initial {
		if least := values.Next(0); values.Next(least+1) == sets.Infinity {
			m.Inits = append(m.Inits, oca.Init{State: s, Value: big.NewInt(least)})
		} else {
			m.Inits = append(m.Inits, oca.Init{State: s, Guard: known.formula(values)})
		}
	}
	return m
}

// guards shares the formulas of equal sets.
type guards map[string]*formula.Formula

func (known guards) formula(values sets.Set) *formula.Formula {
	key := values.Key()
	if known[key] == nil {
		known[key] = guard.Formula(values)
	}
	return known[key]
}

func (g *graph) states() []oca.State {
	variables := g.model.Variables
	const perValue = 24
	g.meter.Reserve(int64(len(g.keys)), int64(len(variables))*perValue)
	states := make([]oca.State, len(g.keys))
	var name []byte
	for s := range states {
		g.meter.Check()
		values := make([]string, len(variables))
		name = name[:0]
		for i, value := range g.state(s) {
			if values[i] = g.model.Text(variables[i].Type, value); i > 0 {
				name = append(name, ", "...)
			}
			name = append(append(append(name, variables[i].Name...), '='), values[i]...)
		}
		if states[s] = (oca.State{Name: string(name), Values: values}); len(variables) == 0 {
			states[s].Name = onlyState
		}
	}
	return states
}

func (g *graph) transitions() []oca.Transition {
	known := guards{}
	templates := make([]oca.Transition, len(g.moves))
	for i, move := range g.moves {
		g.meter.Check()
		if templates[i] = (oca.Transition{Update: move.Update, Reset: move.Reset}); !move.Guard.IsAll() {
			templates[i].Guard = known.formula(move.Guard)
		}
	}
	const perTransition = 48
	count := g.steps()
	if count > limits.Steps {
		search.TooLarge(g.model, tooManySteps, limits.Steps)
	}
	g.meter.Reserve(int64(count), perTransition)
	transitions := make([]oca.Transition, 0, count)
	for s, edges := range g.edges {
		for _, e := range edges {
			t := templates[e.move]
			t.From, t.To = s, int(e.to)
			transitions = append(transitions, t)
		}
	}
	return transitions
}

// addSpecs gives m its specs, and its states the labels that they need.
func (g *graph) addSpecs(m *oca.Model) {
	// Labels are numbered by the conditions, of which equal ones share theirs.
	meanings := map[flat.Origin]*formula.Formula{}
	for _, spec := range g.model.Specs {
		for _, atom := range spec.Atoms {
			if meanings[atom.Origin] == nil {
				locate(atom.Condition.Pos, func() { meanings[atom.Origin] = g.label(m, atom, "p"+strconv.Itoa(len(meanings)+1)) })
			}
			atom.Alias.Left = meanings[atom.Origin]
		}
		m.Specs = append(m.Specs, oca.Spec{Name: spec.Name, Formula: spec.Formula})
	}
}

// label returns a formula for atom. The states in which it holds for the same values of the integer get one label.
func (g *graph) label(m *oca.Model, atom flat.Atom, prefix string) *formula.Formula {
	type class struct {
		values sets.Set
		states []int
	}
	var classes []*class
	byKey := map[string]*class{}
	for s := range m.States {
		g.meter.Check()
		values, faults := g.search.Values(atom, g.state(s))
		if len(faults) > 0 {
			g.faults[s] = append(g.faults[s], faults...)
		}
		if values.IsEmpty() {
			continue
		}
		key := values.Key()
		if byKey[key] == nil {
			byKey[key] = &class{values: values}
			classes = append(classes, byKey[key])
		}
		byKey[key].states = append(byKey[key].states, s)
	}
	terms := make([]*formula.Formula, len(classes))
	for i, c := range classes {
		if len(c.states) == len(m.States) {
			return guard.Formula(c.values)
		}
		name := prefix
		if i > 0 {
			name += "_" + strconv.Itoa(i+1)
		}
		for _, s := range c.states {
			m.States[s].Labels = append(m.States[s].Labels, name)
		}
		if terms[i] = (&formula.Formula{Op: formula.Name, Name: name}); !c.values.IsAll() {
			terms[i] = &formula.Formula{Op: formula.And, Left: terms[i], Right: guard.Formula(c.values)}
		}
	}
	return disjunction(terms)
}

// disjunction joins terms in a balanced tree, which stays shallow.
func disjunction(terms []*formula.Formula) *formula.Formula {
	switch len(terms) {
	case 0:
		return &formula.Formula{Op: formula.False}
	case 1:
		return terms[0]
	}
	return &formula.Formula{Op: formula.Or, Left: disjunction(terms[:len(terms)/2]), Right: disjunction(terms[len(terms)/2:])}
}
