// Package symbolic checks a model whose control states are held as binary decision diagrams. Its counter is unbounded.
//
// A region is ultimately periodic in the counter. It is held as one diagram over the control state and the binary
// digits of the counter, with so many digits that its threshold and many periods fit. So the diagram is exact for
// every value that the digits can write, and the rest follows by the period. Equal regions are the same diagram, and
// the Boolean operations are those of diagrams. A region whose threshold outgrows the digits stops the computation.
//
// A fixpoint cannot be iterated over all those values. It is iterated in windows around the places where the system is
// not periodic, and carried across the bands between them (until.go, fair.go). A model without a counter needs only
// the fixpoints of package kripke. The synchronization operators are in levels.go, and evidence in runs.go.
package symbolic

import (
	"slices"

	"ocasmt/internal/analysis/kripke"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/math/sets"
)

// Space is a walk.Space and a walk.Excerpt.
type Space struct {
	*kripke.Space
	// Initial has the initial configurations.
	Initial bdd.Node
	// Listing has the states that results and evidence speak of.
	Listing Listing
	// Listed decides the synchronization operators on a quotient of the model.
	Listed walk.Synchronizer

	graph *graph
}

// NewFinite returns the space of a model without a counter.
func NewFinite(space *kripke.Space, initial bdd.Node) *Space {
	return &Space{Space: space, Initial: initial, graph: newGraph(newAxis(space.Machine.Manager, nil, nil, 1), space.Machine, Shape{})}
}

// Model is a model with a counter. Its functions return regions that may be wrong within a stride of the greatest value
// that the digits can write, since the machine lacks the steps beyond it.
type Model struct {
	Machine *kripke.Machine
	Initial bdd.Node
	// Digits write the counter, the least significant first, and NextDigits are their copies for the state after a step.
	Digits, NextDigits []bdd.Var
	Shape              Shape
	// Free are variables for which a state that can be reached has all values.
	Free []bdd.Var
	// Faulty returns the configurations of a set in which the model makes an error.
	Faulty func(among bdd.Node) bdd.Node
	// Stuttering returns a machine with a step from each dead end to itself.
	Stuttering func(m *kripke.Machine, dead bdd.Node) *kripke.Machine
}

// New returns the space of the control states that can be reached with any values of the counter,
// and the configurations in it that have a fault. Those are dead ends too.
func New(m Model) (s *Space, faulty bdd.Node) {
	manager := m.Machine.Manager
	x := newAxis(manager, m.Digits, m.NextDigits, m.Shape.Period)
	free := manager.Cube(slices.Concat(x.digits, m.Free))
	states := m.Machine.ReachWidened(m.Initial, func(r bdd.Node) bdd.Node { return r.Exists(free).And(m.Machine.States) })
	g := &graph{axis: x, stride: m.Shape.Stride}
	machine := m.Machine.Within(states)
	if faulty = g.mend(m.Faulty(states)); faulty != bdd.False {
		machine = machine.Constrained(faulty.Not())
	}
	dead := g.mend(machine.DeadEnds())
	machine = m.Stuttering(machine, dead)
	g = newGraph(x, machine, m.Shape).with(machine, faulty)
	return &Space{Space: &kripke.Space{Machine: machine, Dead: dead}, Initial: m.Initial, graph: g}, faulty
}

// under returns the graph, whose operations now answer to meter.
func (s *Space) under(meter *budget.Meter) *graph {
	s.graph.manager.SetMeter(meter)
	return s.graph
}

// Mend returns the region that a condition on the machine's steps stands for: see Model.
func (s *Space) Mend(r bdd.Node) bdd.Node { return s.graph.mend(r) }

// EX is that of walk.Space.
func (s *Space) EX(meter *budget.Meter, a bdd.Node) bdd.Node {
	return s.under(meter).mend(s.Space.EX(meter, a))
}

// EU is that of walk.Space.
func (s *Space) EU(meter *budget.Meter, a, b bdd.Node) bdd.Node { return s.under(meter).eu(a, b) }

// AU is that of walk.Space.
func (s *Space) AU(meter *budget.Meter, a, b bdd.Node) bdd.Node {
	if s.graph.finite() {
		return s.Space.AU(meter, a, b)
	}
	return s.under(meter).until(a, b, true, nil)
}

// FairEG is that of walk.Space.
func (s *Space) FairEG(meter *budget.Meter, a bdd.Node, constraints []constraint) bdd.Node {
	if s.graph.finite() {
		return s.Space.FairEG(meter, a, constraints)
	}
	return s.under(meter).fairEG(a, constraints)
}

// Accepted is that of walk.Space.
func (s *Space) Accepted(meter *budget.Meter, paths walk.Paths[bdd.Node]) bdd.Node {
	if s.graph.finite() {
		return s.Space.Accepted(meter, paths)
	}
	g, p := s.product(meter, paths)
	return g.fairEG(paths.Within, p.Constraints).AndExists(p.Start, p.Bits)
}

// product returns the model in step with the tableau of paths, with their constraints among its own.
func (s *Space) product(meter *budget.Meter, paths walk.Paths[bdd.Node]) (*graph, *kripke.Product) {
	p := s.under(meter).machine.Product(paths.Tableau, paths.Atoms)
	p.Constraints = slices.Concat(p.Constraints, paths.Constraints)
	if s.graph.finite() {
		p.KeepReachable()
	}
	return s.graph.with(p.Machine, paths.Atoms...), p
}

// Reaches is that of walk.Forward.
func (s *Space) Reaches(meter *budget.Meter, a bdd.Node) bool {
	g := s.under(meter)
	if g.finite() || a == bdd.False {
		return a != bdd.False // Without a counter, the space has only what can be reached.
	}
	// A search forwards is quick if a is near, or if the model can reach little.
	const forwardWork = 1 << 21
	var rings []bdd.Node
	if g.manager.Try(forwardWork, func() { rings = g.rings(s.Initial, g.all(), a) }) && rings != nil {
		return rings[len(rings)-1].Intersects(a)
	}
	return g.eu(g.all(), a).Intersects(s.Initial)
}

// HasInitial is that of walk.Forward.
func (s *Space) HasInitial(meter *budget.Meter, a bdd.Node) bool {
	s.under(meter)
	return a.Intersects(s.Initial)
}

// Reachable returns the configurations that a path from an initial one comes to.
// The method of until.go serves forwards too, since a step that is longer than a stride ends in a zone.
func (s *Space) Reachable(meter *budget.Meter) bdd.Node {
	g := *s.under(meter)
	if g.forwards = true; g.finite() {
		return g.all()
	}
	return g.until(g.all(), s.Initial, false, nil)
}

// Numbers returns those of a region that depends on the counter alone.
func (s *Space) Numbers(values bdd.Node) sets.Set { return s.graph.set(values) }

// FirstInitial is that of walk.Space.
func (s *Space) FirstInitial(meter *budget.Meter, a bdd.Node) (system.Config, bool) {
	g := s.under(meter)
	if !a.Intersects(s.Initial) {
		return system.Config{}, false
	}
	configuration := g.machine.Pick(g.pick(a.And(s.Initial)))
	return s.Listing.AddInitial(meter, configuration, s.valuesAt(s.Initial, configuration)), true
}
