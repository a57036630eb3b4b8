package integers

import (
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/ts"
)

// This file eliminates "there is a value of this integer such that".
//
// An equation that gives the value is substituted, and the quantifier moves into the arms of a case or a disjunction
// until it finds one. That keeps the shape of assignments and rules. What is left falls to Cooper's method: the truth
// of the comparisons changes only at their boundaries, so if any value will do, one within a period of a boundary will.

// eliminator eliminates one leaf.
type eliminator struct {
	*editor
	leaf leaf
	pos  ts.Pos
	has  func(*ts.Term) bool
	// fuel is how many more arms may be entered. stuck says that the leaf is used in a way that cannot be eliminated.
	fuel  int
	stuck bool
}

// exists returns a condition that holds exactly if some values of the leaves satisfy all conditions, or else nil.
func (e *editor) exists(pos ts.Pos, leaves []leaf, conditions []*ts.Term) *ts.Term {
	const fuel = 20_000
	all := e.apply(pos, ts.And, conditions...)
	for _, l := range leaves {
		q := &eliminator{editor: e, leaf: l, pos: pos, has: e.finder(func(other leaf) bool { return other == l }), fuel: fuel}
		// Written as its uses, a comparison has no case among its terms, and no terms that cancel.
		if all = q.exists([]*ts.Term{e.replacer(e.restore)(all)}); q.stuck {
			return nil
		}
	}
	return all
}

// conjuncts appends the operands of x, if it is a conjunction, or else x.
func conjuncts(list []*ts.Term, x *ts.Term) []*ts.Term {
	if x.Op != ts.And || x.Uses&ts.UsesInteger == 0 {
		return append(list, x)
	}
	for _, arg := range x.Args {
		if !slices.Contains(list, arg) {
			list = conjuncts(list, arg)
		}
	}
	return list
}

func (q *eliminator) exists(conditions []*ts.Term) *ts.Term {
	var free, bound []*ts.Term
	for _, x := range conditions {
		for _, c := range conjuncts(nil, x) {
			if q.has(c) {
				bound = append(bound, c)
			} else {
				free = append(free, c)
			}
		}
	}
	if len(bound) > 0 {
		free = append(free, q.solve(bound))
	}
	return q.apply(q.pos, ts.And, free...)
}

func (q *eliminator) solve(conditions []*ts.Term) *ts.Term {
	q.fuel--
	for i, c := range conditions {
		others := slices.Delete(slices.Clone(conditions), i, i+1)
		with := func(arm *ts.Term) *ts.Term { return q.exists(append([]*ts.Term{arm}, others...)) }
		switch value := q.solution(c); {
		case value != nil:
			return q.at(value, others)
		case q.fuel < 0:
		case c.Op == ts.Case && !slices.ContainsFunc(conditionsOf(c), q.has):
			arms := slices.Clone(c.Args)
			for j, arm := range arms {
				if c.IsValue(j) {
					arms[j] = with(arm)
				}
			}
			return q.apply(c.Pos, ts.Case, arms...)
		case c.Op == ts.Or:
			var free, bound []*ts.Term
			for _, arm := range c.Args {
				if q.has(arm) {
					bound = append(bound, with(arm))
				} else {
					free = append(free, arm)
				}
			}
			if free == nil {
				return q.apply(c.Pos, ts.Or, bound...)
			}
			return q.apply(c.Pos, ts.Case, q.apply(c.Pos, ts.Or, free...), q.exists(others), q.apply(c.Pos, ts.Or, bound...))
		}
	}
	return q.nearBoundaries(conditions)
}

func conditionsOf(x *ts.Term) (conditions []*ts.Term) {
	for i := 0; i+1 < len(x.Args); i += 2 {
		conditions = append(conditions, x.Args[i])
	}
	return conditions
}

// solution returns the value of the leaf if x is an equation that gives it, or else nil.
func (q *eliminator) solution(x *ts.Term) *ts.Term {
	if uses := q.uses(x); x.Op == ts.Equal && len(uses) == 1 && !uses[0].rest.IsPartial() {
		return q.root(uses[0])
	}
	return nil
}

// root returns the value of the leaf at which the sum of a use is 0, or nil if that is not a sum itself.
func (q *eliminator) root(u use) *ts.Term {
	factor := u.form.factor(q.leaf)
	if arith.Abs(factor) != 1 || q.has(u.rest) {
		return nil
	}
	u.form = u.form.plus(form{{q.leaf, factor}}, -1)
	return q.apply(u.pos, ts.Mul, q.write(u.pos, u.sum), q.b.Number(-factor))
}

// roots is root for a use whose rest may read the leaf too. It has one for each value of the rest, if they are fewer than most.
func (q *eliminator) roots(u use, most int64) (roots []*ts.Term) {
	rests := []*ts.Term{u.rest}
	if values := q.hull(u.rest, q.anyValues(), map[*ts.Term]interval{}); q.has(u.rest) && values.isFinite() && values.high-values.low < most {
		rests = nil
		for value := values.low; value <= values.high; value++ {
			rests = append(rests, q.b.Number(value))
		}
	}
	for _, u.rest = range rests {
		root := q.root(u)
		if root == nil {
			return nil
		}
		roots = append(roots, root)
	}
	return roots
}

// at returns the conditions with the leaf at the given value.
func (q *eliminator) at(value *ts.Term, conditions []*ts.Term) *ts.Term {
	return q.substitution(func(_ ts.Pos, l leaf) *ts.Term {
		if l == q.leaf {
			return value
		}
		return nil
	})(q.apply(q.pos, ts.And, conditions...))
}

func (q *eliminator) nearBoundaries(conditions []*ts.Term) *ts.Term {
	const mostPoints = 1024
	var boundaries []*ts.Term
	period := int64(1)
	walk := q.visitor(func(_ *ts.Term, uses []use) {
		for _, u := range uses {
			if u.form.factor(q.leaf) == 0 {
				// A case or a remainder in the rest has boundaries of its own, but it moves those of the other leaves.
				continue
			}
			roots := q.roots(u, mostPoints)
			if q.stuck = q.stuck || roots == nil || u.op == ts.Add || u.modulus > mostPoints; !q.stuck {
				boundaries, period = append(boundaries, roots...), min(arith.LCM(period, max(u.modulus, 1)), mostPoints)
			}
		}
	})
	for _, c := range conditions {
		walk(c)
	}
	if q.stuck = q.stuck || int64(len(boundaries))*period >= mostPoints; q.stuck {
		return q.b.Truth(true)
	}
	if boundaries == nil {
		boundaries = append(boundaries, q.b.Number(0))
	}
	var points []*ts.Term
	for _, boundary := range boundaries {
		for d := -period; d <= period; d++ {
			points = append(points, q.at(q.add(q.pos, ts.Add, boundary, q.b.Number(d)), conditions))
		}
	}
	return q.apply(q.pos, ts.Or, points...)
}
