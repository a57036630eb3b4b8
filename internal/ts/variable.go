package ts

import (
	"fmt"
	"math/big"
	"slices"
)

// Variable is a variable, or an element of an array of them. It is known by its address, never by its name.
type Variable struct {
	Name string
	Pos  Pos
	Type Type
	// Word is its width and sign if Type is Word.
	Word WordType
	// Unbounded marks the type integer.
	Unbounded bool
	// Any other that is no word has the values from Low to High, or only those in Values, which is sorted, if that is not nil.
	Low, High int64
	Values    []int64
	IsInput   bool

	Role Role
	// Meaning is set if a pass has put it in the place of other variables. It is its value as a term over those.
	// That is all that is needed to lift a run back through the pass.
	Meaning *Term
}

// Role says why a system has a variable.
type Role uint8

// The roles.
const (
	// Shown is a variable that results speak of: one that the user declared, or one such as (sent - acked).
	Shown Role = iota
	// Bit is one bit of a word. Whole says of which.
	Bit
	// Monitor records something of the run so far, for a spec or a fairness constraint. No other variable depends on it.
	Monitor
	// Segment says in which of the system's Segments the integer is.
	Segment
)

// IsHidden reports whether states that differ only in v are shown as one.
func (v *Variable) IsHidden() bool { return v.Role == Monitor || v.Role == Segment }

// Whole returns the word that v is a bit of, and the number of that bit. For any other variable it returns v and 0.
func (v *Variable) Whole() (word *Variable, bit int) {
	if v.Role != Bit {
		return v, 0
	}
	slice := v.Meaning.Args[0]
	return slice.Args[0].Variable, int(slice.Value)
}

// Has reports whether a value is of the type of v.
func (v *Variable) Has(value *big.Int) bool {
	switch {
	case v.Unbounded:
		return true
	case v.Type == Word:
		return v.Word.Wrap(value).Cmp(value) == 0
	case !value.IsInt64() || value.Int64() < v.Low || value.Int64() > v.High:
		return false
	}
	_, found := slices.BinarySearch(v.Values, value.Int64())
	return found || v.Values == nil
}

// Clamp returns the least and the greatest value of v in [low, high]. If there is none, the first is the greater.
func (v *Variable) Clamp(low, high int64) (int64, int64) {
	low, high = max(low, v.Low), min(high, v.High)
	if v.Values == nil || low > high {
		return low, high
	}
	i, _ := slices.BinarySearch(v.Values, low)
	j, _ := slices.BinarySearch(v.Values, high+1)
	return v.Values[i], v.Values[j-1]
}

// Count returns how many values v has from low to high, which must be two of them.
func (v *Variable) Count(low, high int64) int64 {
	if v.Values == nil {
		return high - low + 1
	}
	i, _ := slices.BinarySearch(v.Values, low)
	j, _ := slices.BinarySearch(v.Values, high)
	return int64(j - i + 1)
}

// Outside returns the least number from low to high that v does not have, or nil if it has them all.
func (v *Variable) Outside(low, high *big.Int) *big.Int {
	stray := new(big.Int).Set(low)
	for stray.Cmp(high) <= 0 && v.Has(stray) {
		if v.Unbounded || v.Type == Word {
			return nil
		}
		if v.Values == nil {
			stray.SetInt64(v.High)
		}
		stray.Add(stray, big.NewInt(1))
	}
	if stray.Cmp(high) > 0 {
		return nil
	}
	return stray
}

// Bounds names the type of v in a message.
func (v *Variable) Bounds() string {
	if v.Values != nil {
		return "its enumeration"
	}
	return fmt.Sprintf("its range %d..%d", v.Low, v.High)
}
