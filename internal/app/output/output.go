// Package output writes results as text or as JSON, each as soon as it is known.
package output

import (
	"math/big"
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/solver"
)

// Printer writes the results for one model.
type Printer interface {
	// Print writes one result.
	Print(solver.Result) error
	// Close ends the output.
	Close() error
}

// shownStates returns the states that results speak of: for SMV the initial ones, unless all are asked for.
func shownStates(m *oca.Model, all bool) []int {
	initial := map[int]bool{}
	for _, start := range m.Inits {
		initial[start.State] = true
	}
	var shown []int
	for s := range m.States {
		if all || !isSMV(m) || initial[s] {
			shown = append(shown, s)
		}
	}
	return shown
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
	return !slices.ContainsFunc(shown, func(s int) bool { return !whole[s] })
}

func isSMV(m *oca.Model) bool { return len(m.Variables) > 0 || m.Counter != "c" }

// failure returns an initial configuration that does not satisfy the formula, if the result's sets show one.
func failure(m *oca.Model, r solver.Result) (state int, counter *big.Int, ok bool) {
	if r.Verdict != solver.Fails || r.States == nil {
		return 0, nil, false
	}
	outside := make(system.Region, len(r.States))
	for _, start := range m.Inits {
		outside[start.State] = sets.Set(r.States[start.State]).Complement()
	}
	var first system.Config
	err := budget.Catch(func() { first, ok = outside.FirstInitial(m.Inits) })
	return first.State, first.Counter, ok && err == nil
}
