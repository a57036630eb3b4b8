package cube

import (
	"math/rand/v2"
	"testing"

	pa "ocasmt/internal/math/presburger"
)

const x, y, z pa.Var = "x", "y", "z"

func randomFormula(r *rand.Rand, depth int, p Point) *pa.Formula {
	if depth > 0 {
		a, b := randomFormula(r, depth-1, p), randomFormula(r, r.IntN(depth), p)
		return []*pa.Formula{pa.And(a, b), pa.And(a, b), pa.Or(a, b), pa.Implies(a, b)}[r.IntN(4)]
	}
	t := x.Times(r.Int64N(7) - 3).Plus(y.Times(r.Int64N(7) - 3)).Plus(z.Times(r.Int64N(7) - 3))
	t = t.Add(-p.Value(t))
	return []*pa.Formula{
		pa.AtMost(zero, t.Add(r.Int64N(20)-2)), pa.AtMost(zero, t.Add(r.Int64N(4))), pa.AtMost(zero, t.Add(r.Int64N(60))),
		pa.Equal(zero, t.Add(r.Int64N(2))), pa.Divisible(2+r.Int64N(5), t), pa.Divisible(2+r.Int64N(5), t.Add(r.Int64N(2))),
	}[r.IntN(6)]
}

func holds(f *pa.Formula, p Point) bool {
	switch f.Kind {
	case pa.KindNot:
		return !holds(f.Operands[0], p)
	case pa.KindAnd, pa.KindOr:
		for _, g := range f.Operands {
			if holds(g, p) == (f.Kind == pa.KindOr) {
				return f.Kind == pa.KindOr
			}
		}
		return f.Kind == pa.KindAnd
	default:
		return p.satisfies(f)
	}
}

// Every point of a projected implicant must extend to a solution, which is found by search.
func TestProjectionKeepsThePointAndAddsNone(t *testing.T) {
	r, wider := rand.New(rand.NewPCG(1, 2)), 0
	for range 1500 {
		p := Point{x: r.Int64N(10), y: r.Int64N(10), z: r.Int64N(30)}
		f := randomFormula(r, 4, p)
		c, ok := Implicant(f, p)
		if ok != holds(f, p) {
			t.Fatalf("Implicant says %v at %v", ok, p)
		}
		if !ok {
			continue
		}
		least, lowered := c.Least(p, z)
		shadow := c.Project(p, z)
		if !c.Has(p) || !shadow.Has(p) || !least.Has(lowered) || shadow.Formula().Mentions(z) {
			t.Fatalf("%v is lost", p)
		}
		line := shadow.Project(p, y)
		for i := range int64(144) {
			q := Point{x: i / 12, y: i % 12}
			if line.Values().Has(q[x]) != line.Has(q) {
				t.Fatalf("Values is wrong at %d", q[x])
			}
			if !shadow.Has(q) {
				continue
			}
			for wider++; !c.Has(q) && q[z] < 1000; {
				q[z]++
			}
			if !holds(f, q) || !c.Has(q) {
				t.Fatalf("from %v, the projection has %v, which extends to no solution", p, q)
			}
		}
	}
	if wider < 15000 {
		t.Errorf("the projections had only %d points", wider)
	}
}
