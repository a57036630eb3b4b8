package guard

import (
	"math/rand/v2"
	"testing"

	"ocasmt/formula"
)

func randomGuard(r *rand.Rand, depth int) *formula.Formula {
	if depth == 0 {
		return test(r.Int64N(2)*r.Int64N(7), formula.Relation(r.IntN(6)), r.Int64N(9))
	}
	ops := []formula.Op{formula.Not, formula.And, formula.Or, formula.Implies, formula.Iff}
	f := &formula.Formula{Op: ops[r.IntN(len(ops))], Left: randomGuard(r, depth-1)}
	if f.Op != formula.Not {
		f.Right = randomGuard(r, r.IntN(depth))
	}
	return f
}

func TestSetHasTheValuesThatSatisfyTheGuard(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		f := randomGuard(r, r.IntN(5))
		s := Set(f)
		for v := range int64(80) {
			if s.Has(v) != holdsAt(f, v) {
				t.Fatalf("the set of %v is wrong at %d", f, v)
			}
		}
	}
}
