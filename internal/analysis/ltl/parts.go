package ltl

// This file shows the negation normal form to those who make an automaton of their own from it.

// Kind is the operator at the root of a Part.
type Kind = operator

// The kinds of part.
const (
	Truth         = truth
	Falsity       = falsity
	Literal       = atom
	NotLiteral    = notAtom
	Both          = and
	Either        = or
	Until         = until
	Release       = release
	Since         = since
	Triggered     = triggered
	Yesterday     = yesterday
	WeakYesterday = weakYesterday
	Next          = next
)

// Part is a subformula in negation normal form. Equal ones compare equal.
type Part struct{ n *node }

// Root returns the whole formula.
func (t *Tableau) Root() Part { return Part{t.root} }

// Kind returns the operator of p.
func (p Part) Kind() Kind { return p.n.op }

// Atom returns the index of the atom of a Literal or a NotLiteral.
func (p Part) Atom() int { return p.n.atom }

// Left returns the first or only operand.
func (p Part) Left() Part { return Part{p.n.a} }

// Right returns the second operand.
func (p Part) Right() Part { return Part{p.n.b} }

// Bounds returns those of an Until, a Release, a Since or a Triggered, and whether it has an upper one. For the last two, from is 0.
func (p Part) Bounds() (from, to int64, bounded bool) { return p.n.from, p.n.to, p.n.to != forever }

// HasFuture reports whether p has a future operator.
func (p Part) HasFuture() bool { return p.n.hasFuture }
