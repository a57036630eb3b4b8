package certify

// This file proves a UE b. A bound k needs a path for each j < k, with a at step j and b at step k. That relation of
// v, j and k has three dimensions, but for a fixed j, a fixed k - j, or all the j of a residue class at once, it is a diagram.
//
//   - It is necessary that the first few and the last few j have their paths (ue_over.go).
//   - It is enough that the last few do, and that one path serves all the other j of each class (ue_under.go).
//
// Both sides are refined until they give the same set; if they never do, there is no certificate. Then each side is cut
// down to what that set needs, since a solver's time grows steeply with the number of slopes and periods in the diagrams.

import (
	"errors"
	"slices"
	"time"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
	"ocasmt/internal/math/sets"
)

// refinements gives how many j at each end have a path of their own, and the number of classes.
var refinements = []struct{ ends, classes int }{{2, 2}, {4, 3}, {6, 4}, {8, 5}, {10, 6}, {16, 2}, {12, 7}, {16, 12}, {32, 6}, {32, 20}}

var errApart = errors.New("no proof was found for UE: its under- and over-approximations do not meet")

// until is a UE b, with what CTL says about it.
type until struct {
	*finder
	a, b system.Region
	// reaches is EF b, and coarse is EF (a & EX b).
	reaches, coarse system.Region
	// late, unless it is zero, is when the proof is no longer made simpler, so that time is left to write it.
	late time.Time
}

// untilExists proves a UE b.
func (f *finder) untilExists(a, b system.Region) system.Region {
	u := &until{finder: f, a: a, b: b, reaches: fixpoint.EF(f.meter, f.sys, b), coarse: fixpoint.EF(f.meter, f.sys, a.Intersect(f.sys.Pre(f.meter, b)))}
	under, over := sufficient{layers: layers{until: u}}, necessary{layers: layers{until: u}}
	lower, upper := under.set(), over.set()
	for step := 0; !lower.Equal(upper); step++ {
		if step == 2*len(refinements) {
			budget.Stop(errApart)
		}
		r := refinements[step/2]
		withinEffort(func() {
			if open := statesOf(upper.Minus(lower)); step%2 == 0 {
				next := u.necessary(r.ends, union(over.roots, open))
				if set := next.set(); !upper.SubsetOf(set) {
					over, upper = next, set
				}
			} else {
				next := u.sufficient(r.ends, r.classes, union(under.roots, open))
				if set := next.set(); !set.SubsetOf(lower) {
					under, lower = next, set
				}
			}
		})
	}
	u.allowPartOfTime()
	under.simplest(lower).prove(lower)
	u.allowPartOfTime()
	over.simplest(upper).prove()
	return lower
}

func (u *until) allowPartOfTime() {
	if deadline, ok := u.meter.Context().Deadline(); ok {
		u.late = time.Now().Add(time.Until(deadline) / 2)
	}
}

func (u *until) isLate() bool { return !u.late.IsZero() && time.Now().After(u.late) }

// withinEffort calls work, and abandons it if one of its diagrams is too large. It reports whether work ended.
func withinEffort(work func()) bool {
	err := budget.Catch(work)
	if err != nil && !errors.Is(err, diagram.ErrEffort) && !errors.Is(err, sets.ErrPeriod) && !errors.Is(err, plane.ErrIntricate) {
		budget.Stop(err)
	}
	return err == nil
}

// statesOf returns the states in which a region is not empty.
func statesOf(region system.Region) (states []int) {
	for s, values := range region {
		if !values.IsEmpty() {
			states = append(states, s)
		}
	}
	return states
}

// union returns the members of two lists, in order and each once.
func union(a, b []int) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

// approximation is one side of the answer.
type approximation interface {
	set() system.Region
	isLate() bool
}

// adopt replaces a by other if that gives the set too, and reports whether it did.
func adopt[A approximation](a *A, other A, set system.Region) (ok bool) {
	withinEffort(func() { ok = !other.isLate() && other.set().Equal(set) })
	if ok {
		*a = other
	}
	return ok
}

// spare takes from a as many of the items as it can while that gives the set: all at once, or else by halves, the later first.
func spare[A approximation, T any](a *A, set system.Region, items []T, without func(A, []T) A) {
	var try func(items []T, hopeless bool) (all bool)
	try = func(items []T, hopeless bool) bool {
		if len(items) == 0 || !hopeless && adopt(a, without(*a, items), set) {
			return true
		}
		if half := len(items) / 2; half > 0 {
			try(items[:half], try(items[half:], false))
		}
		return false
	}
	try(items, false)
}
