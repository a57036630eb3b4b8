// Package ts is the transition system that stands between an SMV model's text and every engine.
//
// A System has the user's own variables, and Terms over them: Booleans, enumerations, numbers and whole words.
// What a term means is defined once, by the Evaluator. Every pass and every engine is tested against it,
// and it replays every run that is shown. Nothing here changes once it is built, so systems share their parts freely.
package ts

import (
	"fmt"
	"math/big"
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
)

// Pos is a place in the model's text.
type Pos = syntax.Pos

// System is a transition system with its specs.
type System struct {
	// Variables make up the state. Inputs have a value only during a step.
	Variables, Inputs []*Variable

	// Each relation says which states may be entered, so it speaks of that state as the next one.
	// An initial state satisfies Init and Always, which read nothing but the next state. A step satisfies Step and Always.
	// No assignment depends on itself, in either pair.
	Init, Always, Step Relation
	// Idle is the step that a dead end takes to itself where dead ends stutter. It is empty until a pass spells it out.
	Idle Relation
	// Starts, if there are any, are where the specs are checked, in place of the initial states.
	Starts []Start

	Fairness []Fairness
	Specs    []Spec
	Defines  []*Define

	// Segments, once a pass has set them, say which value of the only integer the counter stands for.
	// If there are several, the variable with the role Segment is an index into them.
	Segments []oca.Segment
	// Assumed has the kinds of fault that stand for what a pass has taken for granted. Where a configuration has one,
	// though none that can be reached does, the verdicts are right but the sets may not be.
	Assumed []FaultKind
	// Stale has the variables that a cone keeps only for their initial values. They never change, whatever the model says.
	Stale map[*Variable]bool
	// Symbols has the names of the symbolic constants, from FirstSymbol on.
	Symbols []string
	// Notes has what the user should know of how the text was read.
	Notes []string
	// Main is the name of the main module in the text. Errors that have no other place point there.
	Main Pos
}

// Relation is a conjunction of assignments and constraints. A variable that it does not assign may have any value of its type.
type Relation struct {
	Assignments []Assignment
	Constraints []Constraint
}

// Assignment gives a variable, in the next state, one of the values of a term, which may be a set.
// It is a fault if any of them is outside the variable's type.
type Assignment struct {
	Variable *Variable
	Value    *Term
	Pos      Pos
}

// Constraint is a condition, with the place of the section that has it.
type Constraint struct {
	Condition *Term
	Pos       Pos
	// Assigned is set if a pass has made the condition from this assignment to an integer. A later one may clear its Value.
	Assigned *Assignment
}

// Start is a set of states that the user asks to start from: those that satisfy the Relation, which is written as Init is,
// and in which the Kept variables are as in some initial state or, if Reachable is set, in some reachable one.
type Start struct {
	Relation
	// Text is how it was asked for.
	Text      string
	Reachable bool
	// Kept has the finite variables whose values do not follow from the rest of the state.
	Kept map[*Variable]bool
	// Named has the integers that the Relation or Always gives a value. The others have their initial values.
	Named []*Variable
	// Far, if it is not nil, is the value of the only integer. It is above limits.Constant, so the Relation has only its sign.
	Far *big.Int
}

// NoReachableState says that a Reachable start is empty.
const NoReachableState = "no reachable state has these values"

// Refuse stops the computation with an error about the start.
func (s Start) Refuse(message string) {
	budget.Stop(&Reached{Fault: &Fault{Message: message, Kind: NoStart}, Located: &source.Error{File: "--at " + s.Text, Message: message}})
}

// RefuseEmpty stops the computation because the start has no state.
func (s Start) RefuseEmpty() {
	if s.Reachable {
		s.Refuse(NoReachableState)
	}
	s.Refuse("no value satisfies this")
}

// Spec is a named formula whose leaves are its Atoms. One that is not checked has none, and the operator formula.Unchecked.
//
// An invariant is AG p, or AG (p -> q), of atoms. It ignores fairness, and holds on paths that end too.
type Spec struct {
	Name    string
	Logic   oca.Logic
	Formula *formula.Formula
	Atoms   []Atom
	Pos     Pos
	// Reads has the definitions that its text names.
	Reads []*Define
	// Source is the spec as it was parsed, if it was, and Instance names the one in which it is read. That of main is "".
	// A PSLSPEC that is checked has the Logic and the Formula that mean the same.
	Source   *syntax.Spec
	Instance string
	// Turn is the place of the instance that has it, where each comes after those inside it.
	Turn int
	// Problem says why it is not checked, if the reason lies in its text.
	Problem string
	// Split is the spec with all its connectives, if that is known. No pass rewrites it.
	Split *Split
	// Parts has those atoms of Split that an automaton should know too, beside the spec's own. They are conditions on states.
	Parts []Atom
}

