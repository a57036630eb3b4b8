package run

import (
	"math/big"
	"slices"

	"ocasmt/internal/ts"
)

// This file finds the value of a condition at every position of a run.

// Truth is a value in Kleene's logic, in which & is the least of its operands and | the greatest.
type Truth uint8

// The values. Unknown is that of a fault, of a position after a finite run has ended, and of what one run cannot show.
const (
	False Truth = iota
	Unknown
	True
)

func (t Truth) String() string { return [...]string{"false", "unknown", "true"}[t] }

// Timeline has a value for each position: those of its head, and then those of its cycle for ever.
type Timeline struct{ head, cycle sequence }

func always(value Truth) Timeline { return Timeline{cycle: sequence{constant(value, one)}} }

// window returns so many values, from a position on.
func (t Timeline) window(from, length *big.Int) sequence {
	values := t.head.part(from, add(from, length))
	period := t.cycle.length()
	turn := rem(greatest(zero, sub(from, t.head.length())), period)
	turned := t.cycle.part(turn, period).then(t.cycle.part(zero, turn)...)
	return values.then(turned.repeated(sub(length, values.length()))...)
}

// At returns the value at a position.
func (t Timeline) At(position *big.Int) Truth { return t.window(position, one)[0].pattern[0] }

// First returns the first position with a value, from the given one on. It is nil if there is none.
func (t Timeline) First(from *big.Int, value Truth) *big.Int {
	rest := t.earlier(from)
	if offset := rest.head.then(rest.cycle...).first(value); offset != nil {
		return add(from, offset)
	}
	return nil
}

// Change returns the first position, from the given one on, whose value is not that a period later. It is nil if there is none.
func (t Timeline) Change(from, period *big.Int) *big.Int {
	return t.zip(t.earlier(period), func(x, y Truth) Truth { return min(max(x, y)-min(x, y), Unknown) }).First(from, Unknown)
}

// earlier returns t without its first n values.
func (t Timeline) earlier(n *big.Int) Timeline {
	end := t.head.length()
	return Timeline{t.head.part(n, end), t.window(greatest(n, end), t.cycle.length())}
}

// later returns t after n copies of a value.
func (t Timeline) later(n *big.Int, value Truth) Timeline {
	return Timeline{sequence{}.then(constant(value, n)).then(t.head...), t.cycle}
}

func (t Timeline) zip(other Timeline, f func(x, y Truth) Truth) Timeline {
	start, period := greatest(t.head.length(), other.head.length()), lcm(t.cycle.length(), other.cycle.length())
	return Timeline{t.window(zero, start).zip(other.window(zero, start), f), t.window(start, period).zip(other.window(start, period), f)}
}

// Timeline returns the values of a condition. One that reads inputs or the next state speaks of the step that leaves a position.
func (r *Run) Timeline(condition *ts.Term) (t Timeline, err error) {
	err = attempt(func() { t = r.timeline(condition) })
	return t, err
}

func (r *Run) timeline(condition *ts.Term) Timeline {
	t := always(Unknown)
	t.head = r.lap(r.prefix, zero, condition)
	if r.IsFinite() {
		return t
	}
	var cells []cell
	for _, b := range r.loop {
		cells = append(cells, b.cells(b.allLaps())...)
	}
	bounds, period := r.phases(cells, laps, condition)
	for i, from := range bounds {
		isLast, to := i+1 == len(bounds), add(from, period)
		if !isLast {
			to = least(to, bounds[i+1])
		}
		var values sequence
		for lap := from; lap.Cmp(to) < 0; lap = add(lap, one) {
			values = values.then(r.lap(r.loop, lap, condition)...)
		}
		if isLast {
			t.cycle = values
		} else {
			t.head = t.head.then(values.repeated(mul(sub(bounds[i+1], from), r.loopLength))...)
		}
	}
	return t
}

// lap returns the values of a condition on some blocks, in one lap.
func (r *Run) lap(blocks []block, lap *big.Int, condition *ts.Term) (values sequence) {
	for _, b := range blocks {
		bounds, period := []*big.Int{zero, one}, one
		if b.Times.Cmp(one) > 0 {
			bounds, period = r.phases(b.cells(only(lap)), rounds, condition)
		}
		for i, from := range bounds[:len(bounds)-1] {
			var pattern []Truth
			to := least(bounds[i+1], add(from, period))
			for round := from; round.Cmp(to) < 0; round = add(round, one) {
				for step := range b.Steps {
					pattern = append(pattern, r.truthAt(r.position(&b, step, round, lap), condition))
				}
			}
			values = values.then(stretch{pattern, mul(sub(bounds[i+1], from), number(len(b.Steps)))})
		}
	}
	return values
}

// phases divides an axis so that, from one bound to the next, a condition repeats with the period.
// The last bound of an axis that ends is its end.
func (r *Run) phases(cells []cell, axis int, condition *ts.Term) (bounds []*big.Int, period *big.Int) {
	period = one
	for _, c := range cells {
		r.divide(r.probe(c), func(p *probe) *cut {
			if !p.isStill() {
				if by := p.steady(condition); by != nil {
					return by
				}
			}
			along := p.axes[axis]
			bounds = append(bounds, along.first)
			if along.count != nil {
				bounds = append(bounds, add(along.at(sub(along.count, one)), one))
			}
			if !along.isSingle() {
				period = lcm(period, along.stride)
			}
			return nil
		})
	}
	if period.Cmp(number(maxCells)) > 0 {
		unproved("a condition repeats only after more than %d rounds", maxCells)
	}
	slices.SortFunc(bounds, (*big.Int).Cmp)
	return slices.CompactFunc(bounds, func(x, y *big.Int) bool { return x.Cmp(y) == 0 }), period
}

func (r *Run) truthAt(position *big.Int, condition *ts.Term) Truth {
	if condition.IsOnSteps() && r.isLast(position) {
		return Unknown
	}
	switch value, fault := r.Evaluator(position).Value(condition); {
	case fault != nil:
		return Unknown
	case value.Sign() == 0:
		return False
	}
	return True
}

// AtEnd returns the value of a condition in the last state of a finite run or, if it reads inputs or the next state,
// on its last step. If it is a fault there, that is returned too.
func (r *Run) AtEnd(condition *ts.Term) (Truth, *ts.Fault) {
	position := sub(r.prefixLength, one)
	if condition.IsOnSteps() {
		position = sub(position, one)
	}
	if !r.IsFinite() || position.Sign() < 0 {
		return Unknown, nil
	}
	_, fault := r.Evaluator(position).Value(condition)
	return r.truthAt(position, condition), fault
}

// Fair reports whether the run is infinite and meets every fairness constraint of the system. For each it also returns
// the first position in the loop at which it is met, or nil for one whose premise stops holding.
func (r *Run) Fair() (isFair bool, met []*big.Int, err error) {
	if r.IsFinite() {
		return false, nil, nil
	}
	isFair, met = true, make([]*big.Int, len(r.System.Fairness))
	err = attempt(func() {
		for i, f := range r.System.Fairness {
			if often := r.timeline(f.Often.Condition); often.cycle.first(True) != nil {
				met[i] = often.First(r.prefixLength, True)
			} else if f.If == nil || r.timeline(f.If.Condition).mayRecur() {
				isFair = false
			}
		}
	})
	return isFair && err == nil, met, err
}

// mayRecur reports whether t is other than False infinitely often.
func (t Timeline) mayRecur() bool { return t.cycle.first(True) != nil || t.cycle.first(Unknown) != nil }
