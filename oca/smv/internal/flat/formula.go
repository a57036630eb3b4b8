package flat

import (
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/syntax"
	"ocasmt/oca"
)

// This file turns the body of a spec into a formula, whose atoms are the largest parts without temporal operators.

// specWriter translates one spec.
type specWriter struct {
	*flattener
	scope *entity
	root  *syntax.Expr
	logic oca.Logic
	atoms []Atom
}

func node(op formula.Op, left, right *formula.Formula) *formula.Formula {
	return &formula.Formula{Op: op, Left: left, Right: right}
}

var connectives = map[string]formula.Op{
	"!": formula.Not, "&": formula.And, "|": formula.Or, "->": formula.Implies,
	"<->": formula.Iff, "xnor": formula.Iff, "xor": formula.Iff,
}

// formula translates e. The nearest operator above it that is temporal but not of LTL is under, if there is one.
func (w *specWriter) formula(e, under *syntax.Expr) *formula.Formula {
	op, isConnective := connectives[e.Text]
	switch {
	case e.Kind == syntax.Temporal:
		return w.temporal(e, under)
	case !e.HasTemporal || e.Kind != syntax.Operator || !isConnective:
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
// so that the solver can tell when the left one never holds.
func (w *specWriter) invariant(e, under *syntax.Expr) *formula.Formula {
	if e.HasTemporal {
		return w.formula(e, under)
	}
	if e.Kind == syntax.Operator && e.Text == "->" {
		premise, conclusion := w.newAtom(e.Args[0]), w.newAtom(e.Args[1])
		if !premise.Condition.isOnSteps() && !conclusion.Condition.isOnSteps() && !premise.Condition.isPartial(map[*Expr]bool{}) {
			if conclusion.Condition.isPartial(map[*Expr]bool{}) {
				// As in x != 0 -> 6 / x > 1, the conclusion need have a value only where the premise holds.
				conclusion.Condition = w.junction(e.Pos, And, premise.Condition, conclusion.Condition)
				conclusion.Origin.text += " if " + premise.Origin.text
			}
			return node(formula.Implies, w.leaf(premise, e, under), w.leaf(conclusion, e, under))
		}
	}
	return w.leaf(w.newAtom(e), e, under)
}

// isPartial reports whether e may have no value, overflow aside. It passes over the expressions in seen.
func (e *Expr) isPartial(seen map[*Expr]bool) bool {
	if e.Uses&UsesFail == 0 || seen[e] {
		return false
	}
	seen[e] = true
	return e.Op == Fail || (e.Op == Div || e.Op == Mod) && (e.Args[1].Op != Const || e.Args[1].Value == 0) ||
		slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.isPartial(seen) })
}

func (w *specWriter) newAtom(e *syntax.Expr) Atom {
	condition, text := w.operand(e, w.scope, Boolean), e.Grouped()
	alias := &formula.Formula{Op: formula.Alias, Name: text}
	if e != w.root && (e.IsLogical() || e.Kind == syntax.Case) {
		alias.Name = "(" + text + ")"
	}
	return Atom{Alias: alias, Origin: Origin{w.scope.name, text}, Condition: condition}
}

// leaf adds an atom, which is written at e, to the spec.
func (w *specWriter) leaf(atom Atom, e, under *syntax.Expr) *formula.Formula {
	leaf := atom.Alias
	switch {
	case !atom.Condition.isOnSteps():
	case w.logic == oca.Invariant:
		atom.Violation = w.not(e.Pos, atom.Condition)
	case w.logic == oca.CTL:
		w.forbid(atom.Condition, UsesNext|UsesInput, "a CTL spec", e.Start())
	case under != nil:
		w.forbid(atom.Condition, UsesNext|UsesInput, "an operand of "+under.Text, e.Start())
	default:
		atom = w.afterwards(atom)
		leaf.Left = node(formula.Next, atom.Alias, nil)
	}
	w.atoms = append(w.atoms, atom)
	return leaf
}
