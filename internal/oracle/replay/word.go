package replay

// A compressed run, cut into stretches that some regions see as periodic. While each step of a repeated block
// stays in one periodic piece of each region, its rounds repeat with some period, and only one period is written out.
// A formula cannot count repetitions beyond a number that its depth gives, so a longer stretch is shortened to that.

import (
	"errors"
	"math/big"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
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

// stretch is the positions from up to to, which may be sets.Infinity. It repeats its pattern, as far as the regions can tell.
type stretch struct {
	pattern  []position
	from, to int64
}

// speller cuts a run that Check has accepted into stretches.
type speller struct {
	meter   *budget.Meter
	model   *oca.Model
	regions [][]sets.Set
	// keep is how many periods are left of a stretch that has more.
	keep int64
	// at is where the run has come to.
	at        position
	stretches []stretch
	// length is where the last stretch ends, and written the size of all the patterns.
	length, written int64
}

func (s *speller) blocks(blocks []Block) {
	for i, b := range blocks {
		s.at.Block = i
		s.block(b.Transitions, b.Times)
	}
}

// block adds some steps, taken so many times, or for ever if times is nil.
func (s *speller) block(steps []int, times *big.Int) {
	for done := new(big.Int); times == nil || done.Cmp(times) < 0; {
		pattern, reset := s.round(nil, steps, done)
		gain := new(big.Int).Sub(s.at.counter, pattern[0].counter)
		span, period := big.NewInt(1), int64(1)
		if !reset || gain.Sign() == 0 {
			span, period = s.periodic(pattern, gain)
		}
		if times != nil {
			if left := new(big.Int).Sub(times, done); span == nil || left.Cmp(span) < 0 {
				span = left
			}
		}
		if span != nil && span.Cmp(big.NewInt(period)) < 0 {
			period = span.Int64()
		}
		if period > (maxPositions-s.written)/int64(len(steps)) {
			budget.Stop(errTooLong)
		}
		for i := int64(1); i < period; i++ {
			pattern, _ = s.round(pattern, steps, new(big.Int).Add(done, big.NewInt(i)))
		}
		if span == nil {
			s.stretches = append(s.stretches, stretch{pattern, s.length, sets.Infinity})
			return
		}
		s.add(pattern, new(big.Int).Mul(span, big.NewInt(int64(len(steps)))))
		skipped := new(big.Int).Sub(span, big.NewInt(period))
		s.at.counter, done = skipped.Add(s.at.counter, skipped.Mul(skipped, gain)), new(big.Int).Add(done, span)
	}
}

// add appends a stretch of the given length, less the periods that need not be kept.
func (s *speller) add(pattern []position, length *big.Int) {
	size := big.NewInt(int64(len(pattern)))
	kept := new(big.Int).Mul(size, big.NewInt(s.keep))
	if kept.Add(kept, new(big.Int).Mod(length, size)); kept.Cmp(length) > 0 {
		kept = length
	}
	if kept.Cmp(big.NewInt(limits.Threshold-s.length)) > 0 {
		budget.Stop(errTooLong)
	}
	s.stretches = append(s.stretches, stretch{pattern, s.length, s.length + kept.Int64()})
	s.length, s.written = s.length+kept.Int64(), s.written+size.Int64()
}

// round appends the positions of one round to pattern, and reports whether it has a reset.
func (s *speller) round(pattern []position, steps []int, number *big.Int) (_ []position, reset bool) {
	s.meter.Check()
	s.at.Round = number
	for i, index := range steps {
		s.at.Step = i
		if pattern = append(pattern, s.at); index != Stutter {
			t := s.model.Transitions[index]
			s.at.state, s.at.counter, reset = t.To, updated(t, s.at.counter), reset || t.Reset
		}
	}
	return pattern, reset
}

// periodic returns for how many rounds, from the given one on, no step leaves its piece of any region,
// or nil if none ever does; and a period of those rounds.
func (s *speller) periodic(round []position, gain *big.Int) (span *big.Int, period int64) {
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

// spell cuts the path of a run and the first turn of its loop into stretches.
// It returns the index of the first stretch of that turn, and what the turn adds to the counter.
func spell(meter *budget.Meter, m *oca.Model, run Run, regions [][]sets.Set, keep int64) (s *speller, loop int, gain *big.Int) {
	s = &speller{meter: meter, model: m, regions: regions, keep: keep, at: position{state: run.State, counter: run.Counter}}
	s.blocks(run.Path)
	loop, before := len(s.stretches), s.at.counter
	s.blocks(run.Loop)
	return s, loop, new(big.Int).Sub(s.at.counter, before)
}
