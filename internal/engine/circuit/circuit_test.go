package circuit

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/search"
	"ocasmt/internal/ts/tstest"
)

const testDigits = 12

// list returns the configurations of a set, as text.
func list(c *Circuit, set bdd.Node) map[string]bool {
	found := map[string]bool{}
	for set != bdd.False {
		configuration := c.Pick(set)
		found[fmt.Sprint(c.Decode(configuration))], set = true, set.Minus(c.State(configuration))
	}
	return found
}

func TestRandomModelsAgreeWithTheSearch(t *testing.T) {
	var steps, faults int
	for seed := range uint64(300) {
		w, hasCounter := rand.New(rand.NewPCG(seed, 1)), seed%3 == 0
		text := tstest.Faulty(w, hasCounter)
		m := tstest.Slots(t, text)
		s, initial := search.New(nil, m), map[string]bool{}
		outcome := s.Initial(&m.Init, func(state []int64, values sets.Set) { initial[fmt.Sprint(state, values.Next(0))] = true })
		var c *Circuit
		err := budget.Catch(func() { c = compileCircuit(nil, m, testDigits) })
		if (err != nil) != (len(outcome.Faults) > 0 || len(initial) == 0) {
			t.Fatalf("the error is %v, but the search has %v in\n%s", err, outcome.Faults, text)
		} else if err != nil {
			continue
		}
		if got := list(c, c.Initial); !maps.Equal(got, initial) {
			t.Fatalf("the initial states are %v, want %v, in\n%s", got, initial, text)
		}
		atoms := []bdd.Node{c.Atom(m.Specs[0].Atoms[0].Condition, c.Machine), c.Atom(m.Specs[1].Atoms[0].Condition, c.Machine)}
		faulty := c.Faulty(c.States)
		for range 12 {
			var state []int64
			for _, f := range c.fields[:len(m.Finite)] {
				state = append(state, f.value(w.Int64N(f.Count(f.Low, f.High))))
			}
			var n int64
			if hasCounter {
				n = w.Int64N(6)
			}
			if err := compare(c, s, atoms, faulty, state, n); err != nil {
				t.Fatalf("in %v with n = %d, %v, in\n%s", state, n, err, text)
			}
			if configuration, _ := c.Encode(state, n); c.State(configuration).Implies(faulty) {
				faults++
			} else {
				steps++
			}
		}
	}
	if steps < 500 || faults < 500 {
		t.Errorf("only %d sound and %d faulty configurations were compared", steps, faults)
	}
}

// compare checks the faults, the steps and the atoms of one configuration.
func compare(c *Circuit, s *search.Search, atoms []bdd.Node, faulty bdd.Node, state []int64, n int64) error {
	configuration, _ := c.Encode(state, n)
	here, successors := c.State(configuration), map[string]bool{}
	faults := slices.Clone(s.Steps(state, sets.All(), func(step search.Step) {
		for _, move := range step.Moves {
			if !move.Reset {
				move.Update += n
			}
			if move.Guard.Has(n) {
				successors[fmt.Sprint(step.Next, move.Update)] = true
			}
		}
	}).Faults)
	var holds []bool
	for _, spec := range c.model.Specs {
		values, more := s.Values(spec.Atoms[0].Condition, state)
		if condition := spec.Atoms[0].Condition; condition.IsOnSteps() {
			violation := ts.NewBuilder(nil, condition.Pos).Not(condition)
			values = sets.All()
			more = s.Violations(violation, state, func(step search.Step) {
				for _, move := range step.Moves {
					values = values.Minus(move.Guard)
				}
			}).Faults
		}
		holds, faults = append(holds, values.Has(n)), append(faults, more...)
	}
	isFaulty := slices.ContainsFunc(faults, func(f search.Fault) bool { return f.Values.Has(n) })
	if fault := c.Fault(configuration); (fault != nil) != isFaulty || here.Implies(faulty) != isFaulty {
		return fmt.Errorf("the fault is %v, but the search has %v", fault, faults)
	} else if isFaulty {
		return nil
	}
	if got := list(c, c.Post(here)); !maps.Equal(got, successors) {
		return fmt.Errorf("the successors are %v, want %v", got, successors)
	}
	for i, atom := range atoms {
		if here.Implies(atom) != holds[i] {
			return fmt.Errorf("atom %d is not %v", i, holds[i])
		}
	}
	return nil
}

func TestProblemsAreNamedAndLocated(t *testing.T) {
	for _, test := range []struct{ text, want string }{
		{"ASSIGN next(r) := case b : {0, r + 3}; TRUE : 0; esac;", "5:13: r would become 4, which is outside its range -2..2"},
		{"ASSIGN next(e) := r..5;", "5:13: e would become 3, which is outside its enumeration"},
		{"ASSIGN next(b) := case !b : b; esac;", "5:19: no condition of this case holds"},
		{"TRANS next(r) = 2 / (r - 1)", "5:19: division by zero"},
		{"TRANS next(r) < r * 999999999999 * 999999999999", "5:34: " + ts.TooLarge},
		{"VAR n : integer; ASSIGN next(n) := n - 1;", "5:30: n would go below 0"},
		{"VAR n : integer; TRANS next(n) > n", "5:24: next(n) is left open"},
		{"INVARSPEC k mod (r - 1) = 0", "5:13: division by zero"},
	} {
		m := tstest.Slots(t, tstest.Declarations+"INIT b & r = 1\n"+test.text)
		c := compileCircuit(nil, m, testDigits)
		if problem := c.Fault(c.Pick(c.Faulty(c.Initial))); problem == nil {
			t.Errorf("%s has no problem", test.text)
		} else if got := problem.Pos.Errorf("%s", problem.Message).Error(); !strings.Contains(got, test.want) {
			t.Errorf("%s has the problem %s, want %s", test.text, got, test.want)
		}
	}
}
