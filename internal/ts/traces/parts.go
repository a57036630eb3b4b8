package traces

// This file groups the steps of a run for a reader. Unlike the blocks of a trace, these repetitions nest,
// so two counters of which one carries into the other take a few lines, however far they count.

import (
	"fmt"
	"math/big"
	"strings"

	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
)

// A stretch is told as a repetition if it has leastRounds, each of at most longestRound parts, and that saves leastSaved of them.
const (
	leastRounds  = 3
	leastSaved   = 3
	longestRound = 48
)

// part is the steps from one position to another: a single step, or a body that is taken so many times.
type part struct {
	from, to *big.Int
	// body has the first round.
	body  []part
	times *big.Int
	// shape is the same for two parts that make the same changes, under the same inputs.
	shape int
}

// roundEnd returns the position after the first round of a repetition.
func (p part) roundEnd() *big.Int { return p.body[len(p.body)-1].to }

type grouper struct {
	*run.Run
	columns []Column
	shapes  map[string]int
}

// partsOf returns the steps up to the loop, and those of its first lap.
func partsOf(r *run.Run) (prefix, loop []part) {
	g, position := &grouper{r, columnsOf(r.System, nil), map[string]int{}}, new(big.Int)
	group := func(blocks []ts.Block) (parts []part) {
		for _, b := range blocks {
			end := new(big.Int).Add(position, new(big.Int).Mul(b.Times, big.NewInt(int64(len(b.Steps)))))
			parts, position = append(parts, g.block(b, position, end)...), end
		}
		return g.grouped(parts)
	}
	return group(r.Trace.Prefix), group(r.Trace.Loop)
}

func (g *grouper) shape(text string) int {
	if _, ok := g.shapes[text]; !ok {
		g.shapes[text] = len(g.shapes)
	}
	return g.shapes[text]
}

// steps returns so many single steps from a position, as far as the run goes.
func (g *grouper) steps(from *big.Int, count int) (parts []part) {
	for i := range count {
		e := g.Evaluator(plus(from, i))
		if e.Next == nil {
			break
		}
		var text strings.Builder
		for _, c := range g.columns {
			value := c.value(e)
			if c.counts() {
				value = new(big.Int).Sub(e.Next[c.variable], value)
			} else if c.Kind == State {
				text.WriteString(e.Next[c.variable].String() + "<")
			}
			text.WriteString(value.String() + " ")
		}
		parts = append(parts, part{from: plus(from, i), to: plus(from, i+1), shape: g.shape(text.String())})
	}
	return parts
}

// block returns the steps that leave the states of a block. The very last may lead elsewhere than it does in the other rounds.
func (g *grouper) block(b ts.Block, from, to *big.Int) []part {
	length := len(b.Steps)
	first := g.steps(from, length)
	if b.Times.Cmp(one) == 0 {
		return first
	}
	times, last := b.Times, []part(nil)
	if !g.goesOn(b, to) {
		times, to, last = plus(times, -1), plus(to, -length), g.steps(plus(to, -length), length)
	}
	if times.Cmp(one) == 0 {
		return append(first, last...)
	}
	repetition := g.repetition(g.grouped(first), times, to)
	for _, v := range g.System.Inputs {
		if b.Gain[v] != nil {
			repetition.shape = g.shape("from " + from.String())
		}
	}
	return append([]part{repetition}, last...)
}

// goesOn reports whether the state after a block is the one with which another round would begin.
func (g *grouper) goesOn(b ts.Block, end *big.Int) bool {
	after := g.Evaluator(plus(end, -1)).Next
	for _, v := range g.System.Variables {
		expected := b.Steps[0].State[v]
		if gain := b.Gain[v]; gain != nil {
			expected = new(big.Int).Add(expected, new(big.Int).Mul(gain, b.Times))
		}
		if after == nil || after[v].Cmp(expected) != 0 {
			return false
		}
	}
	return after != nil
}

func (g *grouper) repetition(body []part, times, to *big.Int) part {
	text := times.String() + "×"
	for _, p := range body {
		text += fmt.Sprint(" ", p.shape)
	}
	return part{from: body[0].from, to: to, body: body, times: times, shape: g.shape(text)}
}

// grouped makes repetitions of parts that have the same shapes in turn, the shortest rounds first.
func (g *grouper) grouped(parts []part) []part {
	for length := 1; length <= longestRound; length++ {
		fewer := parts[:0]
		for i := 0; i < len(parts); {
			end := i + length
			for end < len(parts) && parts[end].shape == parts[end-length].shape {
				end++
			}
			next, times := parts[i], (end-i)/length
			if times >= leastRounds && (times-1)*length >= leastSaved {
				next = g.repetition(append([]part(nil), parts[i:i+length]...), big.NewInt(int64(times)), parts[i+times*length-1].to)
				i += times*length - 1
			}
			fewer, i = append(fewer, next), i+1
		}
		if len(fewer) < len(parts) {
			length = 0
		}
		parts = fewer
	}
	return parts
}
