// Package ltl turns a formula of LTL, with past and bounded operators, into an automaton that accepts
// exactly the paths that satisfy it at their first position.
//
// The formula is put in negation normal form and simplified. Two automata are made from that:
// a Circuit, whose states are bits, for binary decision diagrams; and an Automaton, whose states
// are listed as a product with a model comes to them.
package ltl

import (
	"errors"
	"fmt"
	"math"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
)

// Tableau is a formula of LTL in negation normal form, over numbered atoms.
type Tableau struct {
	root  *node
	nodes map[shape]*node
}

type operator uint8

// Each operator is followed by its dual, but for next, which is its own.
const (
	truth operator = iota
	falsity
	atom
	notAtom
	and
	or
	until
	release
	since
	triggered
	yesterday
	weakYesterday
	next
)

// forever is the upper bound of an operator that has none.
const forever = math.MaxInt64

// longestDelay limits the lower bound of an operator, where each of its steps needs a bit of memory.
const longestDelay = 4096

type shape struct {
	op   operator
	a, b *node
	atom int
	// from and to are the bounds of until, release, since and triggered. For the last two, from is 0.
	from, to int64
}

// node is a subformula. Equal ones are one object.
type node struct {
	shape
	id       int
	negation *node
	// hasPast and hasFuture say that the subformula has such an operator.
	hasPast, hasFuture bool
}

// New returns the tableau of f. Its atoms are the largest subformulas with no operator of LTL,
// less any negations; number gives the index of each.
func New(f *formula.Formula, number func(*formula.Formula) int) *Tableau {
	r := reader{&Tableau{nodes: map[shape]*node{}}, number, Survey{}, map[*formula.Formula]*node{}}
	r.root = r.read(f)
	return r.Tableau
}

type reader struct {
	*Tableau
	number func(*formula.Formula) int
	survey Survey
	known  map[*formula.Formula]*node
}

func (r reader) read(f *formula.Formula) *node {
	switch {
	case f == nil:
		budget.Stop(errors.New("the formula lacks an operand"))
	case r.known[f] != nil:
	case f.Op == formula.True || f.Op == formula.False:
		r.known[f] = r.constant(f.Op == formula.True)
	case f.Op == formula.Not:
		r.known[f] = r.read(f.Left).negation
	case !r.survey.IsPath(f):
		r.known[f] = r.intern(shape{op: atom, atom: r.number(f)})
	case f.Op.Arity() == 1:
		r.known[f] = r.apply(f, r.constant(true), r.read(f.Left))
	default:
		r.known[f] = r.apply(f, r.read(f.Left), r.read(f.Right))
	}
	return r.known[f]
}

// apply returns the node of f, given those of its operands. For a unary operator, a is true and b is the operand.
func (t *Tableau) apply(f *formula.Formula, a, b *node) *node {
	from, to := int64(0), int64(forever)
	if f.Op.IsBounded() {
		if from, to = f.From, f.To; from < 0 || to < from {
			budget.Stop(fmt.Errorf("the bounds %d and %d are out of order", from, to))
		}
	}
	switch f.Op {
	case formula.Alias:
		return b
	case formula.And:
		return t.and(a, b)
	case formula.Or:
		return t.or(a, b)
	case formula.Implies:
		return t.or(a.negation, b)
	case formula.Iff:
		return t.or(t.and(a, b), t.and(a.negation, b.negation))
	case formula.Next:
		return t.next(b)
	case formula.Finally, formula.Until, formula.BoundedFinally, formula.BoundedUntil:
		return t.until(a, b, from, to)
	case formula.Globally, formula.BoundedGlobally:
		return t.until(a, b.negation, from, to).negation
	case formula.Release:
		return t.until(a.negation, b.negation, from, to).negation
	case formula.WeakUntil:
		return t.until(b.negation, t.or(a, b).negation, from, to).negation
	case formula.Yesterday:
		return t.yesterday(b)
	case formula.WeakYesterday:
		return t.yesterday(b.negation).negation
	case formula.Once, formula.Since, formula.BoundedOnce, formula.BoundedSince:
		return t.since(a, b, from, to)
	case formula.Historically, formula.BoundedHistorically:
		return t.since(a, b.negation, from, to).negation
	case formula.Triggered:
		return t.since(a.negation, b.negation, from, to).negation
	}
	budget.Stop(fmt.Errorf("operator %d is not one of LTL", f.Op))
	return nil
}

