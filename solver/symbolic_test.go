package solver_test

import (
	"strings"
	"testing"

	"ocasmt/oca/smv"
	"ocasmt/solver"
)

// A brief verdict on AG p asks a symbolic space only what can be reached.
func TestBriefSymbolicVerdictsHeedFairness(t *testing.T) {
	const text = `MODULE main
		VAR s : {idle, busy, stuck}; n : TYPE;
		ASSIGN init(s) := idle; next(s) := s = stuck ? stuck : {idle, busy, stuck};
		init(n) := 0; next(n) := s = busy & n < 6 ? n + 2 : n;
		FAIRNESS s = idle
		SPEC AG s != stuck
		SPEC AG n != 4
		SPEC EF n = 5
		LTLSPEC G n != 3
		INVARSPEC s != stuck`
	want := []solver.Verdict{solver.Holds, solver.Fails, solver.Fails, solver.Holds, solver.Fails}
	for _, kind := range []string{"0..7", "integer"} {
		m, err := smv.Parse(t.Context(), "test.smv", []byte(strings.Replace(text, "TYPE", kind, 1)), smv.Options{Representation: smv.Symbolic})
		if err != nil {
			t.Fatal(err)
		}
		results, err := solver.Check(t.Context(), m, solver.Options{Brief: true})
		if err != nil || len(results) != len(want) {
			t.Fatalf("got %d results: %v", len(results), err)
		}
		for i, r := range results {
			if r.Verdict != want[i] {
				t.Errorf("with %s, %v is %s", kind, r.Formula, r.Verdict)
			}
		}
	}
}
