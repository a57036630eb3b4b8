package evidence

// Evidence for CTL. A true E or a false A is shown by one run: a step, a path that stays in one
// region until it is in another, or an infinite run that stays in the first.

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
	"ocasmt/oca"
)

// longPath is the length from which an infinite run is looked for too, where either would do.
var longPath = big.NewInt(1000)

// fewSteps is the most steps that are explained one by one.
const fewSteps = 3

// goal describes the runs that would do.
type goal struct {
	// along holds on the way. At the end of a path all of ends hold; there are none if a path will not do.
	along *formula.Formula
	ends  []*formula.Formula
	// endless says that an infinite run will do.
	endless bool
}

// explainRuns explains e, reading its operator as op.
func (x *explainer) explainRuns(e *Evidence, op formula.Op) {
	if isExistential(op) != e.Holds {
		e.Reason = x.allRuns(op, e.Formula)
		if op == formula.EX || op == formula.AX {
			x.explainSteps(e, signed(e.Formula.Left, e.Holds))
		}
		return
	}
	a := signed(e.Formula.Left, e.Holds)
	var b *formula.Formula
	if e.Formula.Right != nil {
		b = signed(e.Formula.Right, e.Holds)
	}
	switch op {
	case formula.EX, formula.AX:
		step := x.step(e.config(), x.terms.Of(a))
		x.record(e, step, claim{end: x.terms.Of(a)})
		e.Reason = "after this step " + says(a)
		x.nest(e, step.End, a)
	case formula.EF, formula.AG:
		x.show(e, goal{along: always, ends: []*formula.Formula{a}})
	case formula.EG, formula.AF:
		x.show(e, goal{along: a, endless: true})
	case formula.EU, formula.AR, formula.EW:
		x.show(e, goal{a, []*formula.Formula{b}, op == formula.EW})
	case formula.AU, formula.ER, formula.AW:
		x.show(e, goal{b, []*formula.Formula{a, b}, op != formula.AW})
	}
}

func isExistential(op formula.Op) bool {
	return op == formula.EX || op == formula.EF || op == formula.EG || op == formula.EU || op == formula.EW || op == formula.ER
}

// allRuns restates a true A or a false E.
func (x *explainer) allRuns(op formula.Op, f *formula.Formula) string {
	var claim string
	quantifier, onward := "every", ""
	if x.fairness() != "" {
		onward = " from which a fair run goes on"
	}
	if isExistential(op) {
		quantifier = "no"
	}
	switch a, not := f.Left, signed(f.Left, false); op {
	case formula.AX:
		return says(a) + " after every step" + onward
	case formula.EX:
		return says(not) + " after every step" + onward
	case formula.AG:
		claim = says(a) + " in every configuration that can be reached"
	case formula.EF:
		claim = says(not) + " in every configuration that can be reached"
	case formula.AF:
		claim = "every run comes to where " + says(a)
	case formula.EG:
		claim = "every run comes to where " + says(not)
	case formula.AU, formula.EU:
		claim = fmt.Sprintf("on %s run %s until %s", quantifier, says(a), says(f.Right))
	case formula.AW, formula.EW:
		claim = fmt.Sprintf("on %s run %s until %s, or for ever", quantifier, says(a), says(f.Right))
	default:
		claim = fmt.Sprintf("on %s run %s up to and including where %s, or for ever", quantifier, says(f.Right), says(a))
	}
	return x.aboutAllRuns(claim)
}

// aboutAllRuns completes a statement about every run, or none.
func (x *explainer) aboutAllRuns(statement string) string {
	if fair := x.fairness(); fair != "" {
		statement = strings.NewReplacer("every run", "every fair run", "no run", "no fair run", "can be reached", "is on a fair run").Replace(statement)
	}
	return statement + ". That is about all runs, so there is no one run to show"
}

// fairness returns " fair" if some runs do not count.
func (x *explainer) fairness() string {
	if x.terms.Alive != x.terms.True() {
		return " fair"
	}
	return ""
}

// explainSteps goes on into f, which holds after every step, if there are few.
func (x *explainer) explainSteps(e *Evidence, f *formula.Formula) {
	if !x.isTemporal(f) || !x.Walk.CoverLevels(x.meter, e.config(), 1) {
		return
	}
	alive := x.list(x.terms.Alive)
	steps := slices.DeleteFunc(pathfind.Steps(x.system(), e.config()), func(step pathfind.Run) bool { return !alive.Has(step.End) })
	if len(steps) > fewSteps {
		return
	}
	e.Parts = true
	for _, step := range steps {
		branch := &Evidence{State: e.State, Counter: e.Counter, Reason: "after this step " + says(f)}
		x.record(branch, step, claim{end: x.terms.Of(f)})
		x.nest(branch, step.End, f)
		e.Because = append(e.Because, branch)
	}
}

