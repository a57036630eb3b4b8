package check

import (
	"fmt"

	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/census"
	"ocasmt/oca"
)

// noteUnreachable adds a note if a listing has states that are not reachable. It has each valuation of the finite variables
// that steps lead to at some values of the integer, though no run may have those values.
func noteUnreachable(meter *budget.Meter, m *oca.Model) {
	if m.Symbolic != nil {
		return
	}
	var reached system.Region
	err := budget.Catch(func() {
		sys, _ := system.Compile(meter, m)
		reached = fixpoint.Reachable(meter, sys, census.Initial(m))
	})
	if meter.Check(); (err != nil || m.Reduced) && m.Counter != "" {
		m.Notes = append(m.Notes, m.File+": some of the states that are listed may not be reachable; `ocasmt states` gives those that are")
	}
	if err != nil || m.Reduced {
		return
	}
	isReached := map[int]bool{}
	for s, values := range reached {
		isReached[m.Principal(s)] = isReached[m.Principal(s)] || !values.IsEmpty()
	}
	var names []string
	for s, state := range m.States {
		if m.Principal(s) == s && !isReached[s] {
			names = append(names, state.Name)
		}
	}
	if names != nil {
		m.Notes = append(m.Notes, fmt.Sprintf("%s: not every state that is listed is reachable: no run comes to %d of the %d, such as %s",
			m.File, len(names), len(isReached), names[0]))
	}
}
