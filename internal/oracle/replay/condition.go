package replay

// Whether a condition on the counter holds at every value of an arithmetic progression.

import (
	"math"
	"math/big"
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

// progression is first, first+step, … with count members. A nil count means no end, and needs a step of at least 0.
type progression struct{ first, step, count *big.Int }

// condition is a property of the counter.
type condition struct {
	holds func(*big.Int) bool
	// zones lists, in order and from 0, the ranges in which the property is periodic.
	zones func() []zone
}

// zone reaches from a value to the next zone. A period of math.MaxInt64 stands for a longer one.
type zone struct{ from, period int64 }

func (c condition) negated() condition {
	return condition{func(v *big.Int) bool { return !c.holds(v) }, c.zones}
}

func (c condition) holdsOn(meter *budget.Meter, p progression) bool {
	if p.step.Sign() == 0 {
		return p.first.Sign() >= 0 && c.holds(p.first)
	}
	v, step := new(big.Int).Set(p.first), new(big.Int).Abs(p.step)
	var last *big.Int
	if p.count != nil {
		last = new(big.Int).Sub(p.count, big.NewInt(1))
		if last.Add(p.first, last.Mul(last, p.step)); p.step.Sign() < 0 {
			v, last = last, v
		}
	}
	if v.Sign() < 0 {
		return false
	}
	zones := c.zones()
	for i, z := range zones {
		top := last
		if i+1 < len(zones) {
			if end := big.NewInt(zones[i+1].from - 1); top == nil || end.Cmp(top) < 0 {
				top = end
			}
		}
		for tried := int64(0); tried < z.period && (top == nil || v.Cmp(top) <= 0); tried++ {
			if meter.Check(); !c.holds(v) {
				return false
			}
			v.Add(v, step)
		}
		if top != nil && v.Cmp(top) <= 0 { // go on from the first member above top
			over := new(big.Int).Sub(top, v)
			v.Add(top, over.Sub(step, over.Mod(over, step)))
		}
	}
	return true
}

// member is the condition of being in a set.
func member(s sets.Set) condition {
	return condition{s.HasBig, func() (zones []zone) {
		for piece := range s.Pieces() {
			zones = append(zones, zone{piece.From, piece.Period})
		}
		return zones
	}}
}

// enabled is the condition that a transition's guard holds and that it keeps the counter at or above 0.
func enabled(t oca.Transition) condition {
	floor := max(0, -t.Update)
	return condition{
		holds: func(v *big.Int) bool { return v.Cmp(big.NewInt(floor)) >= 0 && satisfies(v, t.Guard) },
		zones: func() []zone {
			starts, period := []int64{0, floor}, int64(1)
			eachTest(t.Guard, func(test *formula.Formula) {
				switch {
				case test.Modulus == 0:
					starts = append(starts, max(0, test.Value), max(0, test.Value+1))
				case period > math.MaxInt64/test.Modulus:
					period = math.MaxInt64
				default:
					period = arith.LCM(period, test.Modulus)
				}
			})
			slices.Sort(starts)
			var zones []zone
			for _, from := range slices.Compact(starts) {
				zones = append(zones, zone{from, period})
			}
			return zones
		},
	}
}

func eachTest(f *formula.Formula, visit func(*formula.Formula)) {
	if f == nil {
		return
	}
	if f.Op == formula.Test {
		visit(f)
	}
	eachTest(f.Left, visit)
	eachTest(f.Right, visit)
}

func satisfies(v *big.Int, f *formula.Formula) bool {
	if f == nil {
		return true
	}
	switch f.Op {
	case formula.Test:
		return passes(v, f)
	case formula.Alias:
		return satisfies(v, f.Left)
	case formula.Not:
		return !satisfies(v, f.Left)
	case formula.And:
		return satisfies(v, f.Left) && satisfies(v, f.Right)
	case formula.Or:
		return satisfies(v, f.Left) || satisfies(v, f.Right)
	case formula.Implies:
		return !satisfies(v, f.Left) || satisfies(v, f.Right)
	case formula.Iff:
		return satisfies(v, f.Left) == satisfies(v, f.Right)
	default:
		return f.Op == formula.True
	}
}

func passes(v *big.Int, test *formula.Formula) bool {
	if test.Modulus != 0 {
		v = new(big.Int).Mod(v, big.NewInt(test.Modulus))
	}
	switch order := v.Cmp(big.NewInt(test.Value)); test.Relation {
	case formula.Equal:
		return order == 0
	case formula.NotEqual:
		return order != 0
	case formula.Less:
		return order < 0
	case formula.LessEqual:
		return order <= 0
	case formula.Greater:
		return order > 0
	default:
		return order >= 0
	}
}
