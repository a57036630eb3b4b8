package replay

// A bound k of a UE b is shown by runs of k steps that end in b. Each serves the depths at which it is in a,
// and every depth below k must be served. The depths have any size, so they are held as progressions.

import (
	"fmt"
	"math/big"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

// Progression is First, First+Step, … up to Last, which is a member. Step is positive.
type Progression struct{ First, Step, Last *big.Int }

// Depths is a union of progressions.
type Depths []Progression

var zero, one = big.NewInt(0), big.NewInt(1)

func add(a, b *big.Int) *big.Int { return new(big.Int).Add(a, b) }
func sub(a, b *big.Int) *big.Int { return new(big.Int).Sub(a, b) }
func mul(a, b *big.Int) *big.Int { return new(big.Int).Mul(a, b) }

// floor returns a / b rounded down, for b > 0.
func floor(a, b *big.Int) *big.Int { return new(big.Int).Div(a, b) }

func least(numbers ...*big.Int) *big.Int    { return slices.MinFunc(numbers, (*big.Int).Cmp) }
func greatest(numbers ...*big.Int) *big.Int { return slices.MaxFunc(numbers, (*big.Int).Cmp) }

// FirstMissing returns the first of from, from+step, … that is not in d. Between the ends of its
// progressions d is periodic, so one period there stands for all.
func (d Depths) FirstMissing(meter *budget.Meter, from, step *big.Int) *big.Int {
	for {
		var under Depths
		var ends []*big.Int
		period := step
		for _, p := range d {
			if from.Cmp(p.First) < 0 {
				ends = append(ends, p.First)
			} else if from.Cmp(p.Last) <= 0 {
				under, ends = append(under, p), append(ends, add(p.Last, one))
				period = mul(period, floor(p.Step, new(big.Int).GCD(nil, nil, period, p.Step)))
			}
		}
		if len(under) == 0 {
			return from
		}
		end := least(ends...)
		for j, stop := from, least(end, add(from, period)); j.Cmp(stop) < 0; j = add(j, step) {
			meter.Check()
			if !slices.ContainsFunc(under, func(p Progression) bool { return new(big.Int).Mod(sub(j, p.First), p.Step).Sign() == 0 }) {
				return j
			}
		}
		from = sub(from, mul(step, floor(sub(from, end), step)))
	}
}

// Served returns the depths below k at which a run is in u.A, or an error unless it has k steps and ends in u.B.
func Served(meter *budget.Meter, m *oca.Model, run Run, u Until, k *big.Int) (Depths, error) {
	if err := Check(meter, m, run, Claim{End: u.B}); err != nil {
		return nil, err
	}
	var served Depths
	state, counter, depth := run.State, run.Counter, zero
	for _, b := range run.Path {
		length := big.NewInt(int64(len(b.Transitions)))
		// The first round is taken apart. Even with a reset, each later one moves the counter as the second does.
		for _, rounds := range []*big.Int{one, sub(b.Times, one)} {
			if rounds.Sign() == 0 {
				continue
			}
			_, next := after(m, state, counter, b.Transitions...)
			gain, value := sub(next, counter), counter
			for i, index := range b.Transitions {
				start := add(depth, big.NewInt(int64(i)))
				for _, p := range placesIn(meter, u.A[state], progression{value, gain, rounds}) {
					served = append(served, Progression{add(start, mul(p.First, length)), mul(p.Step, length), add(start, mul(p.Last, length))})
				}
				state, value = after(m, state, value, index)
			}
			counter, depth = add(counter, mul(gain, rounds)), add(depth, mul(length, rounds))
		}
	}
	if depth.Cmp(k) != 0 {
		return nil, fmt.Errorf("the run has %v steps, and not %v", depth, k)
	}
	return served, nil
}

// after returns the configuration to which some steps lead.
func after(m *oca.Model, state int, counter *big.Int, steps ...int) (int, *big.Int) {
	for _, index := range steps {
		if index != Stutter {
			state, counter = m.Transitions[index].To, updated(m.Transitions[index], counter)
		}
	}
	return state, counter
}

// placesIn returns the places, from 0, of those values of a finite progression that are in a set.
func placesIn(meter *budget.Meter, set sets.Set, values progression) (places Depths) {
	final, stride := sub(values.count, one), new(big.Int).Abs(values.step)
	if stride.Sign() == 0 {
		if set.HasBig(values.first) {
			places = Depths{{zero, one, final}}
		}
		return places
	}
	for piece := range set.Pieces() {
		// The piece has the values that are from near to far ahead of the first.
		top := big.NewInt(piece.To - 1)
		if piece.To == sets.Infinity {
			top = add(values.first, mul(stride, final))
		}
		near, far := sub(big.NewInt(piece.From), values.first), sub(top, values.first)
		if values.step.Sign() < 0 {
			near, far = sub(zero, far), sub(zero, near)
		}
		low, high := greatest(zero, floor(add(near, sub(stride, one)), stride)), least(final, floor(far, stride))
		period := big.NewInt(piece.Period)
		for i, last := low, least(high, sub(add(low, period), one)); i.Cmp(last) <= 0; i = add(i, one) {
			meter.Check()
			if set.HasBig(add(values.first, mul(i, values.step))) {
				places = append(places, Progression{i, period, add(i, mul(period, floor(sub(high, i), period)))})
			}
		}
	}
	return places
}
