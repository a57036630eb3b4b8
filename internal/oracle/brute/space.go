package brute

// The space is a finite picture of the configurations: a node for each state and counter value in the
// window, and a "far" node for each state and remainder, which stands for all the larger values.

import (
	"cmp"
	"math/big"
	"slices"

	"ocasmt/formula"
	"ocasmt/oca"
)

const (
	// maxModulus bounds the number of far nodes for a state.
	maxModulus = 60
	// The default window has leastWindow values, or more to take in the constants, but gives about mostNodes at most.
	leastWindow = 48
	mostNodes   = 20_000
)

// In the space, a node is slot × states + state. The slots below the window are counter values, and the rest remainders.
type space struct {
	graph
	model           *oca.Model
	window, modulus int64
}

// newSpace chooses the window if it is 0.
func newSpace(m *oca.Model, window int64, prune bool) *space {
	s := &space{graph: graph{total: !prune}, model: m, window: window, modulus: 1}
	tests := counterTests(m)
	if window == 0 {
		s.window = defaultWindow(m, tests)
	}
	for _, f := range tests {
		if f.Modulus > 0 && lcm(s.modulus, f.Modulus) <= maxModulus {
			s.modulus = lcm(s.modulus, f.Modulus)
		}
	}
	s.moves = make([][]move, int(s.window+s.modulus)*len(m.States))
	for _, t := range m.Transitions {
		for n := t.From; n < len(s.moves); n += len(m.States) {
			if enabled := s.enabled(t, node(n)); enabled != False {
				s.moves[n] = append(s.moves[n], move{enabled == True, s.targets(t, node(n))})
			}
		}
	}
	for n, moves := range s.moves {
		if !prune && !slices.ContainsFunc(moves, func(m move) bool { return m.sure }) {
			s.moves[n] = append(moves, move{len(moves) == 0, []node{node(n)}})
		}
	}
	for _, fair := range m.Fairness {
		s.constraints = append(s.constraints, constraint{s.condition(fair.Often), s.condition(fair.If)})
	}
	return s
}

// counterTests lists the tests in the guards, the constraints and the specs.
func counterTests(m *oca.Model) []*formula.Formula {
	var tests []*formula.Formula
	seen := map[*formula.Formula]bool{nil: true}
	var visit func(formulas ...*formula.Formula)
	visit = func(formulas ...*formula.Formula) {
		for _, f := range formulas {
			if seen[f] {
				continue
			}
			if seen[f] = true; f.Op == formula.Test {
				tests = append(tests, f)
			}
			visit(f.Left, f.Right)
		}
	}
	for _, t := range m.Transitions {
		visit(t.Guard)
	}
	for _, fair := range m.Fairness {
		visit(fair.Often, fair.If)
	}
	for _, start := range m.Inits {
		visit(start.Guard)
	}
	for _, spec := range m.Specs {
		visit(spec.Formula)
	}
	return tests
}

// defaultWindow leaves room above the greatest constant that it can take in. Those out of reach would only make it slow.
func defaultWindow(m *oca.Model, tests []*formula.Formula) int64 {
	most := int64(2 + mostNodes/len(m.States))
	window := int64(leastWindow)
	if m.Counter == "" && len(m.Variables) > 0 {
		window = 1
	}
	takeIn := func(constant, times int64) {
		if constant > 0 && constant < most {
			window = max(window, constant*times+constant/4+leastWindow/2)
		}
	}
	for _, f := range tests {
		takeIn(max(f.Value, f.Modulus), 1)
	}
	for _, t := range m.Transitions {
		if t.Reset {
			takeIn(t.Update, 1)
		} else {
			takeIn(max(t.Update, -t.Update), 3)
		}
	}
	for _, start := range m.Inits {
		if start.Value != nil && start.Value.IsInt64() {
			takeIn(start.Value.Int64(), 1)
		}
	}
	return min(window, most)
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

// initial returns the node of an initial configuration that has a Value.
func (s *space) initial(start oca.Init) node {
	far := new(big.Int).Sub(start.Value, big.NewInt(s.window))
	if far.Sign() < 0 {
		return s.node(start.State, start.Value.Int64())
	}
	return s.node(start.State, s.window+far.Mod(far, big.NewInt(s.modulus)).Int64())
}

// least returns the least counter value of n, and whether n is far.
func (s *space) least(n node) (counter int64, far bool) {
	counter = int64(int(n) / len(s.model.States))
	return counter, counter >= s.window
}

func (s *space) enabled(t oca.Transition, n node) Truth {
	guard := s.holds(t.Guard, n)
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

// condition evaluates a formula that has no temporal operator at every node.
func (s *space) condition(f *formula.Formula) values {
	return s.each(func(n node) Truth { return s.holds(f, n) })
}

// holds evaluates a formula that has no temporal operator. A nil one holds everywhere.
func (s *space) holds(f *formula.Formula, n node) Truth {
	if f == nil {
		return True
	}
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
