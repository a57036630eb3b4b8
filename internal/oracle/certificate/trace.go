package certificate

// This file says what a trace must satisfy. It is a list of blocks, of which the last few may be a loop. The obligations
// about a block speak of its round k in lap j of the loop: each step is one of the model, and each atom has the value
// there that it has in the first round of the first lap. So the run spells a word, on which word.go evaluates the spec.

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
	"ocasmt/oca"
)

// block is some steps, which are taken so many times in a row.
type block struct {
	number int
	steps  []frame
	times  *big.Int
	// letters has, for each step, the atoms that have a value there.
	letters []letter
}

// Gain is the role of what each round of block n adds to a variable. Times and Length are those of the block's own numbers.
func Gain(n int) string { return fmt.Sprint("gain", n) }

// Times is described with Gain.
func Times(n int) string { return fmt.Sprint("times", n) }

// Length is described with Gain.
func Length(n int) string { return fmt.Sprint("length", n) }

// Step is the role of the values at step n, counted through all blocks. A value that is not given is that of the step before.
func Step(n int) string { return fmt.Sprint("step", n) }

// NeedsLoop reports whether only an infinite run can show that the spec fails, since a finite one may not go on fairly.
func (p *System) NeedsLoop() bool {
	return p.spec.Logic != oca.Invariant && (len(p.model.Fairness) > 0 || p.flags.Prune && p.MayEnd())
}

// tracer writes the obligations of a trace.
type tracer struct {
	*writer
	// blocks has those of the prefix, and from the index loop on those of the loop.
	blocks []block
	loop   int
	// is has, for the condition of each atom, the predicates that it is false and that it is true.
	is map[*ts.Term]map[bool]predicate
	// stutters says that a dead end steps to itself.
	stutters predicate
}

// place is a step of a block, in a round and a lap. Those are terms, and rounds and laps are one value that they can have.
type place struct {
	block, step  int
	round, lap   string
	rounds, laps *big.Int
}

func (w *writer) trace() {
	t := &tracer{writer: w, is: map[*ts.Term]map[bool]predicate{}, stutters: w.stutters()}
	t.readBlocks()
	for i, atom := range t.Atoms() {
		t.is[atom.Condition] = map[bool]predicate{
			false: w.define(fmt.Sprint("false", i+1), w.total.IsFalse(atom.Condition)),
			true:  w.define(fmt.Sprint("true", i+1), w.total.IsTrue(atom.Condition)),
		}
	}
	start := t.blocks[0].steps[0]
	w.require(And(w.isInitial(start), w.startCounts(start)), "the first state: it is initial")
	for i := range t.blocks {
		t.block(i)
	}
	if t.loop == len(t.blocks) && t.NeedsLoop() {
		reject("the trace has no loop, so it may not go on fairly")
	}
	t.requireViolation()
}

// startCounts says that the rule for a single integer does not leave out an initial state: its value is not negative,
// or the initial values have a floor, or all of them are negative.
func (w *writer) startCounts(start frame) string {
	if w.Integer == nil {
		return "true"
	}
	floor, one, other := Apply("-", "1"+strings.Repeat("0", 100)), w.free(), w.free()
	return Or(Apply(">=", start(w.Integer), "0"),
		Implies(w.isInitial(one), Apply(">=", one(w.Integer), floor)), Implies(w.isInitial(other), Apply("<", other(w.Integer), "0")))
}

func (w *writer) stutters() predicate {
	if !w.flags.Stutter {
		return func(...frame) string { return "false" }
	}
	same := []*ts.Term{logic.Types(w.b, w.model.Inputs)}
	for _, v := range w.model.Variables {
		same = append(same, w.b.Equal(w.b.Read(v, 0), w.b.Read(v, 1)))
	}
	stays, goesOn := w.define("stays", w.b.And(same...)), w.define("goes_on", w.b.Or(w.step(), w.plain.StepFault))
	inputs, next := w.free(), w.free()
	return func(frames ...frame) string {
		withAnyInputs := func(v *ts.Variable) string {
			if v.IsInput {
				return inputs(v)
			}
			return frames[0](v)
		}
		return And(stays(frames...), Not(goesOn(withAnyInputs, next)))
	}
}

func (t *tracer) readBlocks() {
	variables := slices.Concat(t.model.Variables, t.model.Inputs)
	var last frame
	for n, steps := 1, 0; n == 1 || t.witness.has(Times(n), nil); n++ {
		b := block{number: n, times: t.witness.value(t.witness.take(Times(n), nil))}
		if b.times.Sign() <= 0 {
			reject("block %d is not taken", n)
		}
		for range t.witness.count(Length(n), 1, limits.StateValues/(len(variables)+1)-steps) {
			steps++
			last = t.witness.frame(Step(steps), variables, last)
			b.steps = append(b.steps, last)
		}
		t.blocks = append(t.blocks, b)
	}
	t.loop = t.witness.count(Prefix, 0, len(t.blocks))
	if final := t.blocks[len(t.blocks)-1]; t.loop == len(t.blocks) && !final.isOnce() {
		reject("a trace without a loop must end in a block that is taken once")
	}
}

