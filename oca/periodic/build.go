package periodic

import (
	"fmt"

	"ocasmt/formula"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
)

// New returns the set that has the values in below, which must be less than threshold, and each value from threshold on
// whose remainder by period is in residues. The lists may be in any order, and neither number need be the least possible.
func New(threshold, period int64, below, residues []int64) (Set, error) {
	if threshold < 0 || threshold > limits.Threshold || period < 1 || period > limits.Period {
		return Set{}, fmt.Errorf("a set needs a threshold from 0 to %d and a period from 1 to %d, not %d and %d",
			int64(limits.Threshold), limits.Period, threshold, period)
	}
	for _, v := range below {
		if v < 0 || v >= threshold {
			return Set{}, fmt.Errorf("%d is not a natural number below the threshold %d", v, threshold)
		}
	}
	pattern := bitvec.New(period)
	for _, r := range residues {
		if r < 0 || r >= period {
			return Set{}, fmt.Errorf("%d is not a remainder by the period %d", r, period)
		}
		pattern.Add(r)
	}
	var s sets.Set
	err := budget.Catch(func() {
		s = sets.Lasso(pattern, 0, period).Minus(sets.Range(0, threshold)).Union(sets.Of(below))
	})
	return Set(s), err
}

// Parse returns the set that a guard describes, such as "c = 0 | c >= 4 & c % 3 = 1". It reads what String writes.
func Parse(text string) (Set, error) {
	f, err := formula.Parse(text)
	if err != nil {
		return Set{}, err
	}
	var s sets.Set
	err = budget.Catch(func() { s = guard.Set(f) })
	return Set(s), err
}
