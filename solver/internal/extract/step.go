package extract

import (
	"ocasmt/internal/arith"
	pa "ocasmt/internal/presburger"
	"ocasmt/solver/internal/cube"
)

// step is a value for j: the quotient, rounded down, of a term in v and k.
type step struct {
	numerator   pa.Term
	denominator int64
}

func (s step) value(p cube.Point) int64 { return arith.FloorDiv(p.Value(s.numerator), s.denominator) }

func (s step) plus(n int64) step {
	return step{s.numerator.Add(arith.Mul(n, s.denominator)), s.denominator}
}

// reach is how far from an edge a step is looked for.
const reach = 24

// simplestUncovered returns a step that, with the v and k of p, is below k and in no cube, as p itself is.
//
// A gap between the cubes begins or ends near an edge: 0, k, or a side of a cube. A step that is
// measured from that edge stays in the gap when v and k grow, so it refutes many proposals at once.
func (g *game) simplestUncovered(p cube.Point) step {
	edges := []step{{pa.Term{}, 1}, {k.Term().Add(-1), 1}}
	for _, c := range g.cubes {
		for _, atom := range c {
			if a := cube.Coefficient(atom.Term, j); a != 0 && atom.Kind != pa.KindDivisible {
				rest := atom.Term.Minus(j.Times(a))
				edges = append(edges, step{rest.Times(-a / arith.Abs(a)), arith.Abs(a)})
			}
		}
	}
	probe := cube.Point{v: p[v], k: p[k]}
	for distance := range int64(reach) {
		g.meter.Check()
		for _, edge := range edges {
			for _, s := range []step{edge.plus(distance), edge.plus(-distance)} {
				if probe[j] = s.value(p); probe[j] >= 0 && probe[j] < p[k] && !g.covered(probe) {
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
