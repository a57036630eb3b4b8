package brute

// The synchronization operators, each decided by walking through the levels of one configuration at a time.

import (
	"context"
	"fmt"

	"ocasmt/formula"
)

func (e *Evaluator) sync(ctx context.Context, op formula.Op, a, b values) values {
	switch op {
	case formula.UA:
		return e.walk(ctx, func(ls *lasso[*level]) Truth { return untilAll(ls, a, b) })
	case formula.UE:
		ahead := e.ahead(a, b)
		return e.walk(ctx, func(ls *lasso[*level]) Truth { return untilSome(ctx, ls, b, ahead) })
	case formula.FA:
		return e.sync(ctx, formula.UA, e.constant(True), a)
	case formula.FE:
		return e.sync(ctx, formula.UE, e.constant(True), a)
	case formula.GE:
		return e.not(e.sync(ctx, formula.FA, e.not(a), nil))
	case formula.GA:
		return e.not(e.sync(ctx, formula.FE, e.not(a), nil))
	case formula.GFA:
		return e.infinitelyOften(ctx, func(l *level) Truth { return l.all(a) })
	case formula.GFE:
		return e.infinitelyOften(ctx, func(l *level) Truth { return l.some(a, True) })
	case formula.FGA:
		return e.not(e.sync(ctx, formula.GFE, e.not(a), nil))
	case formula.FGE:
		return e.not(e.sync(ctx, formula.GFA, e.not(a), nil))
	default:
		panic(fmt.Sprintf("brute: operator %d is not a synchronization operator", op))
	}
}

// walk has decide look at the levels of each node.
func (e *Evaluator) walk(ctx context.Context, decide func(*lasso[*level]) Truth) values {
	return e.each(func(n node) Truth {
		if ctx.Err() != nil {
			return Open
		}
		return decide(newLasso(e.levels.start(n), e.levels.after, e.depth))
	})
}

func (e *Evaluator) infinitelyOften(ctx context.Context, holds func(*level) Truth) values {
	return e.walk(ctx, func(levels *lasso[*level]) Truth {
		loop := levels.loop()
		if loop == nil {
			return Open
		}
		result := False
		for _, l := range loop {
			result = max(result, holds(l))
		}
		return result
	})
}

// untilAll says whether all of some level satisfies b, and all of each earlier level satisfies a.
func untilAll(levels *lasso[*level], a, b values) Truth {
	found, earlier := False, True
	for k := 0; found < earlier; k++ {
		if !levels.reach(k) {
			return Open
		}
		if k == len(levels.items) {
			break // only repeats are left
		}
		found = max(found, min(earlier, levels.at(k).all(b)))
		earlier = min(earlier, levels.at(k).all(a))
	}
	return found
}

// A row says, for one m, where a path has b after exactly m steps, and where a holds as well.
type row struct{ b, both values }

// ahead returns the rows for m = 0, 1, 2, …
func (e *Evaluator) ahead(a, b values) *lasso[*row] {
	rows := map[string]*row{}
	intern := func(b values) *row {
		key := make([]byte, len(b))
		for n, t := range b {
			key[n] = byte(t + 1)
		}
		if rows[string(key)] == nil {
			rows[string(key)] = &row{b, e.each(func(n node) Truth { return min(a[n], b[n]) })}
		}
		return rows[string(key)]
	}
	return newLasso(intern(b), func(r *row) *row {
		return intern(e.each(func(n node) Truth { return e.space.someNext(r.b, n) }))
	}, e.depth)
}

// untilSome says whether b holds now, or for some k ≥ 1 and each j < k, level j has a configuration
// that satisfies a and has b exactly k-j steps ahead.
func untilSome(ctx context.Context, levels *lasso[*level], b values, ahead *lasso[*row]) Truth {
	found := levels.at(0).all(b)
	// What spoils one k tends to spoil the next, at the same distance from the start or from the end.
	lastJ, lastM := 0, 1
	for k := 1; found != True; k++ {
		if !levels.reach(k) || !ahead.reach(k) || k > 4*levels.depth || ctx.Err() != nil {
			return Open
		}
		// Once k exceeds the two stems by a common period, the pairs (level j, row k-j) repeat with that period.
		if levels.period > 0 && ahead.period > 0 &&
			k > len(levels.items)+len(ahead.items)+2*int(lcm(int64(levels.period), int64(ahead.period))) {
			break
		}
		meets := func(j int) Truth { return levels.at(j).some(ahead.at(k-j).both, True) }
		each := min(meets(lastJ), meets(k-lastM))
		for j := 0; j < k && each > found; j++ {
			if each = min(each, meets(j)); each <= found {
				lastJ, lastM = j, k-j
			}
		}
		found = max(found, each)
	}
	return found
}