// intern returns the node of a shape. It is made together with its negation.
func (t *Tableau) intern(s shape) *node {
	if n := t.nodes[s]; n != nil {
		return n
	}
	dual, hasPast := s, s.op == since || s.op == triggered || s.op == yesterday || s.op == weakYesterday
	if s.op != next {
		dual.op ^= 1
	}
	if s.a != nil {
		dual.a, hasPast = s.a.negation, hasPast || s.a.hasPast
	}
	if s.b != nil {
		dual.b, hasPast = s.b.negation, hasPast || s.b.hasPast
	}
	hasFuture := s.op == until || s.op == release || s.op == next || s.a != nil && s.a.hasFuture || s.b != nil && s.b.hasFuture
	n := &node{shape: s, id: len(t.nodes), hasPast: hasPast, hasFuture: hasFuture}
	n.negation = &node{dual, n.id + 1, n, hasPast, hasFuture}
	t.nodes[s], t.nodes[dual] = n, n.negation
	return n
}

// within returns n, which has bounds, with other bounds.
func (t *Tableau) within(n *node, from, to int64) *node {
	return t.intern(shape{op: n.op, a: n.a, b: n.b, from: from, to: to})
}

func (t *Tableau) constant(value bool) *node {
	if value {
		return t.intern(shape{op: truth})
	}
	return t.intern(shape{op: falsity})
}

func (n *node) isConstant() bool { return n.op == truth || n.op == falsity }

func (n *node) isFinally() bool {
	return n.op == until && n.a.op == truth && n.from == 0 && n.to == forever
}

func (n *node) isGlobally() bool { return n.negation.isFinally() }

func (t *Tableau) and(a, b *node) *node { return t.or(a.negation, b.negation).negation }

func (t *Tableau) or(a, b *node) *node {
	switch {
	case a.op == truth || b.op == falsity || a == b:
		return a
	case b.op == truth || a.op == falsity:
		return b
	case a == b.negation:
		return t.constant(true)
	case a.isFinally() && b.isFinally():
		return t.until(a.a, t.or(a.b, b.b), 0, forever)
	case a.isGlobally() && b.isGlobally() && a.b.isFinally() && b.b.isFinally():
		return t.until(t.constant(true), t.or(a.b, b.b).negation, 0, forever).negation
	case a.id > b.id:
		a, b = b, a
	}
	return t.intern(shape{op: or, a: a, b: b})
}

func (t *Tableau) next(a *node) *node {
	if a.isConstant() {
		return a
	}
	return t.intern(shape{op: next, a: a})
}

func (t *Tableau) yesterday(a *node) *node {
	if a.op == falsity {
		return a
	}
	return t.intern(shape{op: yesterday, a: a})
}

func (t *Tableau) until(a, b *node, from, to int64) *node {
	// If F x holds later, it holds now; and so does G F x.
	alreadyFinally := b.isFinally() || b.isGlobally() && b.b.isFinally()
	if b.op == falsity || from == 0 && (to == 0 || b.op == truth || a.op == falsity || a == b || alreadyFinally) {
		return b
	}
	return t.intern(shape{op: until, a: a, b: b, from: from, to: to})
}

func (t *Tableau) since(a, b *node, from, to int64) *node {
	n := b
	if to > from && !b.isConstant() && a.op != falsity && a != b {
		n = t.intern(shape{op: since, a: a, b: b, to: earlier(to, from)})
	}
	for range delay(from) {
		n = t.and(a, t.yesterday(n))
	}
	return n
}

// earlier returns what is left of an upper bound after so many steps.
func earlier(to, steps int64) int64 {
	if to == forever {
		return to
	}
	return to - steps
}

// delay returns a lower bound, if it is within the limit.
func delay(from int64) int64 {
	if from > longestDelay {
		budget.Stop(fmt.Errorf("the lower bound %d needs a bit of memory for each step, and the limit is %d", from, longestDelay))
	}
	return from
}
