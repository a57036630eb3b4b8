package kripke

import (
	"math/rand/v2"
	"slices"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/analysis/ltl"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/math/bdd"
)

// A sample has three fields of two bits, and an input of two bits. A set of its 64 states is a bit mask.
const (
	fieldCount, fieldValues = 3, 4
	stateBits, stateCount   = 6, 64
	everything              = ^uint64(0)
)

// style is the way in which a sample's steps are written.
type style int

const (
	synchronous style = iota // every field moves in every step
	byInput                  // the input says which field moves
	disjunctive              // one part says that some one field moves
	styles
)

// sample is a random machine beside the list of its steps.
type sample struct {
	*Machine
	*rand.Rand
	successors [stateCount]uint64
}

func valuesOf(n, width int) []bool {
	values := make([]bool, width)
	for i := range values {
		values[i] = n>>i&1 == 1
	}
	return values
}

func numberOf(values []bool) (n int) {
	for i, value := range values {
		if value {
			n |= 1 << i
		}
	}
	return n
}

func fieldOf(state, field int) int { return state >> (2 * field) % fieldValues }

func newSample(seed uint64) *sample {
	s, vars := &sample{Rand: rand.New(rand.NewPCG(seed, 1))}, Variables{Manager: bdd.New(nil)}
	vars.Inputs = vars.Manager.NewVars(2)
	for range stateBits {
		pair := vars.Manager.NewVars(2)
		vars.Current, vars.Next = append(vars.Current, pair[0]), append(vars.Next, pair[1])
	}
	is := func(bits []bdd.Var, field, value int) bdd.Node {
		return vars.Manager.Minterm(bits[2*field:2*field+2], valuesOf(value, 2))
	}
	// A field that moves takes one of some values, which depend on it and on its neighbour.
	var allowed [fieldCount][fieldValues][fieldValues][]int
	var moves, stays [fieldCount]bdd.Node
	for f := range fieldCount {
		for own := range fieldValues {
			stays[f] = stays[f].Or(is(vars.Current, f, own).And(is(vars.Next, f, own)))
			for other := range fieldValues {
				allowed[f][own][other] = s.Perm(fieldValues)[:[]int{0, 1, 1, 1, 1, 2}[s.IntN(6)]]
				for _, to := range allowed[f][own][other] {
					moves[f] = moves[f].Or(bdd.All(is(vars.Current, f, own), is(vars.Current, (f+1)%fieldCount, other), is(vars.Next, f, to)))
				}
			}
		}
	}
	how, parts := style(seed%uint64(styles)), moves[:]
	var choices [][]bdd.Node
	switch how {
	case byInput:
		choices, parts = [][]bdd.Node{nil}, []bdd.Node{is(vars.Inputs, 0, fieldCount).Not()}
		for f := range fieldCount {
			choices[0], parts = append(choices[0], is(vars.Inputs, 0, f)), append(parts, is(vars.Inputs, 0, f).Ite(moves[f], stays[f]))
		}
	case disjunctive:
		parts = []bdd.Node{bdd.False}
		for f := range fieldCount {
			parts[0] = parts[0].Or(bdd.All(moves[f], stays[(f+1)%fieldCount], stays[(f+2)%fieldCount]))
		}
	}
	s.Machine = New(vars, bdd.True, parts).Split(choices, [][]int{{0, 1}, {2, 3}, {4, 5}})
	for from := range stateCount {
		s.successors[from] = where(func(to int) bool {
			movers := 0
			for f := range fieldCount {
				if slices.Contains(allowed[f][fieldOf(from, f)][fieldOf(from, (f+1)%fieldCount)], fieldOf(to, f)) {
					if movers++; how != synchronous && (from^to)&^(3<<(2*f)) == 0 {
						return true
					}
				}
			}
			return how == synchronous && movers == fieldCount
		})
	}
	return s
}

func where(holds func(state int) bool) (set uint64) {
	for state := range stateCount {
		if holds(state) {
			set |= 1 << state
		}
	}
	return set
}

func (s *sample) node(set uint64) (f bdd.Node) {
	for state := range stateCount {
		if set>>state&1 == 1 {
			f = f.Or(s.State(valuesOf(state, stateBits)))
		}
	}
	return f
}

func (s *sample) many() uint64 { return s.Uint64() | s.Uint64() | s.Uint64() }
func (s *sample) few() uint64  { return s.Uint64() & s.Uint64() & s.Uint64() }

func (s *sample) pre(target uint64) uint64 {
	return where(func(from int) bool { return s.successors[from]&target != 0 })
}

