package run

// This file evaluates formulas on a run, from the definitions. Each operator makes a timeline from those of its operands,
// so the cost follows neither the number of rounds nor the size of a bound.
//
// A finite run goes on with unknown values. So it makes a formula true or false only if all ways to go on do.

import (
	"math/big"

	"ocasmt/formula"
	"ocasmt/internal/ts"
)

// Value returns that of a spec at the start of the run. For LTL on an infinite run, it is Unknown only if an atom is a fault
// or a formula of CTL. A formula of CTL is False if the run refutes an A, or True if it is a witness of an E;
// whether the run counts, under fairness, is for the caller to ask. So a run on which an invariant fails makes it False.
func (r *Run) Value(spec ts.Spec) (Truth, error) {
	timelines, err := r.Timelines(spec)
	if err != nil {
		return Unknown, err
	}
	return timelines[spec.Formula].At(zero), nil
}

// Timelines returns the values of each part of a spec at each position, in the sense of Value.
func (r *Run) Timelines(spec ts.Spec) (map[*formula.Formula]Timeline, error) {
	known := map[*formula.Formula]Timeline{}
	var visit func(f *formula.Formula) Timeline
	visit = func(f *formula.Formula) Timeline {
		t, ok := known[f]
		if ok || f == nil {
			return t
		}
		if condition := spec.Condition(f); condition != nil {
			t = r.timeline(condition)
		} else {
			t = r.operator(f, f.Op, visit(f.Left), visit(f.Right))
		}
		known[f] = t
		return t
	}
	return known, attempt(func() { visit(spec.Formula) })
}

// The operators of CTL that speak of all paths and of some path, with what they say of a path.
var (
	onAllPaths = map[formula.Op]formula.Op{
		formula.AX: formula.Next, formula.AF: formula.Finally, formula.AG: formula.Globally, formula.GA: formula.Globally,
		formula.AU: formula.Until, formula.AW: formula.WeakUntil, formula.AR: formula.Release,
		formula.ABF: formula.BoundedFinally, formula.ABG: formula.BoundedGlobally, formula.ABU: formula.BoundedUntil,
	}
	onSomePath = map[formula.Op]formula.Op{
		formula.EX: formula.Next, formula.EF: formula.Finally, formula.EG: formula.Globally, formula.FE: formula.Finally,
		formula.EU: formula.Until, formula.EW: formula.WeakUntil, formula.ER: formula.Release,
		formula.EBF: formula.BoundedFinally, formula.EBG: formula.BoundedGlobally, formula.EBU: formula.BoundedUntil,
	}
)

// OnPath returns what an operator of CTL says of a path, as an operator of LTL. It returns any other as it is.
func OnPath(op formula.Op) formula.Op {
	for _, table := range []map[formula.Op]formula.Op{onAllPaths, onSomePath} {
		if onPath, ok := table[op]; ok {
			return onPath
		}
	}
	return op
}

func (t Timeline) not() Timeline { return t.zip(t, func(x, _ Truth) Truth { return True - x }) }

func (t Timeline) and(other Timeline) Timeline {
	return t.zip(other, func(x, y Truth) Truth { return min(x, y) })
}

func (t Timeline) or(other Timeline) Timeline {
	return t.zip(other, func(x, y Truth) Truth { return max(x, y) })
}

// operator returns op of a and b, with the bounds of f.
func (r *Run) operator(f *formula.Formula, op formula.Op, a, b Timeline) Timeline {
	r.meter.Check()
	until := func(a, b Timeline) Timeline { return r.until(op, big.NewInt(f.From), big.NewInt(f.To), a, b) }
	switch op {
	case formula.False:
		return always(False)
	case formula.True:
		return always(True)
	case formula.Not:
		return a.not()
	case formula.And:
		return a.and(b)
	case formula.Or:
		return a.or(b)
	case formula.Implies:
		return a.not().or(b)
	case formula.Iff:
		return a.and(b).or(a.or(b).not())
	case formula.Next:
		return a.earlier(one)
	case formula.Yesterday:
		return a.later(one, False)
	case formula.WeakYesterday:
		return a.later(one, True)
	case formula.Finally, formula.BoundedFinally, formula.Once, formula.BoundedOnce:
		return until(always(True), a)
	case formula.Globally, formula.BoundedGlobally, formula.Historically, formula.BoundedHistorically:
		return until(always(True), a.not()).not()
	case formula.Until, formula.BoundedUntil, formula.Since, formula.BoundedSince:
		return until(a, b)
	case formula.Release, formula.Triggered:
		return until(a.not(), b.not()).not()
	case formula.WeakUntil:
		return until(b.not(), a.or(b).not()).not()
	}
	if onPath, ok := onAllPaths[op]; ok {
		return r.operator(f, onPath, a, b).and(always(Unknown))
	}
	if onPath, ok := onSomePath[op]; ok {
		return r.operator(f, onPath, a, b).or(always(Unknown))
	}
	if op == formula.Alias && f.Left != nil {
		return a
	}
	return always(Unknown)
}

// until returns a U b, or a S b if op looks back, within the bounds if op has any.
func (r *Run) until(op formula.Op, from, to *big.Int, a, b Timeline) Timeline {
	if op.IsBounded() {
		move := func(t Timeline, n *big.Int) Timeline { return t.earlier(n) }
		if op.IsPast() {
			move = func(t Timeline, n *big.Int) Timeline { return t.later(n, False) }
		}
		waiting := r.times(reach{always(False), a, one}, from, move)
		return waiting.then(r.times(reach{b, a, one}, add(sub(to, from), one), move), move).goal
	}
	// As with a pattern in sweep, the second pass through the cycle gives the values of all further ones.
	pairs := a.zip(b, pair)
	if op.IsPast() {
		head, carry := pairs.head.then(pairs.cycle...).sweep(False)
		cycle, _ := pairs.cycle.sweep(carry)
		return Timeline{head, cycle}
	}
	_, carry := pairs.cycle.reversed().sweep(False)
	cycle, carry := pairs.cycle.reversed().sweep(carry)
	head, _ := pairs.head.reversed().sweep(carry)
	return Timeline{head.reversed(), cycle.reversed()}
}

// reach says of each position what the so many steps from there hold: whether they have a b with an a at all before it,
// and whether they all have an a.
type reach struct {
	goal, through Timeline
	steps         *big.Int
}

// mover gives each position the value that is n steps from it.
type mover func(t Timeline, n *big.Int) Timeline

// then returns the reach of the steps of x followed by those of y.
func (x reach) then(y reach, move mover) reach {
	return reach{x.goal.or(x.through.and(move(y.goal, x.steps))), x.through.and(move(y.through, x.steps)), add(x.steps, y.steps)}
}

// times returns the reach of n copies of x, by doubling.
func (r *Run) times(x reach, n *big.Int, move mover) reach {
	result := reach{always(False), always(True), zero}
	for bit := n.BitLen() - 1; bit >= 0; bit-- {
		r.meter.Check()
		result = result.then(result, move)
		if n.Bit(bit) == 1 {
			result = result.then(x, move)
		}
	}
	return result
}
