package check

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
	"testing"

	"ocasmt/internal/oracle/random"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/tstest"
	"ocasmt/solver"
)

// enumeration has the states that the Evaluator reaches while each integer stays within a window.
type enumeration struct {
	system                 *ts.System
	reached, initial, dead map[string]ts.Valuation
	// cut says that some step leaves the window.
	cut bool
}

const window = 40

func (e *enumeration) key(state ts.Valuation) (key string) {
	for _, v := range e.system.Variables {
		key += state[v].String() + " "
	}
	return key
}

func domain(v *ts.Variable, reach int64) (values []*big.Int) {
	for k := -reach; k <= reach && v.Values == nil; k++ {
		if v.Has(big.NewInt(k)) {
			values = append(values, big.NewInt(k))
		}
	}
	for _, k := range v.Values {
		values = append(values, big.NewInt(k))
	}
	return values
}

// valuations calls visit with each way to give the variables one of their choices.
func valuations(variables []*ts.Variable, choices func(*ts.Variable) []*big.Int, visit func(ts.Valuation)) {
	var fill func(ts.Valuation, int)
	fill = func(values ts.Valuation, i int) {
		if i == len(variables) {
			visit(maps.Clone(values))
			return
		}
		for _, values[variables[i]] = range choices(variables[i]) {
			fill(values, i+1)
		}
	}
	fill(ts.Valuation{}, 0)
}

// enumerate returns nil if the states are many.
func enumerate(s *ts.System) *enumeration {
	e := &enumeration{system: s, reached: map[string]ts.Valuation{}, initial: map[string]ts.Valuation{}, dead: map[string]ts.Valuation{}}
	var queue []ts.Valuation
	reach := func(state ts.Valuation) {
		if slices.ContainsFunc(s.Integers(), func(v *ts.Variable) bool { return state[v].CmpAbs(big.NewInt(window)) >= 0 }) {
			e.cut = true
		} else if e.reached[e.key(state)] == nil {
			e.reached[e.key(state)], queue = state, append(queue, state)
		}
	}
	offered := func(r ts.Relation, now *ts.Evaluator) func(*ts.Variable) []*big.Int {
		return func(v *ts.Variable) (values []*big.Int) {
			i := slices.IndexFunc(r.Assignments, func(a ts.Assignment) bool { return a.Variable == v && a.Value.Uses&ts.UsesNext == 0 })
			if i < 0 {
				return domain(v, window)
			}
			offers, _ := now.Offers(s, r.Assignments[i])
			for _, offer := range offers {
				for k := offer.Low.Int64(); k <= offer.High.Int64(); k++ {
					values = append(values, big.NewInt(k))
				}
			}
			return values
		}
	}
	valuations(s.Variables, offered(s.Init, &ts.Evaluator{}), func(state ts.Valuation) {
		if ok, _ := s.IsInitial(state); ok {
			e.initial[e.key(state)] = state
			reach(state)
		}
	})
	for ; len(queue) > 0; queue = queue[1:] {
		if len(e.reached) > 200 {
			return nil
		}
		state := queue[0]
		e.dead[e.key(state)] = state
		valuations(s.Inputs, offered(ts.Relation{}, nil), func(inputs ts.Valuation) {
			valuations(s.Variables, offered(s.Step, &ts.Evaluator{State: state, Inputs: inputs}), func(next ts.Valuation) {
				if ok, _ := s.IsStep(state, inputs, next); ok {
					delete(e.dead, e.key(state))
					reach(next)
				}
			})
		})
	}
	return e
}

func withFormula(text, formula string) *ts.System {
	return elaborate.File(nil, &source.File{Name: "m.smv", Text: text}, elaborate.Options{Formulas: []elaborate.Formula{{Text: formula}}})
}

// compare checks an extent against the states that should be in it. Its condition is read back, and tried near 0.
func (e *enumeration) compare(t *testing.T, text, name string, got Extent, want map[string]ts.Valuation, exact bool) {
	t.Helper()
	if count := big.NewInt(int64(len(want))); !e.cut && (got.Count == nil || got.Count.Cmp(count) > 0 || !got.AtLeast && got.Count.Cmp(count) < 0) {
		t.Fatalf("%s: the count is %v, not %v\n%s", name, got.Count, count, text)
	}
	if !exact {
		return
	}
	read := withFormula(text, got.Condition)
	valuations(read.Variables, func(v *ts.Variable) []*big.Int { return domain(v, 8) }, func(state ts.Valuation) {
		key := (&enumeration{system: read}).key(state)
		if (&ts.Evaluator{State: state}).Holds(read.Specs[0].Atoms[0].Condition) != (want[key] != nil) {
			t.Fatalf("%s: %s is wrong at %s\n%s", name, got.Condition, key, text)
		}
	})
}

