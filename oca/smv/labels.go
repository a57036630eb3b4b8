package smv

import (
	"slices"
	"strconv"

	"ocasmt/formula"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/oca/smv/internal/flat"
)

// This file writes the atoms of the specs and of the fairness constraints as formulas over labels.
// The states in which an atom holds for the same values of the integer share a label.

// labeller is an atom with its labels. They mark where it holds or, if it is a condition on steps, where some step breaks it.
type labeller struct {
	atom   flat.Atom
	prefix string
	// aliases are the atom's occurrences.
	aliases []*formula.Formula
	// names has the label for the key of each set of values, and terms has "label & values" for each.
	names map[string]string
	terms []*formula.Formula
	// violations has the steps of a listing that break the atom, and offending the transitions that they become.
	violations []violation
	offending  []int
}

type violation struct {
	from int
	step
}

// addSpecs gives the model its specs and its fairness constraints, and each different atom of theirs a labeller.
func (a *automaton) addSpecs() {
	known := map[flat.Origin]*labeller{}
	add := func(atom flat.Atom) *labeller {
		l := known[atom.Origin]
		if l == nil {
			l = &labeller{atom: atom, prefix: "p" + strconv.Itoa(len(known)+1), names: map[string]string{}}
			known[atom.Origin], a.labellers = l, append(a.labellers, l)
		}
		l.aliases = append(l.aliases, atom.Alias)
		return l
	}
	for _, spec := range a.graph.model.Specs {
		written := oca.Spec{Name: spec.Name, Formula: spec.Formula, Logic: spec.Logic}
		for _, atom := range spec.Atoms {
			if l := add(atom); atom.Violation != nil {
				written.Offending = &l.offending
			}
		}
		a.Specs = append(a.Specs, written)
	}
	for _, f := range a.graph.model.Fairness {
		add(f.Often)
		constraint := oca.Fairness{Often: f.Often.Alias}
		if pos := f.Often.Condition.Pos; pos.File != nil {
			constraint.Line, _ = pos.File.Position(pos.Offset)
		}
		if f.If != nil {
			add(*f.If)
			constraint.If = f.If.Alias
		}
		a.Fairness = append(a.Fairness, constraint)
	}
}

// define sets the meaning of the atom, given a formula for what its labels mark.
func (l *labeller) define(marked *formula.Formula) {
	if l.atom.Violation != nil {
		marked = &formula.Formula{Op: formula.Not, Left: marked}
	}
	for _, alias := range l.aliases {
		alias.Left = marked
	}
}

// holds returns the values of the integer at which a condition on states holds in s.
func (a *automaton) holds(l *labeller, s int) sets.Set {
	g := a.graph
	values, faults := g.search.Values(l.atom.Condition, g.state(s))
	g.addFaults(s, faults)
	return values
}

// broken returns the values of the integer at which a step out of s breaks a condition on steps, and keeps a step for each.
func (a *automaton) broken(l *labeller, s int) (values sets.Set) {
	g := a.graph
	sound := g.faulty(s).Complement()
	if g.covered != nil {
		sound = sound.Intersect(g.covered[s])
	}
	steps := g.stepsAt(s, sound, l.atom.Violation)
	edges := len(steps)
	for i, step := range append(steps, g.idleSteps(s, l.atom.Violation)...) {
		if !step.Guard.SubsetOf(values) && (i < edges || g.hasHistory) {
			l.violations = append(l.violations, violation{s, step})
		}
		values = values.Union(step.Guard)
	}
	return values
}

// offend records that a transition breaks the atom.
func (l *labeller) offend(transition int) {
	l.offending = append(l.offending, transition)
}

// label marks some values of the integer in s.
func (a *automaton) label(l *labeller, s int, values sets.Set) {
	if values.IsEmpty() {
		return
	}
	key := values.Key()
	name, ok := l.names[key]
	if !ok {
		if name = l.prefix; len(l.terms) > 0 {
			name += "_" + strconv.Itoa(len(l.terms)+1)
		}
		term := &formula.Formula{Op: formula.Name, Name: name}
		if !values.IsAll() {
			term = &formula.Formula{Op: formula.And, Left: term, Right: a.guard(values)}
		}
		l.names[key], l.terms = name, append(l.terms, term)
	}
	if labels := &a.States[s].Labels; l.atom.Violation == nil || !slices.Contains(*labels, name) {
		*labels = append(*labels, name)
	}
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
