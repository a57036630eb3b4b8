package integers

import (
	"slices"

	"ocasmt/internal/ts"
)

// This file finds the places in which a model uses a sum of its integers, and replaces them.

// use is a comparison of a sum with 0, or its value.
type use struct {
	pos ts.Pos
	// op is Equal or Less, Mod if the value is only taken modulo a constant, and else Add.
	op      ts.Op
	modulus int64
	sum
}

func (u use) isComparison() bool { return u.op == ts.Equal || u.op == ts.Less }

// uses returns the uses that x stands for, one for each of its sums, or nil if it has them only further down.
func (e *editor) uses(x *ts.Term) (list []use) {
	u := use{pos: x.Pos, op: x.Op}
	var sums []sum
	switch x.Op {
	case ts.Equal, ts.Less:
		if (x.Args[0].Type|x.Args[1].Type) == ts.Number && slices.ContainsFunc(x.Args, e.hasTerms) {
			if sums = e.known[x]; sums == nil {
				sums = e.combine(x.Pos, ts.Sub, x.Args[0], x.Args[1])
				e.known[x] = sums
			}
		}
	case ts.Mod:
		if divisor := x.Args[1]; divisor.Op == ts.Const && divisor.Value != 0 && e.hasTerms(x.Args[0]) {
			sums, u.modulus = e.sums(x.Args[0]), max(divisor.Value, -divisor.Value)
		}
	case ts.Var, ts.Huge, ts.Add, ts.Sub, ts.Mul:
		if u.op = ts.Add; e.hasTerms(x) {
			sums = e.sums(x)
		}
	}
	for _, u.sum = range sums {
		list = append(list, u)
	}
	return list
}

// visitor returns a function that calls visit with each part of an expression that has an integer, and its uses, once.
func (e *editor) visitor(visit func(x *ts.Term, uses []use)) func(*ts.Term) {
	seen := map[*ts.Term]bool{}
	var walk func(x *ts.Term)
	walk = func(x *ts.Term) {
		if x.Uses&ts.UsesInteger == 0 || seen[x] {
			return
		}
		seen[x] = true
		uses := e.uses(x)
		visit(x, uses)
		for _, u := range uses {
			walk(u.when)
			walk(u.rest)
		}
		if uses == nil {
			for _, arg := range x.Args {
				walk(arg)
			}
		}
	}
	return walk
}

// allUses returns the uses in the steps and the atoms of the model and, if asked, in its initial conditions.
func (e *editor) allUses(withInitial bool) (all []use) {
	e.each(withInitial, e.visitor(func(_ *ts.Term, uses []use) { all = append(all, uses...) }))
	return all
}

// each calls f with the expressions of the steps and the atoms and, if asked, of the initial conditions.
func (e *editor) each(withInitial bool, f func(*ts.Term)) {
	relations := []*ts.Relation{&e.Step}
	if withInitial {
		relations = append(relations, e.Initials()...)
	}
	for _, r := range relations {
		for _, x := range r.Terms() {
			f(x)
		}
	}
	for _, atom := range e.Atoms() {
		f(atom.Condition)
	}
}

// replacer returns a function that rewrites an expression. Each use that is not finite becomes what replace makes
// of it: a condition for a comparison, and else a number. The rest of the use has been rewritten already.
func (e *editor) replacer(replace func(use) *ts.Term) func(*ts.Term) *ts.Term {
	var rewrite func(x *ts.Term) *ts.Term
	rewrite = e.memoized(func(x *ts.Term) *ts.Term {
		uses := e.uses(x)
		if uses == nil {
			return e.b.Rebuild(x, rewrite)
		}
		var arms []*ts.Term
		for _, u := range uses {
			var arm *ts.Term
			if u.rest = rewrite(u.rest); u.isFinite() {
				arm = e.restore(u)
			} else {
				arm = replace(u)
			}
			arms = append(arms, rewrite(u.when), arm)
		}
		chosen := e.apply(x.Pos, ts.Case, slices.Delete(arms, len(arms)-2, len(arms)-1)...)
		if x.Op == ts.Mod {
			return e.apply(x.Pos, ts.Mod, chosen, x.Args[1])
		}
		return chosen
	})
	return rewrite
}

// restore writes a use as an expression again.
func (e *editor) restore(u use) *ts.Term {
	if !u.isComparison() {
		return e.write(u.pos, u.sum)
	}
	bound := e.add(u.pos, ts.Sub, e.b.Number(0), u.rest)
	u.rest = e.b.Number(0)
	return e.apply(u.pos, u.op, e.write(u.pos, u.sum), bound)
}

// substitution returns a function that rewrites an expression with some leaves replaced. For the others, value returns nil.
func (e *editor) substitution(value func(ts.Pos, leaf) *ts.Term) func(*ts.Term) *ts.Term {
	var rewrite func(x *ts.Term) *ts.Term
	rewrite = e.memoized(func(x *ts.Term) *ts.Term {
		if x.IsInteger() {
			if replacement := value(x.Pos, e.leaf(x)); replacement != nil {
				return replacement
			}
		}
		return e.b.Rebuild(x, rewrite)
	})
	return rewrite
}

// memoized returns f, but called only once for an expression, and not at all for one without integers.
func (e *editor) memoized(f func(*ts.Term) *ts.Term) func(*ts.Term) *ts.Term {
	done := map[*ts.Term]*ts.Term{}
	return func(x *ts.Term) *ts.Term {
		if x.Uses&ts.UsesInteger == 0 {
			return x
		}
		if done[x] == nil {
			done[x] = f(x)
		}
		return done[x]
	}
}

// finder returns a function that reports whether an expression has a leaf that is wanted.
func (e *editor) finder(wanted func(leaf) bool) func(*ts.Term) bool {
	known := map[*ts.Term]bool{}
	var has func(x *ts.Term) bool
	has = func(x *ts.Term) bool {
		if x.Uses&ts.UsesInteger == 0 {
			return false
		}
		found, ok := known[x]
		if !ok {
			found = x.IsInteger() && wanted(e.leaf(x)) || slices.ContainsFunc(x.Args, has)
			known[x] = found
		}
		return found
	}
	return has
}
