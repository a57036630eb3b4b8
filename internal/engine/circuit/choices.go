package circuit

import "ocasmt/internal/math/bdd"

// This file tells package kripke how the steps of an asynchronous model might be split.

// choices returns, for each input or free variable with few values, the conditions that it has each of them.
// Such a variable may say which part of an asynchronous system moves.
func (e *encoding) choices() (choices [][]bdd.Node) {
	const mostChoices, mostValues = 8, 256
	n := len(e.model.Finite)
	assigned := make([]bool, len(e.fields))
	for _, a := range e.model.Step.Assignments {
		assigned[e.model.Slot(a.Variable, 0)] = true
	}
	for i := range e.fields {
		// The inputs go first.
		i = (i + n) % len(e.fields)
		f, slot := e.fields[i], i
		count := f.Count(f.Low, f.High)
		if assigned[i] || count < 3 || count > mostValues || len(choices) == mostChoices {
			continue
		}
		if f.IsInput {
			slot += n
		}
		var choice []bdd.Node
		for index := range count {
			choice = append(choice, e.Is(slot, f.value(index)))
		}
		choices = append(choices, choice)
	}
	return choices
}

// positions returns, for each variable, the indexes of its bits among the Current variables.
func (e *encoding) positions() [][]int {
	positions := make([][]int, len(e.model.Finite))
	for slot := range positions {
		for _, v := range e.fields[slot].now {
			positions[slot] = append(positions[slot], e.places[v])
		}
	}
	return positions
}
