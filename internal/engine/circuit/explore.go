package circuit

import (
	"ocasmt/internal/analysis/kripke"
	"ocasmt/internal/math/bdd"
)

// Explore returns the space of the configurations that can be reached from initial, in a model without a counter.
// Its dead ends step to themselves, and its Meaning is left to the caller.
//
// If a fault can be reached or, unless allowDead is set, a dead end, there is no space but some such configurations.
func (c *Circuit) Explore(initial bdd.Node, allowDead bool) (space *kripke.Space, bad bdd.Node) {
	m := c.Machine
	check := func(reached bdd.Node) bool {
		if bad = c.Faulty(reached); !allowDead {
			bad = bad.Or(reached.Minus(m.Enabled(reached)))
		}
		return bad != bdd.False
	}
	var images, due int
	reached := m.Reach(initial, func(reached bdd.Node) bool {
		if images++; images <= due {
			return false
		}
		due = 8 * images
		return check(reached)
	})
	if bad != bdd.False || check(reached) {
		return nil, bad
	}
	var dead bdd.Node
	if allowDead {
		dead = reached.Minus(m.Enabled(reached))
	}
	if dead != bdd.False {
		// Stuttering changes only monitors, which no step reads, so it leads to other dead ends.
		dead = dead.Or(kripke.New(c.vars, c.States, c.relation(&c.model.Idle).exact()).Post(dead))
	}
	return &kripke.Space{Machine: c.Stuttering(m.Within(reached.Or(dead)), dead), Dead: dead}, bdd.False
}