func (b block) isOnce() bool { return b.times.Cmp(big.NewInt(1)) == 0 }

// block writes the obligations of the steps that leave the states of block i.
func (t *tracer) block(i int) {
	b, zero, one := &t.blocks[i], new(big.Int), big.NewInt(1)
	times, round := Name(Times(b.number), nil), "k"
	if b.isOnce() {
		round = "0"
	}
	var all []string
	for step := range b.steps {
		here := place{i, step, round, "j", zero, zero}
		after := place{i + 1, 0, "0", "j", zero, zero}
		if i+1 == len(t.blocks) {
			after = place{t.loop, 0, "0", "(+ j 1)", zero, one}
		} else if i+1 == t.loop {
			after.lap = "0"
		}
		next := after
		if step+1 < len(b.steps) {
			next = place{i, step + 1, round, "j", zero, zero}
		} else if !b.isOnce() {
			next = place{i, 0, "(+ k 1)", "j", one, zero}
		}
		b.letters = append(b.letters, t.letter(here, next))
		taken := t.taken(here, next)
		if step+1 == len(b.steps) && !b.isOnce() {
			isLast := Apply("=", "(+ k 1)", times)
			taken = Apply("ite", isLast, t.taken(here, after), taken)
		}
		// A solver is quickest with a few steps in each question.
		const stepsAtOnce = 16
		if all = append(all, taken); len(all) == stepsAtOnce || step+1 == len(b.steps) {
			t.require(Implies(Apply("<", round, times), And(all...)),
				"block %d, up to its step %d: each step can be taken every time, and the atoms are as in the first", b.number, step+1)
			all = nil
		}
	}
}

// letter returns the values of the atoms at a step. They are only a guess, which taken makes an obligation.
func (t *tracer) letter(here, next place) letter {
	e, values := &ts.Evaluator{State: t.valuation(here)}, letter{}
	if e.Inputs = e.State; next.block < len(t.blocks) {
		e.Next = t.valuation(next)
	}
	for condition := range t.is {
		if e.Next == nil && condition.IsOnSteps() {
			continue
		}
		if value, fault := e.Value(condition); fault == nil {
			values[condition] = value.Sign() != 0
		}
	}
	return values
}

// taken says that the model has a step between two places, unless the trace has ended, and that the first has its letter.
func (t *tracer) taken(here, next place) string {
	frames, all := []frame{t.frame(here)}, []string(nil)
	if next.block < len(t.blocks) {
		frames = append(frames, t.frame(next))
		all = append(all, Or(t.isStep(frames...), t.stutters(frames...)))
	}
	for _, atom := range t.Atoms() {
		if value, ok := t.blocks[here.block].letters[here.step][atom.Condition]; ok {
			all = append(all, t.is[atom.Condition][value](frames...))
		}
	}
	return And(all...)
}

// gains calls add with the symbol of each gain that v has at a place, and how often it has been added.
func (t *tracer) gains(at place, v *ts.Variable, add func(gain, count string, example *big.Int)) {
	if role := Gain(at.block + 1); t.witness.has(role, v) {
		add(t.witness.take(role, v), at.round, at.rounds)
	}
	if at.block >= t.loop && t.witness.has(LoopGain, v) {
		add(t.witness.take(LoopGain, v), at.lap, at.laps)
	}
}

func (t *tracer) frame(at place) frame {
	return func(v *ts.Variable) string {
		term := t.blocks[at.block].steps[at.step](v)
		t.gains(at, v, func(gain, count string, _ *big.Int) {
			switch v.Type {
			case ts.Boolean:
				reject("%s is a Boolean, so it cannot gain", v.Name)
			case ts.Word:
				term = Apply("bvadd", term, Apply("bvmul", gain, Apply(fmt.Sprintf("(_ int2bv %d)", v.Word.Width), count)))
			default:
				term = Apply("+", term, Apply("*", gain, count))
			}
		})
		return term
	}
}

// valuation returns the state and the inputs at a place, in the round and the lap of its example.
func (t *tracer) valuation(at place) ts.Valuation {
	values := ts.Valuation{}
	for _, v := range slices.Concat(t.model.Variables, t.model.Inputs) {
		value := new(big.Int).Set(t.witness.value(t.blocks[at.block].steps[at.step](v)))
		t.gains(at, v, func(gain, _ string, count *big.Int) { value.Add(value, new(big.Int).Mul(t.witness.value(gain), count)) })
		if v.Type == ts.Word {
			value = v.Word.Wrap(value)
		}
		if values[v] = value; !v.Has(value) {
			reject("block %d gives %s a value that it cannot have", at.block+1, v.Name)
		}
	}
	return values
}
