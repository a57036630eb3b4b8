package probe

// This file searches the runs of a model up to some length, all in one question.

import (
	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
)

// Runs is a session which assumes that a short run leads to the current state. The run is in the frames up to 0 of a path.
type Runs struct {
	*Session
	Path   *Path
	model  *Model
	length int
}

// OpenRuns returns the session for the runs of at most so many steps. It must be closed.
func (m *Model) OpenRuns(meter *budget.Meter, b ts.Builder, length int) *Runs {
	r := &Runs{m.Open(meter), NewPath(b), m, length}
	r.Assume(r.Path.At(m.Init, -length))
	for frame := -length; frame < 0; frame++ {
		r.Assume(b.Or(r.Path.At(m.Step, frame), r.Path.At(m.Init, frame+1)))
	}
	return r
}

// Stem returns the steps that lead to the current state in an example. The caller must replay them.
func (r *Runs) Stem(example *ts.Evaluator) []ts.Step {
	first := 0
	for first > -r.length && !example.Holds(r.Path.At(r.model.Init, first)) {
		first--
	}
	return r.Path.Steps(example, r.model.System, first, 0)[:-first]
}
