package evidence

// Evidence for the synchronization operators. A true UA or UE has its least bound, and UE also runs (serve.go).
//
// If FA b fails, then either some run never meets b, or the runs keep missing each other. In the second
// case no run stays for ever where FA b fails, so one leads to where the runs part: FA b fails there, and
// holds at each successor. The depths at which a successor's levels are all b are known exactly, and have none in common.

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/oracle/replay"
	"ocasmt/solver/internal/depths"
	"ocasmt/solver/internal/direct"
)

const (
	// A bound is given as a function of the counter if that takes at most functionTime, and mostLines cases.
	functionTime = time.Second
	mostLines    = 5
)

func (x *explainer) explainLevels(e *Evidence) {
	f := e.Formula
	switch f.Op {
	case formula.UA:
		x.explainUA(e, e.Holds, f.Left, f.Right)
	case formula.FA:
		x.explainUA(e, e.Holds, always, f.Left)
	case formula.GE:
		x.explainUA(e, !e.Holds, always, signed(f.Left, false))
	case formula.UE:
		x.explainUE(e, f.Left, f.Right)
	case formula.FE:
		x.explainRuns(e, formula.EF)
		if e.Holds {
			e.Bound, _ = x.least(e, formula.UE, always, f.Left)
			e.Reason += fmt.Sprintf(". The least bound is %v", e.Bound)
		}
	case formula.GA:
		x.explainRuns(e, formula.AG)
	case formula.GFA:
		x.explainRecurrence(e, f.Left)
	case formula.FGE:
		x.explainRecurrence(e, signed(f.Left, false))
	case formula.GFE, formula.FGA:
		x.explainLimit(e)
	}
}

// explainLimit explains GFE or FGA. They speak of all runs through configurations with a fair path, the unfair runs too.
func (x *explainer) explainLimit(e *Evidence) {
	f := e.Formula
	same, b := build(formula.EG, build(formula.EF, f.Left, nil), nil), f.Left
	if f.Op == formula.FGA {
		same, b = build(formula.AF, build(formula.AG, f.Left, nil), nil), signed(f.Left, false)
	}
	switch {
	case len(x.terms.Constraints) == 0:
		e.Reason, e.Because = "it means the same as "+quote(same), []*Evidence{x.why(same, e.Holds, e.config())}
	case e.Holds == (f.Op == formula.GFE):
		x.showUnfair(e, build(formula.EF, b, nil))
	default:
		e.Reason = "from some depth on, " + says(signed(b, false)) + " on all fair runs"
	}
}

// showUnfair shows a run on which f always holds, which need not be fair, but keeps to configurations with a fair path.
func (x *explainer) showUnfair(e *Evidence, f *formula.Formula) {
	along := x.alive(x.terms.Of(f))
	stem, loop := x.lasso(e.config(), along, x.Walk.Unfair)
	x.recordLasso(e, stem, loop, along, x.Walk.Unfair)
	e.Reason = says(f) + " all along this infinite run, which some fair run follows for as long as one likes"
}

// levels returns the system of the levels from a configuration, and their root for the replay.
func (x *explainer) levels(at system.Config) (system.System, replay.Root) {
	if !x.Walk.CoverLevels(x.meter, at, -1) {
		budget.Stop(errors.New("the levels have too many states to list"))
	}
	alive := x.list(x.terms.Alive)
	return x.system().CutDown(x.meter, alive), replay.Root{State: at.State, Counter: at.Counter, Alive: alive}
}

