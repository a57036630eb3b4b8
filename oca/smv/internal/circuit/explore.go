package circuit

import (
	"ocasmt/internal/analysis/kripke"
	"ocasmt/internal/math/bdd"
)

// Explore returns the space of the configurations that can be reached from initial, in a model without a counter.
// Its dead ends step to themselves, and its Meaning is left to the caller.
//
// If a fault can be reached or, unless allowDead is set, a dead end, there is no space but some such configurations.
// A shortest path from initial to them passes through no other.
func (c *Circuit) Explore(initial bdd.Node, allowDead bool) (space *kripke.Space, bad bdd.Node) {
	var dead bdd.Node
	check := func(reached bdd.Node) bool {
		if bad = c.Faulty(reached); !allowDead {
			bad = bad.Or(c.Within(reached).DeadEnds())
		}
		return bad != bdd.False
	}
	reached := c.Reach(initial, check)
	if bad != bdd.False {
		return nil, bad
	}
	m := c.Within(reached)
	if allowDead {
		dead = m.DeadEnds()
	}
	return &kripke.Space{Machine: c.Stuttering(m, dead), Dead: dead}, bdd.False
}