func TestStatesAreThoseThatTheEvaluatorReaches(t *testing.T) {
	compared := 0
	for seed := range uint64(36) {
		text := random.New(seed, 0, random.Options{}).SMV(seed%3 > 0)
		s := tstest.System(t, text)
		e := enumerate(s)
		if e == nil || len(e.initial) == 0 {
			continue
		}
		for _, representation := range []Representation{Listed, Symbolic} {
			opts := Options{Options: solver.Options{Engine: solver.Direct}, Representation: representation}
			got, err := ReachableStates(t.Context(), Model{System: s}, StatesOptions{Options: opts})
			if err != nil {
				t.Fatalf("%v\n%s", err, text)
			}
			compared++
			e.compare(t, text, "reachable", got.Reachable, e.reached, got.Inexact == "")
			e.compare(t, text, "initial", got.Initial, e.initial, got.Inexact == "")
			e.compare(t, text, "dead ends", got.DeadEnds, e.dead, got.Inexact == "")
			for i, v := range s.Variables {
				want := map[string]bool{}
				for _, state := range e.reached {
					want[s.SpellValue(v, state[v])] = true
				}
				list := slices.Sorted(slices.Values(got.Variables[i].List))
				if got.Variables[i].Exact && !e.cut && !slices.Equal(list, slices.Sorted(maps.Keys(want))) {
					t.Fatalf("%s has the values %v, not %v\n%s", v.Name, list, want, text)
				}
			}
		}
	}
	if compared < 30 {
		t.Errorf("only %d answers were compared", compared)
	}
}

func TestConditionOfAFormulaIsEquivalentToIt(t *testing.T) {
	compared := 0
	for seed := range uint64(32) {
		text := random.New(seed, 1, random.Options{}).SMV(seed%3 > 0)
		s, representation := tstest.System(t, text), []Representation{Listed, Symbolic}[seed%2]
		s.Specs = s.Specs[seed%4:]
		opts := Options{Options: solver.Options{Engine: solver.Direct, Stutter: true, Brief: true}, Representation: representation}
		got, err := ReachableStates(t.Context(), Model{System: s}, StatesOptions{Options: opts, Formula: true})
		if err != nil || got.Satisfying.Condition == "" {
			continue
		}
		compared++
		same := fmt.Sprintf("AG ((%s) <-> (%v))", got.Satisfying.Condition, s.Specs[0].Formula)
		for result, err := range All(t.Context(), Model{System: withFormula(text, same)}, opts) {
			if result.Verdict != solver.Holds && !strings.Contains(fmt.Sprint(err), "no fair path") {
				t.Fatalf("%s %s: %v\n%s", same, result.Verdict, err, text)
			}
		}
	}
	if compared < 20 {
		t.Errorf("only %d conditions were compared", compared)
	}
}

// Large constants leave bands between the windows, across which the search forwards must pump.
func TestStatesAreTheSameListedAndSymbolic(t *testing.T) {
	compared := 0
	for seed := range uint64(40) {
		text := random.New(seed, 3, random.Options{Constant: 3000}).SMV(true)
		if strings.Contains(text, "m : integer") {
			continue
		}
		var answers []States
		for _, representation := range []Representation{Listed, Symbolic} {
			opts := Options{Options: solver.Options{Engine: solver.Direct}, Representation: representation}
			if got, err := ReachableStates(t.Context(), Model{System: tstest.System(t, text)}, StatesOptions{Options: opts}); err == nil {
				// Classes come in any order, and a word may be spelled by its bits.
				got.Reachable.Condition, got.DeadEnds.Condition = "", ""
				for i := range got.Variables {
					if got.Variables[i].List != nil {
						got.Variables[i].Condition = ""
					}
				}
				answers = append(answers, States{Reachable: got.Reachable, DeadEnds: got.DeadEnds, Variables: got.Variables, Inexact: got.Inexact})
			}
		}
		if len(answers) < 2 {
			continue
		}
		if compared++; fmt.Sprint(answers[0]) != fmt.Sprint(answers[1]) {
			t.Errorf("listed: %v\nsymbolic: %v\n%s", answers[0], answers[1], text)
		}
	}
	if compared < 20 {
		t.Errorf("only %d models were compared", compared)
	}
}
