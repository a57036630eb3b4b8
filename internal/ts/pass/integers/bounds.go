package integers

import (
	"slices"

	"ocasmt/internal/ts"
)

// This file proves bounds on the integers by abstract interpretation over intervals (Cousot and Cousot, 1977).
// A box is narrowed by each comparison on the way through a constraint, and the boxes of alternatives are joined.
// The finite variables may have any values. The result is closed under steps, so it has every reachable value.

// narrower narrows boxes by conditions.
type narrower struct {
	*editor
	// fuel is how many more operators may be looked at. Without any, a condition narrows nothing.
	fuel int
	// onFault reports whether the constraint in hand reads a leaf.
	onFault func(leaf) bool
}

// after returns a box with every step of r from the current values in b.
func (e *editor) after(constraints []ts.Constraint, b box) box {
	// A second and a third pass carry what one constraint has found to those before it.
	const passes, fuel = 3, 20_000
	for range passes {
		before := b
		for _, c := range constraints {
			e.meter.Check()
			n := &narrower{e, fuel, func(l leaf) bool { return e.finder(func(other leaf) bool { return other == l })(c.Condition) }}
			b = n.assume(b, c.Condition, true)
		}
		if slices.Equal(before, b) {
			break
		}
	}
	return b
}

// assume returns a box with the points of b at which x may have the given truth.
func (n *narrower) assume(b box, x *ts.Term, truth bool) box {
	switch n.fuel--; {
	case b == nil || x.Op == ts.Const && (x.Value == 1) != truth:
		return nil
	case x.Op == ts.Fail:
		return n.faulty(b)
	case x.Uses&ts.UsesInteger == 0 || n.fuel < 0:
		return b
	case x.Op == ts.Not:
		return n.assume(b, x.Args[0], !truth)
	case x.Op == ts.And && truth || x.Op == ts.Or && !truth:
		for _, arg := range x.Args {
			b = n.assume(b, arg, truth)
		}
		return b
	}
	var joined box
	switch uses := n.uses(x); {
	case x.Op == ts.And || x.Op == ts.Or:
		for _, arg := range x.Args {
			joined = joined.join(n.assume(b, arg, truth))
		}
	case x.Op == ts.Case:
		for i := 0; i+1 < len(x.Args); i += 2 {
			joined = joined.join(n.assume(n.assume(b, x.Args[i], true), x.Args[i+1], truth))
			b = n.assume(b, x.Args[i], false)
		}
		joined = joined.join(n.assume(b, x.Args[len(x.Args)-1], truth))
	case uses != nil:
		for _, u := range uses {
			joined = joined.join(n.compare(n.assume(b, u.when, true), u, truth))
		}
	default:
		return b
	}
	return joined
}

// faulty stands for a step with a fault. Such a step leads nowhere, but it must stay possible for the fault
// to be found. So the integers whose next values it leaves open keep theirs, or start at 0.
func (n *narrower) faulty(b box) box {
	b = slices.Clone(b)
	for next := leaf(1); int(next) < len(b); next += 2 {
		kept := b[next-1]
		if kept == everything {
			kept = interval{}
		}
		if kept = kept.meet(b[next]); n.onFault(next) && !kept.isEmpty() {
			b[next] = kept
		}
	}
	return b
}

// compare narrows each leaf of a comparison by the values of the others.
func (n *narrower) compare(b box, u use, truth bool) box {
	if b == nil {
		return nil
	}
	var allowed interval
	switch {
	case u.op == ts.Equal && !truth:
		below := u
		below.op = ts.Less
		return n.compare(b, below, true).join(n.confine(b, u, interval{1, infinity}))
	case u.op == ts.Less && truth:
		allowed = interval{-infinity, -1}
	case u.op == ts.Less:
		allowed = interval{0, infinity}
	}
	return n.confine(b, u, allowed)
}

func (n *narrower) confine(b box, u use, allowed interval) box {
	allowed = allowed.plus(n.constants(u.sum, b).times(-1))
	if b.of(u.form).meet(allowed).isEmpty() {
		return nil
	}
	b = slices.Clone(b)
	for _, t := range u.form {
		others := b.of(u.form.plus(form{t}, -1))
		if b[t.leaf] = b[t.leaf].meet(allowed.plus(others.times(-1)).over(t.factor)); b[t.leaf].isEmpty() {
			return nil
		}
	}
	return b
}

func (b box) join(other box) box {
	if b == nil {
		return other
	}
	b = slices.Clone(b)
	for i, values := range other {
		b[i] = b[i].join(values)
	}
	return b
}

// advanced returns the box whose current values are the next ones of b.
func (b box) advanced() box {
	b = slices.Clone(b)
	for i := 0; i < len(b); i += 2 {
		b[i], b[i+1] = b[i+1], everything
	}
	return b
}

// first returns a box whose current values include those of the initial states and of the starts.
func (e *editor) first() (b box) {
	for _, r := range e.Initials() {
		b = b.join(e.after(r.Constraints, e.anyValues()).advanced())
	}
	return b
}

// invariant returns a box whose current values include those of all reachable states.
//
// Every third round, a bound that still moves is widened to the next constant that its integer is compared with.
// The two rounds between let it settle a step beyond that constant.
func (e *editor) invariant() box {
	const patience = 60
	b := e.first()
	if b == nil {
		return e.anyValues()
	}
	thresholds := e.thresholds()
	for round := 1; ; round++ {
		grown := b.join(e.after(e.Step.Constraints, b).advanced())
		if slices.Equal(grown, b) {
			return b
		}
		for i := 0; i < len(b) && (round%3 == 0 || round > patience); i += 2 {
			stops := thresholds[i/2]
			if round > patience {
				stops = []int64{-infinity, infinity}
			}
			if at, found := slices.BinarySearch(stops, grown[i].low); grown[i].low < b[i].low && !found {
				grown[i].low = stops[at-1]
			}
			if at, _ := slices.BinarySearch(stops, grown[i].high); grown[i].high > b[i].high {
				grown[i].high = stops[at]
			}
		}
		b = grown
	}
}

// thresholds returns for each integer the sorted values at which a comparison of it alone may change, with both infinities.
func (e *editor) thresholds() [][]int64 {
	all, free := make([][]int64, len(e.Integers)), e.anyValues()
	for _, u := range e.allUses(false) {
		if len(u.form) == 1 && u.isComparison() {
			t, edges := u.form[0], e.constants(u.sum, free).times(-1)
			edges = edges.over(t.factor)
			all[t.leaf.slot()] = append(all[t.leaf.slot()], edges.low, edges.high)
		}
	}
	for i := range all {
		all[i] = append(all[i], -infinity, 0, infinity)
		slices.Sort(all[i])
		all[i] = slices.Compact(all[i])
	}
	return all
}

// decide returns the truth of a comparison if it is the same throughout b.
func (e *editor) decide(u use, b box) (truth, ok bool) {
	if !u.isComparison() || u.rest.IsPartial() {
		return false, false
	}
	n := &narrower{editor: e}
	mayHold, mayFail := n.compare(b, u, true) != nil, n.compare(b, u, false) != nil
	return mayHold, mayHold != mayFail
}
