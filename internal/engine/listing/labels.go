package listing

import (
	"slices"
	"strconv"

	"ocasmt/formula"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
	"ocasmt/oca"
)

// This file writes the atoms of the specs and of the fairness constraints as formulas over labels.
// The states in which an atom holds for the same values of the integer share a label.

// labeller is an atom with its labels. They mark where it holds or, if it is a condition on steps, where some step breaks it.
type labeller struct {
	condition *ts.Term
	// violation is the negation of a condition on steps, and else nil.
	violation *ts.Term
	prefix    string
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
func (a *Automaton) addSpecs() {
	m := a.graph.model
	b, known := ts.NewBuilder(a.graph.meter, m.Main), map[*ts.Term]*labeller{}
	a.Conditions = map[*formula.Formula]*ts.Term{}
	// leaf returns an Alias of the model's own for an atom, since its Left is yet to be set.
	leaf := func(atom ts.Atom) *formula.Formula {
		l := known[atom.Condition]
		if l == nil {
			l = &labeller{condition: atom.Condition, prefix: "p" + strconv.Itoa(len(known)+1), names: map[string]string{}}
			if atom.Condition.IsOnSteps() {
				l.violation = b.Not(atom.Condition)
			}
			known[atom.Condition], a.labellers = l, append(a.labellers, l)
		}
		alias := new(*atom.Alias)
		l.aliases, a.Conditions[alias] = append(l.aliases, alias), atom.Condition
		return alias
	}
	for _, spec := range m.Specs {
		written, leaves := oca.Spec{Name: spec.Name, Logic: spec.Logic}, map[*formula.Formula]*formula.Formula{}
		for _, atom := range spec.Atoms {
			if leaves[atom.Alias] = leaf(atom); atom.Condition.IsOnSteps() {
				written.Offending = &known[atom.Condition].offending
			}
		}
		written.Formula = ts.Substituted(spec.Formula, func(alias *formula.Formula) *formula.Formula { return leaves[alias] })
		a.Specs = append(a.Specs, written)
	}
	for _, f := range m.Fairness {
		constraint := oca.Fairness{Often: leaf(f.Often)}
		if constraint.Line = f.Pos.Errorf("").Line; f.If != nil {
			constraint.If = leaf(*f.If)
		}
		a.Fairness = append(a.Fairness, constraint)
	}
	own := len(a.labellers)
	a.Parts = map[*formula.Formula]*formula.Formula{}
	for _, spec := range m.Specs {
		for _, part := range spec.Parts {
			a.Parts[part.Alias] = leaf(part)
		}
	}
	a.onlyParts = len(a.labellers) - own
}

// define sets the meaning of the atom, given a formula for what its labels mark.
func (l *labeller) define(marked *formula.Formula) {
	if l.violation != nil {
		marked = &formula.Formula{Op: formula.Not, Left: marked}
	}
	for _, alias := range l.aliases {
		alias.Left = marked
	}
}

// holds returns the values of the integer at which a condition on states holds in s.
func (a *Automaton) holds(l *labeller, s int) sets.Set {
	g := a.graph
	values, faults := g.search.Values(l.condition, g.state(s))
	g.addFaults(s, faults)
	return values
}

// broken returns the values of the integer at which a step out of s breaks a condition on steps, and keeps a step for each.
func (a *Automaton) broken(l *labeller, s int) (values sets.Set) {
	g := a.graph
	sound := g.faulty(s).Complement()
	if g.covered != nil {
		sound = sound.Intersect(g.covered[s])
	}
	steps := g.stepsAt(s, sound, l.violation)
	edges := len(steps)
	for i, step := range append(steps, g.idleSteps(s, l.violation)...) {
		if !step.Guard.SubsetOf(values) && (i < edges || g.hasMonitors) {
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
func (a *Automaton) label(l *labeller, s int, values sets.Set) {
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
	if labels := &a.States[s].Labels; l.violation == nil || !slices.Contains(*labels, name) {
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
