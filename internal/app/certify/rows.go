package certify

// This file writes the rows of a diagram as a term: a union of cells, which are polygons on a lattice.

import (
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/math/plane"
	smt "ocasmt/internal/oracle/certificate"
)

// sweep returns, for each state, the cells of a rule's diagram: pairs of a counter value and the number of a row.
func (f *finder) sweep(rule diagram.Rule) [][]plane.Cell {
	return diagram.Sweep(f.meter, rule, diagram.Options{}).Cells(f.meter)
}

// inCells returns the term that says that one of the cells has v in the row that the term k gives.
func inCells(cells []plane.Cell, k string) string {
	var cases []string
	for _, cell := range cells {
		cases = append(cases, inCell(cell, k))
	}
	return smt.Or(cases...)
}

// mostLines is the greatest width at which a strip is written line by line.
const mostLines = 12

// inCell returns the term that says that the cell has (v, k). A narrow strip with a congruence on v is cut into its lines.
// On a line, k determines v, so a solver need not relate their remainders, which it is apt to stall on.
func inCell(cell plane.Cell, k string) string {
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
			line := smt.Apply("=", sum(product{1, "v"}, product{side.K, k}), smt.Number(-offset))
			lines = append(lines, smt.And(line, inCell(plane.NewCell(rest...), k)))
		}
		return smt.Or(lines...)
	}
	var constraints []string
	for _, c := range cell {
		if c.Modulus == 0 {
			constraints = append(constraints, smt.Apply(">=", sum(product{c.V, "v"}, product{c.K, k}), smt.Number(-c.Constant)))
			continue
		}
		for _, factor := range factorsOf(c.Modulus) {
			constraints = append(constraints, congruence(c, factor, k))
		}
	}
	return smt.And(constraints...)
}

// largestTable is the greatest modulus for which congruence lists the cases.
const largestTable = 32

// congruence returns the term that says that the modulus divides the sum of c. It lists the remainders of v and of k
// for which that is so: solvers stall on the remainders of many different sums, as each brings an unbounded quotient.
func congruence(c plane.Constraint, modulus int64, k string) string {
	c = plane.Constraint{V: arith.Mod(c.V, modulus), K: arith.Mod(c.K, modulus), Constant: arith.Mod(c.Constant, modulus)}
	if modulus > largestTable {
		return congruent(sum(product{c.V, "v"}, product{c.K, k}), arith.Mod(-c.Constant, modulus), modulus)
	}
	var cases []string
	periodV, periodK := modulus/arith.GCD(c.V, modulus), modulus/arith.GCD(c.K, modulus)
	for v := range periodV {
		for r := range periodK {
			if (dot(c, v, r)+c.Constant)%modulus == 0 {
				cases = append(cases, smt.And(congruent("v", v, periodV), congruent(k, r, periodK)))
			}
		}
	}
	return smt.Or(cases...)
}

// largestSplit is the greatest modulus that is split into factors. A larger one is mostly the period of a timer.
// A step that restarts it adds the whole modulus to a sum, which a solver sees only if that is left whole.
const largestSplit = 64

// factorsOf returns coprime factors of a modulus n. Those up to largestTable are powers of primes.
func factorsOf(n int64) (factors []int64) {
	if n > largestSplit {
		return []int64{n}
	}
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

func dot(c plane.Constraint, v, k int64) int64 {
	return arith.Add(arith.Mul(c.V, v), arith.Mul(c.K, k))
}
