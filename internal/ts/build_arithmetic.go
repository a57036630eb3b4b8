package ts

import (
	"math/big"

	"ocasmt/internal/base/limits"
)

// This file makes comparisons, and arithmetic on numbers and words.

// Equal returns x = y, for two values whose types overlap.
func (b Builder) Equal(x, y *Term) *Term {
	switch {
	case x == y && !x.IsPartial():
		return b.Truth(true)
	case x.Type&Symbol != 0 && y.mayBeUnbounded():
		return b.equalMixed(x, y)
	case y.Type&Symbol != 0 && x.mayBeUnbounded():
		return b.equalMixed(y, x)
	case x.Op == ToNumber && y.Op == Const && y.Type == Number && !x.IsPartial():
		if w := x.Args[0]; x.Low <= y.Value && y.Value <= x.High {
			return b.Equal(w, b.WordConstant(w.Word, y.Constant()))
		}
		return b.Truth(false)
	}
	return b.strict(Term{Op: Equal, Type: Boolean, Args: []*Term{x, y}})
}

func (t *Term) mayBeUnbounded() bool { return t.Type&Number != 0 && t.Uses&UsesInteger != 0 }

// equalMixed compares x, which may be a symbolic constant, with a y that may be any number, even the code of one.
func (b Builder) equalMixed(x, y *Term) *Term {
	switch {
	case y.Op == Case:
		return b.distribute(y, func(value *Term) *Term { return b.Subset(x, value) })
	case x.Op == Case:
		return b.distribute(x, func(value *Term) *Term { return b.Subset(value, y) })
	}
	var cases []*Term
	if x.Op == Var {
		for _, value := range x.Variable.Values {
			if value < FirstSymbol {
				cases = append(cases, b.And(b.Equal(x, b.Number(value)), b.Equal(y, b.Number(value))))
			}
		}
	}
	return b.Case(b.Equal(y, y), b.Or(cases...), b.Truth(false))
}

// Less returns x < y, for two numbers or two words.
func (b Builder) Less(x, y *Term) *Term {
	return b.strict(Term{Op: Less, Type: Boolean, Args: []*Term{x, y}})
}

// AtMost returns x <= y.
func (b Builder) AtMost(x, y *Term) *Term { return b.Not(b.Less(y, x)) }

// strict makes an operator that needs the values of all its operands. If they are constants, it is evaluated.
func (b Builder) strict(t Term) *Term {
	for _, arg := range t.Args {
		if arg.Type == 0 {
			return arg
		}
	}
	values := make([]*big.Int, 0, 2)
	for _, arg := range t.Args {
		if arg.Op != Const {
			return b.add(t)
		}
		values = append(values, arg.Constant())
	}
	switch value, problem := apply(&t, values); {
	case problem != "":
		return b.Fail(problem)
	case t.Type == Word:
		return b.WordConstant(t.Word, value)
	case t.Type == Boolean:
		return b.Truth(value.Sign() != 0)
	default:
		return b.Number(value.Int64())
	}
}

// Arithmetic returns x op y, for an op from Add to Mod.
func (b Builder) Arithmetic(op Op, x, y *Term) *Term {
	t := Term{Op: op, Type: Number, Args: []*Term{x, y}}
	if (op == Div || op == Mod) && y.mayBeZero() {
		t.Uses = UsesFail
	}
	if x.Type == Word {
		t.Type, t.Word = Word, x.Word
		return b.strict(t)
	}
	if op == Mul && (x.Op == Const || x.isBit() && y.Uses&UsesInteger != 0) {
		x, y = y, x
		t.Args = []*Term{x, y}
	}
	switch scales := op == Mul || op == Div; {
	case scales && y.Op == Const && y.Value == 1:
		return x
	case scales && y.Op == Const && y.Value == -1:
		return b.Arithmetic(Sub, b.Number(0), x)
	case op == Mul && x.Uses&UsesInteger != 0 && y.isBit():
		// A factor of 0 or 1, as in toint(keep) * n, only chooses.
		return b.Case(b.Equal(y, b.Number(0)), b.Number(0), x)
	}
	if x.Bounded && y.Bounded {
		t.Low, t.High, t.Bounded = bounds(op, x, y)
	}
	if !t.Bounded && (x.Uses|y.Uses)&UsesInteger == 0 {
		t.Uses = UsesFail
	}
	return b.strict(t)
}

