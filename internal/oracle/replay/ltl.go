package replay

// LTL on a lasso, from the definitions. The positions of the run at which a formula holds are an ultimately
// periodic set, and each operator is a few shifts, unions and intersections of the sets of its operands.
// So the cost follows neither the length of a repetition nor the size of a bound.

import (
	"errors"

	"ocasmt/formula"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

// Satisfies reports whether a run with a loop, which Check has accepted, satisfies a formula of LTL.
// The function atom gives the sets of the largest subformulas that have no operator of LTL.
func Satisfies(meter *budget.Meter, m *oca.Model, run Run, f *formula.Formula, atom func(*formula.Formula) []sets.Set) bool {
	if len(run.Loop) == 0 {
		budget.Stop(errors.New("the run has no loop"))
	}
	w := &word{meter: meter, depths: map[*formula.Formula]int64{}, values: map[*formula.Formula]sets.Set{}}
	atoms := w.atoms(f, map[*formula.Formula]bool{}, nil)
	regions := make([][]sets.Set, len(atoms))
	for i, a := range atoms {
		regions[i] = atom(a)
	}
	s, loop, gain := spell(meter, m, run, regions, 2*w.depth(f)+2)
	if gain.Sign() != 0 {
		steps, err := unroll(run.Loop)
		if err != nil {
			budget.Stop(err)
		}
		s.block(steps, nil)
	}
	for i, a := range atoms {
		if w.values[a] = positionsIn(meter, regions[i], s.stretches); gain.Sign() == 0 {
			w.values[a] = repeatFrom(w.values[a], s.stretches[loop].from, s.length)
		}
	}
	return w.value(f).Has(0)
}

// positionsIn returns the positions at which some stretches are in a region.
func positionsIn(meter *budget.Meter, region []sets.Set, stretches []stretch) sets.Set {
	meter.Check()
	if half := len(stretches) / 2; half > 0 {
		return positionsIn(meter, region, stretches[:half]).Union(positionsIn(meter, region, stretches[half:]))
	}
	s := stretches[0]
	bits := bitvec.New(int64(len(s.pattern)))
	for i, p := range s.pattern {
		if region[p.state].HasBig(p.counter) {
			bits.Add(int64(i))
		}
	}
	return sets.Repeat(bits, 0, int64(len(s.pattern)), s.from, s.to)
}

// repeatFrom returns positions, with those in [from, to) repeated for ever.
func repeatFrom(positions sets.Set, from, to int64) sets.Set {
	if to-from > limits.Period {
		budget.Stop(errTooLong)
	}
	bits := bitvec.New(to - from)
	positions.AddTo(bits, from)
	return positions.Union(sets.Repeat(bits, 0, to-from, to, sets.Infinity))
}

// word has the positions of one run at which each formula holds.
type word struct {
	meter  *budget.Meter
	depths map[*formula.Formula]int64
	values map[*formula.Formula]sets.Set
}

// depth measures the nesting of the operators of LTL, in which a bounded one counts its bound too.
func (w *word) depth(f *formula.Formula) int64 {
	if f == nil || f.Op.IsTemporal() && !f.Op.IsLTL() {
		return 0
	}
	d, ok := w.depths[f]
	if !ok {
		if d = max(w.depth(f.Left), w.depth(f.Right)); f.Op.IsLTL() {
			d = min(d+1+min(f.To, limits.Threshold), limits.Threshold)
		}
		w.depths[f] = d
	}
	return d
}

// atoms adds to found the largest subformulas of f that have no operator of LTL.
func (w *word) atoms(f *formula.Formula, seen map[*formula.Formula]bool, found []*formula.Formula) []*formula.Formula {
	if f == nil || seen[f] {
		return found
	}
	if seen[f] = true; w.depth(f) == 0 {
		return append(found, f)
	}
	return w.atoms(f.Right, seen, w.atoms(f.Left, seen, found))
}

func (w *word) value(f *formula.Formula) sets.Set {
	positions, ok := w.values[f]
	if !ok && f != nil {
		positions = w.apply(f, w.value(f.Left), w.value(f.Right))
		w.values[f] = positions
	}
	return positions
}

func (w *word) apply(f *formula.Formula, a, b sets.Set) sets.Set {
	w.meter.Check()
	until, always, not := w.until, sets.All(), sets.Set.Complement
	switch f.Op {
	case formula.Not:
		return not(a)
	case formula.And:
		return a.Intersect(b)
	case formula.Or:
		return a.Union(b)
	case formula.Implies:
		return not(a).Union(b)
	case formula.Iff:
		return a.Intersect(b).Union(not(a.Union(b)))
	case formula.Next:
		return a.Shift(-1)
	case formula.Yesterday:
		return a.Shift(1)
	case formula.WeakYesterday:
		return not(not(a).Shift(1))
	case formula.Finally, formula.BoundedFinally, formula.Once, formula.BoundedOnce:
		return until(f, always, a)
	case formula.Globally, formula.BoundedGlobally, formula.Historically, formula.BoundedHistorically:
		return not(until(f, always, not(a)))
	case formula.Until, formula.BoundedUntil, formula.Since, formula.BoundedSince:
		return until(f, a, b)
	case formula.Release, formula.Triggered:
		return not(until(f, not(a), not(b)))
	case formula.WeakUntil:
		return until(f, a, b).Union(not(until(f, always, not(a))))
	}
	return a // an alias
}

// until returns the positions of a U b, or of a S b if f is a past operator, with the bounds of f.
func (w *word) until(f *formula.Formula, a, b sets.Set) sets.Set {
	back := f.Op.IsPast()
	if f.Op.IsBounded() {
		return w.times(window{through: a, steps: 1}, f.From, back).then(w.times(window{b, a, 1}, f.To-f.From+1, back), back).goal
	}
	// Beyond the horizon both sets only repeat. So the nearest b is within it, unless it lies behind an a that never ends.
	horizon := arith.Add(max(a.Threshold(), b.Threshold()), arith.LCM(a.Period(), b.Period()))
	positions := w.times(window{b, a, 1}, horizon+1, back).goal
	if rest := sets.Range(horizon, sets.Infinity); back && positions.Has(horizon) && rest.SubsetOf(a) {
		return positions.Union(rest)
	}
	return positions
}

// window says of each position what the so many steps from there hold: whether they have a b
// with an a at all before it, and whether they all have an a. They go forwards in time, or else back.
type window struct {
	goal, through sets.Set
	steps         int64
}

// then returns the window of the steps of x followed by those of y.
func (x window) then(y window, back bool) window {
	shift := -x.steps
	if back {
		shift = x.steps
	}
	return window{x.goal.Union(x.through.Intersect(y.goal.Shift(shift))), x.through.Intersect(y.through.Shift(shift)), arith.Add(x.steps, y.steps)}
}

// times returns the window of n copies of x, by doubling.
func (w *word) times(x window, n int64, back bool) window {
	if n <= 0 {
		return window{through: sets.All()}
	}
	half := w.times(x, n/2, back)
	w.meter.Check()
	if n%2 == 0 {
		return half.then(half, back)
	}
	return half.then(half, back).then(x, back)
}
