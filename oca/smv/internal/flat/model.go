// Package flat turns the modules of an SMV model into one list of variables, with typed expressions over them.
//
// Names are resolved, definitions and parameters are put in their places, and every operator is rewritten to one
// of a few. Words become their bits, and processes become an input that chooses one for each step. The initial
// condition is written as a relation that reads only the next state, so the code for steps serves for it too.
package flat

import (
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/smv/syntax"
	"ocasmt/oca"
)

// Model is a flattened model.
//
// Expressions read finite variables from slots. With n Variables, the first n slots are the current state,
// the next n are the next state, and the Inputs follow.
type Model struct {
	Variables, Inputs []*Variable
	// Integers has the variables of type integer, and Counter is the first, or nil. Package integers rewrites
	// the model so that there is at most one, and no Huge. The searches and the circuits take no other.
	Integers []*Variable
	Counter  *Variable
	HasHuge  bool
	// Assumptions has the messages of the faults that the rewriting has added, to check what it took for granted.
	Assumptions []string
	// Segment, if it is not nil, is the last of Variables, which the text does not declare. It is an index
	// into Segments, which say what the counter stands for. Without Segments, it is the integer itself.
	Segment  *Variable
	Segments []oca.Segment
	// Initial says what the next state is if it is an initial one, and Step how it follows from the current one.
	Initial, Step Relation
	// Starts, if there are any, are where the specs are checked, in place of the initial states.
	Starts []Start
	// Idle is the step of a dead end that stutters: the inputs are free, and only the history bits change.
	Idle     Relation
	Specs    []Spec
	Fairness []Fairness
	// Notes has what the user should know of how the text was read.
	Notes []string
	// Expressions counts the model's expressions.
	Expressions int
	// Main is the name of the main module in the text.
	Main syntax.Pos

	symbols []string
	// flattener has the names, for AddStart.
	flattener *flattener
}

// Variable is a variable, or an element of an array of them.
type Variable struct {
	Name string
	Pos  syntax.Pos
	Type Type
	// Slot holds its current value. For an integer, it is the index in Integers.
	Slot int
	// It has the values from Low to High, or only those in Values, which is sorted, if that is not nil.
	Low, High int64
	Values    []int64
	// A word is not itself among the variables of a model. Its Bits are, least significant first,
	// and each of them has the Word and its own number in Bit.
	Word *Variable
	Bit  int
	Bits []*Variable
	// IsHistory marks a Boolean that the text does not declare. It says whether some condition held
	// during the last step, and no step depends on it.
	IsHistory bool

	isInput, isFrozen, isSigned, isInteger, isSegment bool
	// written has its assignments.
	written []written
}

// Clamp returns the least and the greatest value of v in [low, high]. If there is none, the first is the greater.
func (v *Variable) Clamp(low, high int64) (int64, int64) {
	low, high = max(low, v.Low), min(high, v.High)
	if v.Values == nil || low > high {
		return low, high
	}
	i, _ := slices.BinarySearch(v.Values, low)
	j, _ := slices.BinarySearch(v.Values, high+1)
	return v.Values[i], v.Values[j-1]
}

// Count returns how many values v has from low to high, which must be two of them.
func (v *Variable) Count(low, high int64) int64 {
	if v.Values == nil {
		return high - low + 1
	}
	i, _ := slices.BinarySearch(v.Values, low)
	j, _ := slices.BinarySearch(v.Values, high)
	return int64(j - i + 1)
}

// Relation is a conjunction of assignments to the finite variables of the next state, and of constraints.
type Relation struct {
	// Assignments come after those whose variables they read.
	Assignments []Assignment
	Constraints []Constraint
	// AssignsCounter says that the first constraint was written as an assignment to the integer.
	AssignsCounter bool
}

// Assignment gives a variable one of the values of an expression, which may be a set.
type Assignment struct {
	Variable *Variable
	Value    *Expr
	Pos      syntax.Pos
}

// Constraint is a condition, with the place of the section that has it.
type Constraint struct {
	Condition *Expr
	Pos       syntax.Pos
	// Assigned is set if the condition was written as this assignment to an integer.
	Assigned *Assignment
}

// Spec is a named formula. Its leaves are Alias nodes that have no Left yet: Atoms says what they stand for.
// One that is not checked has no atoms, and the operator formula.Unchecked.
type Spec struct {
	Name    string
	Formula *formula.Formula
	Atoms   []Atom
	Logic   oca.Logic
}

// Fairness says that a fair path has Often infinitely often, provided that it has If, where that is not nil,
// infinitely often. Both are conditions on the current state.
type Fairness struct {
	Often Atom
	If    *Atom
}

// Atom is a maximal part of a spec without temporal operators.
type Atom struct {
	Alias     *formula.Formula
	Origin    Origin
	Condition *Expr
	// Violation is set if the condition is on steps, not states, and is then its negation.
	Violation *Expr
}

// Origin is an atom's text and the instance that it is read in. Atoms with the same origin mean the same.
type Origin struct{ instance, text string }
