package system

import (
	"cmp"
	"math/big"
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

// Region is a set of configurations: the counter values in each state. Operations return new regions.
type Region []sets.Set

// Uniform returns the region that has the same values in each of n states.
func Uniform(n int, values sets.Set) Region { return slices.Repeat(Region{values}, n) }

// Complement returns the configurations that are not in r.
func (r Region) Complement() Region {
	return r.Combine(r, func(a, _ sets.Set) sets.Set { return a.Complement() })
}

// Union returns the configurations in r or in other.
func (r Region) Union(other Region) Region { return r.Combine(other, sets.Set.Union) }

// Intersect returns the configurations in both r and other.
func (r Region) Intersect(other Region) Region { return r.Combine(other, sets.Set.Intersect) }

// Minus returns the configurations in r and not in other.
func (r Region) Minus(other Region) Region { return r.Combine(other, sets.Set.Minus) }

// Combine applies op in each state.
func (r Region) Combine(other Region, op func(a, b sets.Set) sets.Set) Region {
	out := make(Region, len(r))
	for s := range r {
		out[s] = op(r[s], other[s])
	}
	return out
}

// Equal reports whether r and other have the same configurations.
func (r Region) Equal(other Region) bool { return slices.EqualFunc(r, other, sets.Set.Equal) }

// SubsetOf reports whether other has all the configurations of r.
func (r Region) SubsetOf(other Region) bool { return slices.EqualFunc(r, other, sets.Set.SubsetOf) }

// Meets reports whether r and other have a configuration in common.
func (r Region) Meets(other Region) bool {
	return !slices.EqualFunc(r, other, func(a, b sets.Set) bool { return a.IsEmpty() || a.Intersect(b).IsEmpty() })
}

// IsEmpty reports whether r has no configuration.
func (r Region) IsEmpty() bool {
	return !slices.ContainsFunc(r, func(s sets.Set) bool { return !s.IsEmpty() })
}

// Has reports whether c is in r.
func (r Region) Has(c Config) bool { return r[c.State].HasBig(c.Counter) }

// Bounds returns a threshold and a period that all the sets share.
func Bounds(lists ...[]sets.Set) (threshold, period int64) {
	period = 1
	for _, list := range lists {
		for _, s := range list {
			threshold, period = max(threshold, s.Threshold()), arith.LCM(period, s.Period())
			if period > limits.Period {
				budget.Stop(sets.ErrPeriod)
			}
		}
	}
	return threshold, period
}

// Interval is the counter values in [From, To).
type Interval struct{ From, To int64 }

// Zones returns the places where some of the sets is not periodic, and a period that they all have between
// those. The zones are in the order of their starts, from 0. They may overlap, and one that is a mere border is empty.
func Zones(lists ...[]sets.Set) (zones []Interval, period int64) {
	zones, period = []Interval{{}}, 1
	add := func(zone Interval) {
		if zone != zones[len(zones)-1] {
			zones = append(zones, zone)
		}
	}
	for _, set := range slices.Concat(lists...) {
		for piece := range set.Pieces() {
			if piece.To-piece.From < 2*piece.Period {
				add(Interval{piece.From, piece.To})
				continue
			}
			if piece.From > 0 {
				add(Interval{piece.From, piece.From})
			}
			if period = arith.LCM(period, piece.Period); period > limits.Period {
				budget.Stop(sets.ErrPeriod)
			}
		}
	}
	slices.SortFunc(zones, func(a, b Interval) int { return cmp.Compare(a.From, b.From) })
	return zones, period
}

// Config is a state with a counter value of any size.
type Config struct {
	State   int
	Counter *big.Int
}

// FirstInitial returns the first initial configuration that is in r, with the least value that its Init allows.
func (r Region) FirstInitial(inits []oca.Init) (Config, bool) {
	for _, init := range inits {
		if init.Value != nil {
			if c := (Config{init.State, init.Value}); r.Has(c) {
				return c, true
			}
		} else if v := guard.Set(init.Guard).Intersect(r[init.State]).Next(0); v != sets.Infinity {
			return Config{init.State, big.NewInt(v)}, true
		}
	}
	return Config{}, false
}
