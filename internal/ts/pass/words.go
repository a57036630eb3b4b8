package pass

import (
	"fmt"
	"math/big"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
)

// This file replaces each word by its bits, and each operator on words by a circuit.
//
// A circuit gives some bits even where its operator is a fault. So a word also has a guard: a condition that is TRUE
// where the word has a value, and else has the word's fault. Whatever reads the bits evaluates the guard first.

// Words returns s without words.
func Words(meter *budget.Meter, s *ts.System) *ts.System {
	b := ts.NewBuilder(meter, s.Main)
	w := &blaster{Builder: b, meter: meter, bitsOf: map[*ts.Variable][]*ts.Variable{}, vectors: map[*ts.Term]vector{}, guards: map[*ts.Term]*ts.Term{}}
	w.rewrite = b.Rewriter(w.replace)
	s = s.Clone()
	s.Variables, s.Inputs = w.split(s.Variables), w.split(s.Inputs)
	for _, r := range s.Relations() {
		w.splitAssignments(r)
	}
	for i, start := range s.Starts {
		s.Starts[i].Kept = map[*ts.Variable]bool{}
		for _, v := range s.Variables {
			whole, _ := v.Whole()
			s.Starts[i].Kept[v] = start.Kept[whole]
		}
	}
	s = s.Map(w.rewrite)
	splitConstraints(&s.Step)
	return s
}

// splitConstraints makes an equation of words one constraint for each bit. A diagram for all bits at once may be
// exponentially larger than theirs together, as for a rotation.
func splitConstraints(r *ts.Relation) {
	whole := r.Constraints
	r.Constraints = nil
	for _, c := range whole {
		if c.Condition.Op == ts.And && c.Assigned == nil && !c.Condition.IsPartial() {
			r.Require(c.Condition, c.Pos)
		} else {
			r.Constraints = append(r.Constraints, c)
		}
	}
}

type blaster struct {
	ts.Builder
	meter   *budget.Meter
	rewrite func(*ts.Term) *ts.Term
	bitsOf  map[*ts.Variable][]*ts.Variable
	vectors map[*ts.Term]vector
	guards  map[*ts.Term]*ts.Term
}

func (w *blaster) gates(pos ts.Pos) gates {
	return gates{w.At(pos), pos, w.Truth(false), w.Truth(true)}
}

// split returns the variables with each word's bits in its place, least significant first.
func (w *blaster) split(variables []*ts.Variable) (all []*ts.Variable) {
	for _, v := range variables {
		if v.Type != ts.Word {
			all = append(all, v)
			continue
		}
		for i := range v.Word.Width {
			w.bitsOf[v] = append(w.bitsOf[v], &ts.Variable{
				Name: fmt.Sprintf("%s[%d:%[2]d]", v.Name, i), Pos: v.Pos, Type: ts.Boolean, High: 1, IsInput: v.IsInput, Role: ts.Bit, Meaning: w.BitOf(v, i),
			})
		}
		all = append(all, w.bitsOf[v]...)
	}
	return all
}

// splitAssignments assigns each bit of a word by itself. A choice among words ties the bits together, and so becomes a constraint.
func (w *blaster) splitAssignments(r *ts.Relation) {
	var split []ts.Assignment
	for _, a := range r.Assignments {
		switch {
		case a.Variable.Type != ts.Word:
			split = append(split, a)
		case a.Value.IsSet || a.Value.Type == 0:
			r.Constraints = append(r.Constraints, w.AsConstraint(a))
		default:
			for i, bit := range w.vector(a.Value, a.Variable.Word).bits {
				split = append(split, ts.Assignment{Variable: w.bitsOf[a.Variable][i], Value: w.guarded(bit, a.Value), Pos: a.Pos})
			}
		}
	}
	r.Assignments = split
}

// replace rewrites the terms that read a word and are none themselves.
func (w *blaster) replace(t *ts.Term) *ts.Term {
	if t.Uses&ts.UsesWord == 0 {
		return t
	}
	if t.Args[0].Type != ts.Word {
		return nil
	}
	g, first := w.gates(t.Pos), t.Args[0]
	x := w.vector(first, first.Word)
	switch t.Op {
	case ts.Equal:
		return w.guarded(g.equal(x.bits, w.vector(t.Args[1], first.Word).bits), t.Args...)
	case ts.Less:
		return w.guarded(g.less(x.bits, w.vector(t.Args[1], first.Word).bits, x.signed), t.Args...)
	}
	return w.guarded(g.number(x), first)
}

// guarded returns a term that reads the bits of some words, with their faults.
func (w *blaster) guarded(t *ts.Term, words ...*ts.Term) *ts.Term {
	return w.Case(w.allDefined(words), t, t)
}

func (w *blaster) allDefined(words []*ts.Term) *ts.Term {
	guards := make([]*ts.Term, len(words))
	for i, word := range words {
		guards[i] = w.guard(word)
	}
	return w.And(guards...)
}