// explainUA explains that a UA b has the given value.
func (x *explainer) explainUA(e *Evidence, holds bool, a, b *formula.Formula) {
	at, eventually := e.config(), build(formula.FA, b, nil)
	switch {
	case holds:
		x.setBound(e, formula.UA, a, b)
		e.Reason = fmt.Sprintf("at depth %v, and no sooner, %s on all runs at once", e.Bound, says(b))
		if e.Bound.Sign() == 0 {
			e.Reason = says(b) + " already, at depth 0"
		} else if a != always {
			e.Reason += ", and until then " + says(a) + " on all of them"
		}
	case a != always && x.region(build(formula.EF, signed(a, false), nil)).Has(at):
		x.explainBreak(e, a, b)
	case !x.region(build(formula.AF, b, nil)).Has(at):
		x.show(e, goal{along: signed(b, false), endless: true})
		e.Reason += ", so there is no depth at which " + says(b) + " on all runs"
	case x.list(x.Walk.Unfair.EG(x.alive(x.terms.Not(x.terms.Of(b))))).Has(at):
		x.showUnfair(e, signed(b, false))
		e.Reason += ", so there is no depth at which " + says(b) + " on all runs"
	default:
		apart := signed(eventually, false)
		parting := x.terms.Of(build(formula.And, apart, build(formula.AX, eventually, nil)))
		run := x.path(at, x.terms.Of(apart), parting)
		x.record(e, run, claim{x.terms.Of(signed(b, false)), parting})
		e.Reason = "every run comes to where " + says(b) + ", but never all at the same depth: they keep missing each other"
		if len(run.Blocks) > 0 {
			e.Reason += ". Two or more of them part after " + theseSteps(run.Length()) + ", and " + says(signed(b, false)) + " up to then"
		}
		e.Parts = true
		x.later = append(x.later, func() {
			e.try(func(e *Evidence) { x.onLevels(nestedTime, func() { e.Because = x.branches(run, b) }) })
		})
	}
}

// explainBreak shows a run to where a fails, with no level all b until then.
func (x *explainer) explainBreak(e *Evidence, a, b *formula.Formula) {
	at, broken, eventually := e.config(), signed(a, false), build(formula.FA, b, nil)
	run := x.path(at, x.terms.True(), x.terms.Of(broken))
	late := fmt.Sprintf("and there is no depth at which %s on all runs", says(b))
	if x.region(eventually).Has(at) {
		k, _ := x.least(e, formula.UA, always, b)
		if late = fmt.Sprintf("before depth %v, the first at which %s on all runs", k, says(b)); run.Length().Cmp(k) >= 0 {
			// The run is not a shortest one, and a shorter one is what breaks a in time.
			depth, _ := x.least(e, formula.UE, always, broken)
			e.Reason = fmt.Sprintf("%s on some run at depth %v, %s", says(broken), depth, late)
			return
		}
	}
	x.record(e, run, claim{end: x.terms.Of(broken)})
	e.Reason = goal{along: always, ends: []*formula.Formula{broken}}.describe(run.Length()) + ", " + late
	x.nest(e, run.End, broken)
}

// branches returns few steps from the end of a run, whose all-b depths have none in common.
func (x *explainer) branches(run pathfind.Run, b *formula.Formula) []*Evidence {
	sys, _ := x.levels(run.End)
	steps := pathfind.Steps(sys, run.End)
	levels := make([]depths.Set, len(steps))
	for i, step := range steps {
		levels[i] = x.allAt(step.End, b)
	}
	delay := new(big.Int).Add(run.Length(), big.NewInt(1))
	var branches []*Evidence
	for _, i := range depths.Disjoint(x.meter, levels) {
		branch := &Evidence{State: run.End.State, Counter: run.End.Counter}
		x.record(branch, steps[i], claim{})
		branch.Reason = fmt.Sprintf("after this step, %s on all runs only at %s", says(b), levels[i].Shift(delay))
		branches = append(branches, branch)
	}
	return branches
}

// allAt returns the depths at which all of the level satisfies b.
func (x *explainer) allAt(at system.Config, b *formula.Formula) depths.Set {
	sys, root := x.levels(at)
	found := direct.NewBounds(x.meter, formula.UA, sys, x.region(always), x.region(b), at.State).Depths(x.meter, at.Counter)
	confirm(replay.CheckDepths(x.meter, x.Model, root, x.region(b), found.Has))
	return found
}

func (x *explainer) explainRecurrence(e *Evidence, b *formula.Formula) {
	if at := e.config(); !x.region(build(formula.FA, b, nil)).Has(at) {
		x.explainUA(e, false, always, b)
	} else if found := x.allAt(at, b); found.IsFinite() {
		e.Reason = fmt.Sprintf("%s on all runs at once only at %s", says(b), found)
	} else {
		e.Reason = fmt.Sprintf("%s on all runs at once at %s, and at no others", says(b), found)
	}
}

