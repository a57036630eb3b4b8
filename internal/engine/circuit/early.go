package circuit

// This file finds the states of a system without an integer. As a rule, they are all that can be reached. But if those
// are costly, and each spec is an invariant, others will do. A target is a state that breaks one, has a fault, or is a dead end.
//
//   - No step leaves the states that lead to no target, and every spec holds in them. So any closed set of them may be
//     added to the space, whether it can be reached or not, and need not be searched.
//   - Once each invariant is seen to fail, the space needs only the states that show it.

import (
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/analysis/kripke"
	"ocasmt/internal/math/bdd"
	"ocasmt/oca"
)

const (
	// The search for all reachable states may take quickWork before the shortcuts are tried,
	// or wholeSearchWork if more than verdicts is wanted, or a shortcut could pass over an error of the model.
	quickWork, wholeSearchWork = 1 << 15, 1 << 20
	// The search backwards gets backwardWork at once, and then a step for each backwardShare steps of the work so far.
	backwardWork, backwardShare = 1 << 15, 4
)

// explore is the circuit's Explore. It sets s.reduced if the space is not that of the reachable states.
// With brief, an invariant has failed once it does from one initial state.
func (s *Model) explore(allowDead, brief bool) (space *kripke.Space, bad bdd.Node) {
	c := s.circuit
	search := shortcut{Circuit: c, errors: c.States, brief: brief, credit: backwardWork}
	c.Manager.Try(wholeSearchWork, func() { search.violations = s.violations() })
	whole := func() { space, bad = c.Explore(c.Initial, allowDead) }
	if search.violations == nil {
		whole()
		return space, bad
	}
	if c.Manager.Try(quickWork, whole) {
		return space, bad
	}
	c.Manager.Try(wholeSearchWork, func() { search.findErrors(allowDead) })
	if (search.errors != bdd.False || !brief) && c.Manager.Try(wholeSearchWork, whole) {
		return space, bad
	}
	states, failed := search.run()
	suspect := states.And(search.errors)
	if !failed && suspect == bdd.False {
		s.reduced = states != search.reached
		return &kripke.Space{Machine: c.Within(states)}, bdd.False
	}
	dead := suspect.Minus(c.Enabled(suspect))
	if failed && (allowDead || dead == bdd.False) && c.Faulty(suspect) == bdd.False {
		s.reduced, s.cutShort = true, search.errors != bdd.False
		return &kripke.Space{Machine: c.Cut(states), Dead: dead}, bdd.False
	}
	return c.Explore(search.reached, allowDead)
}

// shortcut is a search forwards from the initial states that takes turns with one backwards from the targets.
type shortcut struct {
	*Circuit
	violations []bdd.Node
	// errors has at least the states with a fault or without a step. Those of fatal are known to be errors of the model.
	errors, fatal bdd.Node
	brief         bool
	// credit is the work that the search backwards may take beyond its share.
	credit int64
	// reached is what the search forwards has found.
	reached bdd.Node
}

func (s *shortcut) findErrors(allowDead bool) {
	s.fatal = s.Faulty(s.States)
	s.errors = s.fatal.Or(s.DeadEnds())
	if !allowDead {
		s.fatal = s.errors
	}
}

// run returns states that show each invariant to fail, if it finds such. Otherwise they have the initial states,
// each target among them can be reached, and no step leaves them unless they have an error.
func (s *shortcut) run() (states bdd.Node, failed bool) {
	targets := bdd.Any(s.violations...).Or(s.errors)
	back, start := s.Backward(targets), s.Manager.Work()
	// Only then does the search backwards know which target a state leads to.
	onlyViolation := len(s.violations) == 1 && s.errors == bdd.False
	safe, backFailed := targets == bdd.False, false
	allowance := func() int64 { return s.credit + (s.Manager.Work()-start)/backwardShare }
	advance := func() bool {
		for !safe && !backFailed && (onlyViolation || !back.Found.Intersects(s.Initial)) && back.Step(allowance()) {
			safe = back.IsClosed() && !back.Found.Intersects(s.Initial)
			backFailed = onlyViolation && s.failsIn(back.Found)
		}
		return safe || backFailed
	}
	s.reached = s.Initial
	var traps bdd.Node
	if !advance() {
		traps = s.traps(targets)
		var images, due int
		s.reached = s.Into(traps.Not()).Reach(s.Initial, func(reached bdd.Node) bool {
			if images++; images > due && !slices.ContainsFunc(s.violations, func(v bdd.Node) bool { return !v.Intersects(reached) }) {
				due = images + images/2
				failed = s.allFailWithin(reached)
			}
			return failed || reached.Intersects(s.fatal) || advance()
		})
	}
	switch {
	case safe:
		return s.States.Minus(back.Found), false
	case backFailed:
		return back.Found.Or(s.Initial), true
	case failed:
		return s.reached, true
	}
	return s.reached.Or(traps), false
}

// failsIn reports whether enough of the initial states are among some that lead to a violation.
func (s *shortcut) failsIn(doomed bdd.Node) bool {
	return s.Initial.Implies(doomed) || s.brief && s.Initial.Intersects(doomed)
}

// allFailWithin reports whether enough of the initial states lead to each violation within reached, which has some of each.
func (s *shortcut) allFailWithin(reached bdd.Node) bool {
	if s.brief || s.Initial == s.State(s.Pick(s.Initial)) {
		return true
	}
	return !slices.ContainsFunc(s.violations, func(v bdd.Node) bool { return !s.failsIn(s.Until(reached, v.And(reached))) })
}

// traps returns some states that no step leaves, and that are no targets. Machine-written models have them:
// a flag records that the inputs have broken an assumption, and what the other variables do after that is arbitrary.
// So for each Boolean that has one value in all targets, it finds the states that lead to that value, while their diagram is tiny.
func (s *shortcut) traps(targets bdd.Node) (traps bdd.Node) {
	const mostNodes = 2
	s.Manager.Try(wholeSearchWork, func() {
		for _, f := range s.fields[:len(s.model.Finite)] {
			if f.width != 1 || f.whole != f.Variable {
				continue
			}
			flag := s.Manager.Var(f.now[0])
			if !targets.Implies(flag) {
				flag = flag.Not()
			}
			if !targets.Implies(flag) {
				continue
			}
			before, leading := bdd.False, flag
			for leading != before && leading.Size() <= mostNodes {
				before, leading = leading, leading.Or(s.Into(leading).Enabled(bdd.True))
			}
			if leading == before {
				traps = traps.Or(s.States.Minus(leading))
			}
		}
	})
	return traps
}

// violations returns the states that break each spec, or nil unless all specs are invariants on states.
func (s *Model) violations() (violations []bdd.Node) {
	for _, spec := range s.system.Specs {
		var holds []bdd.Node
		for _, atom := range spec.Atoms {
			if spec.Logic != oca.Invariant || atom.Condition.IsOnSteps() {
				return nil
			}
			holds = append(holds, s.circuit.Atom(atom.Condition, s.circuit.Machine))
		}
		switch {
		case spec.Logic == oca.Invariant && spec.Formula.Left.Op == formula.True:
			violations = append(violations, bdd.False)
		case len(holds) == 1 && spec.Formula.Left == spec.Atoms[0].Alias:
			violations = append(violations, s.circuit.States.Minus(holds[0]))
		case len(holds) == 2 && spec.Formula.Left.Op == formula.Implies && spec.Formula.Left.Left == spec.Atoms[0].Alias:
			violations = append(violations, holds[0].Minus(holds[1]))
		default:
			return nil
		}
	}
	return violations
}
