package direct

import (
	"fmt"
	"math/big"
	"testing"

	"ocasmt/encode"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/solver/internal/automata"
)

// These tests have the automata decide the formulas of package encode.

// smallQuestions yields count random questions of at most size states.
func smallQuestions(seed uint64, count, size int) []question {
	var questions []question
	for stream := uint64(0); len(questions) < count; stream++ {
		q := randomQuestion(seed, stream)
		if threshold, period := system.Bounds(q.sys.Guards()); len(q.sys) <= size && threshold+period < 6 {
			questions = append(questions, q)
		}
	}
	return questions
}

func TestPathHasExactlyThePaths(t *testing.T) {
	for trial, q := range smallQuestions(3, 25, 7) {
		var compiler automata.Compiler
		target, end := trial%len(q.sys), int64(trial%4)
		path := encode.New(nil, q.sys, nil).Path(0, target)
		expectPaths(t, trial, q.sys, compiler.Compile(nil, path.Call(v.Term(), pa.Number(end), k.Term())), target, end)
	}
}

// With a large guard, Path is made of chains. Those of a buffer must not pass its capacity.
func TestPathWithBandsHasExactlyThePaths(t *testing.T) {
	for trial, text := range []string{
		fmt.Sprintf(drain, 40),
		"a -> a [c < 60] +3\na -> b -2\nb -> a\n",
		"up -> up [c < 50] +1\nup -> down\ndown -> down -1\ndown -> up [=0] := 30\n",
		"a -> b [c < 70] +5\nb -> a -5\na -> a [c % 2 = 1 & c > 30] -1\n",
		"a -> b [c < 69] +2\nb -> c [c < 69] +2\nc -> d [c < 69] +2\nd -> e -2\ne -> f -2\nf -> a -1\n",
	} {
		q := parse(t, text)
		for _, end := range []int64{22, 39, 66} {
			var compiler automata.Compiler
			target := int(end) % 2 * (len(q.sys) - 1)
			path := encode.New(nil, q.sys, nil).Path(0, target)
			expectPaths(t, trial, q.sys, compiler.Compile(nil, path.Call(v.Term(), pa.Number(end), k.Term())), target, end)
		}
	}
}

// expectPaths compares an automaton of (v, k) with the paths from state 0 to a configuration.
func expectPaths(t *testing.T, trial int, sys system.System, paths *automata.Automaton, target int, end int64) {
	t.Helper()
	row := make(system.Region, len(sys))
	row[target] = sets.Single(end)
	for depth := range int64(100) {
		starts := paths.Fix(nil, k, big.NewInt(depth))
		for start := range int64(200) {
			if starts.Accepts(start) != row[0].Has(start) {
				t.Fatalf("trial %d: Path is wrong from %d to %d in %d steps", trial, start, end, depth)
			}
		}
		row = sys.Pre(nil, row)
	}
}

func TestThePapersFormulasAgreeWithTheDirectMethods(t *testing.T) {
	for trial, q := range smallQuestions(4, 10, 5) {
		e := encode.New(nil, q.sys, nil)
		a, b := encode.Periodic("a", nil, q.a), encode.Periodic("b", nil, q.b)
		var compiler automata.Compiler
		for name, test := range map[string]struct {
			formula encode.Predicate
			want    system.Region
		}{
			"UA":  {e.UA("f", a, b), UA(nil, q.sys, q.a, q.b)},
			"UE":  {e.UE("f", a, b), UE(nil, q.sys, q.a, q.b)},
			"GFA": {e.GFA("f", a), GFA(nil, q.sys, q.a)},
		} {
			if !solutions(nil, &compiler, test.formula(0).Call(v.Term())).Equal(test.want[0]) {
				t.Errorf("trial %d: %s differs", trial, name)
			}
		}
	}
}

func TestTheFormsOfTheWitnessAreEquivalent(t *testing.T) {
	closed := 0
	for trial, q := range smallQuestions(5, 20, 7) {
		var compiler automata.Compiler
		e := encode.New(nil, q.sys, nil)
		want := compiler.Define(nil, e.Witness(q.a, q.b)(0))
		var accelerated encode.Predicate
		if budget.Catch(func() { accelerated = witnessByAcceleration(nil, &compiler, q.sys, q.a, q.b) }) == nil {
			if closed++; !compiler.Define(nil, accelerated(0)).Equal(nil, want) {
				t.Errorf("trial %d: the accelerated form differs", trial)
			}
		}
	}
	if closed < 7 {
		t.Errorf("acceleration closed only %d times", closed)
	}
}
