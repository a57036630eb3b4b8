package pass

import (
	"errors"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
)

// FromStart returns a system whose initial states are those of the Start of s, if it has one, for an engine that knows no Starts.
//
// The variables that the start sets anew get copies. The old initial conditions then speak of the copies, which nothing else reads.
func FromStart(meter *budget.Meter, s *ts.System) *ts.System {
	if s.Starts == nil {
		return s
	}
	start := s.Starts[0]
	if len(s.Starts) > 1 || start.Reachable || start.Far != nil {
		budget.Stop(errors.New("a solver takes only one --at, which may only give values to integers; write other starts into the model"))
	}
	s = s.Clone()
	b, copies := ts.NewBuilder(meter, s.Main), map[*ts.Variable]*ts.Variable{}
	for _, v := range s.Variables {
		if slices.Contains(start.Named, v) || !v.Unbounded && !start.Kept[v] {
			own := *v
			own.Name, own.Role = "initial("+v.Name+")", ts.Monitor
			copies[v], s.Variables = &own, append(s.Variables, &own)
		}
	}
	copied := b.Rewriter(func(t *ts.Term) *ts.Term {
		if t.Op != ts.Var || copies[t.Variable] == nil {
			return nil
		}
		return b.Read(copies[t.Variable], t.Time)
	})
	old := s.Entering(s.Init)
	for _, a := range old.Assignments {
		old.Constraints = append(old.Constraints, b.AsConstraint(a))
	}
	s.Init, s.Starts = start.Relation, nil
	s.Init.Constraints = slices.Clone(s.Init.Constraints)
	for _, c := range old.Constraints {
		s.Init.Require(copied(c.Condition), c.Pos)
	}
	return s
}
