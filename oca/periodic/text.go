package periodic

import (
	"fmt"
	"iter"
	"strconv"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
)

// String describes s in the syntax of guards, such as "c = 0 | c >= 4 & c % 3 = 1".
func (s Set) String() string {
	var text string
	if err := budget.Catch(func() { text = guard.Describe(sets.Set(s), "c") }); err != nil {
		return fmt.Sprintf("a set of threshold %d and period %d", s.Threshold(), s.Period())
	}
	return text
}

// MarshalJSON writes the canonical form, with the keys threshold, period, below and residues.
// It fails if the two lists would hold more than 50 million numbers.
func (s Set) MarshalJSON() ([]byte, error) {
	if n := sets.Set(s).Count(s.Threshold() + s.Period()); n > limits.ListedNumbers {
		return nil, fmt.Errorf("the set's lists would hold %d numbers, above the limit of %d", n, limits.ListedNumbers)
	}
	text := fmt.Appendf(nil, `{"threshold": %d, "period": %d, "below": [`, s.Threshold(), s.Period())
	text = append(appendList(text, s.Below()), `], "residues": [`...)
	return append(appendList(text, s.Residues()), "]}"...), nil
}

func appendList(text []byte, numbers iter.Seq[int64]) []byte {
	separator := ""
	for n := range numbers {
		text = strconv.AppendInt(append(text, separator...), n, 10)
		separator = ", "
	}
	return text
}