func (x *explainer) explainUE(e *Evidence, a, b *formula.Formula) {
	switch {
	case e.Holds:
		x.setBound(e, formula.UE, a, b)
		e.Reason = fmt.Sprintf("the least bound is %v: at each earlier depth %s on some run on which %s at depth %[1]v", e.Bound, says(a), says(b))
		if e.Bound.Sign() == 0 {
			e.Reason = says(b) + " already, at depth 0"
			return
		}
		err := x.within(servingTime, errServingTime, func() { e.Serving = x.serve(e.config(), a, b, e.Bound) })
		if err != nil {
			e.Missing = "the runs for the earlier depths were not found: " + err.Error()
		}
	case !x.region(a).Has(e.config()):
		e.Reason = says(signed(a, false)) + " and " + says(signed(b, false)) + " already"
		x.nest(e, e.config(), signed(a, false), signed(b, false))
	case !x.region(build(formula.EF, b, nil)).Has(e.config()):
		e.Reason = says(signed(b, false)) + " in every configuration that can be reached"
	default:
		e.Reason = fmt.Sprintf("whichever depth is chosen, there is an earlier one at which %s on all the runs on which %s at the chosen one",
			says(signed(a, false)), says(b))
	}
}

// least returns the least bound of a op b, which holds in the configuration of e.
func (x *explainer) least(e *Evidence, op formula.Op, a, b *formula.Formula) (*big.Int, *direct.Bounds) {
	sys, root := x.levels(e.config())
	left, right := x.region(a), x.region(b)
	bounds := direct.NewBounds(x.meter, op, sys, left, right, e.State)
	k := bounds.Least(x.meter, e.Counter)
	confirm(replay.CheckBound(x.meter, x.Model, root, replay.Until{All: op == formula.UA, A: left, B: right}, k))
	return k, bounds
}

// setBound gives e the least bound of a op b. Later it adds to the reason how that depends on the counter, if that is short and soon found.
func (x *explainer) setBound(e *Evidence, op formula.Op, a, b *formula.Formula) {
	var bounds *direct.Bounds
	e.Bound, bounds = x.least(e, op, a, b)
	if m := x.Model; m.Counter == "" || m.Partial || m.IsExcerpt() || m.Segments != nil || e.Bound.Sign() == 0 {
		return
	}
	x.later = append(x.later, func() {
		// The bound stands without the function.
		_ = budget.Catch(func() { x.onLevels(functionTime, func() { e.Reason += x.function(bounds, build(op, a, b), e.State) }) })
	})
}

// function returns a sentence on how the least bound of f in a state depends on the counter, or "" if that is long.
func (x *explainer) function(bounds *direct.Bounds, f *formula.Formula, state int) string {
	lines, ok := bounds.Function(x.meter, x.list(x.alive(x.terms.Of(f)))[state], mostLines)
	if !ok {
		return ""
	}
	if len(lines) == 1 && lines[0].Slope == 0 {
		return ". That depth does not depend on the counter"
	}
	var cases []string
	for _, line := range slices.Backward(lines) {
		text := "`" + linear(line, x.Model.Counter) + "`"
		if len(lines) > 1 {
			text += " if `" + guard.DescribeWithin(x.meter, line.Values, x.Model.Counter) + "`"
		}
		cases = append(cases, text)
	}
	if text := strings.Join(cases, "; "); len(text) <= mostLines*quoteWidth {
		return ". As a function of the counter, that depth is " + text
	}
	return ""
}

func linear(line direct.Line, counter string) string {
	text := counter
	switch {
	case line.Slope == 0:
		text = fmt.Sprint(line.Offset)
	case line.Slope == -1:
		text = fmt.Sprintf("%d - %s", line.Offset, counter)
	case line.Slope < 0:
		text = fmt.Sprintf("%d - %d·%s", line.Offset, -line.Slope, counter)
	case line.Slope > 1:
		text = fmt.Sprintf("%d·%s", line.Slope, counter)
	}
	if line.Slope > 0 && line.Offset > 0 {
		text += fmt.Sprintf(" + %d", line.Offset)
	} else if line.Slope > 0 && line.Offset < 0 {
		text += fmt.Sprintf(" - %d", -line.Offset)
	}
	if line.Divisor == 1 {
		return text
	}
	if line.Offset != 0 {
		text = "(" + text + ")"
	}
	return fmt.Sprintf("%s / %d", text, line.Divisor)
}
