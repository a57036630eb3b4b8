package certificate

// This file evaluates LTL and fairness on the word of a trace, from the definitions.
//
// An atom may have no value at a position, and a finite word goes on with such positions for ever. So for each formula
// it is worked out where it is surely true, and where it is surely false.
//
// A formula that nests its temporal operators d deep has the same values in all rounds of a block but the first d and
// the last d, by induction on d. So 2d+1 rounds stand for any more, and after d laps each lap is like the next.

import (
	"math/big"
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
	"ocasmt/oca"
)

// longestWord limits the positions that are written out.
const longestWord = 1 << 22

// letter has the value of each atom that has one, by its condition.
type letter map[*ts.Term]bool

// word is letters, after the last of which comes the one at the index loop.
type word struct {
	*System
	letters []letter
	loop    int
	known   map[claim][]bool
}

// claim says that a formula has a truth value.
type claim struct {
	formula *formula.Formula
	truth   bool
}

// requireViolation stops with ErrRejected unless the spec is false on the trace, and that is fair if it has to be.
func (t *tracer) requireViolation() {
	f := t.spec.Formula
	if t.Condition != nil {
		f = &formula.Formula{Op: formula.Globally, Left: f.Left}
	}
	w, depth := &word{System: t.System, known: map[claim][]bool{}}, nesting(f, map[*formula.Formula]int64{})
	w.spell(t.blocks[:t.loop], 2*depth+1)
	for range depth + 1 {
		w.loop = len(w.letters)
		w.spell(t.blocks[t.loop:], 2*depth+1)
	}
	if t.loop == len(t.blocks) {
		w.letters = append(w.letters, nil)
	}
	if !w.surely(f, false)[0] {
		reject("the trace does not violate the spec")
	}
	recurring := w.letters[w.loop:]
	for _, c := range t.model.Fairness {
		isMet := func(l letter) bool { return l[c.Often.Condition] }
		isOwed := func(l letter) bool { return c.If == nil || !l.says(c.If.Condition, false) }
		if t.spec.Logic != oca.Invariant && !slices.ContainsFunc(recurring, isMet) && slices.ContainsFunc(recurring, isOwed) {
			reject("the trace is not fair to %s", c.Often.Alias.Name)
		}
	}
}

func (l letter) says(condition *ts.Term, truth bool) bool {
	value, ok := l[condition]
	return ok && value == truth
}

// nesting returns how deep f nests its temporal operators, where a bounded one counts once more for each step.
func nesting(f *formula.Formula, known map[*formula.Formula]int64) int64 {
	if depth, ok := known[f]; ok || f == nil {
		return depth
	}
	depth := max(nesting(f.Left, known), nesting(f.Right, known))
	if f.Op.IsLTL() {
		depth = min(depth+1+f.To, longestWord)
	}
	known[f] = depth
	return depth
}

// spell adds the letters of some blocks, each for at most so many rounds.
func (w *word) spell(blocks []block, most int64) {
	for _, b := range blocks {
		rounds := most
		if b.times.Cmp(big.NewInt(most)) < 0 {
			rounds = b.times.Int64()
		}
		if int64(len(w.letters))+rounds*int64(len(b.letters)) > longestWord {
			budget.Stop(Unsupported("bounds as large as these on a trace as long as this"))
		}
		w.letters = append(w.letters, slices.Repeat(b.letters, int(rounds))...)
	}
}

// surely returns the positions at which f surely has a truth value. A formula of CTL has none anywhere.
func (w *word) surely(f *formula.Formula, truth bool) []bool {
	if w.known[claim{f, truth}] == nil {
		w.known[claim{f, truth}] = w.evaluate(f, truth)
	}
	return w.known[claim{f, truth}]
}