// Split is a spec whose atoms are taken apart at their connectives.
type Split struct {
	Formula *formula.Formula
	Atoms   []Atom
	// Texts has the parts of Formula as they were written.
	Texts map[*formula.Formula]fmt.Stringer
}

// Atom is a largest part of a formula without temporal operators. In an invariant, in LTL and in a fairness constraint,
// it may read inputs and the next state, and then speaks of the step that leaves the current state.
type Atom struct {
	// Alias is the leaf that stands for it, and has its text. It has no Left.
	Alias     *formula.Formula
	Condition *Term
}

// Fairness says that a fair path has Often infinitely often, provided that it has If, where that is not nil, infinitely often.
type Fairness struct {
	Often Atom
	If    *Atom
	Pos   Pos
}

// Atoms returns Often and then If, if there is one.
func (f Fairness) Atoms() []Atom {
	if f.If == nil {
		return []Atom{f.Often}
	}
	return []Atom{f.Often, *f.If}
}

// Define is a DEFINE that stands for one value. Terms that use it share its Value.
type Define struct {
	Name  string
	Value *Term
	// Reads has the definitions that its text names.
	Reads []*Define
}

// Integers returns the state variables that have no bound.
func (s *System) Integers() []*Variable {
	return slices.DeleteFunc(slices.Clone(s.Variables), func(v *Variable) bool { return !v.Unbounded })
}

// Finite returns the state variables that are not Integers.
func (s *System) Finite() []*Variable {
	return slices.DeleteFunc(slices.Clone(s.Variables), func(v *Variable) bool { return v.Unbounded })
}

// IsStale reports whether v is Stale, or stands for a variable that is.
func (s *System) IsStale(v *Variable) bool {
	if s.Stale[v] || len(s.Stale) == 0 || v.Meaning == nil {
		return s.Stale[v]
	}
	return slices.ContainsFunc(v.Meaning.Reads(0), func(read *Term) bool { return s.IsStale(read.Variable) })
}

// AssignsInteger reports whether the first constraint of r was written as an assignment to an integer.
func (r *Relation) AssignsInteger() bool {
	return len(r.Constraints) > 0 && r.Constraints[0].Assigned != nil
}

// Initials returns Init and the relations of the Starts.
func (s *System) Initials() []*Relation {
	relations := []*Relation{&s.Init}
	for i := range s.Starts {
		relations = append(relations, &s.Starts[i].Relation)
	}
	return relations
}

// Relations returns the Initials, Always, Step and Idle.
func (s *System) Relations() []*Relation { return append(s.Initials(), &s.Always, &s.Step, &s.Idle) }

// Atoms returns those of the specs and of the fairness constraints, and the Parts that read an integer.
func (s *System) Atoms() (all []Atom) {
	for _, spec := range s.Specs {
		all = append(all, spec.Atoms...)
		for _, part := range spec.Parts {
			if part.Condition.Uses&UsesInteger != 0 {
				all = append(all, part)
			}
		}
	}
	for _, f := range s.Fairness {
		all = append(all, f.Atoms()...)
	}
	return all
}

// Terms returns the assigned values and the conditions of r.
func (r *Relation) Terms() (all []*Term) {
	for _, a := range r.Assignments {
		all = append(all, a.Value)
	}
	for _, c := range r.Constraints {
		all = append(all, c.Condition)
	}
	return all
}

// Terms returns those of the relations and of the atoms.
func (s *System) Terms() (all []*Term) {
	for _, r := range s.Relations() {
		all = append(all, r.Terms()...)
	}
	for _, atom := range s.Atoms() {
		all = append(all, atom.Condition)
	}
	return all
}

// Condition returns that of the atom whose leaf is alias, or nil.
func (s Spec) Condition(alias *formula.Formula) *Term {
	for _, atom := range s.Atoms {
		if atom.Alias == alias {
			return atom.Condition
		}
	}
	return nil
}
