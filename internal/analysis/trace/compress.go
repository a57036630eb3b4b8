package trace

// A run is laid out as a tree of repetitions. Its blocks give some. The others are stretches in which the same transitions
// come again and again: neighbours of equal shape are folded, and then the same is done with the results.

import (
	"fmt"
	"math/big"
	"slices"

	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/oca"
)

const (
	// longestBody bounds the parts of a repetition that is looked for.
	longestBody = 24
	// A stretch is folded if it has leastTimes repetitions and leastSteps steps, or if it repeats one transition.
	leastTimes = 3
	leastSteps = 6
)

// part is a step, a repetition or a remark.
type part struct {
	from, to system.Config
	// last is the transition of the last step.
	last int
	// body is the first round of a repetition, which is taken times times. Both are nil for a step.
	body  []*part
	times *big.Int
	// steps counts all the steps.
	steps *big.Int
	// shape is equal in parts that make the same changes.
	shape  int
	remark string
}

var one = big.NewInt(1)

// layout takes the steps of a run, one after the other.
type layout struct {
	model  *oca.Model
	at     system.Config
	shapes map[string]int
}

// layOut returns the parts of a run's path, and those of the first round of its loop.
func layOut(m *oca.Model, run Run) (path, loop []*part) {
	l := &layout{model: m, at: run.From, shapes: map[string]int{}}
	path = l.blocks(run.Path, nil)
	loop = l.blocks(run.Loop, run.Marks)
	for _, mark := range run.Marks {
		if mark.Round == nil {
			loop = append(loop, l.remark(mark.Text))
		}
	}
	return path, loop
}

func (l *layout) shape(key string) int {
	if _, known := l.shapes[key]; !known {
		l.shapes[key] = len(l.shapes)
	}
	return l.shapes[key]
}

func (l *layout) remark(text string) *part {
	return &part{from: l.at, to: l.at, steps: new(big.Int), remark: text, shape: l.shape("remark " + text)}
}

// blocks writes out each round of a block that has a mark in it.
func (l *layout) blocks(blocks []pathfind.Block, marks []Mark) []*part {
	var parts []*part
	for i, b := range blocks {
		inside := slices.DeleteFunc(slices.Clone(marks), func(m Mark) bool { return m.Round == nil || m.Block != i })
		slices.SortStableFunc(inside, func(a, b Mark) int { return a.Round.Cmp(b.Round) })
		done := new(big.Int)
		for len(inside) > 0 {
			round := inside[0].Round
			parts = append(parts, l.rounds(b.Transitions, new(big.Int).Sub(round, done))...)
			for step, index := range b.Transitions {
				for _, mark := range inside {
					if mark.Step == step && mark.Round.Cmp(round) == 0 {
						parts = append(parts, l.remark(mark.Text))
					}
				}
				parts = append(parts, l.step(index))
			}
			inside = slices.DeleteFunc(inside, func(m Mark) bool { return m.Round.Cmp(round) == 0 })
			done.Add(round, one)
		}
		parts = append(parts, l.rounds(b.Transitions, done.Sub(b.Times, done))...)
	}
	return l.fold(parts)
}

// rounds takes a cycle some number of times, or any steps once.
func (l *layout) rounds(transitions []int, times *big.Int) []*part {
	if times.Sign() <= 0 || len(transitions) == 0 {
		return nil
	}
	from, resets := l.at, false
	var body []*part
	for _, index := range transitions {
		body = append(body, l.step(index))
		resets = resets || index != system.Stutter && l.model.Transitions[index].Reset
	}
	if times.Cmp(one) == 0 {
		return body
	}
	if !resets {
		gain := new(big.Int).Sub(l.at.Counter, from.Counter)
		l.at.Counter = gain.Add(from.Counter, gain.Mul(gain, times))
	}
	return []*part{l.repetition(l.fold(body), times, l.at, transitions[len(transitions)-1])}
}

func (l *layout) repetition(body []*part, times *big.Int, to system.Config, last int) *part {
	p := &part{from: body[0].from, to: to, last: last, body: body, times: times, steps: new(big.Int)}
	key := "repeat " + times.String()
	for _, inner := range body {
		p.steps.Add(p.steps, inner.steps)
		key += fmt.Sprint(" ", inner.shape)
	}
	p.steps.Mul(p.steps, times)
	p.shape = l.shape(key)
	return p
}

func (l *layout) step(index int) *part {
	p := &part{from: l.at, to: after(l.model, l.at, index), last: index, steps: one}
	l.at = p.to
	p.shape = l.shape(fmt.Sprint("transition ", index))
	return p
}

// fold replaces each stretch of parts that repeats by a repetition, until none is left.
func (l *layout) fold(parts []*part) []*part {
	for {
		var folded []*part
		for rest := parts; len(rest) > 0; {
			length, times := repeated(rest)
			if last := rest[length*times-1]; times > 1 {
				folded = append(folded, l.repetition(l.fold(rest[:length]), big.NewInt(int64(times)), last.to, last.last))
			} else {
				folded = append(folded, last)
			}
			rest = rest[length*times:]
		}
		if len(folded) == len(parts) {
			return parts
		}
		parts = folded
	}
}

// repeated returns the length and the number of the rounds that cover the most of the first parts, or 1 and 1.
func repeated(parts []*part) (length, times int) {
	length, times = 1, 1
	for n := 1; n <= min(longestBody, len(parts)/2); n++ {
		end := n
		for end < len(parts) && parts[end].shape == parts[end-n].shape {
			end++
		}
		rounds := end / n
		isCycle := n == 1 && rounds > 1 && parts[0].remark == "" && parts[0].last == parts[1].last
		if n*rounds > length*times && (isCycle || rounds >= leastTimes && n*rounds >= leastSteps) {
			length, times = n, rounds
		}
	}
	return length, times
}
