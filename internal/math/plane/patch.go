package plane

import (
	"errors"
	"iter"
	"math/big"
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
)

// ErrIntricate is the error of a patch whose sides cut its lattice in too many ways.
var ErrIntricate = errors.New("a set of depths has too many cases")

const mostCases = 1 << 12

// Patch is an intersection of cells. Its numbers have any size, as periods multiply when cells meet.
// It has the points (v0 + width·x, k0 + skew·x + height·y), for integers x and y, that satisfy its sides.
type Patch struct {
	v0, k0, width, skew, height *big.Int
	sides                       []side
}

// side says that v·V + k·K + constant >= 0.
type side struct{ v, k, constant *big.Int }

func add(a, b *big.Int) *big.Int { return new(big.Int).Add(a, b) }
func sub(a, b *big.Int) *big.Int { return new(big.Int).Sub(a, b) }
func mul(a, b *big.Int) *big.Int { return new(big.Int).Mul(a, b) }
func neg(a *big.Int) *big.Int    { return new(big.Int).Neg(a) }
func mod(a, m *big.Int) *big.Int { return new(big.Int).Mod(a, m) }

// floor returns a / m rounded down, for m > 0.
func floor(a, m *big.Int) *big.Int { return new(big.Int).Div(a, m) }

// bezout returns the greatest common divisor g of a and m, and an x with a·x ≡ g (mod m).
func bezout(a, m *big.Int) (g, x *big.Int) {
	x = new(big.Int)
	return new(big.Int).GCD(x, nil, a, m), x
}

var zero, one = big.NewInt(0), big.NewInt(1)

// Quadrant returns the patch of all pairs of natural numbers.
func Quadrant() Patch {
	return Patch{zero, zero, one, zero, one, []side{{one, zero, zero}, {zero, one, zero}}}
}

// Column returns the patch of all pairs with the counter value v.
func Column(v *big.Int) Patch {
	return Patch{zero, zero, one, zero, one, []side{{one, zero, neg(v)}, {neg(one), zero, v}, {zero, one, zero}}}
}

// Intersect returns the part of p that is in cell, and whether there is any.
func (p Patch) Intersect(cell Cell) (Patch, bool) {
	return p.intersect(cell, sideOf)
}

func sideOf(c Constraint) side {
	return side{big.NewInt(c.V), big.NewInt(c.K), big.NewInt(c.Constant)}
}

// intersect is Intersect with the sum of each constraint replaced by another.
func (p Patch) intersect(cell Cell, sum func(Constraint) side) (Patch, bool) {
	for _, c := range cell {
		s := sum(c)
		if c.Modulus == 0 {
			p.addSide(s)
		} else if !p.divide(s, big.NewInt(c.Modulus)) {
			return p, false
		}
	}
	for range p.stripes() {
		return p, true
	}
	return p, false
}

// Cell returns p as a cell, which has at most two congruences. It stops if their numbers overflow.
func (p Patch) Cell() Cell {
	small := func(x *big.Int) int64 {
		if !x.IsInt64() {
			budget.Stop(arith.ErrOverflow)
		}
		return x.Int64()
	}
	area := mul(p.width, p.height)
	constraints := []Constraint{
		{1, 0, small(mod(neg(p.v0), p.width)), small(p.width)},
		{small(mod(neg(p.skew), area)), small(p.width), small(mod(sub(mul(p.skew, p.v0), mul(p.width, p.k0)), area)), small(area)},
	}
	for _, s := range p.sides {
		constraints = append(constraints, Constraint{small(s.v), small(s.k), small(s.constant), 0})
	}
	return NewCell(constraints...)
}

func (p *Patch) addSide(s side) {
	at := slices.IndexFunc(p.sides, func(t side) bool { return t.v.Cmp(s.v) == 0 && t.k.Cmp(s.k) == 0 })
	if at < 0 {
		p.sides = append(slices.Clip(p.sides), s)
	} else if s.constant.Cmp(p.sides[at].constant) < 0 {
		p.sides = slices.Clone(p.sides)
		p.sides[at] = s
	}
}

// over writes s as a·x + b·y + c.
func (p Patch) over(s side) (a, b, c *big.Int) {
	return add(mul(s.v, p.width), mul(s.k, p.skew)), mul(s.k, p.height), add(add(mul(s.v, p.v0), mul(s.k, p.k0)), s.constant)
}

// divide keeps the lattice points at which m divides s, and reports whether there are any.
func (p *Patch) divide(s side, m *big.Int) bool {
	// There is a y for those x with a·x + c ≡ 0 modulo g = gcd(b, m).
	a, b, c := p.over(s)
	g, inverseB := bezout(b, m)
	h, inverseA := bezout(a, g)
	if mod(c, h).Sign() != 0 {
		return false
	}
	stepX, stepY := floor(g, h), floor(m, g)
	x0 := mod(mul(neg(floor(c, h)), inverseA), stepX)
	y0 := mod(mul(neg(floor(add(mul(a, x0), c), g)), inverseB), stepY)
	slope := mod(mul(neg(floor(mul(a, stepX), g)), inverseB), stepY)
	p.v0, p.k0 = add(p.v0, mul(p.width, x0)), add(p.k0, add(mul(p.skew, x0), mul(p.height, y0)))
	p.width, p.skew = mul(p.width, stepX), add(mul(p.skew, stepX), mul(p.height, slope))
	p.height = mul(p.height, stepY)
	return true
}

