package run

// This file lifts a repetition without writing out all its rounds.
//
// Rounds are lifted one by one, until they show a period with constant gains. Replay then says how long that goes on,
// and those rounds are skipped. A loop is closed once Replay proves that some of its laps can be taken for ever.

import (
	"errors"
	"math/big"
	"slices"

	"ocasmt/internal/ts"
)

// maxWritten bounds the values that are written out in place of repetitions. A number of many machine words counts as so many.
const maxWritten = 1 << 20

// ErrTooLong is the error of Lift for a run in which some variable never settles into constant gains.
var ErrTooLong = errors.New("some variable neither repeats nor gains evenly, and the run is too long to write out")

// A period that holds only for a time is used if it holds for longRounds. Since blocks do not nest, a block skips
// only fewSkips times, and then looks for a longer period, unless that would be too long to write out.
const (
	longRounds = 32
	fewSkips   = 3
)

// passage is one round, or many that were skipped.
type passage struct {
	blocks []ts.Block
	// trend is that from its first state to the one after it.
	trend string
}

// repetition is one that is being lifted.
type repetition struct {
	*lifter
	// times is nil for the loop.
	times, done *big.Int
	passages    []passage
	// since is the first passage after the last skip.
	since, skips int
	// seen has, for values of the finite variables, the last passage that started with them. closings counts the tries to close the loop.
	seen             map[string]int
	closings, waited int
}

// repeat lifts so many rounds or, if times is nil, all. The function round lifts the one with a number.
func (l *lifter) repeat(times *big.Int, round func(*big.Int) []ts.Block) *ts.Trace {
	r := &repetition{lifter: l, times: times, done: zero, seen: map[string]int{}}
	for times == nil || r.done.Cmp(times) < 0 {
		before := ts.Step{State: l.state}
		blocks := round(r.done)
		r.passages = append(r.passages, passage{blocks, trend(l.system.Variables, before, ts.Step{State: l.state})})
		r.done = add(r.done, one)
		if times == nil {
			r.seen[r.finitePart(before.State)] = len(r.passages) - 1
			if closed := r.returned(); closed != nil {
				return closed
			}
		}
		if count := len(r.passages) - r.since; count >= 4 && count&(count-1) == 0 {
			if closed := r.accelerate(); closed != nil {
				return closed
			}
		}
	}
	return &ts.Trace{Prefix: blocksOf(r.passages)}
}

func blocksOf(passages []passage) (blocks []ts.Block) {
	for _, p := range passages {
		blocks = append(blocks, p.blocks...)
	}
	return blocks
}

// first returns the first step of a passage. The one after the last has no inputs yet.
func (r *repetition) first(passage int) ts.Step {
	if passage == len(r.passages) {
		return ts.Step{State: r.state}
	}
	return r.passages[passage].blocks[0].Steps[0]
}

func (r *repetition) finitePart(state ts.Valuation) string {
	return key(r.system.Variables, func(v *ts.Variable) *big.Int {
		if v.Unbounded {
			return nil
		}
		return state[v]
	})
}

// returned tries to close the loop if the finite variables are back where they were. It waits longer after each failure.
func (r *repetition) returned() *ts.Trace {
	now := r.finitePart(r.state)
	from, ok := r.seen[now]
	r.waited++
	if !ok || from >= len(r.passages) || r.finitePart(r.first(from).State) != now || r.waited < 1<<r.closings/8 {
		return nil
	}
	r.closings, r.waited = r.closings+1, 0
	if loop := r.loop(from, len(r.passages)); r.laps(loop) == nil {
		loop.Prefix = blocksOf(r.passages[:from])
		return loop
	}
	return nil
}

// loop returns the passages from one up to another, as a loop that gains what they have.
func (r *repetition) loop(from, to int) *ts.Trace {
	return &ts.Trace{Loop: blocksOf(r.passages[from:to]), LoopGain: gainsOf(r.variables, r.first(from), r.first(to))}
}

// laps returns how many laps of a loop are proved to be a run, each with its step into the next. It is nil if all are.
func (r *repetition) laps(loop *ts.Trace) *big.Int {
	trace, length := loop, newRun(nil, r.system, loop).loopLength
	if r.times != nil {
		// What would come after the block is of no use, and may be hard to prove.
		trace = &ts.Trace{Prefix: []ts.Block{r.flattened(loop, add(r.times, one))}}
	}
	_, err := Replay(r.meter, r.system, trace, Options{AnyStart: true, Stutter: r.Stutter})
	if err == nil {
		return r.times
	}
	if wrong, ok := errors.AsType[*Mismatch](err); ok && !wrong.mayBeLate {
		return quo(sub(wrong.Step, one), length)
	}
	return zero
}

// flattened returns so many laps of a loop as one block.
func (r *repetition) flattened(loop *ts.Trace, times *big.Int) ts.Block {
	written := newRun(nil, r.system, loop)
	if mul(written.loopLength, number(len(r.variables))).Cmp(number(r.room+maxWritten)) > 0 {
		giveUp(ErrTooLong)
	}
	return ts.Block{Steps: slices.Collect(written.Steps()), Times: times, Gain: loop.LoopGain}
}

// accelerate looks for a period in the later half of the passages since the last skip, and skips as far as that holds.
// If it holds for ever, it returns the whole loop.
func (r *repetition) accelerate() *ts.Trace {
	end := len(r.passages)
	period := shortestPeriod(r.passages[(r.since+end)/2:])
	if 4*period > end-r.since {
		return nil
	}
	earliest := end - period
	for earliest > r.since && r.passages[earliest-1].trend == r.passages[earliest-1+period].trend {
		earliest--
	}
	// Trends say nothing of the inside of a round, which may have settled later.
	for _, from := range []int{earliest, end - 2*period} {
		loop := r.loop(from, from+period)
		laps := r.laps(loop)
		if laps == nil {
			loop.Prefix = blocksOf(r.passages[:from])
			return loop
		}
		if r.skip(from, period, loop, laps) {
			break
		}
	}
	return nil
}

// skip replaces the passages from one on by laps of a loop, of so many rounds each, and reports whether that was worth it.
func (r *repetition) skip(from, period int, loop *ts.Trace, laps *big.Int) bool {
	before, isAll := sub(r.done, number(len(r.passages)-from)), false
	if r.times != nil {
		left := quo(sub(r.times, before), number(period))
		laps, isAll = least(laps, left), laps.Cmp(left) >= 0
	}
	rounds := mul(laps, number(period))
	isLong := rounds.Cmp(number(longRounds)) >= 0 && (r.times == nil || r.skips < fewSkips) ||
		mul(rounds, number(8*len(r.variables))).Cmp(number(maxWritten)) > 0
	if add(before, rounds).Cmp(r.done) <= 0 || !isAll && !isLong {
		return false
	}
	block := r.flattened(loop, laps)
	r.state, r.done = advanced(block.Steps[0], block.Gain, laps).State, add(before, rounds)
	r.passages = append(r.passages[:from], passage{blocks: []ts.Block{block}})
	r.since, r.skips = len(r.passages), r.skips+1
	return true
}

// shortestPeriod returns that of the trends, from their longest border, as in the method of Knuth, Morris and Pratt.
func shortestPeriod(passages []passage) int {
	borders := make([]int, len(passages))
	for i := 1; i < len(passages); i++ {
		border := borders[i-1]
		for border > 0 && passages[i].trend != passages[border].trend {
			border = borders[border-1]
		}
		if passages[i].trend == passages[border].trend {
			border++
		}
		borders[i] = border
	}
	return len(passages) - borders[len(passages)-1]
}
