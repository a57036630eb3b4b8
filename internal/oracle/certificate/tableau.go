package certificate

// This file makes the part that says that some fair path stays in a set and satisfies a formula of LTL. It is the tableau of
// Clarke, Grumberg and Hamaguchi, with no shortcut: a node is any values of some bits. A bit says what holds at the next
// position, or at the last one, or that the premise of a strong constraint will never hold again.
// The fair paths that satisfy the formula are those that a path of nodes can follow, meeting each goal infinitely often.

import (
	"fmt"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
)

// mostBits limits the bits of a tableau, and mostPairs its nodes times the states of the model.
const (
	mostBits  = 9
	mostPairs = 1 << 20
)

// Node is one of a tableau. Its conditions are in the core operators, and speak of the configuration that it is paired with.
type Node struct {
	// Start says that a path may start in it, and Goals that each goal is met. There is at least one.
	Start *formula.Formula
	Goals []*formula.Formula
	Links []Link
}

// Link lets a step of the model lead to the node with an index, if Before holds before that step and After after it.
type Link struct {
	To            int
	Before, After *formula.Formula
}

type tableau struct {
	translator
	// bits has the formulas with X, Y, U or S at the root. The bit of an until says that it holds at the position beside.
	bits []*formula.Formula
	// values has, for each formula with LTL in it, its condition in a node.
	values map[*formula.Formula]func(node int) *formula.Formula
}

var bottom = not(top)

func and(a, b *formula.Formula) *formula.Formula {
	switch {
	case a == top || b.Op == formula.Not && b.Left == top:
		return b
	case b == top || a.Op == formula.Not && a.Left == top:
		return a
	}
	return &formula.Formula{Op: formula.And, Left: a, Right: b}
}

func or(a, b *formula.Formula) *formula.Formula { return not(and(not(a), not(b))) }

// agrees returns the condition that f has the value of a bit of a node.
func agrees(f *formula.Formula, node, bit int) *formula.Formula {
	if node>>bit&1 == 0 {
		return not(f)
	}
	return f
}

// paths returns the part that says that some fair path stays within a set and satisfies f.
func (t translator) paths(within, f *formula.Formula) *formula.Formula {
	p, x := t.problem, &tableau{translator: t, values: map[*formula.Formula]func(int) *formula.Formula{}}
	start, bits := x.value(f), len(x.bits)
	for _, c := range p.model.Fairness {
		if c.If != nil {
			bits++
		}
	}
	if bits > mostBits || len(p.names)<<bits > mostPairs {
		budget.Stop(errTableau)
	}
	nodes := make([]Node, 1<<bits)
	for q := range nodes {
		nodes[q] = x.node(q, len(nodes), within, start(q))
	}
	part := t.node(formula.EG, within, f)
	p.Tableaux[part] = nodes
	return part
}

var errTableau = Unsupported(fmt.Sprintf("tableaux with more than %d bits, or than %d pairs of a node and a state", mostBits, mostPairs))

// node returns node q of so many.
func (x *tableau) node(q, count int, within, start *formula.Formula) Node {
	n := Node{Start: start}
	for bit, f := range x.bits {
		if f.Op.IsPast() {
			n.Start = and(n.Start, agrees(bottom, q, bit))
		} else if f.Op == formula.Until {
			n.Goals = append(n.Goals, or(not(x.value(f)(q)), x.value(f.Right)(q)))
		}
	}
	bit, promised := len(x.bits), 0
	for _, c := range x.problem.model.Fairness {
		goal := c.Often
		if c.If != nil {
			if q>>bit&1 == 1 {
				goal, within, promised = top, and(within, not(c.If)), promised|1<<bit
			}
			bit++
		}
		n.Goals = append(n.Goals, goal)
	}
	if n.Goals == nil {
		n.Goals = []*formula.Formula{top}
	}
	for to := range count {
		link := Link{to, within, top}
		for bit, f := range x.bits {
			x.problem.meter.Check()
			if f.Op == formula.Next || f.Op == formula.Yesterday {
				f = f.Left
			}
			if x.bits[bit].Op.IsPast() {
				link.Before = and(link.Before, agrees(x.value(f)(q), to, bit))
			} else {
				link.After = and(link.After, agrees(x.value(f)(to), q, bit))
			}
		}
		if both := and(link.Before, link.After); to&promised == promised && (both.Op != formula.Not || both.Left != top) {
			n.Links = append(n.Links, link)
		}
	}
	return n
}

// value returns the condition of f in each node, and gives f and its parts their bits.
func (x *tableau) value(f *formula.Formula) func(node int) *formula.Formula {
	if x.values[f] == nil {
		x.values[f] = x.define(f)
	}
	return x.values[f]
}

func (x *tableau) define(f *formula.Formula) func(node int) *formula.Formula {
	x.problem.meter.Check()
	switch {
	case !x.isLinear(f):
		return func(int) *formula.Formula { return f }
	case plainLTL(f) != nil:
		return x.value(plainLTL(f))
	case f.Op == formula.Alias:
		return x.value(f.Left)
	case f.Op.IsBounded():
		return x.value(unrolled(f))
	}
	a, b := x.value(f.Left), x.value(f.Right)
	switch f.Op {
	case formula.Not:
		return func(q int) *formula.Formula { return not(a(q)) }
	case formula.And:
		return func(q int) *formula.Formula { return and(a(q), b(q)) }
	}
	bit := len(x.bits)
	if x.bits = append(x.bits, f); f.Right == nil {
		return func(q int) *formula.Formula { return agrees(top, q, bit) }
	}
	return func(q int) *formula.Formula { return or(b(q), and(a(q), agrees(top, q, bit))) }
}

// unrolled writes a bounded until with X, and a bounded since with Y.
func unrolled(f *formula.Formula) *formula.Formula {
	if f.To > mostBits {
		budget.Stop(errTableau)
	}
	beside, until := formula.Next, f.Right
	if f.Op.IsPast() {
		beside = formula.Yesterday
	}
	for step := f.To - 1; step >= 0; step-- {
		if until = and(f.Left, &formula.Formula{Op: beside, Left: until}); step >= f.From {
			until = or(f.Right, until)
		}
	}
	return until
}

// isLinear reports whether f speaks of a path: it has an operator of LTL, outside the parts.
func (t translator) isLinear(f *formula.Formula) bool {
	is, ok := t.linear[f]
	if !ok && f != nil {
		is = f.Op.IsLTL() || !f.Op.IsTemporal() && (t.isLinear(f.Left) || t.isLinear(f.Right))
		t.linear[f] = is
	}
	return is
}
