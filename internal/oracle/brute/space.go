package brute

// The space is a finite picture of the configurations: a node for each state and counter value in the
// window, and a "far" node for each state and remainder, which stands for all the larger values.

import (
	"cmp"
	"slices"

	"ocasmt/formula"
	"ocasmt/oca"
)

// maxModulus bounds the number of far nodes for a state.
const maxModulus = 60

// A node is slot × states + state. The slots below the window are counter values, and the rest remainders.
type node int32

// A move is a transition seen from a node. It leads to one of its targets.
type move struct {
	// sure says that the transition is enabled in every configuration of the node.
	sure    bool
	targets []node
}

type space struct {
	model           *oca.Model
	window, modulus int64
	moves           [][]move
}

func newSpace(m *oca.Model, window int64) *space {
	s := &space{model: m, window: window, modulus: 1}
	seen := map[*formula.Formula]bool{}
	for _, t := range m.Transitions {
		s.keepRemainders(t.Guard, seen)
	}
	for _, spec := range m.Specs {
		s.keepRemainders(spec.Formula, seen)
	}
	s.moves = make([][]move, int(window+s.modulus)*len(m.States))
	for _, t := range m.Transitions {
		for n := t.From; n < len(s.moves); n += len(m.States) {
			if enabled := s.enabled(t, node(n)); enabled != False {
				s.moves[n] = append(s.moves[n], move{enabled == True, s.targets(t, node(n))})
			}
		}
	}
	for n, moves := range s.moves {
		if !slices.ContainsFunc(moves, func(m move) bool { return m.sure }) {
			s.moves[n] = append(moves, move{len(moves) == 0, []node{node(n)}})
		}
	}
	return s
}

// keepRemainders makes the far nodes fine enough for the tests in f, as far as maxModulus allows.
func (s *space) keepRemainders(f *formula.Formula, seen map[*formula.Formula]bool) {
	if f == nil || seen[f] {
		return
	}
	seen[f] = true
	if f.Op == formula.Test && f.Modulus > 0 && lcm(s.modulus, f.Modulus) <= maxModulus {
		s.modulus = lcm(s.modulus, f.Modulus)
	}
	s.keepRemainders(f.Left, seen)
	s.keepRemainders(f.Right, seen)
}

func lcm(a, b int64) int64 {
	x, y := a, b
	for y != 0 {
		x, y = y, x%y
	}
	return a / x * b
}

func (s *space) node(state int, counter int64) node {
	if counter >= s.window {
		counter = s.window + (counter-s.window)%s.modulus
	}
	return node(int(counter)*len(s.model.States) + state)
}

// least returns the least counter value of n, and whether n is far.
func (s *space) least(n node) (counter int64, far bool) {
	counter = int64(int(n) / len(s.model.States))
	return counter, counter >= s.window
}

func (s *space) enabled(t oca.Transition, n node) Truth {
	guard := True
	if t.Guard != nil {
		guard = s.holds(t.Guard, n)
	}
	switch counter, far := s.least(n); {
	case t.Reset || counter+t.Update >= 0:
		return guard
	case far:
		return min(guard, Open)
	default:
		return False
	}
}

func (s *space) targets(t oca.Transition, n node) []node {
	if t.Reset {
		return []node{s.node(t.To, t.Update)}
	}
	counter, far := s.least(n)
	counter += t.Update
	if counter < 0 {
		counter = (counter%s.modulus + s.modulus) % s.modulus
	}
	targets := []node{s.node(t.To, counter)}
	for far && counter < s.window {
		counter += s.modulus
		targets = append(targets, s.node(t.To, counter))
	}
	return targets
}

// holds evaluates a formula that has no temporal operator.
func (s *space) holds(f *formula.Formula, n node) Truth {
	switch f.Op {
	case formula.False, formula.True:
		return Of(f.Op == formula.True)
	case formula.Name:
		state := s.model.States[int(n)%len(s.model.States)]
		return Of(state.Name == f.Name || slices.Contains(state.Labels, f.Name))
	case formula.Test:
		return s.test(f, n)
	case formula.Not, formula.Alias:
		return connect(f.Op, s.holds(f.Left, n), Open)
	default:
		return connect(f.Op, s.holds(f.Left, n), s.holds(f.Right, n))
	}
}

func (s *space) test(f *formula.Formula, n node) Truth {
	counter, far := s.least(n)
	if far && (f.Modulus == 0 && counter <= f.Value || f.Modulus > 0 && s.modulus%f.Modulus != 0) {
		return Open
	}
	if f.Modulus > 0 {
		counter %= f.Modulus
	}
	order := cmp.Compare(counter, f.Value)
	return Of([...]bool{
		formula.Equal: order == 0, formula.NotEqual: order != 0,
		formula.Less: order < 0, formula.LessEqual: order <= 0,
		formula.Greater: order > 0, formula.GreaterEqual: order >= 0,
	}[f.Relation])
}

// someNext says whether a successor of n satisfies a.
func (s *space) someNext(a values, n node) Truth { return s.someSuccessor(a, True, n) }

// allNext says whether every successor of n satisfies a.
func (s *space) allNext(a values, n node) Truth { return -s.someSuccessor(a, False, n) }

// someSuccessor says whether a has the value want at a successor of n. There always is a successor.
func (s *space) someSuccessor(a values, want Truth, n node) Truth {
	worst, best := True, False
	for _, m := range s.moves[n] {
		whichever := True
		for _, target := range m.targets {
			whichever, best = min(whichever, a[target]*want), max(best, a[target]*want)
		}
		if m.sure && whichever == True {
			return True
		}
		worst = min(worst, whichever)
	}
	return max(worst, min(best, Open))
}
