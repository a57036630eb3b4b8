// Package circuit compiles a flattened SMV model to binary decision diagrams.
//
// Each variable is the binary code of its value's index, and arithmetic is done on vectors of bits. Each assignment
// and constraint becomes one part of the transition relation. The meaning, faults included, is that of package search.
package circuit

import (
	"cmp"
	"slices"

	"ocasmt/internal/analysis/kripke"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/smv/syntax"
	"ocasmt/oca/smv/internal/flat"
)

// Circuit is a compiled model. A configuration is a valuation of the Current variables.
type Circuit struct {
	// Machine has the steps that meet every assignment and constraint without a fault, and keep the counter within
	// its digits. Its States are the configurations in which every code stands for a value. A dead end has no step.
	*kripke.Machine
	// Initial has the initial configurations.
	Initial bdd.Node
	// Digits write the counter, the least significant first, and NextDigits are their Next copies.
	Digits, NextDigits []bdd.Var

	*encoding
	step   *relation
	faults *faults
	atoms  map[*flat.Expr]bdd.Node
}

// Compile compiles m, whose counter, if it has one, gets so many binary digits. They must be enough for
// 16 times any of its constants. It stops the computation if there is no initial state, or one has a fault.
func Compile(meter *budget.Meter, m *flat.Model, digits int) *Circuit {
	e := encode(meter, m, digits)
	c := &Circuit{encoding: e, atoms: map[*flat.Expr]bdd.Node{}}
	if e.counter != nil {
		c.Digits, c.NextDigits = e.counter.now, e.counter.next
	}
	c.start()
	c.step = e.relation(&m.Step)
	c.Machine = kripke.New(e.vars, e.valid(), c.step.exact()).Split(e.choices(), e.positions())
	c.faults = c.findFaults()
	c.compileAtoms()
	return c
}

// start finds the initial configurations.
func (c *Circuit) start() {
	var refuted syntax.Pos
	if c.Initial, refuted = c.Configurations(&c.model.Initial); c.Initial == bdd.False {
		cmp.Or(refuted, c.model.Main).Stopf("there is no initial state: no values satisfy this together with the other initial conditions")
	}
}

// Configurations returns those that one of the model's Initials allows and, if there are none, a constraint to blame.
// It stops the computation if one has a fault.
func (c *Circuit) Configurations(source *flat.Relation) (found bdd.Node, refuted syntax.Pos) {
	r := c.relation(source)
	if problem, ok := r.initialFault(); ok {
		problem.Pos.Stopf("%s%s", problem.Message, flat.InInitialState)
	}
	if found, refuted = r.conjunction(); c.counter != nil {
		found = found.Cofactor(c.below().Not())
	}
	return found.Rename(c.vars.Manager.NewRenaming(c.vars.Next, c.vars.Current)), refuted
}

// Atom returns the States of m, a machine that derives from the circuit's, in which an atom of the model holds.
// One on steps holds where no step of m violates it.
func (c *Circuit) Atom(atom flat.Atom, m *kripke.Machine) bdd.Node {
	if atom.Violation == nil {
		return c.atoms[atom.Condition].And(m.States)
	}
	return m.States.Minus(m.Constrained(c.Violations(atom)).Enabled(m.States))
}

// Violations returns the condition on steps that says that they violate an atom of the model that is on steps.
func (c *Circuit) Violations(atom flat.Atom) bdd.Node { return c.natural(c.atoms[atom.Violation]) }

// compileAtoms evaluates the atoms of the specs and of the fairness constraints.
func (c *Circuit) compileAtoms() {
	ev := c.evaluator()
	for _, atom := range atoms(c.model) {
		e := cmp.Or(atom.Violation, atom.Condition)
		r := c.rule(ev.boolean(e), e.Pos, e)
		c.atoms[e] = r.holds
		c.faults.add(r, atom.Violation != nil)
	}
}

// Stuttering returns m, a machine that derives from the circuit's, with a step from each configuration of dead to itself.
func (c *Circuit) Stuttering(m *kripke.Machine, dead bdd.Node) *kripke.Machine {
	if dead == bdd.False {
		return m
	}
	return m.Extended(append(c.relation(&c.model.Idle).exact(), dead)...)
}

// Obstacle returns a constraint that helps to leave a dead end without a step.
func (c *Circuit) Obstacle(configuration []bool) syntax.Pos {
	state, r := c.State(configuration), *c.step
	r.rules = slices.Clone(r.rules)
	for i := range r.rules {
		r.rules[i].holds = r.rules[i].holds.Cofactor(state)
	}
	_, refuted := r.conjunction()
	return cmp.Or(refuted, c.model.Main)
}
