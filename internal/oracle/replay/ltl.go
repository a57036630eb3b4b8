package replay

// LTL on a lasso, from the definitions. The run is written out as a stem and a cycle, and each subformula
// gets a truth value at each position. A past operator may take some turns of the cycle to settle,
// so the stem is first made that much longer.

import (
	"errors"
	"math"
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

// Satisfies reports whether a run with a loop, which Check has accepted, satisfies a formula of LTL.
// The function atom gives the sets of the largest subformulas that have no operator of LTL.
func Satisfies(meter *budget.Meter, m *oca.Model, run Run, f *formula.Formula, atom func(*formula.Formula) []sets.Set) bool {
	if len(run.Loop) == 0 {
		budget.Stop(errors.New("the run has no loop"))
	}
	w := &word{meter: meter, atoms: map[*formula.Formula][]sets.Set{}, depths: map[*formula.Formula]depth{}, values: map[*formula.Formula][]bool{}}
	d := w.depth(f)
	var regions [][]sets.Set
	w.eachAtom(f, func(a *formula.Formula) []sets.Set {
		regions = append(regions, atom(a))
		return regions[len(regions)-1]
	}, map[*formula.Formula]bool{})

	s, loop, gain := spell(meter, m, run, regions, 2*d.steps+2)
	if gain.Sign() != 0 {
		steps, err := unroll(run.Loop)
		if err != nil {
			budget.Stop(err)
		}
		loop = s.block(steps, nil)
	}
	cycle := s.written[loop:]
	turns := int(d.pastOperators + d.pastSteps/int64(len(cycle)))
	if turns > (maxPositions-len(s.written))/len(cycle) {
		budget.Stop(errTooLong)
	}
	w.positions, w.loop = append(s.written, slices.Repeat(cycle, turns)...), loop+turns*len(cycle)
	return w.value(f)[0]
}

// word is an infinite run: after the last position comes the one at loop.
type word struct {
	meter     *budget.Meter
	positions []position
	loop      int
	atoms     map[*formula.Formula][]sets.Set
	depths    map[*formula.Formula]depth
	values    map[*formula.Formula][]bool
}

// depth measures the nesting of the operators of LTL. In steps and pastSteps, a bounded one counts its bound too.
type depth struct{ steps, pastOperators, pastSteps int64 }

func (w *word) depth(f *formula.Formula) depth {
	if f == nil || f.Op.IsTemporal() && !f.Op.IsLTL() {
		return depth{}
	}
	d, ok := w.depths[f]
	if !ok {
		a, b := w.depth(f.Left), w.depth(f.Right)
		d = depth{max(a.steps, b.steps), max(a.pastOperators, b.pastOperators), max(a.pastSteps, b.pastSteps)}
		bound := min(f.To, maxPositions)
		if f.Op.IsLTL() {
			d.steps += 1 + bound
		}
		if f.Op.IsPast() {
			d.pastOperators, d.pastSteps = d.pastOperators+1, d.pastSteps+bound
		}
		w.depths[f] = d
	}
	return d
}

func (w *word) eachAtom(f *formula.Formula, region func(*formula.Formula) []sets.Set, seen map[*formula.Formula]bool) {
	if f == nil || seen[f] {
		return
	}
	if seen[f] = true; w.depth(f).steps == 0 {
		w.atoms[f] = region(f)
		return
	}
	w.eachAtom(f.Left, region, seen)
	w.eachAtom(f.Right, region, seen)
}

func (w *word) each(value func(i int) bool) []bool {
	w.meter.Check()
	values := make([]bool, len(w.positions))
	for i := range values {
		values[i] = value(i)
	}
	return values
}

func (w *word) not(a []bool) []bool { return w.each(func(i int) bool { return !a[i] }) }

func (w *word) value(f *formula.Formula) []bool {
	if region, ok := w.atoms[f]; ok && w.values[f] == nil {
		w.values[f] = w.each(func(i int) bool { return w.positions[i].in(region) })
	} else if f != nil && w.values[f] == nil {
		w.values[f] = w.apply(f, w.value(f.Left), w.value(f.Right))
	}
	return w.values[f]
}

func (w *word) apply(f *formula.Formula, a, b []bool) []bool {
	from, to := int64(0), int64(math.MaxInt64)
	if f.Op.IsBounded() {
		from, to = f.From, f.To
	}
	until := func(a, b []bool) []bool { return w.until(a, b, from, to) }
	since := func(a, b []bool) []bool { return w.since(a, b, from, to) }
	always, not := w.each(func(int) bool { return true }), w.not
	switch f.Op {
	case formula.Not:
		return not(a)
	case formula.And:
		return w.each(func(i int) bool { return a[i] && b[i] })
	case formula.Or:
		return w.each(func(i int) bool { return a[i] || b[i] })
	case formula.Implies:
		return w.each(func(i int) bool { return !a[i] || b[i] })
	case formula.Iff:
		return w.each(func(i int) bool { return a[i] == b[i] })
	case formula.Next:
		return w.each(func(i int) bool { return a[w.after(i, 1)] })
	case formula.Finally, formula.BoundedFinally:
		return until(always, a)
	case formula.Globally, formula.BoundedGlobally:
		return not(until(always, not(a)))
	case formula.Until, formula.BoundedUntil:
		return until(a, b)
	case formula.Release:
		return not(until(not(a), not(b)))
	case formula.WeakUntil:
		strong, broken := until(a, b), until(always, not(a))
		return w.each(func(i int) bool { return strong[i] || !broken[i] })
	case formula.Yesterday, formula.WeakYesterday:
		return w.each(func(i int) bool { return i > 0 && a[i-1] || i == 0 && f.Op == formula.WeakYesterday })
	case formula.Once, formula.BoundedOnce:
		return since(always, a)
	case formula.Historically, formula.BoundedHistorically:
		return not(since(always, not(a)))
	case formula.Since, formula.BoundedSince:
		return since(a, b)
	case formula.Triggered:
		return not(since(not(a), not(b)))
	}
	return a // an alias
}

// after returns the position that is so many steps after position i.
func (w *word) after(i int, steps int64) int {
	n := len(w.positions)
	if steps < int64(n-i) {
		return i + int(steps)
	}
	return w.loop + int((steps-int64(n-i))%int64(n-w.loop))
}

// never is the distance to a position that does not exist.
const never = -1

// distances returns, for each position, the steps to the nearest one in a: ahead of it, or else behind it.
func (w *word) distances(a []bool, ahead bool) []int64 {
	d := slices.Repeat([]int64{never}, len(a))
	update := func(i, neighbour int) {
		if a[i] {
			d[i] = 0
		} else if neighbour >= 0 && d[neighbour] != never {
			d[i] = d[neighbour] + 1
		}
	}
	for k := range 2 * len(a) {
		if i := k % len(a); ahead {
			update(len(a)-1-i, w.after(len(a)-1-i, 1))
		} else {
			update(i, i-1)
		}
	}
	return d
}

// until is a U[from, to] b: the first b that is at least from steps ahead comes in time, and no later than a fails.
func (w *word) until(a, b []bool, from, to int64) []bool {
	goal, failure := w.distances(b, true), w.distances(w.not(a), true)
	return w.each(func(i int) bool { return inTime(goal[w.after(i, from)], failure[i], from, to) })
}

func (w *word) since(a, b []bool, from, to int64) []bool {
	goal, failure := w.distances(b, false), w.distances(w.not(a), false)
	return w.each(func(i int) bool { return from <= int64(i) && inTime(goal[i-int(from)], failure[i], from, to) })
}

func inTime(goal, failure, from, to int64) bool {
	return goal != never && goal <= to-from && (failure == never || from <= failure-goal)
}
