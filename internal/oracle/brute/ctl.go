package brute

// The operators of CTL over fair paths. A finite path is the start of a fair one when its last configuration has a fair
// path, and each A operator is the negation of an E operator.

import (
	"context"

	"ocasmt/formula"
)

func (e *Evaluator) someFairNext(a values) values { return e.space.next(a.and(e.fair)) }

func (e *Evaluator) allFairNext(a values) values { return e.someFairNext(a.not()).not() }

func (e *Evaluator) ctl(ctx context.Context, op formula.Op, a, b values) values {
	switch op {
	case formula.EX:
		return e.someFairNext(a)
	case formula.EU:
		return e.space.until(ctx, a, b.and(e.fair))
	case formula.EW:
		return e.space.fairWeakUntil(ctx, a, b.and(e.fair))
	case formula.EF:
		return e.ctl(ctx, formula.EU, e.space.constant(True), a)
	case formula.EG:
		return e.ctl(ctx, formula.EW, a, e.space.constant(False))
	case formula.ER:
		return e.ctl(ctx, formula.EW, b, a.and(b))
	case formula.AX:
		return e.allFairNext(a)
	case formula.AF:
		return e.ctl(ctx, formula.EG, a.not(), nil).not()
	case formula.AG:
		return e.ctl(ctx, formula.EF, a.not(), nil).not()
	case formula.AU:
		return e.ctl(ctx, formula.ER, a.not(), b.not()).not()
	case formula.AR:
		return e.ctl(ctx, formula.EU, a.not(), b.not()).not()
	default: // AW
		return e.ctl(ctx, formula.AR, b, a.or(b))
	}
}

// bounded works back from step f.To to step f.From, and from there to step 0.
func (e *Evaluator) bounded(ctx context.Context, f *formula.Formula, a, b values) values {
	next := e.someFairNext
	if f.Op == formula.ABF || f.Op == formula.ABG || f.Op == formula.ABU {
		next = e.allFairNext
	}
	if f.Op == formula.EBG || f.Op == formula.ABG {
		within := e.iterate(ctx, f.To-f.From, a, func(z values) values { return a.and(next(z)) })
		return e.iterate(ctx, f.From, within, next)
	}
	if b == nil {
		a, b = e.space.constant(True), a
	}
	within := e.iterate(ctx, f.To-f.From, b, func(z values) values { return b.or(a.and(next(z))) })
	return e.iterate(ctx, f.From, within, func(z values) values { return a.and(next(z)) })
}

// iterate applies step to z the given number of times. Once a value repeats, it skips the whole periods that are left.
func (e *Evaluator) iterate(ctx context.Context, times int64, z values, step func(values) values) values {
	seen := map[string]int64{}
	for work := 0; times > 0; times-- {
		if work += len(z); work > 16*e.effort || ctx.Err() != nil {
			return e.space.constant(Open)
		}
		key := z.key()
		if before, ok := seen[key]; ok {
			times = 1 + (times-1)%(before-times)
		}
		seen[key] = times
		z = step(z)
	}
	return z
}
