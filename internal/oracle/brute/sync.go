package brute

// The synchronization operators, each decided by walking through the levels of one configuration at a time.

import (
	"context"
	"fmt"
	"math/rand/v2"

	"ocasmt/formula"
)

func (e *Evaluator) sync(ctx context.Context, op formula.Op, a, b values) values {
	switch op {
	case formula.UA:
		return e.walk(ctx, func(ls *lasso[*level]) Truth { return untilAll(ls, a, b) })
	case formula.UE:
		ahead := e.ahead(a, b)
		return e.walk(ctx, func(ls *lasso[*level]) Truth { return e.untilSome(ctx, ls, b, ahead) })
	case formula.FA:
		return e.sync(ctx, formula.UA, e.space.constant(True), a)
	case formula.FE:
		return e.sync(ctx, formula.UE, e.space.constant(True), a)
	case formula.GE:
		return e.sync(ctx, formula.FA, a.not(), nil).not()
	case formula.GA:
		return e.sync(ctx, formula.FE, a.not(), nil).not()
	case formula.GFA:
		return e.infinitelyOften(ctx, func(l *level) Truth { return l.all(a) })
	case formula.GFE:
		return e.infinitelyOften(ctx, func(l *level) Truth { return l.some(a, True) })
	case formula.FGA:
		return e.sync(ctx, formula.GFE, a.not(), nil).not()
	case formula.FGE:
		return e.sync(ctx, formula.GFA, a.not(), nil).not()
	default:
		panic(fmt.Sprintf("brute: operator %d is not a synchronization operator", op))
	}
}

// walk has decide look at the levels of each node, for as long as the effort lasts.
func (e *Evaluator) walk(ctx context.Context, decide func(*lasso[*level]) Truth) values {
	result := e.space.constant(Open)
	e.levels.work = 0
	levels := &lasso[*level]{next: e.levels.after, depth: e.depth}
	for _, n := range e.space.byInterest() {
		if e.levels.work > e.effort || ctx.Err() != nil {
			break
		}
		if e.fair[n] != False {
			result[n] = decide(levels.from(e.levels.start(n)))
		}
	}
	return result
}

// byInterest lists all nodes: the initial ones, then those of low counter values, and then the rest, scattered.
func (s *space) byInterest() []node {
	var first []node
	for _, start := range s.model.Inits {
		if start.Value != nil {
			first = append(first, s.initial(start))
		}
	}
	all := make([]node, len(s.moves))
	for n := range all {
		all[n] = node(n)
	}
	high := all[min(len(all), 16*len(s.model.States)):]
	rand.New(rand.NewPCG(0, 0)).Shuffle(len(high), func(i, j int) { high[i], high[j] = high[j], high[i] })
	return append(first, all...)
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
type row struct {
	place
	b, both values
}

// ahead returns the rows for m = 0, 1, 2, …
func (e *Evaluator) ahead(a, b values) *lasso[*row] {
	rows := map[string]*row{}
	intern := func(b values) *row {
		key := b.key()
		if rows[key] == nil {
			rows[key] = &row{b: b, both: a.and(b)}
		}
		return rows[key]
	}
	next := func(r *row) *row { return intern(e.someFairNext(r.b)) }
	ahead := &lasso[*row]{next: next, depth: min(e.depth, 4*e.effort/len(b))}
	return ahead.from(intern(b))
}

// untilSome says whether b holds now, or for some k ≥ 1 and each j < k, level j has a configuration
// that satisfies a and has b exactly k-j steps ahead.
func (e *Evaluator) untilSome(ctx context.Context, levels *lasso[*level], b values, ahead *lasso[*row]) Truth {
	found := levels.at(0).all(b)
	// What spoils one k tends to spoil the next, at the same distance from the start or from the end.
	lastJ, lastM := 0, 1
	for k := 1; found != True; k++ {
		if !levels.reach(k) || !ahead.reach(k) || k > 4*levels.depth || e.levels.work > e.effort || ctx.Err() != nil {
			return Open
		}
		// Once k exceeds the two stems by a common period, the pairs (level j, row k-j) repeat with that period.
		if levels.period > 0 && ahead.period > 0 &&
			k > len(levels.items)+len(ahead.items)+2*int(lcm(int64(levels.period), int64(ahead.period))) {
			break
		}
		meets := func(j int) Truth {
			e.levels.work++
			return levels.at(j).some(ahead.at(k-j).both, True)
		}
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
