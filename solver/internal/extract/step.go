package extract

import (
	"ocasmt/internal/base/arith"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/solver/internal/cube"
)

// step is a number of steps: the quotient, rounded down, of a term in v and k.
type step struct {
	numerator   pa.Term
	denominator int64
}

func (s step) value(p cube.Point) int64 { return arith.FloorDiv(p.Value(s.numerator), s.denominator) }

func (s step) plus(n int64) step {
	return step{s.numerator.Add(arith.Mul(n, s.denominator)), s.denominator}
}

// as returns s as a term, with the condition under which it is that. If s needs rounding, the term is x,
// and the condition can be met unless s is negative.
func (s step) as(x pa.Var) (pa.Term, *pa.Formula) {
	if s.denominator == 1 {
		return s.numerator, pa.True
	}
	below := x.Times(s.denominator)
	return x.Term(), pa.And(pa.AtMost(below, s.numerator), pa.Less(s.numerator, below.Add(s.denominator)))
}

// root returns the value of x, rounded down, at which t is 0.
func root(t pa.Term, x pa.Var) step {
	a := cube.Coefficient(t, x)
	return step{t.Minus(x.Times(a)).Times(-a / arith.Abs(a)), arith.Abs(a)}
}

// reach is how far from an edge a step is looked for.
const reach = 24

// simplestUncovered returns a step that, with the v and k of p, is below k and in no cube, as p itself is.
//
// A gap between the cubes begins or ends near an edge: 0, k, or a side of a cube. A step that is
// measured from that edge stays in the gap when v and k grow, so it refutes many proposals at once.
func (d *decider) simplestUncovered(p cube.Point) step {
	edges := []step{{pa.Term{}, 1}, {k.Term().Add(-1), 1}}
	for _, c := range d.cubes {
		for _, atom := range c {
			if atom.Mentions(j) && atom.Kind != pa.KindDivisible {
				edges = append(edges, root(atom.Term, j))
			}
		}
	}
	probe := cube.Point{v: p[v], k: p[k]}
	for distance := range int64(reach) {
		d.meter.Check()
		for _, edge := range edges {
			for _, s := range []step{edge.plus(distance), edge.plus(-distance)} {
				if probe[j] = s.value(p); probe[j] >= 0 && probe[j] < p[k] && !d.covered(probe) {
					return s
				}
			}
		}
	}
	nearest := edges[0]
	for _, edge := range edges {
		if arith.Abs(edge.value(p)-p[j]) < arith.Abs(nearest.value(p)-p[j]) {
			nearest = edge
		}
	}
	return nearest.plus(p[j] - nearest.value(p))
}
