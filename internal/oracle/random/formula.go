package random

// Formulas over the labels p and q, which every generated model has.

import (
	"slices"

	"ocasmt/formula"
)

// The operators, by kind.
var (
	Boolean = []formula.Op{formula.Not, formula.And, formula.Or, formula.Implies, formula.Iff}
	CTL     = []formula.Op{
		formula.EX, formula.AX, formula.EF, formula.AF, formula.EG, formula.AG,
		formula.EU, formula.AU, formula.EW, formula.AW, formula.ER, formula.AR,
	}
	Sync = []formula.Op{
		formula.UA, formula.UE, formula.FA, formula.FE, formula.GA, formula.GE,
		formula.GFA, formula.GFE, formula.FGA, formula.FGE,
	}
	Bounded = []formula.Op{formula.EBF, formula.ABF, formula.EBG, formula.ABG, formula.EBU, formula.ABU}
	Future  = []formula.Op{
		formula.Next, formula.Finally, formula.Globally, formula.Until, formula.Release, formula.WeakUntil,
		formula.BoundedFinally, formula.BoundedGlobally, formula.BoundedUntil,
	}
	Past = []formula.Op{
		formula.Yesterday, formula.WeakYesterday, formula.Once, formula.Historically, formula.Since, formula.Triggered,
		formula.BoundedOnce, formula.BoundedHistorically, formula.BoundedSince,
	}
)

// Formula returns a formula with at most depth nested operators, drawn from ops or, if there are none,
// from Boolean, CTL and Sync. It does not keep LTL from standing under CTL; LTL does.
func (g *Generator) Formula(depth int, ops ...formula.Op) *formula.Formula {
	if len(ops) == 0 {
		ops = slices.Concat(Boolean, CTL, Sync)
	}
	if depth == 0 {
		return g.atom()
	}
	operand := func() *formula.Formula { return g.Formula(pick(g, depth-1, g.rand.IntN(depth)), ops...) }
	return g.bound(apply(pick(g, ops...), operand(), operand()))
}

// Rooted returns op applied to operands with at most depth nested operators, drawn as for Formula.
// At depth 0 they are chosen to make a close call: the left one holds in most places, and the right one in few.
func (g *Generator) Rooted(op formula.Op, depth int, ops ...formula.Op) *formula.Formula {
	often := pick(g, name("p"), name("p"), name("p"), apply(formula.Not, nil, name("q")), apply(formula.Or, name("p"), g.atom()))
	zero := test(0, formula.Equal, 0)
	seldom := pick(g, name("q"), name("q"), name("q"), apply(formula.And, name("q"), zero), zero, g.atom())
	if depth > 0 {
		if op.Arity() == 2 && g.oneIn(2) {
			often = g.Formula(depth, ops...)
		} else {
			seldom = g.Formula(depth, ops...)
		}
	}
	if slices.Contains([]formula.Op{formula.EG, formula.AG, formula.GA, formula.GE, formula.FGE, formula.EBG, formula.ABG}, op) {
		seldom = apply(formula.Not, nil, seldom)
	}
	return g.bound(apply(op, often, seldom))
}

// LTL returns a formula of LTL, at times with the past, or with a formula of CTL or a synchronization formula as an atom.
// Half of them have the outline of a common property, such as a response.
func (g *Generator) LTL() *formula.Formula {
	ops := slices.Concat(Boolean, Future, pick(g, nil, Past))
	operand := func() *formula.Formula {
		if g.oneIn(8) {
			return g.Formula(1, pick(g, CTL, Sync)...)
		}
		return g.Formula(g.rand.IntN(2), ops...)
	}
	always := func(f *formula.Formula) *formula.Formula { return apply(formula.Globally, nil, f) }
	finally := func(f *formula.Formula) *formula.Formula { return apply(formula.Finally, nil, f) }
	switch g.rand.IntN(10) {
	case 0:
		return always(apply(formula.Implies, operand(), finally(operand())))
	case 1:
		return always(finally(operand()))
	case 2:
		return finally(always(operand()))
	case 3:
		return apply(formula.Implies, always(finally(g.atom())), always(finally(operand())))
	case 4:
		return pick(g, always, finally)(g.Formula(2, slices.Concat(Boolean, Past)...))
	case 5, 6:
		return g.Formula(3, ops...)
	}
	return g.bound(apply(pick(g, Future...), operand(), operand()))
}

// bound draws the bounds of f, if it has any. Those of LTL are small, since each step doubles a tableau.
func (g *Generator) bound(f *formula.Formula) *formula.Formula {
	if f.Op.IsBounded() {
		most := 2
		if !f.Op.IsLTL() {
			most = pick(g, 3, 3, 12, 100, g.LongestBound)
		}
		f.From = int64(pick(g, 0, g.between(0, most)))
		f.To = f.From + int64(pick(g, 0, g.between(0, most), g.between(0, most)))
	}
	return f
}

// Guard returns a Boolean combination of counter tests.
func (g *Generator) Guard() *formula.Formula {
	if g.oneIn(3) {
		return apply(pick(g, formula.And, formula.Or, formula.Not), g.test(), g.test())
	}
	return g.test()
}

func (g *Generator) atom() *formula.Formula {
	if g.atoms != nil {
		return g.atoms()
	}
	switch g.rand.IntN(12) {
	case 0:
		return &formula.Formula{Op: pick(g, formula.True, formula.True, formula.False)}
	case 1:
		return name(pick(g, "s0", "s1", "s2", "s3"))
	case 2, 3:
		if g.Guards {
			return g.test()
		}
		return test(0, pick(g, formula.Equal, formula.Greater), 0)
	default:
		return name(pick(g, "p", "q"))
	}
}

func (g *Generator) test() *formula.Formula {
	relation := pick(g, formula.Equal, formula.NotEqual, formula.Less, formula.LessEqual, formula.Greater, formula.GreaterEqual)
	if g.oneIn(2) {
		return test(0, relation, g.constant(1))
	}
	modulus := g.between(2, 4)
	return test(int64(modulus), pick(g, relation, formula.Equal), int64(g.rand.IntN(modulus)))
}

// apply builds a formula. A unary operator takes the right operand.
func apply(op formula.Op, left, right *formula.Formula) *formula.Formula {
	if op.Arity() == 2 {
		return &formula.Formula{Op: op, Left: left, Right: right}
	}
	return &formula.Formula{Op: op, Left: right}
}

func name(text string) *formula.Formula { return &formula.Formula{Op: formula.Name, Name: text} }

func test(modulus int64, relation formula.Relation, value int64) *formula.Formula {
	return &formula.Formula{Op: formula.Test, Modulus: modulus, Relation: relation, Value: value}
}