// show finds a run for a goal that can be met, and the shorter if both kinds can.
func (x *explainer) show(e *Evidence, g goal) {
	along, at := x.terms.Of(g.along), e.config()
	var path pathfind.Run
	var target *walk.Term
	var err error
	if len(g.ends) > 0 {
		end := x.terms.And(x.terms.Of(g.ends[0]), x.terms.Of(g.ends[len(g.ends)-1]))
		if !g.endless || x.list(x.terms.EU(along, end)).Has(at) {
			target = end
			err = budget.Catch(func() { path = x.path(at, along, target) })
		}
	}
	found := target != nil && err == nil
	if g.endless && (!found || path.Length().Cmp(longPath) > 0) {
		var stem, loop pathfind.Run
		endlessErr := budget.Catch(func() {
			if x.list(x.terms.EG(along)).Has(at) {
				stem, loop = x.lasso(at, along, x.terms)
			}
		})
		if length := stem.Length(); loop.Blocks != nil && (!found || length.Add(length, loop.Length()).Cmp(path.Length()) < 0) {
			x.nest(e, x.recordLasso(e, stem, loop, along, x.terms), g.along)
			e.Reason = says(g.along) + " all along this infinite" + x.fairness() + " run"
			return
		} else if err == nil {
			err = endlessErr
		}
	}
	if !found {
		budget.Stop(err)
	}
	x.record(e, path, claim{along, target})
	e.Reason = g.describe(path.Length())
	x.nest(e, path.End, g.ends...)
}

// explainOffence explains the failure of an invariant that speaks of steps. Its run ends with a step that breaks it.
func (x *explainer) explainOffence(e *Evidence, spec oca.Spec) {
	broken := x.terms.Not(x.terms.Of(spec.Formula.Left))
	path := x.path(e.config(), x.terms.True(), broken)
	x.replay(e, path, pathfind.Run{}, claim{end: broken})
	x.Walk.CoverOffence(x.meter, path.End, spec)
	steps := pathfind.Steps(x.system(), path.End)
	i := slices.IndexFunc(steps, func(step pathfind.Run) bool {
		t := step.Blocks[0].Transitions[0]
		return t == system.Stutter || slices.Contains(*spec.Offending, t)
	})
	if i < 0 {
		x.record(e, path, claim{})
		e.Reason = goal{along: always, ends: []*formula.Formula{signed(spec.Formula.Left, false)}}.describe(path.Length())
		budget.Stop(errors.New("the step that breaks it was not found"))
	}
	run := pathfind.Run{Blocks: append(path.Blocks, steps[i].Blocks...)}
	x.record(e, run, claim{})
	if e.Reason = quote(spec.Formula.Left) + " fails on this step"; len(path.Blocks) > 0 {
		e.Reason = quote(spec.Formula.Left) + " fails on the last of " + theseSteps(run.Length())
	}
}

// WayTo returns a path from a configuration to t, whether fair or not.
func (s Subject) WayTo(meter *budget.Meter, from system.Config, t *walk.Term) pathfind.Run {
	x := s.explainer(meter, oca.Invariant)
	run := x.path(from, x.terms.True(), t)
	x.replay(&Evidence{State: from.State, Counter: from.Counter}, run, pathfind.Run{}, claim{end: t})
	return run
}

func (g goal) describe(length *big.Int) string {
	end := says(g.ends[0])
	switch {
	case length.Sign() == 0 && len(g.ends) > 1:
		return end + " and " + says(g.ends[1]) + " already"
	case length.Sign() == 0:
		return end + " already"
	case g.along == always:
		return fmt.Sprintf("%s after %s", end, theseSteps(length))
	case len(g.ends) > 1:
		return fmt.Sprintf("%s after %s, and %s up to and including then", end, theseSteps(length), says(g.along))
	}
	return fmt.Sprintf("%s after %s, and %s until then", end, theseSteps(length), says(g.along))
}

func theseSteps(n *big.Int) string {
	if n.IsInt64() && n.Int64() == 1 {
		return "this step"
	}
	return fmt.Sprintf("these %v steps", n)
}
