// Package replay checks a compressed run against a model. It shares nothing with the search that
// finds runs: it reads the model's own transitions, and evaluates their guards as they are written.
//
// In a block that is taken n times, each step sees the counter at the values v, v+d, … v+(n-1)d.
// Between its constants a guard repeats with the common period of its moduli, so one period of
// those values in each such range stands for all of them.
package replay

import (
	"errors"
	"fmt"
	"math/big"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

// Stutter stands in a block for the step of a dead end to itself.
const Stutter = -1

// maxLoop bounds the steps of a loop that gains counter, which is checked written out.
const maxLoop = 1 << 22

// Block is a sequence of indices into the model's transitions, taken Times times in a row.
type Block struct {
	Transitions []int
	Times       *big.Int
}

// Run starts in a configuration and follows Path. If Loop is not empty, it then takes that for ever.
type Run struct {
	State      int
	Counter    *big.Int
	Path, Loop []Block
}

// Claim is what a run is said to show, as sets of counter values for each state. A nil list claims nothing.
type Claim struct {
	// Along has every configuration from which the run takes a step.
	Along []sets.Set
	// End has the configuration in which the path ends.
	End []sets.Set
}

// Check returns an error unless the model can take the run and the claim is true of it.
func Check(meter *budget.Meter, m *oca.Model, run Run, claim Claim) error {
	if run.State < 0 || run.State >= len(m.States) || run.Counter == nil || run.Counter.Sign() < 0 {
		return errors.New("the run starts in no configuration of the model")
	}
	p := &player{meter: meter, model: m, along: claim.Along, state: run.State, counter: run.Counter}
	if err := p.play(run.Path); err != nil {
		return err
	}
	if claim.End != nil && !claim.End[p.state].HasBig(p.counter) {
		return fmt.Errorf("the path ends at %s, which is not where it should", p)
	}
	if len(run.Loop) == 0 {
		return nil
	}
	return p.playForever(run.Loop)
}

type player struct {
	meter   *budget.Meter
	model   *oca.Model
	along   []sets.Set
	state   int
	counter *big.Int
}

func (p *player) String() string {
	return fmt.Sprintf("%s:%v", p.model.States[p.state].Name, p.counter)
}

func (p *player) play(blocks []Block) error {
	for _, b := range blocks {
		if len(b.Transitions) == 0 || b.Times == nil || b.Times.Sign() <= 0 {
			return errors.New("a block is empty")
		}
		if err := p.repeat(b.Transitions, b.Times); err != nil {
			return err
		}
	}
	return nil
}

// playForever checks one turn of a loop that comes back to the same configuration, and all turns of one that gains.
func (p *player) playForever(loop []Block) error {
	state, counter := p.state, p.counter
	if err := p.play(loop); err != nil {
		return err
	}
	switch change := p.counter.Cmp(counter); {
	case p.state != state:
		return fmt.Errorf("the loop ends at %s, in another state than it began", p)
	case change < 0:
		return errors.New("the loop loses counter")
	case change == 0:
		return nil
	}
	steps, err := unroll(loop)
	if err != nil {
		return err
	}
	return p.repeat(steps, nil)
}

// unroll writes out the steps of a loop.
func unroll(loop []Block) (steps []int, err error) {
	for _, b := range loop {
		if b.Times.Cmp(big.NewInt(int64((maxLoop-len(steps))/len(b.Transitions)))) > 0 {
			return nil, errTooLong
		}
		for range b.Times.Int64() {
			steps = append(steps, b.Transitions...)
		}
	}
	return steps, nil
}

// repeat takes the steps n times, or for ever if n is nil.
func (p *player) repeat(steps []int, n *big.Int) error {
	one, state, counter := big.NewInt(1), p.state, p.counter
	reset, err := p.sweep(steps, new(big.Int), one)
	if err != nil || n != nil && n.Cmp(one) == 0 {
		return err
	}
	if p.state != state {
		return fmt.Errorf("a repeated block ends at %s, in another state than it began", p)
	}
	if reset { // every later turn is the same as the second
		_, err = p.sweep(steps, new(big.Int), one)
		return err
	}
	gain := new(big.Int).Sub(p.counter, counter)
	p.counter = counter
	if _, err = p.sweep(steps, gain, n); err == nil && n != nil {
		p.counter = new(big.Int).Add(counter, gain.Mul(gain, n))
	}
	return err
}

// sweep takes the steps once, checking each also with the counter moved by gain, 2·gain, … (n-1)·gain.
func (p *player) sweep(steps []int, gain, n *big.Int) (reset bool, err error) {
	for _, index := range steps {
		p.meter.Check()
		t := oca.Transition{From: p.state, To: p.state}
		var needs []condition
		switch {
		case index == Stutter:
			for _, other := range p.model.Transitions {
				if other.From == p.state {
					needs = append(needs, enabled(other).negated())
				}
			}
		case index < 0 || index >= len(p.model.Transitions) || p.model.Transitions[index].From != p.state:
			return false, fmt.Errorf("a step does not start at %s", p)
		default:
			t = p.model.Transitions[index]
			needs = append(needs, enabled(t))
		}
		values := progression{p.counter, gain, n}
		for _, need := range needs {
			if !need.holdsOn(p.meter, values) {
				return false, fmt.Errorf("a step that is first taken at %s is not always enabled", p)
			}
		}
		if p.along != nil && !member(p.along[p.state]).holdsOn(p.meter, values) {
			return false, fmt.Errorf("the run leaves its region, on a step that is first taken at %s", p)
		}
		p.state, p.counter, reset = t.To, updated(t, p.counter), reset || t.Reset
	}
	return reset, nil
}

func updated(t oca.Transition, counter *big.Int) *big.Int {
	if t.Reset {
		return big.NewInt(t.Update)
	}
	return new(big.Int).Add(counter, big.NewInt(t.Update))
}
