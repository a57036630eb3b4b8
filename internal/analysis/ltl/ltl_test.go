package ltl_test

// Both automata are run on ultimately periodic words, and compared with package replay, which follows the definitions.

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/analysis/ltl"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/oracle/random"
	"ocasmt/internal/oracle/replay"
	"ocasmt/oca"
)

// word has a letter for each position, whose bits are p and q. After the last position comes the one at loop.
type word struct {
	letters []int
	loop    int
}

func (w word) next(i int) int {
	if i+1 < len(w.letters) {
		return i + 1
	}
	return w.loop
}

func (w word) holds(f *formula.Formula, i int) bool {
	switch f.Op {
	case formula.Name:
		return w.letters[i]>>strings.Index("pq", f.Name)&1 == 1
	case formula.Not:
		return !w.holds(f.Left, i)
	case formula.And:
		return w.holds(f.Left, i) && w.holds(f.Right, i)
	case formula.Or:
		return w.holds(f.Left, i) || w.holds(f.Right, i)
	case formula.Implies:
		return !w.holds(f.Left, i) || w.holds(f.Right, i)
	case formula.Iff:
		return w.holds(f.Left, i) == w.holds(f.Right, i)
	}
	return f.Op == formula.True
}

func (w word) satisfies(f *formula.Formula) bool {
	m, run := &oca.Model{States: make([]oca.State, len(w.letters))}, replay.Run{Counter: new(big.Int)}
	for i := range w.letters {
		m.Transitions = append(m.Transitions, oca.Transition{From: i, To: w.next(i)})
		run.Path = append(run.Path, replay.Block{Transitions: []int{i}, Times: big.NewInt(1)})
	}
	run.Path, run.Loop = run.Path[:w.loop], run.Path[w.loop:]
	return replay.Satisfies(nil, m, run, f, func(atom *formula.Formula) (region []sets.Set) {
		for i := range w.letters {
			region = append(region, sets.If(w.holds(atom, i)))
		}
		return region
	})
}

// node is a position of a word with a state of an automaton.
type node struct{ position, state int }

// hasFairCycle reports whether a path from the roots meets each condition infinitely often.
func hasFairCycle(roots []node, successors func(node) []node, conditions func() int, meets func(node, int) bool) bool {
	predecessors, alive := map[node][]node{}, map[node]bool{}
	for pending := roots; len(pending) > 0; pending = pending[1:] {
		if n := pending[0]; !alive[n] {
			alive[n] = true
			for _, next := range successors(n) {
				predecessors[next], pending = append(predecessors[next], n), append(pending, next)
			}
		}
	}
	for size := -1; size != len(alive); {
		size = len(alive)
		for condition := -1; condition < conditions(); condition++ {
			var pending []node
			for n := range alive {
				if condition < 0 || meets(n, condition) {
					pending = append(pending, predecessors[n]...)
				}
			}
			kept := map[node]bool{}
			for ; len(pending) > 0; pending = pending[1:] {
				if n := pending[0]; alive[n] && !kept[n] {
					kept[n], pending = true, append(pending, predecessors[n]...)
				}
			}
			alive = kept
		}
	}
	return len(alive) > 0
}

func automatonAccepts(tableau *ltl.Tableau, atoms []*formula.Formula, w word) bool {
	a := tableau.Automaton(nil)
	return hasFairCycle([]node{{}}, func(n node) (next []node) {
		for _, state := range a.Next(n.state, func(atom int) bool { return w.holds(atoms[atom], n.position) }) {
			next = append(next, node{w.next(n.position), state})
		}
		return next
	}, a.Conditions, func(n node, condition int) bool { return !slices.Contains(a.Unmet(n.state), condition) })
}

