package prover

// This file puts CTL in negation normal form, and encloses each synchronization operator between two formulas of CTL.

import (
	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
	"ocasmt/internal/ts/run"
)

// atoms has the total conditions for which the leaves of formulas stand.
type atoms struct {
	ts.Builder
	conditions map[*formula.Formula]*ts.Term
}

func newAtoms(meter *budget.Meter, s *ts.System, spec ts.Spec) atoms {
	a := atoms{ts.NewBuilder(meter, s.Main), map[*formula.Formula]*ts.Term{}}
	total := logic.NewTotaliser(a.Builder)
	for _, atom := range spec.Atoms {
		// Where an atom is a fault the model has an error, so there it may have any value.
		a.conditions[atom.Alias] = a.Not(total.IsFalse(atom.Condition))
	}
	return a
}

func node(op formula.Op, left, right *formula.Formula) *formula.Formula {
	return &formula.Formula{Op: op, Left: left, Right: right}
}

func (a atoms) leaf(condition *ts.Term) *formula.Formula {
	alias := &formula.Formula{Op: formula.Alias}
	a.conditions[alias] = condition
	return alias
}

// condition returns that of a formula without temporal operators.
func (a atoms) condition(f *formula.Formula) *ts.Term {
	return a.FromFormula(f, func(atom *formula.Formula) *ts.Term { return a.conditions[atom] })
}

func (a atoms) spec(f *formula.Formula) ts.Spec {
	spec := ts.Spec{Formula: f}
	for alias, condition := range a.conditions {
		spec.Atoms = append(spec.Atoms, ts.Atom{Alias: alias, Condition: condition})
	}
	return spec
}

// property is a formula of CTL in negation normal form.
type property struct {
	// op is Alias for a condition, And, Or, or what the path satisfies: Until or Release.
	op        formula.Op
	condition *ts.Term
	a, b      *property
	// exists tells E from A.
	exists   bool
	steps    *window
	negation *property
}

// window has the bounds of an until or a release. AX b is AG b from step 1 to step 1.
type window struct{ from, to int64 }

func (p *property) isCondition() bool { return p.op == formula.Alias }

func (a atoms) property(condition *ts.Term) *property {
	p := &property{op: formula.Alias, condition: condition}
	p.negation = &property{op: formula.Alias, condition: a.Not(condition), negation: p}
	return p
}

func (a atoms) both(x, y *property) *property {
	switch {
	case x.isCondition() && y.isCondition():
		return a.property(a.And(x.condition, y.condition))
	case y.isCondition():
		return a.both(y, x)
	case x.isCondition() && x.condition.Is(true):
		return y
	case x.isCondition() && x.condition.Is(false):
		return x
	}
	p := &property{op: formula.And, a: x, b: y}
	p.negation = &property{op: formula.Or, a: x.negation, b: y.negation, negation: p}
	return p
}

func (a atoms) either(x, y *property) *property { return a.both(x.negation, y.negation).negation }

func until(exists bool, x, y *property, steps *window) *property {
	p := &property{op: formula.Until, exists: exists, a: x, b: y, steps: steps}
	p.negation = &property{op: formula.Release, exists: !exists, a: x.negation, b: y.negation, steps: steps, negation: p}
	return p
}

// universal returns p with an A in place of the E at its root. In a state that has a fair path, that implies p.
func (p *property) universal() *property {
	if p.op == formula.Until {
		return until(false, p.a, p.b, p.steps)
	}
	return until(true, p.a.negation, p.b.negation, p.steps).negation
}

func (a atoms) finally(exists bool, p *property, steps *window) *property {
	return until(exists, a.property(a.Truth(true)), p, steps)
}

func (a atoms) globally(exists bool, p *property, steps *window) *property {
	return a.finally(!exists, p.negation, steps).negation
}

// reader makes properties.
type reader struct {
	atoms
	// depth, if it is not negative, is the level at which UA is taken to be met.
	depth int64
	// isFinitary says that there is no fairness and each state has finitely many successors, and isLinear that it has one at most.
	isFinitary, isLinear bool
	known                map[reading]*property
}

