package integers

import (
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/smv/syntax"
	"ocasmt/oca/smv/internal/flat"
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
	pos  syntax.Pos
	has  func(*flat.Expr) bool
	// fuel is how many more arms may be entered. stuck says that the leaf is used in a way that cannot be eliminated.
	fuel  int
	stuck bool
}

// exists returns a condition that holds exactly if some values of the leaves satisfy all conditions, or else nil.
func (e *editor) exists(pos syntax.Pos, leaves []leaf, conditions []*flat.Expr) *flat.Expr {
	const fuel = 20_000
	all := e.Apply(pos, flat.And, conditions...)
	for _, l := range leaves {
		q := &eliminator{editor: e, leaf: l, pos: pos, has: finder(func(other leaf) bool { return other == l }), fuel: fuel}
		// Written as its uses, a comparison has no case among its terms, and no terms that cancel.
		if all = q.exists([]*flat.Expr{e.replacer(e.restore)(all)}); q.stuck {
			return nil
		}
	}
	return all
}

// conjuncts appends the operands of x, if it is a conjunction, or else x.
func conjuncts(list []*flat.Expr, x *flat.Expr) []*flat.Expr {
	if x.Op != flat.And || x.Uses&flat.UsesCounter == 0 {
		return append(list, x)
	}
	for _, arg := range x.Args {
		if !slices.Contains(list, arg) {
			list = conjuncts(list, arg)
		}
	}
	return list
}

func (q *eliminator) exists(conditions []*flat.Expr) *flat.Expr {
	var free, bound []*flat.Expr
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
	return q.Apply(q.pos, flat.And, free...)
}

func (q *eliminator) solve(conditions []*flat.Expr) *flat.Expr {
	q.fuel--
	for i, c := range conditions {
		others := slices.Delete(slices.Clone(conditions), i, i+1)
		with := func(arm *flat.Expr) *flat.Expr { return q.exists(append([]*flat.Expr{arm}, others...)) }
		switch value := q.solution(c); {
		case value != nil:
			return q.at(value, others)
		case q.fuel < 0:
		case c.Op == flat.Case && !slices.ContainsFunc(conditionsOf(c), q.has):
			arms := slices.Clone(c.Args)
			for j, arm := range arms {
				if c.IsValue(j) {
					arms[j] = with(arm)
				}
			}
			return q.Apply(c.Pos, flat.Case, arms...)
		case c.Op == flat.Or:
			var free, bound []*flat.Expr
			for _, arm := range c.Args {
				if q.has(arm) {
					bound = append(bound, with(arm))
				} else {
					free = append(free, arm)
				}
			}
			if free == nil {
				return q.Apply(c.Pos, flat.Or, bound...)
			}
			return q.Apply(c.Pos, flat.Case, q.Apply(c.Pos, flat.Or, free...), q.exists(others), q.Apply(c.Pos, flat.Or, bound...))
		}
	}
	return q.nearBoundaries(conditions)
}

func conditionsOf(x *flat.Expr) (conditions []*flat.Expr) {
	for i := 0; i+1 < len(x.Args); i += 2 {
		conditions = append(conditions, x.Args[i])
	}
	return conditions
}

// solution returns the value of the leaf if x is an equation that gives it, or else nil.
func (q *eliminator) solution(x *flat.Expr) *flat.Expr {
	if uses := q.uses(x); x.Op == flat.Equal && len(uses) == 1 && !uses[0].rest.IsPartial() {
		return q.root(uses[0])
	}
	return nil
}

// root returns the value of the leaf at which the sum of a use is 0, or nil if that is not a sum itself.
func (q *eliminator) root(u use) *flat.Expr {
	factor := u.form.factor(q.leaf)
	if arith.Abs(factor) != 1 || q.has(u.rest) {
		return nil
	}
	u.form = u.form.plus(form{{q.leaf, factor}}, -1)
	return q.Apply(u.pos, flat.Mul, q.write(u.pos, u.sum), q.Number(u.pos, -factor))
}

// at returns the conditions with the leaf at the given value.
func (q *eliminator) at(value *flat.Expr, conditions []*flat.Expr) *flat.Expr {
	return q.substitution(func(_ syntax.Pos, l leaf) *flat.Expr {
		if l == q.leaf {
			return value
		}
		return nil
	})(q.Apply(q.pos, flat.And, conditions...))
}

func (q *eliminator) nearBoundaries(conditions []*flat.Expr) *flat.Expr {
	const mostPoints = 1024
	var boundaries []*flat.Expr
	period := int64(1)
	walk := q.visitor(func(_ *flat.Expr, uses []use) {
		for _, u := range uses {
			if u.form.factor(q.leaf) == 0 {
				// A case or a remainder in the rest has boundaries of its own, but it moves those of the other leaves.
				continue
			}
			root := q.root(u)
			if q.stuck = q.stuck || root == nil || u.op == flat.Add || u.modulus > mostPoints; !q.stuck {
				boundaries, period = append(boundaries, root), min(arith.LCM(period, max(u.modulus, 1)), mostPoints)
			}
		}
	})
	for _, c := range conditions {
		walk(c)
	}
	if q.stuck = q.stuck || int64(len(boundaries))*period >= mostPoints; q.stuck {
		return q.Truth(q.pos, true)
	}
	if boundaries == nil {
		boundaries = append(boundaries, q.Number(q.pos, 0))
	}
	var points []*flat.Expr
	for _, boundary := range boundaries {
		for d := -period; d <= period; d++ {
			points = append(points, q.at(q.add(q.pos, flat.Add, boundary, q.Number(q.pos, d)), conditions))
		}
	}
	return q.Apply(q.pos, flat.Or, points...)
}