func (w *word) evaluate(f *formula.Formula, truth bool) []bool {
	if plainer := plainLTL(f); plainer != nil {
		return w.surely(plainer, truth)
	}
	switch f.Op {
	case formula.True:
		return w.each(func(int) bool { return truth })
	case formula.Alias:
		condition := w.spec.Condition(f)
		return w.each(func(i int) bool { return w.letters[i].says(condition, truth) })
	case formula.Not:
		return w.surely(f.Left, !truth)
	case formula.And:
		a, b := w.surely(f.Left, truth), w.surely(f.Right, truth)
		return w.each(func(i int) bool { return both(truth, a[i], b[i]) })
	case formula.Next, formula.Yesterday:
		a := w.surely(f.Left, truth)
		return w.each(func(i int) bool { return w.beside(f, a, i, truth) })
	case formula.Until, formula.Since, formula.BoundedUntil, formula.BoundedSince:
		return w.until(f, truth)
	}
	return make([]bool, len(w.letters))
}

// both reports whether a conjunction surely has a truth value, given whether its operands surely have that value.
func both(truth, a, b bool) bool { return a && b || !truth && (a || b) }

func (w *word) each(value func(i int) bool) []bool {
	w.meter.Check()
	values := make([]bool, len(w.letters))
	for i := range values {
		values[i] = value(i)
	}
	return values
}

// beside returns the value at the position after i, or before it if f looks back. Before the start, all is false.
func (w *word) beside(f *formula.Formula, values []bool, i int, truth bool) bool {
	switch {
	case f.Op.IsPast() && i == 0:
		return !truth
	case f.Op.IsPast():
		return values[i-1]
	case i+1 == len(values):
		return values[w.loop]
	}
	return values[i+1]
}

// until evaluates a U b or a S b, each of which is b, or a and itself at the position beside, starting from false.
func (w *word) until(f *formula.Formula, truth bool) []bool {
	a, b, n := w.surely(f.Left, truth), w.surely(f.Right, truth), len(w.letters)
	values := w.each(func(int) bool { return !truth })
	goesOn := func(i int) bool { return both(truth, a[i], w.beside(f, values, i, truth)) }
	endsOrGoesOn := func(i int) bool { return both(!truth, b[i], goesOn(i)) }
	switch {
	case f.Op.IsBounded():
		for step := f.To; step >= f.From; step-- {
			values = w.each(endsOrGoesOn)
		}
		for range f.From {
			values = w.each(goesOn)
		}
	case f.Op.IsPast():
		for i := range n {
			values[i] = endsOrGoesOn(i)
		}
	default: // Two passes go round the loop.
		for i := 2*n - 1; i >= 0; i-- {
			values[i%n] = endsOrGoesOn(i % n)
		}
	}
	return values
}

// plainLTL returns f with true, !, &, X, Y, U or S at its root, or nil if it has one of those, or is none of LTL's.
func plainLTL(f *formula.Formula) *formula.Formula {
	a, b := f.Left, f.Right
	node := func(op formula.Op, a, b *formula.Formula) *formula.Formula {
		return &formula.Formula{Op: op, Left: a, Right: b, From: f.From, To: f.To}
	}
	switch f.Op {
	case formula.False:
		return not(top)
	case formula.Or:
		return not(node(formula.And, not(a), not(b)))
	case formula.Implies:
		return not(node(formula.And, a, not(b)))
	case formula.Iff:
		return node(formula.And, node(formula.Implies, a, b), node(formula.Implies, b, a))
	case formula.WeakYesterday:
		return not(node(formula.Yesterday, not(a), nil))
	case formula.Finally, formula.Once, formula.BoundedFinally, formula.BoundedOnce:
		return node(untils[f.Op], top, a)
	case formula.Globally, formula.Historically, formula.BoundedGlobally, formula.BoundedHistorically:
		return not(node(untils[f.Op], top, not(a)))
	case formula.Release, formula.Triggered:
		return not(node(untils[f.Op], not(a), not(b)))
	case formula.WeakUntil:
		return not(node(formula.Until, not(b), node(formula.And, not(a), not(b))))
	}
	return nil
}

// untils has the until with which a derived operator is written.
var untils = map[formula.Op]formula.Op{
	formula.Finally: formula.Until, formula.Globally: formula.Until, formula.Release: formula.Until,
	formula.Once: formula.Since, formula.Historically: formula.Since, formula.Triggered: formula.Since,
	formula.BoundedFinally: formula.BoundedUntil, formula.BoundedGlobally: formula.BoundedUntil,
	formula.BoundedOnce: formula.BoundedSince, formula.BoundedHistorically: formula.BoundedSince,
}
