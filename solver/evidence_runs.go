package solver

// Evidence for CTL. A true E or a false A is shown by one run: a step, a path that stays in one
// region until it is in another, or an infinite run that stays in the first.

import (
	"fmt"
	"math/big"

	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/witness"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/oracle/replay"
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
		e.Reason = allRuns(op, e.Formula)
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
		target := x.region(a)
		step := witness.Next(x.sys, e.config(), target)
		x.record(e, step, witness.Run{}, replay.Claim{End: target})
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
func allRuns(op formula.Op, f *formula.Formula) string {
	var claim string
	quantifier := "every"
	if isExistential(op) {
		quantifier = "no"
	}
	switch a, not := f.Left, signed(f.Left, false); op {
	case formula.AX:
		return says(a) + " after every step"
	case formula.EX:
		return says(not) + " after every step"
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
	return claim + ". That is about all runs, so there is no one run to show"
}

// explainSteps goes on into f, which holds after every step, if there are few.
func (x *explainer) explainSteps(e *Evidence, f *formula.Formula) {
	steps := witness.Steps(x.sys, e.config())
	if len(steps) > fewSteps || !x.isTemporal(f) {
		return
	}
	e.Parts = true
	for _, step := range steps {
		branch := &Evidence{State: e.State, Counter: e.Counter, Reason: "after this step " + says(f)}
		x.record(branch, step, witness.Run{}, replay.Claim{End: x.region(f)})
		x.nest(branch, step.End, f)
		e.Because = append(e.Because, branch)
	}
}

// show finds a run for a goal that can be met, and the shorter if both kinds can.
func (x *explainer) show(e *Evidence, g goal) {
	along, at := x.region(g.along), e.config()
	var path witness.Run
	var target system.Region
	var err error
	if len(g.ends) > 0 {
		end := g.ends[0]
		if len(g.ends) > 1 {
			end = build(formula.And, end, g.ends[1])
		}
		if !g.endless || x.region(build(formula.EU, g.along, end)).Has(at) {
			target = x.region(end)
			err = budget.Catch(func() { path = witness.Reach(x.meter, x.sys, at, along, target) })
		}
	}
	found := target != nil && err == nil
	if g.endless && (!found || path.Length().Cmp(longPath) > 0) {
		var stem, loop witness.Run
		endlessErr := budget.Catch(func() {
			if within := x.region(build(formula.EG, g.along, nil)); within.Has(at) {
				stem, loop = witness.Lasso(x.meter, x.sys, at, within)
			}
		})
		if length := stem.Length(); loop.Blocks != nil && (!found || length.Add(length, loop.Length()).Cmp(path.Length()) < 0) {
			x.record(e, stem, loop, replay.Claim{Along: along})
			e.Reason = says(g.along) + " all along this infinite run"
			x.nest(e, stem.End, g.along)
			return
		} else if err == nil {
			err = endlessErr
		}
	}
	if !found {
		budget.Stop(err)
	}
	x.record(e, path, witness.Run{}, replay.Claim{Along: along, End: target})
	e.Reason = g.describe(path.Length())
	x.nest(e, path.End, g.ends...)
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

// record gives e a run, once the replay has accepted it.
func (x *explainer) record(e *Evidence, path, loop witness.Run, claim replay.Claim) {
	run := replay.Run{State: e.State, Counter: e.Counter, Path: convert[replay.Block](path), Loop: convert[replay.Block](loop)}
	confirm(replay.Check(x.meter, x.model, run, claim))
	e.Path, e.Loop = convert[Block](path), convert[Block](loop)
}

// confirm withholds evidence that the replay has rejected.
func confirm(rejection error) {
	if rejection != nil {
		budget.Stop(fmt.Errorf("internal error: the evidence did not replay: %w", rejection))
	}
}

func convert[B Block | replay.Block](run witness.Run) []B {
	blocks := make([]B, len(run.Blocks))
	for i, b := range run.Blocks {
		blocks[i] = B(b)
	}
	return blocks
}
