package safety

// This file is bounded search in which a loop may be repeated any number of times at the cost of one frame, after Frohn and Giesl,
// "Integrating Loop Acceleration into Bounded Model Checking" (FM 2024). Here the solver chooses the loops too.
//
// Suppose that the last few steps have added a vector g to the numbers, and have changed nothing else. Suppose also that
// each comparison in them comes out the same when n * g is added to their states. A linear function that has the same sign
// at two points has it between them, so the steps can be repeated n more times. The run then leaps by n * g.
// That product is linear because each entry of g must be one of a few constants.

import (
	"cmp"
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
	leapFrames     *logic.Unrolling
	// gains has what a round may add to a number.
	gains []*big.Int
	// signs has the terms in a step that a leap must leave as they are.
	signs []*ts.Term
}

// attempt is a search with loops of at most so many steps, which has come to some depth.
type attempt struct {
	*dialogue
	longest, depth int
	spent          time.Duration
}

// acceleratedSearch shares its time among searches with longer and longer loops. The short ones get the most.
func (q *question) acceleratedSearch(meter *budget.Meter) finding {
	l := q.withLeaps(q.builder(meter))
	if len(l.numbers) == 0 {
		budget.Stop(errors.New("there is no loop to accelerate"))
	}
	var attempts []*attempt
	for longest := 1; longest <= longestLoop; longest *= 2 {
		a := &attempt{dialogue: q.talk(meter, smt.Config{Models: true}), longest: longest, spent: time.Duration(longest-1) * 50 * time.Millisecond}
		defer a.Close()
		a.frames = l.leapFrames
		a.declare(0)
		a.assert(l.init, 0)
		a.Sendf("(assert (= %s 0))", a.frames.Symbol(l.period, 0))
		l.deepen(a)
		attempts = append(attempts, a)
	}
	for {
		a := slices.MinFunc(attempts, func(x, y *attempt) int {
			return cmp.Compare(x.spent*time.Duration(x.longest), y.spent*time.Duration(y.longest))
		})
		report(meter, "acceleration", a.depth)
		began := time.Now()
		// A question that takes too long is asked again later, with more time.
		a.Limit = time.Second + 2*a.spent
		switch must(a.CheckWith(meter, a.command)) {
		case smt.Sat:
			return finding{run: l.blocks(a.steps(0, l.end(a.depth)), a.depth)}
		case smt.Unsat:
			a.Send("(pop 1)")
			l.deepen(a)
		default:
			if time.Since(began) < a.Limit/2 {
				budget.Stop(errGaveUp)
			}
		}
		a.spent += time.Since(began)
		q.pool.giveWay(meter, began)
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
	inputs := append(slices.Clone(q.inputs), l.rounds, l.period)
	for _, v := range l.numbers {
		inputs = append(inputs, l.leapt[v])
	}
	l.leapFrames = logic.NewUnrolling(q.variables, inputs)
	return l
}

// allow lets a round gain or lose n.
func (l *leaping) allow(n *big.Int) {
	if len(l.gains) < mostGains && !slices.ContainsFunc(l.gains, func(g *big.Int) bool { return g.Cmp(n) == 0 }) {
		l.gains = append(l.gains, n, new(big.Int).Neg(n))
	}
}

// deepen adds a frame, and asks for the goal to be met in it.
func (l *leaping) deepen(a *attempt) {
	a.depth++
	a.declare(a.depth + 1)
	a.Sendf("(assert %s)", l.between(l.trans, a.depth-1, -1))
	a.Send(l.leap(a.meter, a.depth, min(a.longest, a.depth)) + "(push 1)")
	a.assert(l.bad, a.depth)
}

func (l *leaping) symbol(v *ts.Variable, frame int) string { return l.leapFrames.Symbol(v, frame) }

// arrival returns v as it is in a frame before the leap.
func (l *leaping) arrival(v *ts.Variable, frame int) string {
	if l.leapt[v] == nil {
		return l.symbol(v, frame)
	}
	return fmt.Sprintf("(- %s %s)", l.symbol(v, frame), l.symbol(l.leapt[v], frame))
}

// between returns t for the step from a frame to the arrival in the next. If moved is a frame, both ends are moved by its leap.
func (l *leaping) between(t *ts.Term, frame, moved int) string {
	return logic.Text(t, func(read *ts.Term) string {
		v := read.Variable
		text := l.symbol(v, frame)
		if read.Time == 1 && !v.IsInput {
			text = l.arrival(v, frame+1)
		}
		if moved >= 0 && l.leapt[v] != nil {
			return fmt.Sprintf("(+ %s %s)", text, l.symbol(l.leapt[v], moved))
		}
		return text
	})
}

// leap returns the assertions that the leap in frame k is none, or repeats at most the longest steps before it.
func (l *leaping) leap(meter *budget.Meter, k, longest int) string {
	var text strings.Builder
	period, rounds := l.symbol(l.period, k), l.symbol(l.rounds, k)
	fmt.Fprintf(&text, "(assert (and (<= 0 %s %d) (> %s 0)))", period, longest, rounds)
	for _, v := range l.numbers {
		fmt.Fprintf(&text, "(assert (or (> %s 0) (= %s 0)))", period, l.symbol(l.leapt[v], k))
	}
	for n := 1; n <= longest; n++ {
		fmt.Fprintf(&text, "(assert (or (< %s %d) (and true", period, n)
		if n > 1 {
			fmt.Fprintf(&text, " (<= %s 0)", l.symbol(l.period, k-n+1))
		}
		for _, sign := range l.signs {
			meter.Check()
			fmt.Fprintf(&text, " (= %s %s)", l.between(sign, k-n, -1), l.between(sign, k-n, k))
		}
		fmt.Fprintf(&text, ")))\n(assert (or (< %s %d) (> %[1]s %[2]d) (and true", period, n)
		for _, v := range l.variables {
			before, after := l.symbol(v, k-n), l.arrival(v, k)
			if l.leapt[v] == nil {
				fmt.Fprintf(&text, " (= %s %s)", before, after)
				continue
			}
			text.WriteString(" (or")
			for _, g := range l.gains {
				gain := logic.Constant(ts.Number, ts.WordType{}, g)
				fmt.Fprintf(&text, " (and (= %s (+ %s %s)) (= %s (* %[3]s %[5]s)))", after, before, gain, l.symbol(l.leapt[v], k), rounds)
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
