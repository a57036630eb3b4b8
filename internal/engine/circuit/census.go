package circuit

import (
	"slices"

	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/census"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
	"ocasmt/oca"
)

// Census returns that of the model. Its formula is that of the spec, if there is one, which a solver.Checker has decided.
func (s *Model) Census(meter *budget.Meter, spec *oca.Spec) census.Census {
	c, reached := s.circuit, s.space.Reachable(meter)
	layout := census.NewLayout(s.system, c.Manager, func(slot int) (*ts.Variable, []bdd.Var) {
		return c.fields[slot].Variable, c.fields[slot].now
	})
	set := func(region bdd.Node) census.Set { return s.set(layout, region.And(reached)) }
	found := census.Census{Reachable: set(reached), Initial: set(c.Initial), DeadEnds: set(s.space.Dead)}
	if found.Satisfying, found.InitialSatisfying = found.Reachable, found.Initial; spec != nil {
		holds := walk.Region[bdd.Node](meter, s.walk, s.walk.Spec(*spec))
		found.Satisfying, found.InitialSatisfying = set(holds), set(holds.And(c.Initial))
	}
	return found
}

// set divides a region by the values that the integer has with each valuation of the variables that are shown.
func (s *Model) set(layout *census.Layout, region bdd.Node) census.Set {
	c, set := s.circuit, census.Set{Layout: layout}
	monitors, integer := c.Manager.Cube(s.bits(isMonitor)), c.Manager.Cube(slices.Concat(s.bits(isSegment), c.Digits))
	region = region.Exists(monitors)
	for rest := region.Exists(integer); rest != bdd.False; {
		values := region.Cofactor(c.State(c.Pick(rest)).Exists(integer))
		same := rest.Minus(region.Xor(values).Exists(integer))
		counters := make([]sets.Set, layout.Segments())
		for i := range counters {
			inSegment := values
			if s.system.Segment != nil {
				inSegment = values.Cofactor(c.Is(s.system.Slot(s.system.Segment, 0), int64(i)))
			}
			counters[i] = s.space.Numbers(inSegment)
		}
		set.Add(same, counters)
		rest = rest.Minus(same)
	}
	return set
}
