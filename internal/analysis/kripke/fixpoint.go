package kripke

import (
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/math/bdd"
)

// This file has the fixpoints. All their operands and results lie within the machine's States.

// Reach returns the states that paths from source lead to. If stop is not nil, it is shown those found so far
// before each image. Once it returns true, they are the result.
func (m *Machine) Reach(source bdd.Node, stop func(reached bdd.Node) bool) bdd.Node {
	enough := func(reached bdd.Node) bool { return stop != nil && stop(reached) }
	return m.close(source, closure{"reachable states", (*relation).post, m.States, enough})
}

// ReachWidened returns the least set that has widen(source), and widen(Post(s)) for each part s of it.
// The function widen must only add states, and distribute over unions, as quantifying some variables does.
func (m *Machine) ReachWidened(source bdd.Node, widen func(bdd.Node) bdd.Node) bdd.Node {
	image := func(r *relation, from bdd.Node) bdd.Node { return widen(r.post(from)) }
	return m.close(widen(source), closure{"reachable states", image, m.States, func(bdd.Node) bool { return false }})
}

// Until returns the states with a path that stays in a until it is in b.
func (m *Machine) Until(a, b bdd.Node) bdd.Node {
	all := a.Or(b)
	image := func(r *relation, to bdd.Node) bdd.Node { return r.pre(m.simplified(to), a) }
	return m.close(b, closure{"until", image, a, func(reached bdd.Node) bool { return reached == all }})
}

// Backward is a search for the states that lead to a target, which can take turns with other work.
type Backward struct {
	// Found has those that are known so far.
	Found    bdd.Node
	machine  *Machine
	frontier bdd.Node
	// spent is the work so far. A step that was given up is tried again once there is retry to spare.
	spent, retry int64
}

// Backward begins a search from target.
func (m *Machine) Backward(target bdd.Node) *Backward {
	return &Backward{Found: target, machine: m, frontier: target}
}

// IsClosed reports whether Found has all the states that lead to the target.
func (b *Backward) IsClosed() bool { return b.frontier == bdd.False }

// Step adds the states that are one step further away, unless there are none or the search would have taken more than
// the given work in all. It reports whether it took the step.
func (b *Backward) Step(work int64) bool {
	m, spare := b.machine, work-b.spent
	if b.IsClosed() || spare <= b.retry {
		return false
	}
	start := m.Manager.Work()
	done := m.Manager.Try(spare, func() {
		frontier := m.Pre(simplify(b.frontier, b.frontier.Or(b.Found.Not())), m.States.Minus(b.Found))
		b.Found, b.frontier = b.Found.Or(frontier), frontier
	})
	b.spent += m.Manager.Work() - start
	if !done {
		b.retry = 2 * spare
	}
	return done
}

// closure describes a least fixpoint of images.
type closure struct {
	name  string
	image func(*relation, bdd.Node) bdd.Node
	// sources has the states from which image takes steps.
	sources bdd.Node
	// enough ends the search early.
	enough func(bdd.Node) bool
}

// close adds to a set its images. It applies one relation for as long as that adds states, and then the next.
func (m *Machine) close(set bdd.Node, c closure) bdd.Node {
	d := m.newDepth(c.name)
	// closed counts the relations in a row that add nothing.
	for i, closed := 0, 0; closed < len(m.relations); i, closed = i+1, closed+1 {
		r := m.relations[i%len(m.relations)]
		for from := set; from != bdd.False; closed = 0 {
			if d.step(); c.enough(set) || d.trySquaring(func() { set = m.closeBySquaring(set, c) }) {
				return set
			}
			before := set
			if set = set.Or(c.image(r, from)); set == before {
				break
			}
			from = set.Minus(before)
		}
	}
	return set
}

func (m *Machine) closeBySquaring(set bdd.Node, c closure) bdd.Node {
	for r := range m.squares(c.sources, true) {
		before := set
		if set = set.Or(c.image(r, set)); set == before {
			break
		}
	}
	return set
}

// simplified returns a set that has the same States as the given one, and may be smaller.
// For the small relations of a split machine, that costs more than it saves.
func (m *Machine) simplified(set bdd.Node) bdd.Node {
	if m.relations[0].local {
		return set
	}
	return simplify(set, m.States)
}

// Globally returns the states with an infinite path that stays in a.
func (m *Machine) Globally(a bdd.Node) bdd.Node {
	d := m.newDepth("globally")
	for before := bdd.False; a != before && !d.trySquaring(func() { a = m.globallyBySquaring(a) }); d.step() {
		before, a = a, m.Pre(a, a)
	}
	return a
}

func (m *Machine) globallyBySquaring(a bdd.Node) bdd.Node {
	for r := range m.squares(a, false) {
		before := a
		if a = r.pre(a, a); a == before {
			break
		}
	}
	return a
}

// FairCore returns a set of states in a that has every cycle within a that meets the constraints. From each of its states
// a path stays in it and meets them.
//
// It drops, until none is left to drop, the states that have no step within the set, and those that a constraint
// applies to but that cannot reach its Often within the set (Emerson and Lei, 1986; Kesten, Pnueli and Raviv, 1998).
// No state of a fair cycle is ever dropped. In the end, each component that no step within the set leaves is fair.
func (m *Machine) FairCore(a bdd.Node, constraints []walk.Constraint[bdd.Node]) bdd.Node {
	a = m.Globally(a)
	for i, stable := 0, 0; stable < len(constraints); i++ {
		c := constraints[i%len(constraints)]
		kept := m.Until(a, a.And(c.Often))
		if c.Strong {
			kept = kept.Or(a.Minus(c.If))
		}
		if stable++; kept != a {
			if a, stable = m.Globally(kept), 0; a == kept && !c.Strong {
				stable = 1
			}
		}
	}
	return a
}

// FairGlobally returns the states with an infinite path that stays in a and meets the constraints.
func (m *Machine) FairGlobally(a bdd.Node, constraints []walk.Constraint[bdd.Node]) bdd.Node {
	core := m.FairCore(a, constraints)
	for _, c := range constraints {
		if c.Strong {
			// A path may pass through If on its way to a cycle that has neither If nor Often.
			return m.Until(a, core)
		}
	}
	return core
}
