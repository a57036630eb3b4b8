// Package output writes results as text or as JSON, each as soon as it is known.
package output

import (
	"cmp"
	"math/big"
	"slices"
	"time"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/trace"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/solver"
)

// Printer writes the results for some models, one model after the other.
type Printer interface {
	// Begin opens the results for a file, and passes on notes about it.
	Begin(file string, notes ...string)
	// Print writes one result for that file, after its ModelNotes.
	Print(check.Result) error
	// Reject records that a file is bad input. The caller writes the error to standard error.
	Reject(file string, err error)
	// Close ends the output.
	Close() error
}

// Options say what a printer writes.
type Options struct {
	// AllStates names every state, even in a large group or in an SMV model.
	AllStates bool
	// Stats adds the time and the counts of each result.
	Stats bool
	// Files says that there are several, so that each result must name its own.
	Files bool
	// Note is told, for standard error, what a reader of the JSON might overlook.
	Note func(string)
	// Allowance bounds the work on each result, from the end of the one before. Sets that would pass it are left out.
	Allowance Allowance
}

// shownStates returns the states that results speak of: for SMV the initial ones, unless all are asked for.
func shownStates(m *oca.Model, all bool) []int {
	var shown []int
	if trace.HasVariables(m) && (!all || m.IsExcerpt()) {
		for _, start := range m.Inits {
			shown = append(shown, m.Principal(start.State))
		}
		slices.Sort(shown)
		return slices.Compact(shown)
	}
	shown = slices.Grow(shown, len(m.States))
	for s := range m.States {
		if s == m.Principal(s) {
			shown = append(shown, s)
		}
	}
	return shown
}

// unlisted says why the states that are asked for cannot all be listed, or is "" if they can.
func unlisted(m *oca.Model, all bool) string {
	if all && m.IsExcerpt() {
		return cmp.Or(m.InitialOmitted(), "the states are held symbolically, and not listed")
	}
	return m.InitialOmitted()
}

// partialSets is why the sets of some SMV models are not shown.
const partialSets = "only the values that can be reached were followed"

// hasExactSets reports whether the sets of the shown states are right for every value of the counter.
func hasExactSets(m *oca.Model, shown []int) bool {
	if !m.Partial {
		return true
	}
	whole := map[int]bool{}
	for _, start := range m.Inits {
		whole[start.State] = whole[start.State] || start.Value == nil && guard.Set(start.Guard).IsAll()
	}
	return m.Segments == nil && !slices.ContainsFunc(shown, func(s int) bool { return !whole[s] })
}

// failure returns an initial state and a value of the integer that do not satisfy the formula, if the result's sets show one.
func (a Allowance) failure(began time.Time, m *oca.Model, r solver.Result) (state int, counter *big.Int, ok bool) {
	if r.Verdict != solver.Fails || r.States == nil {
		return 0, nil, false
	}
	var first system.Config
	err := a.Run(began, func(meter *budget.Meter) {
		outside := make(system.Region, len(r.States))
		for i := 0; i < len(m.Inits) && !ok; i++ {
			meter.Check()
			s := m.Inits[i].State
			outside[s] = sets.Set(r.States[s]).Complement()
			first, ok = outside.FirstInitial(m.Inits[i : i+1])
			outside[s] = sets.Set{}
		}
	})
	if !ok || err != nil {
		return 0, nil, false
	}
	return m.Principal(first.State), m.Value(first.State, first.Counter), true
}
