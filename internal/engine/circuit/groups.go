package circuit

import (
	"fmt"

	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/ts"
)

// There are at most mostSets different sets among the groups of a result, and mostConditions groups for each.
const (
	mostSets       = 40
	mostConditions = 6
)

// Groups is that of symbolic.Listing. The integer's segment is part of a state's set, not of the state.
func (s *Model) Groups(meter *budget.Meter, region bdd.Node) (groups []walk.Group) {
	c := s.circuit
	integer := c.Manager.Cube(append(s.bits(isSegment), c.Digits...))
	// A region need say nothing of a monitor but for its initial value.
	starts := c.Initial.Exists(integer).And(c.States)
	free := integer.And(c.Manager.Cube(s.bits(isMonitor)))
	initial := starts.Exists(free)
	rest := initial
	var counted []walk.Group
	for i := 0; i < mostSets && rest != bdd.False; i++ {
		example := c.Pick(c.Initial.And(rest))
		values := region.Cofactor(c.State(example).Exists(integer))
		same := rest.Minus(region.Xor(values).AndExists(starts, free))
		rest = rest.Minus(same)
		s.excerpt.Resume(meter)
		state := s.config(example).State
		conditions, others := c.Describe(same, initial, mostConditions)
		for _, condition := range conditions {
			groups = append(groups, walk.Group{Where: condition, State: state})
		}
		if others != bdd.False {
			counted = append(counted, walk.Group{Where: s.countOthers(meter, others), State: state})
		}
	}
	if rest != bdd.False {
		counted = append(counted, walk.Group{Where: s.countOthers(meter, rest), State: -1})
	}
	return append(groups, counted...)
}

func (s *Model) countOthers(meter *budget.Meter, states bdd.Node) string {
	count := s.space.CountStates(meter, states)
	return fmt.Sprintf("%v other initial states", count.Rsh(count, uint(len(s.bits((*ts.Variable).IsHidden)))))
}
