package certify

// This file chooses a row for each counter value of a diagram, as a function that is linear in pieces.
// A cell is convex, so from one of its points a vector of its lattice leads on within it, up to a side.
// An unbounded cell has such a vector, along one of its sides, that never meets another.

import (
	"errors"
	"math/big"
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
	"ocasmt/internal/math/sets"
	smt "ocasmt/internal/oracle/certificate"
)

type vector struct{ dv, dk int64 }

// ray is the points (v, k) + n·vector, for those n >= 0 that keep the counter below end.
type ray struct {
	vector
	v, k, end int64
}

// bounds returns pieces that give, for each of the values, the number of a row of the cells that has it, plus offset.
func (f *finder) bounds(cells []plane.Cell, values sets.Set, offset int64) (pieces []piece) {
	columns := make([]sets.Set, len(cells))
	for i, cell := range cells {
		columns[i] = counters(cell)
	}
	for !values.IsEmpty() {
		f.meter.Check()
		v, best := values.Next(0), ray{}
		for i, cell := range cells {
			if !columns[i].Has(v) {
				continue
			}
			for _, r := range raysFrom(cell, v, columns[i].Next(v+1)) {
				if r.end > best.end || r.end == best.end && r.dv < best.dv {
					best = r
				}
			}
		}
		if best.end == 0 || len(pieces) == mostStages {
			budget.Stop(errors.New("no bound with few enough pieces was found in a diagram"))
		}
		covered := sets.Progression(v, best.end, best.dv)
		values, pieces = values.Minus(covered), append(pieces, piece{covered, best.term(offset)})
	}
	return pieces
}

// term returns the ray's row, plus offset, as a function of v. If its slope is a fraction, it
// uses the quotient that goes with the remainder by which the ray is chosen, since each other one can stall a solver.
func (r ray) term(offset int64) string {
	start := arith.Add(r.k, offset)
	if r.dk%r.dv == 0 {
		return sum(product{r.dk / r.dv, shifted("v", -r.v)}, product{start, ""})
	}
	return sum(product{r.dk, shifted(smt.Apply("div", "v", smt.Number(r.dv)), -(r.v / r.dv))}, product{start, ""})
}

// raysFrom returns rays that start at the cell's lowest point with the counter value v: along each
// side, and towards the next value of the cell.
func raysFrom(cell plane.Cell, v, next int64) (rays []ray) {
	k := lowestRow(cell, v)
	directions := []vector{{1, 0}}
	for _, c := range cell {
		if c.Modulus == 0 && c.K > 0 {
			directions = append(directions, vector{c.K, -c.V})
		} else if c.Modulus == 0 && c.K < 0 {
			directions = append(directions, vector{-c.K, c.V})
		}
	}
	if next != sets.Infinity {
		rise := lowestRow(cell, next) - k
		directions = append(directions, vector{next - v, rise}, vector{next - v, arith.Add(rise, onLattice(cell, 0, 1).dk)})
	}
	for _, d := range directions {
		r := ray{onLattice(cell, d.dv, d.dk), v, k, sets.Infinity}
		for _, c := range append(slices.Clip(cell), plane.Constraint{K: 1}) {
			if rate := dot(c, r.dv, r.dk); c.Modulus == 0 && rate < 0 {
				steps := arith.Add(dot(c, v, k), c.Constant) / -rate
				r.end = min(r.end, arith.Add(v+1, arith.Mul(steps, r.dv)))
			}
		}
		rays = append(rays, r)
	}
	return rays
}

// lowestRow returns the first row in which the cell has v.
func lowestRow(cell plane.Cell, v int64) int64 {
	column, _ := plane.Column(big.NewInt(v)).Intersect(cell)
	first, _, _ := column.Depths()
	if !first.IsInt64() {
		budget.Stop(errors.New("a bound is too large to certify"))
	}
	return first.Int64()
}

// onLattice returns the least multiple of (dv, dk) that keeps the congruences of the cell.
func onLattice(cell plane.Cell, dv, dk int64) vector {
	factor := int64(1)
	for _, c := range cell {
		if c.Modulus > 0 {
			factor = arith.LCM(factor, c.Modulus/arith.GCD(c.Modulus, dot(c, dv, dk)))
		}
	}
	return vector{arith.Mul(factor, dv), arith.Mul(factor, dk)}
}

func dot(c plane.Constraint, v, k int64) int64 {
	return arith.Add(arith.Mul(c.V, v), arith.Mul(c.K, k))
}
