package plane

// Points with coordinates of any size, and evenly spaced ones along a line.

import "math/big"

// at returns the sum of s at (v, k).
func (s side) at(v, k *big.Int) *big.Int { return add(add(mul(s.v, v), mul(s.k, k)), s.constant) }

// HasBig reports whether (v, k) is in the cell.
func (cell Cell) HasBig(v, k *big.Int) bool {
	for _, c := range cell {
		sum := sideOf(c).at(v, k)
		if c.Modulus == 0 && sum.Sign() < 0 || c.Modulus > 0 && mod(sum, big.NewInt(c.Modulus)).Sign() != 0 {
			return false
		}
	}
	return true
}

// Furthest returns the greatest n from 0 to most for which the cell has (v + n·dv, k + n·dk), or nil if there is none.
func (cell Cell) Furthest(v, k *big.Int, dv, dk int64, most *big.Int) *big.Int {
	// The n are the depths in a column of their own.
	column := Column(zero)
	column.addSide(side{zero, neg(one), most})
	column, ok := column.intersect(cell, func(c Constraint) side {
		s := sideOf(c)
		return side{zero, sub(s.at(big.NewInt(dv), big.NewInt(dk)), s.constant), s.at(v, k)}
	})
	if !ok {
		return nil
	}
	_, _, last := column.Depths()
	return last
}