func (s *sample) post(source uint64) uint64 {
	return where(func(to int) bool { return s.pre(1<<to)&source != 0 })
}

func iterate(set uint64, f func(uint64) uint64) uint64 {
	for f(set) != set {
		set = f(set)
	}
	return set
}

func (s *sample) until(a, b uint64) uint64 {
	return iterate(b, func(z uint64) uint64 { return z | a&s.pre(z) })
}

// fairCycles returns the states on a cycle within a that meets the constraints, by searching its components.
func (s *sample) fairCycles(a uint64, constraints []walk.Constraint[uint64]) (found uint64) {
	var reaches [stateCount]uint64
	for state := range stateCount {
		reaches[state] = s.until(a, a&s.pre(a&(1<<state)))
	}
	for state, rest := 0, a; state < stateCount; state++ {
		component := rest & where(func(other int) bool { return (reaches[state]>>other)&(reaches[other]>>state)&1 == 1 })
		kept := component
		for _, c := range constraints {
			if component&c.Often == 0 && c.Strong {
				kept &^= c.If
			} else if component&c.Often == 0 {
				kept = 0
			}
		}
		if rest &^= component; kept != component && kept != 0 {
			kept = s.fairCycles(kept, constraints)
		}
		found |= kept
	}
	return found
}

func (s *sample) expect(t *testing.T, name string, got bdd.Node, want uint64) {
	t.Helper()
	if got != s.node(want) {
		t.Fatalf("%s has %v states, want the set %064b", name, got.Count(stateBits), want)
	}
}

func forSamples(t *testing.T, check func(*testing.T, *sample)) {
	for seed := range uint64(45) {
		s := newSample(seed)
		if isSplit := len(s.relations) > 1; isSplit != (style(seed%uint64(styles)) != synchronous) {
			t.Fatalf("sample %d has %d relations", seed, len(s.relations))
		}
		check(t, s)
	}
}

func TestImagesAgreeWithTheListOfSteps(t *testing.T) {
	forSamples(t, func(t *testing.T, s *sample) {
		a, b := s.many(), s.few()
		s.expect(t, "Pre", s.Pre(s.node(b), s.node(a)), a&s.pre(b))
		s.expect(t, "Post", s.Post(s.node(b)), s.post(b))
		s.expect(t, "Enabled", s.Enabled(s.node(a)), a&s.pre(everything))
		s.expect(t, "DeadEnds", s.DeadEnds(), ^s.pre(everything))
		intoB := s.node(b).Rename(s.Manager.NewRenaming(s.Current, s.Next))
		s.expect(t, "Constrained", s.Constrained(s.node(a), intoB).Enabled(bdd.True), a&s.pre(b))
		s.expect(t, "Extended", s.Extended(s.node(b), intoB).Pre(s.node(b), bdd.True), b|s.pre(b))
		from := s.IntN(stateCount)
		step, ok := s.PickStep(valuesOf(from, stateBits), s.node(a))
		if ends := s.successors[from] & a; ok != (ends != 0) || ok && ends>>numberOf(step.To)&1 == 0 {
			t.Fatalf("PickStep from %d gave %v, %v", from, step, ok)
		}
		if ok && !s.Constrained(s.Manager.Minterm(s.Inputs, step.Inputs)).Post(s.node(1<<from)).Intersects(s.State(step.To)) {
			t.Fatalf("the inputs of %v do not allow it from %d", step, from)
		}
	})
}

func TestReachFindsWhatPathsLeadTo(t *testing.T) {
	forSamples(t, func(t *testing.T, s *sample) {
		source := uint64(1) << s.IntN(stateCount)
		var shown bdd.Node
		want := iterate(source, func(z uint64) uint64 { return z | s.post(z) })
		s.expect(t, "Reach", s.Reach(s.node(source), func(reached bdd.Node) bool { shown = reached; return false }), want)
		s.expect(t, "the last set shown", shown, want)
		s.expect(t, "Reach that stops at once", s.Reach(s.node(source), func(bdd.Node) bool { return true }), source)

		// The first bit may have any value.
		widen := func(z uint64) uint64 { return where(func(state int) bool { return z>>(state&^1)&3 != 0 }) }
		got := s.ReachWidened(s.node(source), func(z bdd.Node) bdd.Node { return z.Exists(s.Manager.Var(s.Current[0])) })
		s.expect(t, "ReachWidened", got, iterate(source, func(z uint64) uint64 { return widen(z | s.post(z)) }))
	})
}

