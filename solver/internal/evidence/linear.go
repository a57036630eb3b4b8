package evidence

// Evidence for LTL. A failure is a fair lasso, which is put together by the plan that gave the formula's set.

import (
	"errors"
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/analysis/fair"
	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/oracle/replay"
)

func (x *explainer) explainLinear(e *Evidence) {
	e.IsLinear = true
	all, this := "every run satisfies it", "does not satisfy it"
	if f := e.Formula; f.Op == formula.Not {
		all, this = "no run satisfies "+quote(f.Left), "satisfies "+quote(f.Left)
	}
	if e.Holds {
		e.Reason = x.aboutAllRuns(all)
		return
	}
	pieces, loop := x.follow(e.config(), x.terms.Counterexample(e.Formula))
	stem, loop := fair.Fold(x.system(), pieces, []pathfind.Run{loop}, x.constraints(x.terms.Constraints))
	run := x.replay(e, stem, loop, claim{})
	if replay.Satisfies(x.meter, x.Model, run, e.Formula, func(atom *formula.Formula) []sets.Set { return x.region(atom) }) {
		confirm(errors.New("the run satisfies the formula"))
	}
	x.recordLasso(e, stem, loop, x.terms.True(), x.terms)
	e.Reason = "this infinite" + x.fairness() + " run " + this
}

// follow returns the pieces of the stem, and the loop, of a path that a plan describes.
func (x *explainer) follow(at system.Config, plan *walk.Plan) (pieces []pathfind.Run, loop pathfind.Run) {
	for {
		run := pathfind.Run{End: at}
		switch plan.Kind {
		case walk.Step:
			run = x.step(at, plan.Then[0].Term)
		case walk.Until:
			run = x.path(at, plan.Along, plan.Then[0].Term)
		case walk.BoundedSteps:
			run = x.bounded(at, plan.Term)
		case walk.Forever:
			run, loop = x.lasso(at, plan.Along, x.terms)
			return append(pieces, run), loop
		case walk.ByTableau:
			run, loop = x.accepted(at, plan.Term)
			return append(pieces, run), loop
		}
		pieces, at = append(pieces, run), run.End
		if i := slices.IndexFunc(plan.Then, func(next *walk.Plan) bool { return x.list(next.Term).Has(at) }); i >= 0 {
			plan = plan.Then[i]
		} else {
			plan = &walk.Plan{Kind: walk.Forever, Along: x.terms.True()}
		}
	}
}
