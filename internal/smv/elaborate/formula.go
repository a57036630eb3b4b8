package elaborate

import (
	"fmt"

	"ocasmt/formula"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/ts"
	"ocasmt/oca"
)

// This file turns a spec or a fairness constraint into a formula, whose atoms are the largest parts without temporal operators.

// specWriter translates one spec.
type specWriter struct {
	*elaborator
	scope *entity
	root  *syntax.Expr
	logic oca.Logic
	atoms []ts.Atom
	// texts, if it is not nil, has the writer take atoms apart at their connectives, and gets the text of each part.
	texts map[*formula.Formula]fmt.Stringer
}

func node(op formula.Op, left, right *formula.Formula) *formula.Formula {
	return &formula.Formula{Op: op, Left: left, Right: right}
}

var connectives = map[string]formula.Op{
	"!": formula.Not, "&": formula.And, "|": formula.Or, "->": formula.Implies,
	"<->": formula.Iff, "xnor": formula.Iff, "xor": formula.Iff,
}

// formula translates e. The nearest operator above it that is temporal but not of LTL is under, if there is one.
func (w *specWriter) formula(e, under *syntax.Expr) (f *formula.Formula) {
	op, isConnective := connectives[e.Text]
	if w.texts != nil {
		defer func() { w.texts[f] = e }()
	}
	isSplit := e.HasTemporal || w.texts != nil && len(e.Args) <= limits.Nesting
	switch {
	case e.Kind == syntax.Temporal:
		return w.temporal(e, under)
	case !isSplit || e.Kind != syntax.Operator || !isConnective:
		return w.leaf(w.newAtom(e), e, under)
	case len(e.Args) > limits.Nesting:
		e.Pos.Stopf("this has more operands than the limit of %d", limits.Nesting)
	}
	joined := w.formula(e.Args[0], under)
	for _, arg := range e.Args[1:] {
		joined = node(op, joined, w.formula(arg, under))
	}
	if e.Text == "!" || e.Text == "xor" {
		return node(formula.Not, joined, nil)
	}
	return joined
}

func (w *specWriter) temporal(e, under *syntax.Expr) *formula.Formula {
	if !e.Op.IsLTL() {
		under = e
	} else if under != nil {
		e.Pos.Stopf("%s is an operator of LTL, so it cannot stand under %s", e.Text, under.Text)
	}
	f := &formula.Formula{Op: e.Op}
	if e.Op == formula.AG || e.Op == formula.Globally {
		f.Left = w.invariant(e.Args[0], under)
	} else {
		f.Left = w.formula(e.Args[0], under)
	}
	if len(e.Args) == 2 {
		f.Right = w.formula(e.Args[1], under)
	}
	if e.Steps != nil {
		w.bound(f, e)
	}
	return f
}

func (w *specWriter) distance(d *syntax.Distance) *formula.Formula {
	f, under := node(formula.Min, nil, nil), &syntax.Expr{Text: "MIN"}
	if d.IsMax {
		f.Op, under.Text = formula.Max, "MAX"
	}
	operand := func(e *syntax.Expr) *formula.Formula {
		w.root = e
		return w.formula(e, under)
	}
	f.Left, f.Right = operand(d.From), operand(d.To)
	return f
}

// bound gives f the bounds of e.
func (w *specWriter) bound(f *formula.Formula, e *syntax.Expr) {
	if f.From, f.To = w.number(e.Steps.From, w.scope), w.number(e.Steps.To, w.scope); f.From < 0 {
		e.Steps.From.Start().Stopf("a number of steps cannot be negative")
	}
	if f.To < f.From {
		e.Pos.Stopf("the range %d..%d is empty", f.From, f.To)
	}
}

// invariant translates what a spec says of every state. It keeps the two sides of an implication apart,
// so that evidence can speak of each.
func (w *specWriter) invariant(e, under *syntax.Expr) *formula.Formula {
	if e.HasTemporal || w.texts != nil {
		return w.formula(e, under)
	}
	if e.Kind == syntax.Operator && e.Text == "->" {
		premise, conclusion := w.newAtom(e.Args[0]), w.newAtom(e.Args[1])
		if !premise.Condition.IsOnSteps() && !conclusion.Condition.IsOnSteps() && !premise.Condition.IsPartial() {
			if conclusion.Condition.IsPartial() {
				// As in x != 0 -> 6 / x > 1, the conclusion need have a value only where the premise holds.
				conclusion.Condition = w.At(e.Pos).And(premise.Condition, conclusion.Condition)
			}
			return node(formula.Implies, w.leaf(premise, e, under), w.leaf(conclusion, e, under))
		}
	}
	return w.leaf(w.newAtom(e), e, under)
}

func (w *specWriter) newAtom(e *syntax.Expr) ts.Atom {
	condition, text := w.operand(e, w.scope, ts.Boolean), e.Grouped()
	alias := &formula.Formula{Op: formula.Alias, Name: text}
	if e != w.root && (e.IsLogical() || e.Kind == syntax.Case) {
		alias.Name = "(" + text + ")"
	}
	return ts.Atom{Alias: alias, Condition: condition}
}

// leaf adds an atom, which is written at e, to the spec.
func (w *specWriter) leaf(atom ts.Atom, e, under *syntax.Expr) *formula.Formula {
	if w.logic == oca.CTL {
		w.forbid(atom.Condition, "a CTL spec", e.Start())
	} else if under != nil {
		w.forbid(atom.Condition, "an operand of "+under.Text, e.Start())
	}
	w.atoms = append(w.atoms, atom)
	return atom.Alias
}

func (f *elaborator) fairness() {
	for _, scope := range f.instances {
		w := &specWriter{elaborator: f, scope: scope}
		for _, c := range scope.module.Fairness {
			f.log.Try(func() {
				constraint := ts.Fairness{Often: w.recurring(c.Often), Pos: c.Often.Start()}
				if c.If != nil {
					premise := w.recurring(c.If)
					constraint.If = &premise
				}
				f.system.Fairness = append(f.system.Fairness, constraint)
			})
		}
	}
}

// recurring returns a side of a fairness constraint, whose text says which instance has it.
func (w *specWriter) recurring(e *syntax.Expr) ts.Atom {
	atom := w.newAtom(e)
	if w.scope.name != "" && e.IsReference() {
		atom.Alias.Name = w.scope.memberName(atom.Alias.Name)
	} else if w.scope.name != "" {
		atom.Alias.Name += " IN " + w.scope.name
	}
	return atom
}
