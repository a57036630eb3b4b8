// Package periodic holds ultimately periodic sets of counter values, the form that every answer takes.
package periodic

import (
	"iter"
	"math/big"

	"ocasmt/internal/math/sets"
)

// Set is an immutable set of natural numbers. The zero value is empty.
//
// In its canonical form, a value below Threshold is in the set when it is in Below, and a larger one
// when its remainder by Period is in Residues. The period is the least possible, then the threshold is.
type Set sets.Set

// Contains reports whether v is in s.
func (s Set) Contains(v *big.Int) bool { return sets.Set(s).HasBig(v) }

// Equal reports whether s and t have the same members.
func (s Set) Equal(t Set) bool { return sets.Set(s).Equal(sets.Set(t)) }

// Period returns the least period.
func (s Set) Period() int64 { return sets.Set(s).Period() }

// Threshold returns the least value from which the set repeats.
func (s Set) Threshold() int64 { return sets.Set(s).Threshold() }

// Below yields the members below the threshold, in increasing order.
func (s Set) Below() iter.Seq[int64] { return sets.Set(s).Members(0, s.Threshold()) }

// Residues yields the remainders of the members from the threshold on, in increasing order.
func (s Set) Residues() iter.Seq[int64] {
	period := s.Period()
	return sets.Set(s).Shift(-(s.Threshold()+period-1)/period*period).Members(0, period)
}
