// Package oca holds one-counter automata: the model, its text format, and its export to other formats.
package oca

import (
	"math/big"

	"ocasmt/formula"
)

// Model is a one-counter automaton with its initial configurations and its specs.
// States are referred to by their index in States.
type Model struct {
	// File names the source in messages.
	File        string
	States      []State
	Transitions []Transition
	Inits       []Init
	Specs       []Spec

	// DefaultInit says that the source gave no initial configuration, so the first state starts at 0.
	DefaultInit bool
	// Variables names the finite variables of a model that was read from SMV.
	Variables []string
	// Counter is what the source calls the counter: "c" in a .oca file, and "" in an SMV model without one.
	Counter string
	// Partial says that only the steps that can be reached from Inits were read from SMV, since there were too many.
	// Verdicts are exact, but sets say nothing about the configurations that cannot be reached.
	Partial bool
}

// State is a control state.
type State struct {
	Name   string
	Labels []string
	// Values has the value of each of the model's Variables.
	Values []string
	// Line and Column locate the first mention of the state in the source. They are 0 if there is none.
	Line, Column int
}

// Transition takes one step. It is enabled where Guard holds and the counter stays at or above 0.
type Transition struct {
	From, To int
	// Guard is a Boolean combination of counter tests; nil holds everywhere.
	Guard *formula.Formula
	// Update is added to the counter, or replaces it if Reset is set.
	Update int64
	Reset  bool
	// Line is the transition's line in a .oca file.
	Line int
}

// Init gives initial configurations: State with the counter at Value or, if Value is nil,
// at every value that satisfies Guard.
type Init struct {
	State int
	Value *big.Int
	Guard *formula.Formula
}

// Spec is a named formula. It holds when it holds in every initial configuration.
type Spec struct {
	Name    string
	Formula *formula.Formula
}
