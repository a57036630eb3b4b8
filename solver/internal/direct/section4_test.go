package direct

import (
	"math/big"
	"testing"

	"ocasmt/encode"
	"ocasmt/internal/analysis/system"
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
		toEnd := compiler.Compile(nil, path.Call(v.Term(), pa.Number(end), k.Term()))
		row := make(system.Region, len(q.sys))
		row[target] = sets.Single(end)
		for depth := range int64(60) {
			starts := toEnd.Fix(nil, k, big.NewInt(depth))
			for start := range int64(200) {
				if starts.Accepts(start) != row[0].Has(start) {
					t.Fatalf("trial %d: Path is wrong from %d in %d steps", trial, start, depth)
				}
			}
			row = q.sys.Pre(nil, row)
		}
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
	for trial, q := range smallQuestions(5, 30, 7) {
		var compiler automata.Compiler
		e := encode.New(nil, q.sys, nil)
		want := compiler.Define(nil, e.Witness(q.a, q.b)(0))
		if !compiler.Define(nil, e.StepwiseWitness(q.a, q.b)(0)).Equal(nil, want) {
			t.Errorf("trial %d: the stepwise form differs", trial)
		}
		var byLaps encode.Predicate
		if within(func() { byLaps = witnessByLaps(nil, &compiler, q.sys, q.a, q.b) }) {
			if closed++; !compiler.Define(nil, byLaps(0)).Equal(nil, want) {
				t.Errorf("trial %d: the form by laps differs", trial)
			}
		}
	}
	if closed < 10 {
		t.Errorf("laps closed only %d times", closed)
	}
}
