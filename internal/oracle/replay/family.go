package replay

// Where each depth of a UE needs a run of its own, the runs come in families that differ only in their counts.
// Over all the runs and rounds, a step sees counter values that are linear in the run and the round. So they lie
// in one progression between their extremes, and the whole of that is checked.

import (
	"errors"
	"fmt"
	"math/big"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

// Family is Count runs. The first is Run, and each next one takes block i Growth[i] more times than the one before.
// Each is said to be in a just before its block Pivot.
type Family struct {
	Run    Run
	Growth []*big.Int
	Count  *big.Int
	Pivot  int
}

// ServedByFamily returns the depths of the pivots, or an error unless each run has k steps, ends in u.B and has u.A at its pivot.
func ServedByFamily(meter *budget.Meter, m *oca.Model, f Family, u Until, k *big.Int) (Progression, error) {
	if len(f.Growth) != len(f.Run.Path) || f.Pivot < 0 || f.Pivot >= len(f.Growth) || f.Count.Sign() <= 0 {
		return Progression{}, errors.New("the family is malformed")
	}
	if err := Check(meter, m, f.Run, Claim{}); err != nil {
		return Progression{}, err
	}
	p := &familyPlayer{player{meter: meter, model: m, state: f.Run.State, counter: f.Run.Counter}, zero, f.Count}
	// Each run is this much deeper than the one before.
	depth, deeper := zero, zero
	var served Progression
	for i, b := range f.Run.Path {
		if i == f.Pivot {
			served = Progression{depth, deeper, add(depth, mul(deeper, sub(f.Count, one)))}
			if deeper.Sign() <= 0 || !p.allIn(u.A) {
				return Progression{}, errors.New("the runs do not each serve a later depth")
			}
		}
		if err := p.playAll(b, f.Growth[i]); err != nil {
			return Progression{}, err
		}
		length := big.NewInt(int64(len(b.Transitions)))
		depth, deeper = add(depth, mul(length, b.Times)), add(deeper, mul(length, f.Growth[i]))
	}
	if depth.Cmp(k) != 0 || deeper.Sign() != 0 || !p.allIn(u.B) {
		return Progression{}, fmt.Errorf("the runs do not all end where they should after %v steps", k)
	}
	return served, nil
}

// familyPlayer plays count runs. Each has drift more counter than the one before.
type familyPlayer struct {
	player
	drift, count *big.Int
}

func (p *familyPlayer) allIn(region []sets.Set) bool {
	return member(region[p.state]).holdsOn(p.meter, progression{p.counter, p.drift, p.count})
}

// playAll takes a block, which each run takes growth more times than the one before.
func (p *familyPlayer) playAll(b Block, growth *big.Int) error {
	if growth.Sign() == 0 && b.Times.Cmp(one) == 0 {
		for _, index := range b.Transitions {
			reset, err := p.sweep([]int{index}, p.drift, p.count)
			if err != nil {
				return err
			}
			if reset {
				p.drift = zero
			}
		}
		return nil
	}
	state, first, others := p.state, p.counter, sub(p.count, one)
	end, next := after(p.model, state, first, b.Transitions...)
	gain, last, lastTimes := sub(next, first), add(first, mul(p.drift, others)), add(b.Times, mul(growth, others))
	corners := []*big.Int{first, add(first, mul(gain, sub(b.Times, one))), last, add(last, mul(gain, sub(lastTimes, one)))}
	step := greatest(one, new(big.Int).GCD(nil, nil, gain, p.drift))
	p.counter = least(corners...)
	reset, err := p.sweep(b.Transitions, step, add(one, floor(sub(greatest(corners...), p.counter), step)))
	if err != nil {
		return err
	}
	if reset || end != state || lastTimes.Sign() <= 0 {
		return errors.New("a block of the family cannot be repeated")
	}
	p.counter, p.drift = add(first, mul(gain, b.Times)), add(p.drift, mul(gain, growth))
	return nil
}