func (w *blaster) guard(t *ts.Term) *ts.Term {
	switch {
	case !t.IsPartial():
		return w.Truth(true)
	case t.Type == 0:
		return w.rewrite(t)
	case w.guards[t] != nil:
		return w.guards[t]
	}
	g := w.gates(t.Pos)
	var guard *ts.Term
	switch t.Op {
	case ts.Case:
		guard = g.Case(w.arms(t, w.guard)...)
	case ts.Div, ts.Mod:
		guard = g.And(w.allDefined(t.Args), g.Case(g.Or(w.vector(t.Args[1], t.Word).bits...), g.yes, g.Fail(ts.DivisionByZero)))
	case ts.BitAnd, ts.BitOr:
		guard = w.allDefined(t.Args)
		for _, arg := range t.Args {
			decides := g.equal(w.vector(arg, t.Word).bits, g.constant(t.Deciding(), t.Word.Width))
			guard = g.Or(guard, g.And(w.guard(arg), decides))
		}
	default:
		guard = w.allDefined(t.Args)
	}
	w.guards[t] = guard
	return guard
}

// arms returns the operands of a Case, with its conditions rewritten and f applied to its values.
func (w *blaster) arms(t *ts.Term, f func(*ts.Term) *ts.Term) []*ts.Term {
	arms := make([]*ts.Term, len(t.Args))
	for i, arm := range t.Args {
		if t.IsValue(i) {
			arms[i] = f(arm)
		} else {
			arms[i] = w.rewrite(arm)
		}
	}
	return arms
}

// vector returns the bits of t. If it always fails, it is taken to be of the given type.
func (w *blaster) vector(t *ts.Term, like ts.WordType) vector {
	if t.Type == 0 {
		return vector{w.gates(t.Pos).zeros(like.Width), like.Signed}
	}
	v, ok := w.vectors[t]
	if !ok {
		w.meter.Reserve(int64(t.Word.Width), 8)
		v = vector{w.circuit(t), t.Word.Signed}
		w.vectors[t] = v
	}
	return v
}

func (w *blaster) circuit(t *ts.Term) []*ts.Term {
	g, width := w.gates(t.Pos), t.Word.Width
	each := func(bit func(i int) *ts.Term) []*ts.Term {
		bits := make([]*ts.Term, width)
		for i := range bits {
			bits[i] = bit(i)
		}
		return bits
	}
	switch t.Op {
	case ts.Const:
		return g.constant(t.Big, width)
	case ts.Var:
		return each(func(i int) *ts.Term { return g.Read(w.bitsOf[t.Variable][i], t.Time) })
	case ts.Case:
		return each(func(i int) *ts.Term {
			return g.cases(w.arms(t, func(arm *ts.Term) *ts.Term { return w.vector(arm, t.Word).bits[i] }))
		})
	}
	x, y := w.vector(t.Args[0], t.Word), w.vector(t.Args[len(t.Args)-1], t.Word)
	switch t.Op {
	case ts.Add, ts.Sub:
		return g.sum(x.bits, y.bits, g.bit(t.Op == ts.Sub))
	case ts.Mul:
		return g.product(x.bits, y.bits)
	case ts.Div:
		quotient, _ := g.divide(x, y)
		return quotient
	case ts.Mod:
		_, remainder := g.divide(x, y)
		return remainder
	case ts.BitNot:
		return each(func(i int) *ts.Term { return g.Not(x.bits[i]) })
	case ts.BitAnd:
		return each(func(i int) *ts.Term { return g.And(x.bits[i], y.bits[i]) })
	case ts.BitOr:
		return each(func(i int) *ts.Term { return g.Or(x.bits[i], y.bits[i]) })
	case ts.BitXor:
		return each(func(i int) *ts.Term { return g.xor(x.bits[i], y.bits[i]) })
	case ts.Concat:
		return slices.Concat(y.bits, x.bits)
	case ts.Slice:
		return g.extend(x, int(t.Value)+width)[t.Value:]
	}
	return g.shift(x, y.bits, t.Op == ts.ShiftLeft)
}

func (g gates) constant(value *big.Int, width int) []*ts.Term {
	bits := make([]*ts.Term, width)
	for i := range bits {
		bits[i] = g.bit(value.Bit(i) == 1)
	}
	return bits
}

// cases is a Case of bits, without the last arms if they have the value of the default.
func (g gates) cases(arms []*ts.Term) *ts.Term {
	for n := len(arms); n > 1 && arms[n-2] == arms[n-1]; n = len(arms) {
		arms = append(arms[:n-3], arms[n-1])
	}
	if len(arms) == 3 {
		return g.ite(arms[0], arms[1], arms[2])
	}
	return g.Case(arms...)
}

// number returns the number that a word stands for.
func (g gates) number(w vector) *ts.Term {
	const widest = 60 // 2^59 is the last power of 2 within limits.Constant.
	weight := func(bit *ts.Term, value int64) *ts.Term { return g.Case(bit, g.Number(value), g.Number(0)) }
	digits, sign := w.bits, g.sign(w)
	if w.signed {
		digits = digits[:len(digits)-1]
	}
	if len(digits) >= widest && w.signed {
		// The weight of the sign would pass the limit, so a negative word is counted down from -1.
		flipped := make([]*ts.Term, len(digits))
		for i, digit := range digits {
			flipped[i] = g.xor(digit, sign)
		}
		distance := g.number(vector{bits: flipped})
		return g.Case(sign, g.Arithmetic(ts.Sub, g.Number(-1), distance), distance)
	}
	kept := min(len(digits), widest)
	sum := g.Number(0)
	if w.signed {
		sum = weight(sign, -1<<kept)
	}
	for i, digit := range slices.Backward(digits[:kept]) {
		sum = g.Arithmetic(ts.Add, sum, weight(digit, 1<<i))
	}
	return g.Case(g.Or(digits[kept:]...), g.Fail(ts.TooLarge), sum)
}
