// Package brute evaluates formulas straight from their definitions, to check the engines. It shares no code with them.
//
// Counter values below a window are kept exactly. The larger ones are lumped together by their remainder,
// and what is not the same for a whole lump is Open. Every other answer is certain: the logic has three
// values, and a search that reaches its depth without a repeat concludes nothing.
//
// CTL and fairness iterate their fixpoints. A synchronization operator follows the levels of one configuration at a time. It tracks what
// each level must contain and what it may contain, and concludes that something never happens only once that pair repeats.
// LTL searches the product with the formula's full tableau, if that is small.
package brute

import (
	"cmp"
	"context"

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

// Options bound the search. Larger bounds leave fewer points Open.
type Options struct {
	// Window is how many counter values are kept exactly. By default it reaches well past the model's constants,
	// as far as its number of states allows.
	Window int64
	// Depth is how many levels are searched for a repeat. By default it grows with the window and with the model.
	Depth int
	// Effort bounds the work for one operator whose cost can grow faster than the space, in nodes that are looked at.
	Effort int
	// Prune makes a path that ends unfair. Without it, a dead end steps to itself.
	Prune bool
}

const defaultEffort = 1 << 21

// Evaluator evaluates formulas on one model. It remembers subformulas, and is not safe for concurrent use.
//
// Inside it, the value of a formula at a node speaks only of those of the node's configurations that have a fair path.
// No operator looks at the others.
type Evaluator struct {
	space         *space
	depth, effort int
	// fair says where a fair path starts. It and levels are nil until the first question.
	fair   values
	levels *levels
	known  map[*formula.Formula]values
}

// values has a truth value for each node of a graph.
type values []Truth

// Table is the value of a formula in every configuration.
type Table struct {
	space  *space
	values values
}

// At returns the value in a state at any counter value.
func (t Table) At(state int, counter int64) Truth { return t.values[t.space.node(state, counter)] }

// Initially says whether the formula holds in every initial configuration.
func (t Table) Initially() Truth { return t.overInitial(True) }

// SomewhereInitially says whether it holds in some initial configuration.
func (t Table) SomewhereInitially() Truth { return -t.overInitial(False) }

// overInitial says whether the formula has the value want in every initial configuration.
func (t Table) overInitial(want Truth) Truth {
	s, all := t.space, True
	for _, start := range s.model.Inits {
		if start.Value != nil {
			all = min(all, want*t.values[s.initial(start)])
			continue
		}
		for n := start.State; n < len(t.values); n += len(s.model.States) {
			all = min(all, max(-s.holds(start.Guard, node(n)), want*t.values[n]))
		}
	}
	return all
}

// New returns an evaluator for m.
func New(m *oca.Model, opts Options) *Evaluator {
	s := newSpace(m, opts.Window, opts.Prune)
	depth := max(64, 16*int(s.window), min(len(m.States), 100)*len(m.States))
	return &Evaluator{space: s, depth: cmp.Or(opts.Depth, depth), effort: cmp.Or(opts.Effort, defaultEffort),
		known: map[*formula.Formula]values{}}
}

// Window is how many counter values are kept exactly.
func (e *Evaluator) Window() int64 { return e.space.window }

// Fair says where a fair path starts.
func (e *Evaluator) Fair(ctx context.Context) Table {
	if e.fair == nil {
		fair := e.space.fairWeakUntil(ctx, e.space.constant(True), e.space.constant(False))
		if ctx.Err() != nil {
			return Table{e.space, e.space.constant(Open)}
		}
		e.fair, e.levels = fair, newLevels(e.space, fair)
	}
	return Table{e.space, e.fair}
}

// Eval evaluates a formula of CTL or of LTL, which is true where no fair path starts.
// If ctx ends first, the points that were not reached are Open.
func (e *Evaluator) Eval(ctx context.Context, f *formula.Formula) Table {
	switch fair := e.Fair(ctx); {
	case e.fair == nil:
		return fair
	case f.Contains(formula.Op.IsLTL):
		return Table{e.space, e.ltl(ctx, f)}
	default:
		return Table{e.space, e.eval(ctx, f).or(e.fair.not())}
	}
}

// EvalSpec is Eval for a spec of any logic. One that is not checked is Open everywhere.
func (e *Evaluator) EvalSpec(ctx context.Context, spec oca.Spec) Table {
	switch f, s := spec.Formula, e.space; {
	case spec.Logic == oca.Invariant && f.Op == formula.AG && !f.Left.Contains(formula.Op.IsTemporal):
		return Table{s, s.until(ctx, s.constant(True), s.condition(f.Left).not()).not()}
	case spec.Logic == oca.Invariant, f.Op == formula.Unchecked:
		return Table{s, s.constant(Open)}
	default:
		return e.Eval(ctx, f)
	}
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
	case f.Op.IsBounded():
		result = e.bounded(ctx, f, a, b)
	case f.Op.IsTemporal():
		result = e.ctl(ctx, f.Op, a, b)
	case a == nil:
		result = e.space.condition(f)
	case b == nil:
		result = e.space.each(func(n node) Truth { return connect(f.Op, a[n], Open) })
	default:
		result = e.space.each(func(n node) Truth { return connect(f.Op, a[n], b[n]) })
	}
	if ctx.Err() == nil {
		e.known[f] = result
	}
	return result
}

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

func (a values) not() values { return a.with(a, func(a, _ Truth) Truth { return -a }) }

func (a values) and(b values) values { return a.with(b, func(a, b Truth) Truth { return min(a, b) }) }

func (a values) or(b values) values { return a.with(b, func(a, b Truth) Truth { return max(a, b) }) }

func (a values) with(b values, combine func(a, b Truth) Truth) values {
	result := make(values, len(a))
	for n := range result {
		result[n] = combine(a[n], b[n])
	}
	return result
}

// key is equal for equal values.
func (a values) key() string {
	key := make([]byte, len(a))
	for n, t := range a {
		key[n] = byte(t + 1)
	}
	return string(key)
}
