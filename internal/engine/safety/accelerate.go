package safety

// This file is bounded search in which a loop may be repeated any number of times at the cost of one frame, after Frohn and Giesl,
// "Integrating Loop Acceleration into Bounded Model Checking" (FM 2024). Here the solver chooses the loops too.
//
// Suppose that the last few steps have added a vector g to the numbers, and have changed nothing else. Suppose also that
// each comparison in them comes out the same when n * g is added to their states. A linear function that has the same sign
// at two points has it between them, so the steps can be repeated n more times. The run then leaps by n * g.
// That product is linear because each entry of g must be one of a few constants.

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

const (
	longestLoop = 8
	mostGains   = 9
)

// leaping is the model with leaps. In each frame the run arrives at a state, leaps or not, and takes a step from where it lands.
type leaping struct {
	*question
	b ts.Builder
	// numbers has the variables that may gain. The frame's state is where the run lands.
	// Inputs say how far each number has leapt, by how many rounds, and which number of steps a round has.
	numbers        []*ts.Variable
	leapt          map[*ts.Variable]*ts.Variable
	rounds, period *ts.Variable
	gains          []*big.Int
	// step is trans, up to where the run arrives. signs has the terms in it that a leap must leave as they are.
	step  *ts.Term
	signs []*ts.Term
}

// acceleratedSearch tries longer loops in turn, and then all again, deeper and for longer.
func (q *question) acceleratedSearch(meter *budget.Meter) (found finding) {
	l := q.withLeaps(q.builder(meter))
	if len(l.numbers) == 0 {
		budget.Stop(errors.New("there is no loop to accelerate"))
	}
	for effort := 1; ; effort *= 2 {
		for longest := 1; longest <= longestLoop; longest *= 2 {
			ctx, cancel := context.WithTimeout(meter.Context(), time.Duration(effort*effort)*time.Second)
			err := meter.Within(ctx, func(meter *budget.Meter) { found.run = l.search(meter, longest, effort*(12+3*longest)) })
			timedOut := ctx.Err() != nil
			cancel()
			switch {
			case found.run != nil:
				return found
			case err != nil && (!timedOut || meter.Context().Err() != nil):
				budget.Stop(err)
			}
		}
	}
}

func (q *question) withLeaps(b ts.Builder) *leaping {
	integer := func() *ts.Variable { return &ts.Variable{Type: ts.Number, Unbounded: true, IsInput: true} }
	l := &leaping{question: q, b: b, leapt: map[*ts.Variable]*ts.Variable{}, rounds: integer(), period: integer(), gains: []*big.Int{zero, one, minusOne}}
	for _, v := range q.variables {
		if v.Type == ts.Number && v.Values == nil {
			l.numbers, l.leapt[v] = append(l.numbers, v), integer()
		}
	}
	gains := func(t *ts.Term) bool {
		return slices.ContainsFunc(t.Reads(0), func(r *ts.Term) bool { return l.leapt[r.Variable] != nil })
	}
	walk := ts.Walker(func(t *ts.Term) bool {
		switch {
		case isComparison(t) && gains(t):
			l.signs = append(l.signs, b.Less(t.Args[0], t.Args[1]))
			if t.Op == ts.Equal {
				l.signs = append(l.signs, b.Less(t.Args[1], t.Args[0]))
				if d := difference(t); len(d.parts) == 2 && d.parts[0].term.Variable == d.parts[1].term.Variable {
					l.allow(d.constant)
				}
			}
		case t.Type != ts.Number:
		case t.Op == ts.Add || t.Op == ts.Sub:
			l.allow(linearOf(t).constant)
		case t.Op == ts.Div || t.Op == ts.Mod || t.Op == ts.Mul && t.Args[1].Constant() == nil:
			l.signs = append(l.signs, t.Args...)
		}
		return true
	})
	walk(q.trans)
	for _, v := range q.system.Variables {
		if q.definitions[v] != nil {
			walk(q.replaced[v])
		}
	}
	l.allow(big.NewInt(2))
	l.allow(big.NewInt(3))
	return l
}

// allow lets a round gain or lose n.
func (l *leaping) allow(n *big.Int) {
	if len(l.gains) < mostGains && !slices.ContainsFunc(l.gains, func(g *big.Int) bool { return g.Cmp(n) == 0 }) {
		l.gains = append(l.gains, n, new(big.Int).Neg(n))
	}
}