type reading struct {
	f        *formula.Formula
	stronger bool
}

// read returns a property that implies f if stronger is set, and otherwise one that f implies. For CTL they are the same.
func (r reader) read(f *formula.Formula, stronger bool) *property {
	if f == nil {
		return nil
	}
	key := reading{f, stronger && f.Contains(formula.Op.IsSync)}
	if r.known[key] == nil {
		r.known[key] = r.define(f, stronger)
	}
	return r.known[key]
}

var existential = map[formula.Op]bool{
	formula.EX: true, formula.EF: true, formula.FE: true, formula.EG: true, formula.EU: true, formula.EW: true, formula.ER: true,
	formula.EBF: true, formula.EBG: true, formula.EBU: true,
}

var duals = map[formula.Op]formula.Op{formula.GE: formula.FA, formula.GFE: formula.FGA, formula.FGE: formula.GFA}

func (r reader) define(f *formula.Formula, stronger bool) *property {
	not := func(f *formula.Formula) *formula.Formula { return node(formula.Not, f, nil) }
	switch {
	case !f.Contains(formula.Op.IsTemporal):
		return r.property(r.condition(f))
	case f.Op == formula.Not:
		return r.read(f.Left, !stronger).negation
	case f.Op == formula.Implies:
		return r.read(node(formula.Or, not(f.Left), f.Right), stronger)
	case f.Op == formula.Iff:
		return r.read(node(formula.And, node(formula.Implies, f.Left, f.Right), node(formula.Implies, f.Right, f.Left)), stronger)
	case duals[f.Op] != 0:
		return r.read(not(node(duals[f.Op], not(f.Left), nil)), stronger)
	}
	x, y, exists := r.read(f.Left, stronger), r.read(f.Right, stronger), existential[f.Op]
	var steps *window
	if f.Op.IsBounded() {
		steps = &window{f.From, f.To}
	}
	switch run.OnPath(f.Op) {
	case formula.And:
		return r.both(x, y)
	case formula.Or:
		return r.either(x, y)
	case formula.Next:
		return r.globally(exists, x, &window{1, 1})
	case formula.Finally, formula.BoundedFinally:
		return r.finally(exists, x, steps)
	case formula.Globally, formula.BoundedGlobally:
		return r.globally(exists, x, steps)
	case formula.Until, formula.BoundedUntil:
		return until(exists, x, y, steps)
	case formula.Release:
		return until(!exists, x.negation, y.negation, nil).negation
	case formula.WeakUntil:
		return until(!exists, y.negation, r.either(x, y).negation, nil).negation
	}
	return r.synchronized(f.Op, x, y, stronger)
}

func (r reader) synchronized(op formula.Op, x, y *property, stronger bool) *property {
	// If every path settles in b, then by Kőnig's lemma all have done so at some level.
	settles := func(b *property) *property {
		if r.depth >= 0 || !r.isFinitary {
			return r.globally(false, r.globally(false, b, nil), &window{max(r.depth, 0), max(r.depth, 0)})
		}
		return r.finally(false, r.globally(false, b, nil), nil)
	}
	switch isExact := r.isLinear; {
	case op == formula.FA:
		return r.synchronized(formula.UA, r.property(r.Truth(true)), x, stronger)
	case op == formula.UE && (stronger || isExact):
		return until(true, x, y, nil)
	case op == formula.UE:
		return r.either(y, r.both(x, r.finally(true, y, nil)))
	case op == formula.UA && (!stronger || isExact):
		return until(false, x, y, nil)
	case op == formula.UA && r.depth >= 0:
		return until(false, x, y, &window{r.depth, r.depth})
	case op == formula.UA:
		return r.both(r.globally(false, x, nil), settles(y))
	case op == formula.GFA && (!stronger || isExact):
		return r.globally(false, r.finally(false, x, nil), nil)
	case !stronger || isExact:
		return r.finally(false, r.globally(false, x, nil), nil)
	}
	return settles(x)
}
