package kripke

import (
	"slices"

	"ocasmt/internal/analysis/ltl"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/math/bdd"
)

// Product is a machine in step with the tableau of a formula of LTL. Its Current variables are those of the machine,
// and then the tableau's bits. A path of the machine satisfies the formula exactly if it can be extended to one of the product
// that begins in Start and meets the Constraints. The product has dead ends, where the bits make a false promise.
type Product struct {
	*Machine
	Start       bdd.Node
	Constraints []walk.Constraint[bdd.Node]
	// Bits is the cube of the tableau's bits.
	Bits bdd.Node
}

// Product returns m in step with a tableau, whose atoms hold in the given sets. All products use the same variables for their bits.
func (m *Machine) Product(tableau *ltl.Tableau, atoms []bdd.Node) *Product {
	circuit, spare := tableau.Circuit(), m.spare
	for len(spare.now) < circuit.Bits {
		pair := m.Manager.NewVarsAt(2, 0)
		spare.now, spare.next = append(spare.now, pair[0]), append(spare.next, pair[1])
	}
	now, next := spare.now[:circuit.Bits], spare.next[:circuit.Bits]
	gates := make([]bdd.Node, len(circuit.Gates))
	for i, g := range circuit.Gates {
		switch g.Op {
		case ltl.True:
			gates[i] = bdd.True
		case ltl.Atom:
			gates[i] = simplify(atoms[g.A], m.States)
		case ltl.Bit:
			gates[i] = m.Manager.Var(now[g.A])
		case ltl.NextBit:
			gates[i] = m.Manager.Var(next[g.A])
		case ltl.Not:
			gates[i] = gates[g.A].Not()
		case ltl.And:
			gates[i] = gates[g.A].And(gates[g.B])
		case ltl.Iff:
			gates[i] = gates[g.A].Iff(gates[g.B])
		}
	}
	var steps []bdd.Node
	for _, g := range circuit.Steps {
		steps = append(steps, gates[g])
	}
	wider := *m
	wider.Current, wider.Next = slices.Concat(m.Current, now), slices.Concat(m.Next, next)
	p := &Product{Machine: wider.Constrained(steps...), Start: gates[circuit.Start].And(m.States), Bits: m.Manager.Cube(now)}
	for _, g := range circuit.Accept {
		p.Constraints = append(p.Constraints, walk.Constraint[bdd.Node]{Often: gates[g].And(m.States)})
	}
	return p
}

// KeepReachable drops the states that no path from Start leads to, unless the search for them is deep, as with a timer.
// In a large tableau those are nearly all: most values of the bits tell of a past that the formula does not allow.
func (p *Product) KeepReachable() {
	const mostImages = 1000
	images := 0
	reached := p.Reach(p.Start, func(bdd.Node) bool {
		images++
		return images > mostImages
	})
	if images <= mostImages {
		p.Machine = p.Within(reached)
	}
}