func (t *Term) isBit() bool { return t.Bounded && t.Low == 0 && t.High <= 1 && !t.IsSet }

func (t *Term) mayBeZero() bool {
	if value := t.Constant(); value != nil {
		return value.Sign() == 0
	}
	return !t.Bounded || t.Low <= 0 && t.High >= 0
}

// bounds returns a range that has x op y, and whether it is within limits.Constant of 0.
func bounds(op Op, x, y *Term) (low, high int64, ok bool) {
	xMost, yMost := max(x.High, -x.Low), max(y.High, -y.Low, 1)
	switch {
	case op == Add:
		low, high = x.Low+y.Low, x.High+y.High
	case op == Sub:
		low, high = x.Low-y.High, x.High-y.Low
	case op == Mul && xMost > limits.Constant/yMost:
		return 0, 0, false
	case op == Mul:
		a, b, c, d := x.Low*y.Low, x.Low*y.High, x.High*y.Low, x.High*y.High
		low, high = min(a, b, c, d), max(a, b, c, d)
	case op == Mod:
		low, high = max(min(x.Low, 0), 1-yMost), min(max(x.High, 0), yMost-1)
	case y.Low > 0:
		low, high = min(x.Low/y.Low, 0), max(x.High/y.Low, 0)
	default:
		low, high = -xMost, xMost
	}
	if max(high, -low) > limits.Constant {
		return 0, 0, false
	}
	return low, high, true
}

// WordConstant returns the word of type w that has the lowest bits of n.
func (b Builder) WordConstant(w WordType, n *big.Int) *Term {
	return b.add(Term{Op: Const, Type: Word, Word: w, Big: w.Wrap(n)})
}

// Bitwise returns op of words, for an op from BitNot to BitXor, or a shift.
func (b Builder) Bitwise(op Op, args ...*Term) *Term {
	t := Term{Op: op, Type: Word, Word: args[0].Word, Args: args}
	if (op == BitAnd || op == BitOr) && (args[0].Type == 0) != (args[1].Type == 0) {
		// The other operand may decide it.
		t.include(args[0])
		t.include(args[1])
		return b.add(t)
	}
	return b.strict(t)
}

// Concat returns the unsigned word with the bits of high above those of low.
func (b Builder) Concat(high, low *Term) *Term {
	return b.strict(Term{Op: Concat, Type: Word, Word: WordType{Width: high.Word.Width + low.Word.Width}, Args: []*Term{high, low}})
}

// Slice returns the word of type to whose bits are those of w, from the given one up.
func (b Builder) Slice(w *Term, from int, to WordType) *Term {
	if from == 0 && to == w.Word {
		return w
	}
	return b.strict(Term{Op: Slice, Type: Word, Word: to, Value: int64(from), Args: []*Term{w}})
}

// BitOf returns the condition that bit i of the word variable v is set. It is the Meaning of a variable with the role Bit.
func (b Builder) BitOf(v *Variable, i int) *Term {
	one := WordType{Width: 1}
	bit := b.add(Term{Op: Slice, Type: Word, Word: one, Value: int64(i), Args: []*Term{b.Read(v, 0)}})
	return b.Equal(bit, b.WordConstant(one, big.NewInt(1)))
}

// ToNumber returns the number that a word stands for, and any other term as it is.
func (b Builder) ToNumber(w *Term) *Term {
	if w.Type != Word {
		return w
	}
	const widest = 59 // 2^59 is the last power of 2 within limits.Constant.
	t, digits := Term{Op: ToNumber, Type: Number, Args: []*Term{w}}, w.Word.Width
	if w.Word.Signed {
		digits--
	}
	if digits > widest {
		t.Uses = UsesFail
	} else if t.Bounded, t.High = true, 1<<digits-1; w.Word.Signed {
		t.Low = -1 << digits
	}
	return b.strict(t)
}
