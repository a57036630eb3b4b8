// Package plane holds sets of pairs (v, k) of natural numbers, a counter value and a depth,
// that are cut out by linear inequalities and congruences.
package plane

import (
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/math/sets"
)

// Constraint says that V·v + K·k + Constant is at least 0 or, if Modulus is not 0, is a multiple of it.
type Constraint struct{ V, K, Constant, Modulus int64 }

// Cell is the pairs that satisfy all its constraints: the points of a lattice within a polygon.
type Cell []Constraint

// NewCell returns a cell with the constraints in lowest terms, and without those that always hold.
func NewCell(constraints ...Constraint) Cell {
	var cell Cell
	for _, c := range constraints {
		if m := c.Modulus; m > 0 {
			c = Constraint{arith.Mod(c.V, m), arith.Mod(c.K, m), arith.Mod(c.Constant, m), m}
		}
		g := arith.GCD(arith.GCD(c.V, c.K), c.Modulus)
		if c.Modulus > 0 {
			g = arith.GCD(g, c.Constant)
		}
		if g > 1 {
			c = Constraint{c.V / g, c.K / g, arith.FloorDiv(c.Constant, g), c.Modulus / g}
		}
		if always := c.Modulus == 1 || c.Modulus == 0 && min(c.V, c.K, c.Constant) >= 0; !always && !slices.Contains(cell, c) {
			cell = append(cell, c)
		}
	}
	return cell
}

// Columns returns cells that together have the pairs with v in values.
func Columns(values sets.Set) []Cell {
	var cells []Cell
	for p := range values.Progressions() {
		constraints := []Constraint{{V: 1, Constant: -p.First}, {V: 1, Constant: -p.First, Modulus: p.Step}}
		if p.Last != sets.Infinity {
			constraints = append(constraints, Constraint{V: -1, Constant: p.Last})
		}
		cells = append(cells, NewCell(constraints...))
	}
	return cells
}

// Has reports whether (v, k) is in the cell.
func (cell Cell) Has(v, k int64) bool {
	for _, c := range cell {
		value := arith.Add(arith.Add(arith.Mul(c.V, v), arith.Mul(c.K, k)), c.Constant)
		if c.Modulus == 0 && value < 0 || c.Modulus > 0 && value%c.Modulus != 0 {
			return false
		}
	}
	return true
}

// mostLines bounds the lines into which Repeat cuts a cell.
const mostLines = 1 << 8

// Repeat returns cells for the pairs (v, k + i·period), for all i >= 0 and all (v, k) in a cell that has a first
// and a last row. The copies of a line lie on a lattice, so it cuts the cell into lines between its two nearest
// parallel sides. If they are too many it takes only some, and reports that it was not exact.
func (cell Cell) Repeat(period int64) (cells []Cell, exact bool) {
	var line Constraint
	count := int64(sets.Infinity)
	for _, c := range append(slices.Clip(cell), Constraint{K: 1}) {
		for _, d := range cell {
			if c.K > 0 && c.Modulus == 0 && d == (Constraint{-c.V, -c.K, d.Constant, 0}) && c.Constant+d.Constant < count {
				line, count = c, arith.Add(c.Constant, d.Constant)+1
			}
		}
	}
	for range min(count, mostLines) {
		if patch, ok := Quadrant().Intersect(append(Cell{line, {-line.V, -line.K, -line.Constant, 0}}, cell...)); ok {
			for _, column := range Columns(patch.Counters()) {
				cells = append(cells, NewCell(append(column, line, Constraint{line.V, line.K, line.Constant, arith.Mul(line.K, period)})...))
			}
		}
		line.Constant--
	}
	return cells, count <= mostLines
}