func circuitAccepts(c ltl.Circuit, atoms []*formula.Formula, w word) bool {
	values := make([]bool, len(c.Gates))
	all := func(n node, then int, gates ...int) bool {
		for i, g := range c.Gates {
			switch g.Op {
			case ltl.True:
				values[i] = true
			case ltl.Atom:
				values[i] = w.holds(atoms[g.A], n.position)
			case ltl.Bit:
				values[i] = n.state>>g.A&1 == 1
			case ltl.NextBit:
				values[i] = then>>g.A&1 == 1
			case ltl.Not:
				values[i] = !values[g.A]
			case ltl.And:
				values[i] = values[g.A] && values[g.B]
			case ltl.Iff:
				values[i] = values[g.A] == values[g.B]
			}
		}
		return !slices.ContainsFunc(gates, func(g int) bool { return !values[g] })
	}
	where := func(position int, allowed func(state int) bool) (nodes []node) {
		for state := range 1 << c.Bits {
			if allowed(state) {
				nodes = append(nodes, node{position, state})
			}
		}
		return nodes
	}
	return hasFairCycle(
		where(0, func(state int) bool { return all(node{0, state}, 0, c.Start) }),
		func(n node) []node {
			return where(w.next(n.position), func(then int) bool { return all(n, then, c.Steps...) })
		},
		func() int { return len(c.Accept) },
		func(n node, condition int) bool { return all(n, 0, c.Accept[condition]) })
}

func tableauOf(f *formula.Formula) (*ltl.Tableau, []*formula.Formula) {
	var atoms []*formula.Formula
	tableau := ltl.New(f, func(atom *formula.Formula) int {
		i := slices.IndexFunc(atoms, func(other *formula.Formula) bool { return other.String() == atom.String() })
		if i < 0 {
			i, atoms = len(atoms), append(atoms, atom)
		}
		return i
	})
	return tableau, atoms
}

// small returns f over p and q, with bounds of a few steps.
func small(f *formula.Formula, rng *rand.Rand) *formula.Formula {
	if f == nil {
		return nil
	} else if f.Op.Arity() == 0 && f.Op != formula.True && f.Op != formula.False {
		return &formula.Formula{Op: formula.Name, Name: []string{"p", "q"}[rng.IntN(2)]}
	}
	return &formula.Formula{Op: f.Op, Left: small(f.Left, rng), Right: small(f.Right, rng), From: f.From % 3, To: f.From%3 + f.To%4}
}

func TestBothAutomataAcceptTheWordsThatSatisfyTheFormula(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 5))
	var words, accepted, circuits int
	for i := range uint64(2500) {
		f := small(random.New(8, i, random.Options{}).Formula(2+int(i%3), slices.Concat(random.Boolean, random.Future, random.Past)...), rng)
		if i%2 == 0 { // A past operator has little to look back on at the first position.
			f = &formula.Formula{Op: []formula.Op{formula.Finally, formula.Globally}[i/2%2], Left: f}
		}
		tableau, atoms := tableauOf(f)
		circuit := tableau.Circuit()
		for range 3 {
			w := word{letters: make([]int, 1+rng.IntN(7))}
			for k := range w.letters {
				w.letters[k] = rng.IntN(4)
			}
			w.loop = rng.IntN(len(w.letters))
			want := w.satisfies(f)
			if automatonAccepts(tableau, atoms, w) != want {
				t.Fatalf("%v is %t on %v, but not by the automaton", f, want, w)
			}
			if circuit.Bits <= 5 {
				if circuits++; circuitAccepts(circuit, atoms, w) != want {
					t.Fatalf("%v is %t on %v, but not by the circuit", f, want, w)
				}
			}
			if words++; want {
				accepted++
			}
		}
	}
	if accepted < words/4 || accepted > words*3/4 || circuits < words/2 {
		t.Errorf("the test is too weak: of %d words, %d are accepted and %d given to a circuit", words, accepted, circuits)
	}
}

func parse(t *testing.T, text string) *formula.Formula {
	t.Helper()
	f, err := formula.ParseLTL(text)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestCircuitsHaveFewBits(t *testing.T) {
	for text, want := range map[string]int{"F F p | F q": 1, "G F p | G F q": 2, "F [0, 1000000] p": 20, "p S q & !(p S q)": 0} {
		if tableau, _ := tableauOf(parse(t, text)); tableau.Circuit().Bits != want {
			t.Errorf("%s has %d bits, want %d", text, tableau.Circuit().Bits, want)
		}
	}
}

func TestALongDelayIsRefusedByName(t *testing.T) {
	err := budget.Catch(func() { tableauOf(parse(t, "O [1000000, 1000001] p")) })
	if err == nil || !strings.Contains(err.Error(), "lower bound 1000000") {
		t.Errorf("got %v", err)
	}
}
