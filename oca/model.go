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
	// Fairness has the constraints that a path must meet to count.
	Fairness []Fairness
	// Notes has whatever the reader found that bears on how to read the verdicts.
	Notes []string

	// DefaultInit says that the source gave no initial configuration, so the first state starts at 0.
	DefaultInit bool
	// Variables names the finite variables of a model that was read from SMV.
	Variables []string
	// Counter is what the source calls the counter: "c" in a .oca file, and "" in an SMV model without one.
	Counter string
	// Segments is set if the integer of an SMV model is not the counter itself, as when it may be negative. Each valuation
	// of Variables then has one state for each segment, in a row. Value and Integers give the integer's own values.
	Segments []Segment
	// Partial says that only the steps that can be reached from Inits were read from SMV, since there were too many.
	// Verdicts are exact, but sets say nothing about the configurations that cannot be reached.
	Partial bool
	// Reduced says that transitions of an SMV model were left out because Specs cannot tell them from those that were kept.
	// Verdicts and sets are exact for Specs, and for no other formula. In a Symbolic model, the sets are so only in initial states.
	Reduced bool
	// Symbolic is set for an SMV model whose states are not all listed. States then begins with initial states,
	// and it and Transitions grow by what evidence needs. Only package solver can check such a model.
	Symbolic Symbolic
}

// Symbolic is a model whose control states are held as binary decision diagrams. Package smv makes it.
type Symbolic interface {
	// InitialOmitted says why Model.States lacks some of the initial states, or is "" if it has them all.
	InitialOmitted() string
}

// IsExcerpt reports whether States and Transitions have only what results and evidence have needed so far.
func (m *Model) IsExcerpt() bool { return m.Symbolic != nil }

// InitialOmitted says why States lacks some of the initial states, or is "" if it has them all.
func (m *Model) InitialOmitted() string {
	if m.Symbolic == nil {
		return ""
	}
	return m.Symbolic.InitialOmitted()
}

// Fairness is a constraint on paths. A path meets it if Often holds infinitely often or, where
// If is not nil, if that holds only finitely often. Neither has a temporal operator.
type Fairness struct {
	Often, If *formula.Formula
	// Line is the constraint's line in the source.
	Line int
}

// String returns the constraint as it stands after the keyword of a fair line.
func (f Fairness) String() string {
	if f.If == nil {
		return f.Often.String()
	}
	return f.Often.String() + " if " + f.If.String()
}

// State is a control state.
type State struct {
	Name   string
	Labels []string
	// Values has the value of each of the model's Variables.
	Values []string
	// Repeats, if it is not 0, says that the state so many places before this one has the same Values. The two differ
	// in the segment of the integer, or in what they record of the last step for a fairness constraint or for LTL.
	Repeats int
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
	// Inputs has the IVARs and the process of a step that was read from SMV, written as the name of a state is.
	Inputs string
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
	// Logic says how Formula is read. The zero value is CTL.
	Logic Logic
	// Offending is set for an invariant of SMV that reads next() or an input. It lists transitions that break it: where the
	// invariant's condition is false, one of them is enabled, or else the configuration is a dead end that steps to itself.
	Offending *[]int
}

// Logic is the kind of a spec. One that is not checked has the keyword of SMV in lower case,
// such as "pslspec", and a formula whose operator is formula.Unchecked.
type Logic string

// The logics that are checked.
const (
	// CTL includes the synchronization operators.
	CTL Logic = "ctl"
	// LTL holds where all fair paths satisfy the formula.
	LTL Logic = "ltl"
	// Invariant is a formula AG p that ignores fairness, and holds on paths that end too.
	Invariant Logic = "invariant"
	// Compute asks for a number of steps. The operator of its formula is formula.Min or formula.Max.
	Compute Logic = "compute"
)
