package plane

// Points with coordinates of any size, and evenly spaced ones along a line.

import (
	"math/big"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
)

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

// Ray is the points (V, K) + n·(DV, DK), for those n >= 0 that keep the counter below End.
type Ray struct {
	V, DV, End int64
	K, DK      *big.Int
}

// Rays returns rays within p from its lowest point with the counter value v: along each side, and towards the
// lowest point with the value next, unless that is sets.Infinity. Both values must occur in p.
// A patch is convex, so a vector of its lattice leads on within it up to a side. An unbounded one has such a vector,
// along one of its sides, that never meets another.
func (p Patch) Rays(v, next int64) []Ray {
	start := big.NewInt(v)
	k := p.lowest(start)
	directions := [][2]*big.Int{{one, zero}}
	for _, s := range p.sides {
		if sign := big.NewInt(int64(s.k.Sign())); sign.Sign() != 0 {
			directions = append(directions, [2]*big.Int{mul(sign, s.k), mul(sign, neg(s.v))})
		}
	}
	if next != sets.Infinity {
		run, rise := big.NewInt(next-v), sub(p.lowest(big.NewInt(next)), k)
		directions = append(directions, [2]*big.Int{run, rise}, [2]*big.Int{run, add(rise, p.height)})
	}
	rays := []Ray{{V: v, DV: 1, End: v + 1, K: k, DK: zero}}
	for _, d := range directions {
		dv, dk := p.onLattice(d[0], d[1])
		if dv.Cmp(big.NewInt(limits.Period)) > 0 {
			continue
		}
		r := Ray{V: v, DV: dv.Int64(), End: sets.Infinity, K: k, DK: dk}
		for _, s := range p.sides {
			if fall := sub(s.constant, s.at(dv, dk)); fall.Sign() > 0 {
				end := add(add(start, one), mul(floor(s.at(start, k), fall), dv))
				if end.Cmp(big.NewInt(r.End)) < 0 {
					r.End = end.Int64()
				}
			}
		}
		rays = append(rays, r)
	}
	return rays
}

// lowest returns the first depth at which p has the counter value v.
func (p Patch) lowest(v *big.Int) *big.Int {
	p.addSide(side{one, zero, neg(v)})
	p.addSide(side{neg(one), zero, v})
	first, _, _ := p.Depths()
	return first
}

// onLattice returns the least multiple of (dv, dk) that is a vector of p's lattice.
func (p Patch) onLattice(dv, dk *big.Int) (*big.Int, *big.Int) {
	scale := func(by, modulus *big.Int) {
		g, _ := bezout(by, modulus)
		factor := floor(modulus, g)
		dv, dk = mul(dv, factor), mul(dk, factor)
	}
	scale(dv, p.width)
	scale(sub(dk, mul(p.skew, floor(dv, p.width))), p.height)
	return dv, dk
}

// Period returns the distance between the depths that p has for one counter value.
func (p Patch) Period() *big.Int { return p.height }