// search returns a run of at most so many frames that meets the goal, or nil if there is none.
func (l *leaping) search(meter *budget.Meter, longest, frames int) []ts.Block {
	d := l.talk(meter, smt.Config{Models: true})
	defer d.Close()
	inputs := append(slices.Clone(l.inputs), l.rounds, l.period)
	for _, v := range l.numbers {
		inputs = append(inputs, l.leapt[v])
	}
	d.frames = logic.NewUnrolling(l.variables, inputs)
	d.declare(0)
	d.assert(l.init, 0)
	d.Sendf("(assert (= %s 0))", d.frames.Symbol(l.period, 0))
	for k := 1; k < frames; k++ {
		report(meter, "acceleration", k)
		began := time.Now()
		d.declare(k + 1)
		d.Sendf("(assert %s)", l.between(d.frames, l.trans, k-1, -1))
		d.Send(l.leap(meter, d.frames, k, min(longest, k)))
		if steps := d.example(l.bad, k, l.end(k)); steps != nil {
			return l.blocks(steps, k)
		}
		l.pool.giveWay(meter, began)
	}
	return nil
}

// arrival returns v as it is in a frame before the leap.
func (l *leaping) arrival(frames *logic.Unrolling, v *ts.Variable, frame int) string {
	if l.leapt[v] == nil {
		return frames.Symbol(v, frame)
	}
	return fmt.Sprintf("(- %s %s)", frames.Symbol(v, frame), frames.Symbol(l.leapt[v], frame))
}

// between returns t for the step from a frame to the arrival in the next. If moved is a frame, both ends are moved by its leap.
func (l *leaping) between(frames *logic.Unrolling, t *ts.Term, frame, moved int) string {
	return logic.Text(t, func(read *ts.Term) string {
		v := read.Variable
		text := frames.Symbol(v, frame)
		if read.Time == 1 && !v.IsInput {
			text = l.arrival(frames, v, frame+1)
		}
		if moved >= 0 && l.leapt[v] != nil {
			return fmt.Sprintf("(+ %s %s)", text, frames.Symbol(l.leapt[v], moved))
		}
		return text
	})
}

// leap returns the assertions that the leap in frame k is none, or repeats at most the longest steps before it.
func (l *leaping) leap(meter *budget.Meter, frames *logic.Unrolling, k, longest int) string {
	var text strings.Builder
	period, rounds := frames.Symbol(l.period, k), frames.Symbol(l.rounds, k)
	fmt.Fprintf(&text, "(assert (and (<= 0 %s %d) (> %s 0)))", period, longest, rounds)
	for _, v := range l.numbers {
		fmt.Fprintf(&text, "(assert (or (> %s 0) (= %s 0)))", period, frames.Symbol(l.leapt[v], k))
	}
	for n := 1; n <= longest; n++ {
		fmt.Fprintf(&text, "(assert (or (< %s %d) (and true", period, n)
		if n > 1 {
			fmt.Fprintf(&text, " (<= %s 0)", frames.Symbol(l.period, k-n+1))
		}
		for _, sign := range l.signs {
			meter.Check()
			fmt.Fprintf(&text, " (= %s %s)", l.between(frames, sign, k-n, -1), l.between(frames, sign, k-n, k))
		}
		fmt.Fprintf(&text, ")))\n(assert (or (< %s %d) (> %[1]s %[2]d) (and true", period, n)
		for _, v := range l.variables {
			before, after := frames.Symbol(v, k-n), l.arrival(frames, v, k)
			if l.leapt[v] == nil {
				fmt.Fprintf(&text, " (= %s %s)", before, after)
				continue
			}
			text.WriteString(" (or")
			for _, g := range l.gains {
				gain := logic.Constant(ts.Number, ts.WordType{}, g)
				fmt.Fprintf(&text, " (and (= %s (+ %s %s)) (= %s (* %[3]s %[5]s)))", after, before, gain, frames.Symbol(l.leapt[v], k), rounds)
			}
			text.WriteString(")")
		}
		text.WriteString(")))\n")
	}
	return text.String()
}

// blocks returns the run that leaps in its frames up to the last.
func (l *leaping) blocks(steps []ts.Step, last int) (blocks []ts.Block) {
	start := 0
	for k, step := range steps[:last+1] {
		period, rounds := step.Inputs[l.period], step.Inputs[l.rounds]
		if period.Sign() <= 0 || period.Cmp(big.NewInt(int64(k-start))) > 0 || rounds.Sign() <= 0 {
			continue
		}
		loop := ts.Block{Steps: steps[k-int(period.Int64()) : k], Times: new(big.Int).Add(rounds, one), Gain: ts.Valuation{}}
		for _, v := range l.numbers {
			loop.Gain[v] = new(big.Int).Quo(step.Inputs[l.leapt[v]], rounds)
		}
		if before := steps[start : k-len(loop.Steps)]; len(before) > 0 {
			blocks = append(blocks, once(before))
		}
		blocks, start = append(blocks, loop), k
	}
	return append(blocks, once(steps[start:]))
}
