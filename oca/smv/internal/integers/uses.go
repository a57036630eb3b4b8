package integers

import (
	"slices"

	"ocasmt/internal/smv/syntax"
	"ocasmt/oca/smv/internal/flat"
)

// This file finds the places in which a model uses a sum of its integers, and replaces them.

// use is a comparison of a sum with 0, or its value.
type use struct {
	pos syntax.Pos
	// op is Equal or Less, Mod if the value is only taken modulo a constant, and else Add.
	op      flat.Op
	modulus int64
	sum
}

func (u use) isComparison() bool { return u.op == flat.Equal || u.op == flat.Less }

// uses returns the uses that x stands for, one for each of its sums, or nil if it has them only further down.
func (e *editor) uses(x *flat.Expr) (list []use) {
	u := use{pos: x.Pos, op: x.Op}
	var sums []sum
	switch x.Op {
	case flat.Equal, flat.Less:
		if (x.Args[0].Type|x.Args[1].Type) == flat.Integer && slices.ContainsFunc(x.Args, e.hasTerms) {
			if sums = e.known[x]; sums == nil {
				sums = e.combine(x.Pos, flat.Sub, x.Args[0], x.Args[1])
				e.known[x] = sums
			}
		}
	case flat.Mod:
		if divisor := x.Args[1]; divisor.Op == flat.Const && divisor.Value != 0 && e.hasTerms(x.Args[0]) {
			sums, u.modulus = e.sums(x.Args[0]), max(divisor.Value, -divisor.Value)
		}
	case flat.Counter, flat.Huge, flat.Add, flat.Sub, flat.Mul:
		if u.op = flat.Add; e.hasTerms(x) {
			sums = e.sums(x)
		}
	}
	for _, u.sum = range sums {
		list = append(list, u)
	}
	return list
}

// visitor returns a function that calls visit with each part of an expression that has an integer, and its uses, once.
func (e *editor) visitor(visit func(x *flat.Expr, uses []use)) func(*flat.Expr) {
	seen := map[*flat.Expr]bool{}
	var walk func(x *flat.Expr)
	walk = func(x *flat.Expr) {
		if x.Uses&flat.UsesCounter == 0 || seen[x] {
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
	e.each(withInitial, e.visitor(func(_ *flat.Expr, uses []use) { all = append(all, uses...) }))
	return all
}

// each calls f with the expressions of the steps and the atoms and, if asked, of the initial conditions.
func (e *editor) each(withInitial bool, f func(*flat.Expr)) {
	relations := []*flat.Relation{&e.Step}
	if withInitial {
		relations = append(relations, e.Initials()...)
	}
	for _, r := range relations {
		for _, a := range r.Assignments {
			f(a.Value)
		}
		for _, c := range r.Constraints {
			f(c.Condition)
		}
	}
	for _, spec := range e.Specs {
		for _, atom := range spec.Atoms {
			f(atom.Condition)
		}
	}
	for _, c := range e.Fairness {
		if f(c.Often.Condition); c.If != nil {
			f(c.If.Condition)
		}
	}
}

// replacer returns a function that rewrites an expression. Each use that is not finite becomes what replace makes
// of it: a condition for a comparison, and else a number. The rest of the use has been rewritten already.
func (e *editor) replacer(replace func(use) *flat.Expr) func(*flat.Expr) *flat.Expr {
	var rewrite func(x *flat.Expr) *flat.Expr
	rewrite = e.memoized(func(x *flat.Expr) *flat.Expr {
		uses := e.uses(x)
		if uses == nil {
			return e.rebuild(x, rewrite)
		}
		var arms []*flat.Expr
		for _, u := range uses {
			var arm *flat.Expr
			if u.rest = rewrite(u.rest); u.isFinite() {
				arm = e.restore(u)
			} else {
				arm = replace(u)
			}
			arms = append(arms, rewrite(u.when), arm)
		}
		chosen := e.Apply(x.Pos, flat.Case, slices.Delete(arms, len(arms)-2, len(arms)-1)...)
		if x.Op == flat.Mod {
			return e.Apply(x.Pos, flat.Mod, chosen, x.Args[1])
		}
		return chosen
	})
	return rewrite
}

// restore writes a use as an expression again.
func (e *editor) restore(u use) *flat.Expr {
	if !u.isComparison() {
		return e.write(u.pos, u.sum)
	}
	bound := e.add(u.pos, flat.Sub, e.Number(u.pos, 0), u.rest)
	u.rest = e.Number(u.pos, 0)
	return e.Apply(u.pos, u.op, e.write(u.pos, u.sum), bound)
}

// substitution returns a function that rewrites an expression with some leaves replaced. For the others, value returns nil.
func (e *editor) substitution(value func(syntax.Pos, leaf) *flat.Expr) func(*flat.Expr) *flat.Expr {
	var rewrite func(x *flat.Expr) *flat.Expr
	rewrite = e.memoized(func(x *flat.Expr) *flat.Expr {
		if x.Op == flat.Counter {
			if replacement := value(x.Pos, leaf(x.Value)); replacement != nil {
				return replacement
			}
		}
		return e.rebuild(x, rewrite)
	})
	return rewrite
}

// memoized returns f, but called only once for an expression, and not at all for one without integers.
func (e *editor) memoized(f func(*flat.Expr) *flat.Expr) func(*flat.Expr) *flat.Expr {
	done := map[*flat.Expr]*flat.Expr{}
	return func(x *flat.Expr) *flat.Expr {
		if x.Uses&flat.UsesCounter == 0 {
			return x
		}
		if done[x] == nil {
			done[x] = f(x)
		}
		return done[x]
	}
}

// rebuild returns x with f applied to its operands.
func (e *editor) rebuild(x *flat.Expr, f func(*flat.Expr) *flat.Expr) *flat.Expr {
	args := make([]*flat.Expr, len(x.Args))
	for i, arg := range x.Args {
		args[i] = f(arg)
	}
	if slices.Equal(args, x.Args) {
		return x
	}
	return e.Apply(x.Pos, x.Op, args...)
}

// finder returns a function that reports whether an expression has a leaf that is wanted.
func finder(wanted func(leaf) bool) func(*flat.Expr) bool {
	known := map[*flat.Expr]bool{}
	var has func(x *flat.Expr) bool
	has = func(x *flat.Expr) bool {
		if x.Uses&flat.UsesCounter == 0 {
			return false
		}
		found, ok := known[x]
		if !ok {
			found = x.Op == flat.Counter && wanted(leaf(x.Value)) || slices.ContainsFunc(x.Args, has)
			known[x] = found
		}
		return found
	}
	return has
}
