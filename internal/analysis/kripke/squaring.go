package kripke

import (
	"fmt"
	"iter"
	"slices"

	"ocasmt/internal/math/bdd"
)

// This file shortens deep fixpoints by iterative squaring (Burch, Clarke, McMillan, Dill and Hwang, 1992).
//
// A timer of 32 bits takes 2^32 images to explore, but the relation of 2, 4, 8, … of its steps stays small. For most
// other systems that relation is huge. So a fixpoint tries it only when it has gone deep, and with limited work.

// firstSquaring is the depth, for each relation, at which a fixpoint first tries squaring.
const firstSquaring = 1 << 10

// depth follows the progress of one fixpoint.
type depth struct {
	machine *Machine
	name    string
	// steps counts the images so far, and due is their number at which squaring is next tried.
	steps, due int
	startWork  int64
}

func (m *Machine) newDepth(name string) *depth {
	return &depth{machine: m, name: name, due: firstSquaring * len(m.relations), startWork: m.Manager.Work()}
}

// step counts an image, and tells the meter of it now and then.
func (d *depth) step() {
	meter := d.machine.Manager.Meter()
	if meter.Check(); d.steps < 64 || d.steps%64 == 0 {
		meter.Report(fmt.Sprintf("%s: step %d", d.name, d.steps))
	}
	d.steps++
}

// trySquaring calls f, if that is due, with half as much work as the fixpoint has taken. It reports whether f returned.
func (d *depth) trySquaring(f func()) bool {
	if d.steps < d.due {
		return false
	}
	manager := d.machine.Manager
	d.due *= 4
	return manager.Try((manager.Work()-d.startWork)/2, f)
}

// squares yields the relations of 1, 2, 4, … steps, each from a state in sources. With orFewer they have the shorter paths too.
func (m *Machine) squares(sources bdd.Node, orFewer bool) iter.Seq[*relation] {
	return func(yield func(*relation) bool) {
		var steps bdd.Node
		if orFewer {
			steps = m.same(m.Current, m.Next)
		}
		for _, r := range m.relations {
			parts := append(r.functions(), sources, m.same(r.pairs(true)))
			steps = steps.Or(bdd.All(parts...).Exists(m.Manager.Cube(m.Inputs)))
		}
		middle := m.middle()
		first, second := m.Manager.NewRenaming(m.Next, middle), m.Manager.NewRenaming(m.Current, middle)
		for yield(newRelation(m.Variables, []bdd.Node{steps}, nil)) {
			steps = steps.Rename(first).AndExists(steps.Rename(second), m.Manager.Cube(middle))
		}
	}
}

// middle returns a third copy of the Current variables, for the state between two steps.
func (m *Machine) middle() []bdd.Var {
	missing := slices.DeleteFunc(slices.Clone(m.Current), func(v bdd.Var) bool { _, ok := m.spare.middle[v]; return ok })
	for i, v := range m.Manager.NewCopies(missing) {
		m.spare.middle[missing[i]] = v
	}
	middle := make([]bdd.Var, len(m.Current))
	for i, v := range m.Current {
		middle[i] = m.spare.middle[v]
	}
	return middle
}

// same returns the steps in which each of current has the value of its copy in next.
func (v Variables) same(current, next []bdd.Var) bdd.Node {
	equal := make([]bdd.Node, len(current))
	for i := range equal {
		equal[i] = v.Manager.Var(current[i]).Iff(v.Manager.Var(next[i]))
	}
	return bdd.All(equal...)
}
