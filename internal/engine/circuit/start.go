package circuit

import (
	"math/big"
	"slices"

	"ocasmt/internal/engine/listing"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/ts"
)

// This file puts the Starts of a system in the place of its initial configurations.
// A Reachable one ranges over the states that steps lead to from an initial state, each at any value of the integer.

// moveStart does so if there are any.
func (s *Model) moveStart() {
	c, m := s.circuit, s.system
	if m.Starts == nil {
		return
	}
	others := c.Manager.Cube(slices.Concat(c.Digits, s.bits(func(v *ts.Variable) bool { return !m.Starts[0].Kept[v] })))
	reachable := c.Initial
	if slices.ContainsFunc(m.Starts, func(start ts.Start) bool { return start.Reachable }) {
		reachable = s.reachableStates()
	}
	var all bdd.Node
	for i, start := range m.Starts {
		among := c.Initial
		if start.Reachable {
			among = reachable
		}
		found, _ := c.Configurations(&m.Starts[i].Relation)
		if found = bdd.All(found, among.Exists(others), c.States); found == bdd.False {
			start.RefuseEmpty()
		}
		all = all.Or(found)
	}
	if outside := all.Minus(c.Initial); outside != bdd.False {
		values, counter := c.Decode(c.Pick(outside))
		s.notes = append(s.notes, listing.NotInitial(m, values, big.NewInt(counter)))
	}
	c.Initial = all
}

func (s *Model) reachableStates() (states bdd.Node) {
	c := s.circuit
	if s.system.Counter == nil {
		return c.Reach(c.Initial, nil)
	}
	free := c.Manager.Cube(slices.Concat(c.Digits, s.bits((*ts.Variable).IsHidden)))
	for frontier := c.Initial; frontier != bdd.False; frontier = c.Post(frontier).Minus(states) {
		frontier = frontier.Exists(free).And(c.States)
		states = states.Or(frontier)
	}
	return states
}
