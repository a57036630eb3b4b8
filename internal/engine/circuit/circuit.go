// Package circuit compiles a system to binary decision diagrams, for one that is too large to list.
//
// Each variable is the binary code of its value's index, and arithmetic is done on vectors of bits. Each assignment
// and constraint becomes one part of the transition relation. The Model that results is checked by package symbolic.
// Wide variables that are copied, added or compared to each other have their bits interleaved.
package circuit

import (
	"cmp"
	"slices"

	"ocasmt/internal/analysis/kripke"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/ts"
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
	atoms  map[*ts.Term]bdd.Node
}

// compileCircuit compiles m, whose counter, if it has one, gets so many binary digits. They must be enough for
// 16 times any of its constants. It stops the computation if there is no initial state, or one has a fault.
func compileCircuit(meter *budget.Meter, m *ts.Slots, digits int) *Circuit {
	e := encode(meter, m, digits)
	c := &Circuit{encoding: e, atoms: map[*ts.Term]bdd.Node{}}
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
	var refuted ts.Pos
	if c.Initial, refuted = c.Configurations(&c.model.Init); c.Initial == bdd.False {
		ts.NoInitialState(cmp.Or(refuted, c.model.Main)).Stop()
	}
}

// Configurations returns those that one of the model's Initials allows and, if there are none, a constraint to blame.
// It stops the computation if one has a fault.
func (c *Circuit) Configurations(source *ts.Relation) (found bdd.Node, refuted ts.Pos) {
	r := c.relation(source)
	if fault := r.initialFault(); fault != nil {
		fault.StopInitially()
	}
	if found, refuted = r.conjunction(); c.counter != nil {
		found = found.Cofactor(c.below().Not())
	}
	return found.Rename(c.vars.Manager.NewRenaming(c.vars.Next, c.vars.Current)), refuted
}

// Atom returns the States of m, a machine that derives from the circuit's, in which the condition of an atom holds.
// One on steps holds where no step of m violates it.
func (c *Circuit) Atom(condition *ts.Term, m *kripke.Machine) bdd.Node {
	if !condition.IsOnSteps() {
		return c.atom(c.evaluator(), condition).And(m.States)
	}
	return m.States.Minus(m.Constrained(c.Violations(condition)).Enabled(m.States))
}

// Violations returns the steps that violate a condition on steps.
func (c *Circuit) Violations(condition *ts.Term) bdd.Node {
	return c.natural(c.atom(c.evaluator(), condition).Not())
}

// atom returns where a condition of an atom holds. Where it is a fault, the result means nothing.
func (c *Circuit) atom(ev *evaluator, condition *ts.Term) bdd.Node {
	holds, ok := c.atoms[condition]
	if !ok {
		r := c.rule(ev.boolean(condition), ts.Constraint{Condition: condition, Pos: condition.Pos})
		holds, c.atoms[condition] = r.holds, r.holds
		c.faults.add(r, condition.IsOnSteps())
	}
	return holds
}

// compileAtoms evaluates the atoms that may be faults. The others share their work as far as that is cheap,
// and else wait until their spec is checked, so that a hard one holds up no other spec.
func (c *Circuit) compileAtoms() {
	const cheap = 1 << 20
	ev := c.evaluator()
	for _, atom := range c.model.Atoms() {
		if atom.Condition.IsPartial() {
			c.atom(ev, atom.Condition)
		}
	}
	c.Manager.Try(cheap, func() {
		for _, atom := range c.model.Atoms() {
			c.atom(ev, atom.Condition)
		}
	})
}

// Stuttering returns m, a machine that derives from the circuit's, with a step from each configuration of dead to itself.
func (c *Circuit) Stuttering(m *kripke.Machine, dead bdd.Node) *kripke.Machine {
	if dead == bdd.False {
		return m
	}
	return m.Extended(append(c.relation(&c.model.Idle).exact(), dead)...)
}

// Obstacle returns a constraint that helps to leave a dead end without a step.
func (c *Circuit) Obstacle(configuration []bool) ts.Pos {
	state, r := c.State(configuration), *c.step
	r.rules = slices.Clone(r.rules)
	for i := range r.rules {
		r.rules[i].holds = r.rules[i].holds.Cofactor(state)
	}
	_, refuted := r.conjunction()
	return cmp.Or(refuted, c.model.Main)
}
