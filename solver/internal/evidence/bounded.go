package evidence

// Evidence for the bounded operators: a finite run, which goes down through the regions that the operator's rule gave.

import (
	"errors"
	"fmt"
	"math/big"

	"ocasmt/formula"
	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
)

const (
	// mostLayers bounds the steps that are chosen one by one.
	mostLayers = 1 << 20
	// lastSteps is how many steps before a large lower bound are chosen one by one, if any run will do until then.
	lastSteps = 256
)

func (x *explainer) explainBounded(e *Evidence) {
	f := e.Formula
	existential := f.Op == formula.EBF || f.Op == formula.EBG || f.Op == formula.EBU
	globally := f.Op == formula.EBG || f.Op == formula.ABG
	a, b := always, f.Left
	if f.Right != nil {
		a, b = f.Left, f.Right
	}
	steps := fmt.Sprintf("the steps %d to %d", f.From, f.To)
	if f.From == f.To {
		steps = fmt.Sprintf("step %d", f.To)
	}
	if existential != e.Holds {
		claim := "on every run " + says(signed(b, e.Holds)) + " at "
		switch {
		case a != always && e.Holds:
			claim = fmt.Sprintf("on every run %s until %s at one of %s", says(a), says(b), steps)
		case a != always:
			claim = fmt.Sprintf("on no run %s until %s at one of %s", says(a), says(b), steps)
		case f.From == f.To:
			claim += steps
		case globally == e.Holds:
			claim += "all of " + steps
		default:
			claim += "one of " + steps
		}
		e.Reason = x.aboutAllRuns(claim)
		return
	}
	t := x.terms.Of(signed(f, e.Holds))
	run, end := x.bounded(e.config(), t), signed(b, e.Holds)
	length := run.Length()
	if t.Op == walk.BoundedEU {
		e.Reason = goal{along: a, ends: []*formula.Formula{end}}.describe(length)
		x.confirmUntil(e, run, t)
	} else if x.confirmNoUntil(e, run, t.Left); length.Cmp(big.NewInt(f.To)) < 0 {
		end = signed(a, false)
		e.Reason = goal{along: always, ends: []*formula.Formula{end}}.describe(length) + ", before " + says(b) + " at any of " + steps
	} else {
		e.Reason = says(end) + " at " + steps + " of this run"
	}
	x.nest(e, run.End, end)
}

// confirmUntil records a run that must show a bounded until to hold.
func (x *explainer) confirmUntil(e *Evidence, run pathfind.Run, t *walk.Term) {
	if length := run.Length(); length.Cmp(big.NewInt(t.From)) < 0 || length.Cmp(big.NewInt(t.To)) > 0 {
		confirm(errors.New("the run ends outside the bounds"))
	}
	x.record(e, run, claim{t.Left, t.Right})
}

// confirmNoUntil records a run that must show a bounded until to fail.
func (x *explainer) confirmNoUntil(e *Evidence, run pathfind.Run, t *walk.Term) {
	head, tail := run.Split(big.NewInt(t.From))
	if run.Length().Cmp(big.NewInt(t.From)) >= 0 {
		at := x.end(e.config(), head)
		x.replay(&Evidence{State: at.State, Counter: at.Counter}, tail, pathfind.Run{}, claim{x.terms.Not(t.Right), x.terms.Not(t.Right)})
	}
	end := x.terms.True()
	if run.Length().Cmp(big.NewInt(t.To)) < 0 {
		end = x.terms.Not(t.Left)
	}
	x.record(e, run, claim{end: end})
}

// bounded returns a run that shows t, which is a term of BoundedEU or the negation of one of BoundedAU.
// Steps are chosen one by one only as a last resort. A run that is found with no regard to the bounds
// often fits them, and costs no more for being long.
func (x *explainer) bounded(at system.Config, t *walk.Term) pathfind.Run {
	terms, holds := x.terms, t.Op == walk.BoundedEU
	if !holds {
		t = t.Left
	}
	// The run takes From steps into rest, and then goes on in along until it is done. To show a failure, it may be done early.
	left := t.To - t.From
	rest, done, along, early := terms.WithBounds(t, t.Right, 0, left), t.Right, t.Left, terms.Not(terms.True())
	if !holds {
		done, along, early = terms.Not(t.Left), terms.Not(t.Right), terms.Not(t.Left)
	}
	from, head := at, pathfind.Run{End: at}
	delay := terms.WithBounds(t, rest, t.From, t.From)
	if t.From > lastSteps {
		soon := terms.WithBounds(t, rest, lastSteps, lastSteps)
		if run, ok := x.stay(at, t.Left, t.From-lastSteps); ok && x.list(soon).Has(run.End) == holds {
			head, delay = run, soon
		} else if !holds && x.list(terms.EF(early)).Has(at) {
			if run := x.path(at, terms.True(), early); run.Length().Cmp(big.NewInt(t.From)) < 0 {
				return run
			}
		}
	}
	head = x.join(from, head, x.descend(head.End, delay, early))
	if at = head.End; x.list(early).Has(at) {
		return head
	}
	if !holds {
		if tail, ok := x.stay(at, along, left); ok && x.list(along).Has(tail.End) {
			return x.join(from, head, tail)
		}
		done = terms.And(done, along)
	}
	if x.list(terms.EU(along, done)).Has(at) {
		if tail := x.path(at, along, done); tail.Length().Cmp(big.NewInt(left)) <= 0 {
			return x.join(from, head, tail)
		}
	}
	return x.join(from, head, x.descend(at, rest, done))
}

// stay looks for a run that takes n steps from configurations in along: part of an infinite one, or of the way out.
func (x *explainer) stay(at system.Config, along *walk.Term, n int64) (run pathfind.Run, ok bool) {
	unfair, steps := x.Walk.Unfair, big.NewInt(n)
	if x.list(unfair.EG(x.alive(along))).Has(at) {
		stem, loop := x.lasso(at, x.alive(along), unfair)
		run, ok = pathfind.Prefix(stem, loop, steps)
	} else {
		run = x.path(at, along, x.terms.Not(along))
		ok = run.Length().Cmp(steps) >= 0
		run, _ = run.Split(steps)
	}
	run.End = x.end(at, run)
	return run, ok
}

// descend takes a step for each application of the rule of a bounded term, or fewer if it comes to done.
func (x *explainer) descend(at system.Config, t, done *walk.Term) pathfind.Run {
	if t.To > mostLayers {
		budget.Stop(pathfind.ErrTooLong)
	}
	var steps []pathfind.Run
	stop := x.list(done)
	for into := range x.Walk.Layers(x.meter, t) {
		if len(stop) <= at.State {
			stop = x.list(done)
		}
		if stop.Has(at) {
			break
		}
		target := into(at)
		step := pathfind.Next(x.system(), at, target)
		steps, at = append(steps, step), step.End
	}
	return x.join(at, steps...)
}
