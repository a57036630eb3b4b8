package certify

// This file proves UA and GFA. The rows of a diagram are written as a union of cells, which are polygons
// on a lattice, and the bound of each counter value is read off a straight line of points within one cell.

import (
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/math/plane"
	"ocasmt/internal/math/sets"
	smt "ocasmt/internal/oracle/certificate"
)

// rows has, for each state, the cells of a diagram: pairs of a counter value and the number of a row.
type rows [][]plane.Cell

// sweep returns the rows of a rule.
func (f *finder) sweep(rule diagram.Rule) rows {
	return diagram.Sweep(f.meter, rule, diagram.Options{}).Cells(f.meter)
}

// has returns the term that says that, in the state s, v is in row k.
func (r rows) has(s int) string {
	var cases []string
	for _, cell := range r[s] {
		cases = append(cases, inCell(cell))
	}
	return smt.Or(cases...)
}

// mostLines is the greatest width at which a strip is written line by line.
const mostLines = 12

// inCell returns the term that says that the cell has (v, k). A narrow strip with a congruence on v is cut into its lines.
// On a line, k determines v, so a solver need not relate their remainders, which it is apt to stall on.
func inCell(cell plane.Cell) string {
	for _, side := range cell {
		other := slices.IndexFunc(cell, func(c plane.Constraint) bool { return c == plane.Constraint{V: -1, K: -side.K, Constant: c.Constant} })
		if side.V != 1 || side.Modulus != 0 || other < 0 || arith.Add(side.Constant, cell[other].Constant) >= mostLines ||
			!slices.ContainsFunc(cell, func(c plane.Constraint) bool { return c.Modulus > 0 && c.V != 0 }) {
			continue
		}
		var lines []string
		for offset := side.Constant; offset >= -cell[other].Constant; offset-- {
			var rest plane.Cell // with -(side.K·k + offset) for v
			for _, c := range cell {
				rest = append(rest, plane.Constraint{K: dot(c, -side.K, 1), Constant: arith.Add(c.Constant, dot(c, -offset, 0)), Modulus: c.Modulus})
			}
			line := smt.Apply("=", sum(product{1, "v"}, product{side.K, "k"}), smt.Number(-offset))
			lines = append(lines, smt.And(line, inCell(plane.NewCell(rest...))))
		}
		return smt.Or(lines...)
	}
	var constraints []string
	for _, c := range cell {
		if c.Modulus == 0 {
			constraints = append(constraints, smt.Apply(">=", sum(product{c.V, "v"}, product{c.K, "k"}), smt.Number(-c.Constant)))
			continue
		}
		for _, power := range primePowers(c.Modulus) {
			constraints = append(constraints, congruence(c, power))
		}
	}
	return smt.And(constraints...)
}

// largestTable is the greatest modulus for which congruence lists the cases.
const largestTable = 32

// congruence returns the term that says that the modulus divides the sum of c. It lists the remainders of v and of k
// for which that is so: solvers stall on the remainders of many different sums, as each brings an unbounded quotient.
func congruence(c plane.Constraint, modulus int64) string {
	c = plane.Constraint{V: arith.Mod(c.V, modulus), K: arith.Mod(c.K, modulus), Constant: arith.Mod(c.Constant, modulus)}
	if modulus > largestTable {
		return congruent(sum(product{c.V, "v"}, product{c.K, "k"}), arith.Mod(-c.Constant, modulus), modulus)
	}
	var cases []string
	periodV, periodK := modulus/arith.GCD(c.V, modulus), modulus/arith.GCD(c.K, modulus)
	for v := range periodV {
		for k := range periodK {
			if (dot(c, v, k)+c.Constant)%modulus == 0 {
				cases = append(cases, smt.And(congruent("v", v, periodV), congruent("k", k, periodK)))
			}
		}
	}
	return smt.Or(cases...)
}

// primePowers returns coprime factors of n, of which those up to largestTable are powers of primes.
func primePowers(n int64) (factors []int64) {
	for prime := int64(2); prime <= largestTable; prime++ {
		power := int64(1)
		for ; n%prime == 0; n /= prime {
			power *= prime
		}
		if power > 1 {
			factors = append(factors, power)
		}
	}
	if n > 1 {
		factors = append(factors, n)
	}
	return factors
}

// levels defines and returns the rows in which all of level k has b, and all earlier levels have a.
func (f *finder) levels(a, b system.Region) rows {
	r := f.sweep(diagram.Rule{Sys: f.sys.Restrict(a), First: b, Always: a})
	f.define(smt.Row, func(s int) string { return r.has(s) })
	return r
}

// someRow proves a UA b.
func (f *finder) someRow(a, b system.Region) system.Region {
	r, set := f.levels(a, b), make(system.Region, len(f.sys))
	f.define(smt.Bound, func(s int) string {
		set[s] = counters(r[s]...)
		return f.piecewise(f.bounds(r[s], set[s], 0))
	})
	return set
}

// endlessRows proves GFA b. The rows are settled above a line that passes over each cell with a top.
func (f *finder) endlessRows(b system.Region) system.Region {
	r, set := f.levels(system.Uniform(len(f.sys), sets.All()), b), make(system.Region, len(f.sys))
	settled, periods := make([]plane.Constraint, len(r)), make([]int64, len(r))
	for s, cells := range r {
		line, period := plane.Constraint{K: 1}, int64(1)
		var endless []plane.Cell
		for _, cell := range cells {
			if top := slices.IndexFunc(cell, func(c plane.Constraint) bool { return c.Modulus == 0 && c.K < 0 }); top >= 0 {
				c := cell[top]
				line.V, line.Constant = min(line.V, arith.FloorDiv(-c.V, -c.K)), min(line.Constant, arith.FloorDiv(-c.Constant, -c.K)-1)
			} else {
				endless, period = append(endless, cell), arith.LCM(period, onLattice(cell, 0, 1).dk)
			}
		}
		for i, cell := range endless {
			endless[i] = append(slices.Clip(cell), line)
		}
		r[s], set[s], settled[s], periods[s] = endless, counters(endless...), line, period
	}
	f.define(smt.Bound, func(s int) string { return f.piecewise(f.bounds(r[s], set[s], 0)) })
	f.define(smt.Settled, func(s int) string { return sum(product{-settled[s].V, "v"}, product{-settled[s].Constant, ""}) })
	f.define(smt.Period, func(s int) string { return smt.Number(periods[s]) })
	return set
}

// counters returns the counter values that occur in the cells.
func counters(cells ...plane.Cell) (values sets.Set) {
	for _, cell := range cells {
		if patch, ok := plane.Quadrant().Intersect(cell); ok {
			values = values.Union(patch.Counters())
		}
	}
	return values
}
