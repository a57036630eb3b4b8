package replay

import (
	"fmt"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

// Constraint is a fairness constraint, with a set of counter values for each state. If is nil in a weak one.
type Constraint struct{ Often, If []sets.Set }

// CheckFair returns an error unless the loop of a run, which Check has accepted, meets the constraints.
// For each it returns a place in the loop where Often holds in every turn, or nil if If holds nowhere in the loop.
func CheckFair(meter *budget.Meter, m *oca.Model, run Run, constraints []Constraint) ([]*Place, error) {
	var regions [][]sets.Set
	for _, c := range constraints {
		regions = append(regions, c.Often)
	}
	s, loop, gain := spell(meter, m, run, regions, 1)
	var turn []position
	for _, stretch := range s.stretches[loop:] {
		turn = append(turn, stretch.pattern...)
	}
	places := make([]*Place, len(constraints))
	for i, c := range constraints {
		met := slices.IndexFunc(turn, func(p position) bool {
			return member(c.Often[p.state]).holdsOn(meter, progression{p.counter, gain, nil})
		})
		if met >= 0 {
			places[i] = &turn[met].Place
			continue
		}
		outside := make([]sets.Set, len(c.If))
		for state, values := range c.If {
			outside[state] = values.Complement()
		}
		if len(turn) == 0 || c.If == nil || Check(meter, m, Run{turn[0].state, turn[0].counter, nil, run.Loop}, Claim{Along: outside}) != nil {
			return nil, fmt.Errorf("the loop does not meet fairness constraint %d", i+1)
		}
	}
	return places, nil
}
