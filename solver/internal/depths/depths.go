// Package depths holds sets of depths as unions of arithmetic progressions. The depths follow the
// counter, so they have any size.
package depths

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
)

const (
	// mostShown bounds the progressions that String names.
	mostShown = 8
	// mostParts bounds the progressions of an intersection that is worked out.
	mostParts = 1 << 10
)

// Progression is First, First+Step, … up to Last, which is a member, or nil if there is no end.
type Progression struct{ First, Step, Last *big.Int }

// Set is a union of progressions, which may overlap.
type Set []Progression

func add(a, b *big.Int) *big.Int { return new(big.Int).Add(a, b) }
func sub(a, b *big.Int) *big.Int { return new(big.Int).Sub(a, b) }
func mod(a, m *big.Int) *big.Int { return new(big.Int).Mod(a, m) }

// Has reports whether k is in s.
func (s Set) Has(k *big.Int) bool {
	return slices.ContainsFunc(s, func(p Progression) bool {
		return k.Cmp(p.First) >= 0 && (p.Last == nil || k.Cmp(p.Last) <= 0) && mod(sub(k, p.First), p.Step).Sign() == 0
	})
}

// IsFinite reports whether s has an end.
func (s Set) IsFinite() bool {
	return !slices.ContainsFunc(s, func(p Progression) bool { return p.Last == nil })
}

// Shift adds d to each member.
func (s Set) Shift(d *big.Int) Set {
	shifted := slices.Clone(s)
	for i, p := range s {
		if shifted[i].First = add(p.First, d); p.Last != nil {
			shifted[i].Last = add(p.Last, d)
		}
	}
	return shifted
}

// meet returns the common members of two progressions, by the Chinese remainder theorem.
func meet(p, q Progression) (Progression, bool) {
	if p.First.Cmp(q.First) < 0 {
		p, q = q, p
	}
	inverse := new(big.Int)
	g := new(big.Int).GCD(inverse, nil, p.Step, q.Step)
	gap, rest := new(big.Int).DivMod(sub(q.First, p.First), g, new(big.Int))
	turns := new(big.Int).Div(q.Step, g)
	first := mod(gap.Mul(gap, inverse), turns)
	common := Progression{add(p.First, first.Mul(first, p.Step)), turns.Mul(turns, p.Step), p.Last}
	if p.Last == nil || q.Last != nil && q.Last.Cmp(p.Last) < 0 {
		common.Last = q.Last
	}
	if common.Last != nil {
		common.Last = sub(common.Last, mod(sub(common.Last, common.First), common.Step))
	}
	return common, rest.Sign() == 0 && (common.Last == nil || common.Last.Cmp(common.First) >= 0)
}

// Disjoint is given sets that have no member in common, and returns the indices of a few that have none either.
func Disjoint(meter *budget.Meter, all []Set) []int {
	// apart may miss that some sets have nothing in common, which only makes the answer longer.
	apart := func(chosen ...int) bool {
		common := all[chosen[0]]
		for _, i := range chosen[1:] {
			var next Set
			for _, p := range common {
				for _, q := range all[i] {
					if meter.Check(); len(next) > mostParts {
						return false
					} else if both, ok := meet(p, q); ok {
						next = append(next, both)
					}
				}
			}
			common = next
		}
		return len(common) == 0
	}
	var chosen []int
	for j := range all {
		for i := range j {
			if apart(i, j) {
				return []int{i, j}
			}
		}
		chosen = append(chosen, j)
	}
	for i := len(chosen) - 1; i >= 0 && len(chosen) > 1; i-- {
		if without := slices.Delete(slices.Clone(chosen), i, i+1); apart(without...) {
			chosen = without
		}
	}
	return chosen
}

// simplest returns s in few progressions, in the order of their first members.
func (s Set) simplest() Set {
	byFirst := func(p, q Progression) int { return p.First.Cmp(q.First) }
	s = slices.SortedStableFunc(slices.Values(s), byFirst)
	var union sets.Set
	var simple Set
	base := s[0].First
	err := budget.Catch(func() {
		small := func(n *big.Int) int64 {
			if n.Cmp(big.NewInt(limits.Threshold)) > 0 {
				budget.Stop(sets.ErrThreshold)
			}
			return n.Int64()
		}
		for _, p := range s {
			to := int64(sets.Infinity)
			if p.Last != nil {
				to = small(sub(p.Last, base)) + 1
			}
			union = union.Union(sets.Progression(small(sub(p.First, base)), to, small(p.Step)))
		}
		for p := range union.Progressions() {
			if simple = append(simple, Progression{big.NewInt(p.First), big.NewInt(p.Step), nil}); len(simple) > len(s) {
				return
			} else if p.Last != sets.Infinity {
				simple[len(simple)-1].Last = big.NewInt(p.Last)
			}
		}
	})
	if err != nil || len(simple) > len(s) {
		return s
	}
	return slices.SortedStableFunc(slices.Values(simple.Shift(base)), byFirst)
}

// String describes s in words that can follow "at": "depth 4", or "depths 3i+1 (1, 4, 7, …)".
func (s Set) String() string {
	if len(s) == 0 {
		return "no depth"
	}
	return s.simplest().List()
}

// List is String for a set that is not empty, with its progressions as they are.
func (s Set) List() string {
	var parts []string
	for _, p := range s[:min(len(s), mostShown)] {
		second, dense := add(p.First, p.Step), p.Step.Cmp(big.NewInt(1)) == 0
		switch {
		case p.Last == nil && dense:
			parts = append(parts, fmt.Sprintf("%v and up", p.First))
		case p.Last == nil:
			parts = append(parts, strings.TrimSuffix(fmt.Sprintf("%vi+%v", p.Step, p.First), "+0"))
			if len(s) == 1 && second.BitLen() < 20 {
				parts[0] += fmt.Sprintf(" (%v, %v, %v, …)", p.First, second, add(second, p.Step))
			}
		case p.Last.Cmp(p.First) == 0 && len(s) == 1:
			return fmt.Sprint("depth ", p.First)
		case p.Last.Cmp(p.First) == 0:
			parts = append(parts, p.First.String())
		case p.Last.Cmp(second) == 0:
			parts = append(parts, fmt.Sprintf("%v, %v", p.First, p.Last))
		case dense:
			parts = append(parts, fmt.Sprintf("%v to %v", p.First, p.Last))
		default:
			parts = append(parts, fmt.Sprintf("%v to %v in steps of %v", p.First, p.Last, p.Step))
		}
	}
	if len(s) > mostShown {
		parts = append(parts, fmt.Sprintf("and %d more progressions", len(s)-mostShown))
	}
	return "depths " + strings.Join(parts, ", ")
}
