package replay

// The configurations of a compressed run, written out as far as a formula can tell them apart.
// While each step of a repeated block stays in one periodic piece of each region, the rounds repeat with some
// period. A formula cannot count repetitions beyond a number that its depth gives, so the rest are left out.

import (
	"errors"
	"math/big"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

// maxPositions bounds the configurations that are written out.
const maxPositions = 1 << 23

var errTooLong = errors.New("the run is too long to check")

// Place is the configuration before transition Step of a block, in repetition Round. All count from 0.
type Place struct {
	Block, Step int
	Round       *big.Int
}

type position struct {
	Place
	state   int
	counter *big.Int
}

func (p position) in(region []sets.Set) bool { return region[p.state].HasBig(p.counter) }

// speller writes out a run that Check has accepted.
type speller struct {
	meter   *budget.Meter
	model   *oca.Model
	regions [][]sets.Set
	// keep is how many periods of each periodic stretch are written.
	keep int64
	// at is where the run has come to, and written what lies behind it.
	at      position
	written []position
}

func (s *speller) blocks(blocks []Block) {
	for i, b := range blocks {
		s.at.Block = i
		s.block(b.Transitions, b.Times)
	}
}

// block writes some steps, taken so many times. If times is nil they are taken for ever,
// and it returns the index of the position to which the last one that it has written leads back.
func (s *speller) block(steps []int, times *big.Int) (back int) {
	for done := new(big.Int); times == nil || done.Cmp(times) < 0; {
		first := len(s.written)
		reset := s.round(steps, done)
		round := s.written[first:]
		gain := new(big.Int).Sub(s.at.counter, round[0].counter)
		span, period := big.NewInt(1), int64(1)
		if !reset || gain.Sign() == 0 {
			span, period = s.stretch(round, gain)
		}
		if times != nil {
			if left := new(big.Int).Sub(times, done); span == nil || left.Cmp(span) < 0 {
				span = left
			}
		}
		count := big.NewInt(period)
		if span != nil {
			rest := new(big.Int).Mod(span, count)
			if count.Add(rest, count.Mul(count, big.NewInt(s.keep))); span.Cmp(count) < 0 {
				count = span
			}
		}
		if count.Cmp(big.NewInt(int64((maxPositions-first)/len(steps)))) > 0 {
			budget.Stop(errTooLong)
		}
		for i := int64(1); i < count.Int64(); i++ {
			s.round(steps, new(big.Int).Add(done, big.NewInt(i)))
		}
		if span == nil {
			return first
		}
		skipped := new(big.Int).Sub(span, count)
		s.at.counter, done = skipped.Add(s.at.counter, skipped.Mul(skipped, gain)), new(big.Int).Add(done, span)
	}
	return 0
}

func (s *speller) round(steps []int, number *big.Int) (reset bool) {
	s.meter.Check()
	s.at.Round = number
	for i, index := range steps {
		s.at.Step = i
		if s.written = append(s.written, s.at); index != Stutter {
			t := s.model.Transitions[index]
			s.at.state, s.at.counter, reset = t.To, updated(t, s.at.counter), reset || t.Reset
		}
	}
	return reset
}

// stretch returns for how many rounds, from the given one on, no step leaves its piece of any region,
// or nil if none ever does; and a period of those rounds.
func (s *speller) stretch(round []position, gain *big.Int) (span *big.Int, period int64) {
	if period = 1; gain.Sign() == 0 {
		return nil, period
	}
	for _, p := range round {
		s.meter.Check()
		for _, region := range s.regions {
			var piece sets.Piece
			for piece = range region[p.state].Pieces() {
				if p.counter.Cmp(big.NewInt(piece.To)) < 0 {
					break
				}
			}
			if period <= maxPositions {
				period = arith.LCM(period, min(piece.Period, maxPositions+1))
			}
			if gain.Sign() > 0 && piece.To == sets.Infinity {
				continue
			}
			last := big.NewInt(piece.To - 1)
			if gain.Sign() < 0 {
				last = big.NewInt(piece.From)
			}
			if n := last.Quo(last.Sub(last, p.counter), gain); span == nil || n.Cmp(span) < 0 {
				span = n.Add(n, big.NewInt(1))
			}
		}
	}
	if period > maxPositions && span == nil {
		budget.Stop(errTooLong)
	} else if period > maxPositions {
		period = sets.Infinity // it is not known, so no round may be left out
	}
	return span, period
}

// spell writes out the path of a run and the first turn of its loop.
// It returns where that turn begins, and what it adds to the counter.
func spell(meter *budget.Meter, m *oca.Model, run Run, regions [][]sets.Set, keep int64) (s *speller, loop int, gain *big.Int) {
	s = &speller{meter: meter, model: m, regions: regions, keep: keep, at: position{state: run.State, counter: run.Counter}}
	s.blocks(run.Path)
	loop, before := len(s.written), s.at.counter
	s.blocks(run.Loop)
	return s, loop, new(big.Int).Sub(s.at.counter, before)
}
