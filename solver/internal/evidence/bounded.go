package evidence

// Evidence for the bounded operators: a finite run, which goes down through the regions that the operator's rule gave.

import (
	"errors"
	"fmt"
	"math/big"

	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/analysis/witness"
	"ocasmt/internal/base/budget"
)

// mostLayers bounds the steps that are chosen one by one.
const mostLayers = 1 << 20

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
func (x *explainer) confirmUntil(e *Evidence, run witness.Run, t *walk.Term) {
	if length := run.Length(); length.Cmp(big.NewInt(t.From)) < 0 || length.Cmp(big.NewInt(t.To)) > 0 {
		confirm(errors.New("the run ends outside the bounds"))
	}
	x.record(e, run, claim{t.Left, t.Right})
}

// confirmNoUntil records a run that must show a bounded until to fail.
func (x *explainer) confirmNoUntil(e *Evidence, run witness.Run, t *walk.Term) {
	head, tail := run.Split(big.NewInt(t.From))
	if run.Length().Cmp(big.NewInt(t.From)) >= 0 {
		at := x.end(e.config(), head)
		x.replay(&Evidence{State: at.State, Counter: at.Counter}, tail, witness.Run{}, claim{x.terms.Not(t.Right), x.terms.Not(t.Right)})
	}
	end := x.terms.True()
	if run.Length().Cmp(big.NewInt(t.To)) < 0 {
		end = x.terms.Not(t.Left)
	}
	x.record(e, run, claim{end: end})
}

// bounded returns a run that shows t, which is a term of BoundedEU or the negation of one of BoundedAU.
func (x *explainer) bounded(at system.Config, t *walk.Term) witness.Run {
	terms, holds := x.terms, t.Op == walk.BoundedEU
	if !holds {
		t = t.Left
	}
	// The run takes From steps into rest, and then goes on until it is done. If it is to show a failure, it may be done sooner.
	rest, done, along := terms.WithBounds(t, t.Right, 0, t.To-t.From), t.Right, t.Left
	early := terms.Not(terms.True())
	if !holds {
		done, early, along = terms.Not(t.Left), terms.Not(t.Left), terms.Not(t.Right)
	}
	head := x.descend(at, terms.WithBounds(t, rest, t.From, t.From), early)
	if at = head.End; x.list(early).Has(at) {
		return head
	}
	// A run that knows nothing of the bound often does, and it is found at once however long it is.
	left := big.NewInt(t.To - t.From)
	var tail witness.Run
	switch {
	case holds:
		if tail = x.path(at, along, done); tail.Length().Cmp(left) <= 0 {
			return x.join(at, head, tail)
		}
	case x.list(terms.EG(along)).Has(at):
		stem, loop := x.lasso(at, along, terms)
		if tail, ok := witness.Prefix(stem, loop, left); ok {
			tail.End = x.end(at, tail)
			return x.join(at, head, tail)
		}
	case x.list(terms.EU(along, t.Right)).Has(at):
		if tail = x.path(at, along, t.Right); tail.Length().Cmp(left) > 0 {
			tail, _ = tail.Split(left)
			tail.End = x.end(at, tail)
			return x.join(at, head, tail)
		}
	}
	return x.join(at, head, x.descend(at, rest, done))
}

// descend takes a step for each application of the rule of a bounded term, or fewer if it comes to done.
func (x *explainer) descend(at system.Config, t, done *walk.Term) witness.Run {
	if t.To > mostLayers {
		budget.Stop(witness.ErrTooLong)
	}
	var steps []witness.Run
	stop := x.list(done)
	for into := range x.Walk.Layers(x.meter, t) {
		if len(stop) <= at.State {
			stop = x.list(done)
		}
		if stop.Has(at) {
			break
		}
		target := into(at)
		step := witness.Next(x.system(), at, target)
		steps, at = append(steps, step), step.End
	}
	return x.join(at, steps...)
}