func TestFixpointsAgreeWithTheListOfSteps(t *testing.T) {
	forSamples(t, func(t *testing.T, s *sample) {
		states := iterate(s.few(), func(z uint64) uint64 { return z | s.post(z) })
		m := s.Within(s.node(states))
		a, b := s.many()&states, s.few()&states
		s.expect(t, "Until", m.Until(s.node(a), s.node(b)), s.until(a, b))
		var masks []walk.Constraint[uint64]
		var constraints []walk.Constraint[bdd.Node]
		for range 4 {
			s.expect(t, "FairGlobally", m.FairGlobally(s.node(a), constraints), s.until(a, s.fairCycles(a, masks)))
			c := walk.Constraint[uint64]{Often: s.few() & states, If: s.few() & states, Strong: s.IntN(2) == 0}
			masks = append(masks, c)
			constraints = append(constraints, walk.Constraint[bdd.Node]{Often: s.node(c.Often), If: s.node(c.If), Strong: c.Strong})
		}
	})
}

func TestOperatorsAgreeWithTheListOfSteps(t *testing.T) {
	forSamples(t, func(t *testing.T, s *sample) {
		// Each dead end gets a step to state 0.
		dead := ^s.pre(everything)
		space := &Space{Machine: s.Extended(s.node(dead), s.Manager.Minterm(s.Next, make([]bool, stateBits)))}
		for state := range stateCount {
			s.successors[state] |= dead >> state & 1
		}
		a, b := s.many(), s.few()
		s.expect(t, "EX", space.EX(nil, s.node(b)), s.pre(b))
		s.expect(t, "AU", space.AU(nil, s.node(a), s.node(b)), iterate(b, func(z uint64) uint64 { return z | a&^s.pre(^z) }))
		often := []walk.Constraint[uint64]{{Often: b}}
		s.expect(t, "FairEG", space.FairEG(nil, bdd.True, []walk.Constraint[bdd.Node]{{Often: s.node(b)}}), s.until(everything, s.fairCycles(everything, often)))
		for text, want := range map[string]uint64{
			"a U X b":       s.until(a, s.pre(b)),
			"F G a & G F b": s.until(everything, s.fairCycles(a, often)),
			"F (b & Y a)":   s.until(everything, a&s.pre(b)),
		} {
			f, err := formula.ParseLTL(text)
			if err != nil {
				t.Fatal(err)
			}
			tableau := ltl.New(f, func(atom *formula.Formula) int { return int(atom.Name[0] - 'a') })
			s.expect(t, text, space.Accepted(nil, walk.Paths[bdd.Node]{Tableau: tableau, Atoms: []bdd.Node{s.node(a), s.node(b)}, Within: bdd.True}), want)
		}
	})
}

func TestSquaringAgreesWithSingleSteps(t *testing.T) {
	forSamples(t, func(t *testing.T, s *sample) {
		a, b := s.many(), s.few()
		backwards := func(r *relation, to bdd.Node) bdd.Node { return r.pre(to, s.node(a)) }
		s.expect(t, "until", s.closeBySquaring(s.node(b), closure{image: backwards, sources: s.node(a)}), s.until(a, b))
		s.expect(t, "globally", s.globallyBySquaring(s.node(a)), s.until(a, s.fairCycles(a, nil)))
	})
}

func TestATimerOfFortyBitsIsExplored(t *testing.T) {
	const last = 1_000_000_000_000
	vars := Variables{Manager: bdd.New(nil)}
	for range 40 {
		pair := vars.Manager.NewVars(2)
		vars.Current, vars.Next = append(vars.Current, pair[0]), append(vars.Next, pair[1])
	}
	now, next := vars.Manager.Unsigned(vars.Current), vars.Manager.Unsigned(vars.Next)
	m := New(vars, bdd.True, []bdd.Node{next.Equal(now.Within(last, last).Choose(bdd.Constant(7), now.Add(bdd.Constant(1))))})
	reached := m.Reach(now.Within(3, 3), nil)
	if reached != now.Within(3, last) {
		t.Fatalf("%v values are reached", reached.Count(40))
	}
	m = m.Within(reached)
	running := reached.Minus(now.Within(100_000, 100_000))
	if got := m.Until(running, now.Within(last-1, last-1)); got != now.Within(100_001, last-1) {
		t.Errorf("%v values get to the end without passing 100000", got.Count(40))
	}
	if got := m.Globally(running); got != bdd.False {
		t.Errorf("%v values never pass 100000", got.Count(40))
	}
}
