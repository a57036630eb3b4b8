package output

// The values of a model's own integer for which a formula holds in one state, and their description.

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/oca/periodic"
)

const (
	// longestGuard is the length in bytes at which the description of a set is cut.
	longestGuard = 4000
	// maxIntervals bounds the intervals of one segment that are described.
	maxIntervals = 8
)

// The descriptions of the two sets that need no guard.
const (
	EveryValue = "every value"
	NoValue    = "no value"
)

type values struct {
	// natural has the values from 0 up, and negative has v for each value -v.
	natural, negative sets.Set
	// far is set, in place of those, if the set changes at a value too large for a threshold.
	// It has the counter values in each of the model's Segments.
	far []periodic.Set
}

func valuesIn(m *oca.Model, state int, counters []periodic.Set) values {
	natural, negative, ok := m.Integers(state, counters)
	if !ok {
		return values{far: counters[state : state+len(m.Segments)]}
	}
	return values{natural: sets.Set(natural), negative: sets.Set(negative)}
}

// Describe says for which values of m's integer a formula holds in a state, given its counter values in all the states.
func Describe(meter *budget.Meter, m *oca.Model, state int, counters []periodic.Set) string {
	return valuesIn(m, m.Principal(state), counters).describe(meter, m)
}

func (v values) describe(meter *budget.Meter, m *oca.Model) (text string) {
	switch {
	case v.far != nil:
		return describeFar(m, v.far)
	case m.Counter == "" && v.natural.Has(0):
		return "yes"
	case m.Counter == "":
		return "no"
	case v.natural.IsAll() && (!m.IsSigned() || v.negative.Shift(-1).IsAll()):
		return EveryValue
	case v.natural.IsEmpty() && v.negative.IsEmpty():
		return NoValue
	}
	err := budget.Catch(func() {
		if m.IsSigned() {
			text = guard.DescribeSignedWithin(meter, v.natural, v.negative, m.Counter)
		} else {
			text = guard.DescribeWithin(meter, v.natural, m.Counter)
		}
	})
	meter.Check()
	if errors.Is(err, budget.ErrMemory) {
		budget.Stop(err)
	}
	if err != nil {
		return "(see --json: " + err.Error() + ")"
	}
	return text
}

func (v values) shorten(text string) string {
	if len(text) <= longestGuard {
		return text
	}
	return fmt.Sprintf("%s … (cut short: the threshold is %d, the period is %d, and --json lists all of it)",
		text[:strings.LastIndexAny(text[:longestGuard], "&|")+1], v.natural.Threshold(), v.natural.Period())
}

// interval has the integers from low to high. An end is nil if there is none.
type interval struct{ low, high *big.Int }

// describeFar describes a set that is a few intervals, whose ends may be of any size.
func describeFar(m *oca.Model, counters []periodic.Set) string {
	var all []interval
	for i, segment := range m.Segments {
		set := sets.Set(counters[i])
		if segment.Length > 0 {
			set = set.Intersect(sets.Range(0, segment.Length))
		}
		for from, count := set.Next(0), 0; from != sets.Infinity; count++ {
			if count == maxIntervals {
				return "(too intricate to describe, with constants of this size)"
			}
			to, next := set.Complement().Next(from), interval{low: m.Value(i, big.NewInt(from))}
			if from = to; to != sets.Infinity {
				next.high, from = m.Value(i, big.NewInt(to-1)), set.Next(to)
			}
			if segment.Downward {
				next.low, next.high = next.high, next.low
			}
			all = append(all, next)
		}
	}
	var terms []string
	for _, joined := range join(all) {
		var bounds []string
		if joined.low != nil && joined.high != nil && joined.low.Cmp(joined.high) == 0 {
			terms = append(terms, fmt.Sprintf("%s = %v", m.Counter, joined.low))
			continue
		}
		if joined.low != nil && (m.IsSigned() || joined.low.Sign() > 0) {
			bounds = append(bounds, fmt.Sprintf("%s >= %v", m.Counter, joined.low))
		}
		if joined.high != nil {
			bounds = append(bounds, fmt.Sprintf("%s <= %v", m.Counter, joined.high))
		}
		terms = append(terms, strings.Join(bounds, " & "))
	}
	return strings.Join(terms, " | ")
}

// join sorts disjoint intervals, and makes one of those that touch.
func join(all []interval) []interval {
	slices.SortFunc(all, func(a, b interval) int {
		switch {
		case a.low == nil:
			return -1
		case b.low == nil:
			return 1
		}
		return a.low.Cmp(b.low)
	})
	var joined []interval
	for _, next := range all {
		if last := len(joined) - 1; last >= 0 && new(big.Int).Sub(next.low, joined[last].high).Cmp(big.NewInt(1)) == 0 {
			joined[last].high = next.high
		} else {
			joined = append(joined, next)
		}
	}
	return joined
}
