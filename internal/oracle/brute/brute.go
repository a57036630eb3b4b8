// Package brute evaluates formulas straight from their definitions, to check the engines. It shares no code with them.
//
// Counter values below a window are kept exactly. The larger ones are lumped together by their remainder,
// and what is not the same for a whole lump is Open. Every other answer is certain: the logic has three
// values, and a search that reaches its depth without a repeat concludes nothing.
package brute

import (
	"cmp"
	"context"
	"slices"

	"ocasmt/formula"
	"ocasmt/oca"
)

// Truth is a value of Kleene's logic. In its order, "and" is min and "or" is max.
type Truth int8

// The truth values.
const (
	False Truth = -1
	Open  Truth = 0
	True  Truth = 1
)

// Of turns a Boolean into a Truth.
func Of(b bool) Truth {
	if b {
		return True
	}
	return False
}

func (t Truth) String() string { return [...]string{"false", "open", "true"}[t+1] }

// usualNodes is about how large the default window lets the space grow.
const usualNodes = 10_000

// Options bound the search. Larger bounds leave fewer points Open.
type Options struct {
	// Window is how many counter values are kept exactly. It defaults to 48, or fewer in a large model.
	Window int64
	// Depth is how many levels are searched for a repeat. It defaults to 16 times the window, or at least 64.
	Depth int
}

// Evaluator evaluates formulas on one model, in which dead ends step to themselves.
// It remembers subformulas, and is not safe for concurrent use.
type Evaluator struct {
	space  *space
	levels *levels
	depth  int
	known  map[*formula.Formula]values
}

// values has a truth value for each node of the space.
type values []Truth

// Table is the value of a formula in every configuration.
type Table struct {
	space  *space
	values values
}

// At returns the value in a state at any counter value.
func (t Table) At(state int, counter int64) Truth { return t.values[t.space.node(state, counter)] }

// New returns an evaluator for m.
func New(m *oca.Model, opts Options) *Evaluator {
	window := cmp.Or(opts.Window, int64(min(48, 2+usualNodes/len(m.States))))
	s := newSpace(m, window)
	return &Evaluator{
		space:  s,
		levels: newLevels(s),
		depth:  cmp.Or(opts.Depth, max(64, 16*int(window))),
		known:  map[*formula.Formula]values{},
	}
}

// Window is how many counter values are kept exactly.
func (e *Evaluator) Window() int64 { return e.space.window }

// Eval evaluates f. If ctx ends first, the points that were not reached are Open.
func (e *Evaluator) Eval(ctx context.Context, f *formula.Formula) Table {
	return Table{e.space, e.eval(ctx, f)}
}

func (e *Evaluator) eval(ctx context.Context, f *formula.Formula) values {
	if f == nil {
		return nil
	}
	if known, ok := e.known[f]; ok {
		return known
	}
	a, b := e.eval(ctx, f.Left), e.eval(ctx, f.Right)
	var result values
	switch {
	case f.Op.IsSync():
		result = e.sync(ctx, f.Op, a, b)
	case f.Op.IsTemporal():
		result = e.ctl(ctx, f.Op, a, b)
	case a == nil:
		result = e.each(func(n node) Truth { return e.space.holds(f, n) })
	case b == nil:
		result = e.each(func(n node) Truth { return connect(f.Op, a[n], Open) })
	default:
		result = e.each(func(n node) Truth { return connect(f.Op, a[n], b[n]) })
	}
	if ctx.Err() == nil {
		e.known[f] = result
	}
	return result
}

func (e *Evaluator) each(value func(node) Truth) values {
	result := make(values, len(e.space.moves))
	for n := range result {
		result[n] = value(node(n))
	}
	return result
}

func (e *Evaluator) constant(t Truth) values { return slices.Repeat(values{t}, len(e.space.moves)) }

func (e *Evaluator) not(a values) values { return e.each(func(n node) Truth { return -a[n] }) }

func connect(op formula.Op, a, b Truth) Truth {
	switch op {
	case formula.Not:
		return -a
	case formula.And:
		return min(a, b)
	case formula.Or:
		return max(a, b)
	case formula.Implies:
		return max(-a, b)
	case formula.Iff:
		return a * b
	default: // an alias
		return a
	}
}

// ctl evaluates a CTL operator by iterating its unfolding until nothing changes.
func (e *Evaluator) ctl(ctx context.Context, op formula.Op, a, b values) values {
	next := e.space.someNext
	if slices.Contains([]formula.Op{formula.AX, formula.AF, formula.AG, formula.AU, formula.AW, formula.AR}, op) {
		next = e.space.allNext
	}
	until := func(z values, n node) Truth { return max(b[n], min(a[n], next(z, n))) }
	switch op {
	case formula.EF, formula.AF:
		return e.fixpoint(ctx, False, func(z values, n node) Truth { return max(a[n], next(z, n)) })
	case formula.EG, formula.AG:
		return e.fixpoint(ctx, True, func(z values, n node) Truth { return min(a[n], next(z, n)) })
	case formula.EU, formula.AU:
		return e.fixpoint(ctx, False, until)
	case formula.EW, formula.AW:
		return e.fixpoint(ctx, True, until)
	case formula.ER, formula.AR:
		return e.fixpoint(ctx, True, func(z values, n node) Truth { return min(b[n], max(a[n], next(z, n))) })
	default:
		return e.each(func(n node) Truth { return next(a, n) })
	}
}

// fixpoint returns the least fixpoint of step when from is False, and the greatest when it is True.
func (e *Evaluator) fixpoint(ctx context.Context, from Truth, step func(values, node) Truth) values {
	z := e.constant(from)
	for changed := true; changed; {
		if ctx.Err() != nil {
			return e.constant(Open)
		}
		changed = false
		for n := range z {
			if t := step(z, node(n)); t != z[n] {
				z[n], changed = t, true
			}
		}
	}
	return z
}