// interval is the integers from low to high. A nil end is open.
type interval struct{ low, high *big.Int }

// require keeps the z with a·z + c >= 0, and reports whether any are left.
func (r *interval) require(a, c *big.Int) bool {
	switch a.Sign() {
	case 0:
		if c.Sign() < 0 {
			return false
		}
	case 1:
		if low := neg(floor(c, a)); r.low == nil || low.Cmp(r.low) > 0 {
			r.low = low
		}
	default:
		if high := floor(c, neg(a)); r.high == nil || high.Cmp(r.high) < 0 {
			r.high = high
		}
	}
	return r.low == nil || r.high == nil || r.low.Cmp(r.high) <= 0
}

// stripe is the x = first + step·z, for z in an interval.
type stripe struct {
	first, step *big.Int
	interval
}

// bound says that a·x ± b·y + c >= 0, where b is positive.
type bound struct{ a, b, c *big.Int }

// fixY reports whether two of the bounds make y a whole linear function of x.
func fixY(lower, upper []bound) bool {
	return slices.ContainsFunc(lower, func(l bound) bool {
		return slices.ContainsFunc(upper, func(u bound) bool {
			return mul(l.b, u.b).Cmp(one) == 0 && add(l.a, u.a).Sign() == 0 && add(l.c, u.c).Sign() == 0
		})
	})
}

// stripes yields the x for which there is a y. Within a residue class of x modulo the coefficients
// of y, each bound on y is a whole linear function, so Fourier-Motzkin elimination is exact there.
func (p Patch) stripes() iter.Seq[stripe] {
	return func(yield func(stripe) bool) {
		var lower, upper []bound
		var all interval
		step := one
		for _, s := range p.sides {
			a, b, c := p.over(s)
			if b.Sign() == 0 {
				if !all.require(a, c) {
					return
				}
				continue
			}
			g, _ := bezout(a, b)
			reduced := bound{floor(a, g), floor(new(big.Int).Abs(b), g), floor(c, g)}
			if b.Sign() > 0 {
				lower = append(lower, reduced)
			} else {
				upper = append(upper, reduced)
			}
			g, _ = bezout(step, reduced.b)
			step = mul(floor(step, g), reduced.b)
		}
		if len(upper) == 0 {
			step = one
		}
		for _, l := range lower {
			for _, u := range upper {
				if !all.require(add(mul(l.a, u.b), mul(u.a, l.b)), add(mul(l.c, u.b), mul(u.c, l.b))) {
					return
				}
			}
		}
		if fixY(lower, upper) {
			yield(stripe{zero, one, all})
			return
		}
		for r := int64(0); big.NewInt(r).Cmp(step) < 0; r++ {
			first := add(all.low, big.NewInt(r))
			s, ok := stripe{first, step, interval{low: zero}}, true
			if all.high != nil && !s.require(neg(step), sub(all.high, first)) {
				return
			}
			if r == mostCases {
				budget.Stop(ErrIntricate)
			}
			// The most that ±y may be is slope·z + offset.
			most := func(b bound) (slope, offset *big.Int) {
				return floor(mul(b.a, step), b.b), floor(add(mul(b.a, first), b.c), b.b)
			}
			for _, l := range lower {
				for _, u := range upper {
					slopeL, offsetL := most(l)
					slopeU, offsetU := most(u)
					ok = ok && s.require(add(slopeL, slopeU), add(offsetL, offsetU))
				}
			}
			if ok && !yield(s) {
				return
			}
		}
	}
}

// Counters returns the counter values that occur in p.
func (p Patch) Counters() sets.Set {
	var values sets.Set
	for s := range p.stripes() {
		at := func(z *big.Int) int64 {
			v := add(p.v0, mul(p.width, add(s.first, mul(s.step, z))))
			if v.Cmp(big.NewInt(limits.Threshold)) > 0 {
				budget.Stop(sets.ErrThreshold)
			}
			return v.Int64()
		}
		from, to, step := at(s.low), int64(sets.Infinity), mul(p.width, s.step)
		if s.high != nil {
			to = at(s.high) + 1
		}
		if !step.IsInt64() {
			step = big.NewInt(sets.Infinity)
		}
		values = values.Union(sets.Progression(from, to, step.Int64()))
	}
	return values
}

// Depths returns the depths in a patch that lies within one column and is not empty:
// first, first+step, … up to last, which is nil if they go on for ever.
func (p Patch) Depths() (first, step, last *big.Int) {
	var x, y interval
	for _, s := range p.sides {
		if a, b, c := p.over(s); b.Sign() == 0 {
			x.require(a, c)
		}
	}
	for _, s := range p.sides {
		a, b, c := p.over(s)
		y.require(b, add(mul(a, x.low), c))
	}
	at := func(y *big.Int) *big.Int { return add(p.k0, add(mul(p.skew, x.low), mul(p.height, y))) }
	if y.high != nil {
		last = at(y.high)
	}
	return at(y.low), p.height, last
}

// IsEndless reports whether p has infinitely many depths for each of its counter values.
func (p Patch) IsEndless() bool {
	return !slices.ContainsFunc(p.sides, func(s side) bool { return s.k.Sign() < 0 })
}
