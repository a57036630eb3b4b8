package periodic

import (
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"strconv"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
)

// String describes s in the syntax of guards, such as "c = 0 | c >= 4 & c % 3 = 1".
func (s Set) String() string { return s.Describe("c") }

// Describe is String with another name for the counter, such as the Counter of a model that was read from SMV.
// If that model has Segments, its method Integers first turns sets of the counter into sets of the integer.
func (s Set) Describe(counter string) string {
	var text string
	if err := budget.Catch(func() { text = guard.Describe(sets.Set(s), counter) }); err != nil {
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

// UnmarshalJSON reads what MarshalJSON writes. All four keys must be there, and are taken as New takes them.
func (s *Set) UnmarshalJSON(data []byte) error {
	var form *struct {
		Threshold, Period *int64
		Below, Residues   *[]int64
	}
	if err := json.Unmarshal(data, &form); err != nil || form == nil { // By convention, null changes nothing.
		return err
	}
	if form.Threshold == nil || form.Period == nil || form.Below == nil || form.Residues == nil {
		return errors.New("a set needs the keys threshold, period, below and residues")
	}
	set, err := New(*form.Threshold, *form.Period, *form.Below, *form.Residues)
	if err == nil {
		*s = set
	}
	return err
}

func appendList(text []byte, numbers iter.Seq[int64]) []byte {
	separator := ""
	for n := range numbers {
		text = strconv.AppendInt(append(text, separator...), n, 10)
		separator = ", "
	}
	return text
}
