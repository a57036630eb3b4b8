package flat

import (
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/syntax"
)

// This file checks the types of the operators on words, and bit-blasts them: a word is a vector of Boolean
// expressions, which gates.go computes with. An operand of the type Word is always a vector, a set or a Fail.

// wordType is the width of a word and how its bits are read. It is zero for what is not a word.
type wordType struct {
	width  int
	signed bool
}

func (v *Variable) wordType() wordType { return wordType{len(v.Bits), v.isSigned} }

// typeName returns the type of e, for a message.
func (e *Expr) typeName() string {
	switch {
	case e.Type != Word:
		return e.Type.String()
	case e.word.signed:
		return fmt.Sprintf("a signed word[%d]", e.word.width)
	}
	return fmt.Sprintf("an unsigned word[%d]", e.word.width)
}

func hasWord(values []*Expr) bool {
	return slices.ContainsFunc(values, func(e *Expr) bool { return e.Type == Word })
}

// failed returns a Fail among values, or nil. It has no width, so it is the result of any operator on words.
func failed(values ...*Expr) *Expr {
	for _, e := range values {
		if e.Type == 0 {
			return e
		}
	}
	return nil
}

// word makes a word of bits, least significant first.
func (b *builder) word(pos syntax.Pos, signed bool, bits []*Expr) *Expr {
	if len(bits) > limits.Variables {
		pos.Stopf("this word is wider than the limit of %d bits", limits.Variables)
	}
	b.meter.Reserve(int64(len(bits)), 8)
	return b.add(&Expr{Op: vector, Type: Word, word: wordType{len(bits), signed}, Args: bits, Pos: pos})
}

// bitwise makes a word of type t from a function that gives each bit.
func (b *builder) bitwise(pos syntax.Pos, t wordType, bit func(i int) *Expr) *Expr {
	bits := make([]*Expr, t.width)
	for i := range bits {
		bits[i] = bit(i)
	}
	return b.word(pos, t.signed, bits)
}

func (b *builder) wordConstant(pos syntax.Pos, t wordType, value *big.Int) *Expr {
	c := b.gates(pos)
	return b.bitwise(pos, t, func(i int) *Expr { return c.bit(value.Bit(i) == 1) })
}

// chooseBits turns a Case of words into a word of Cases.
func (b *builder) chooseBits(e *Expr) *Expr {
	return b.bitwise(e.Pos, e.word, func(bit int) *Expr {
		arms := slices.Clone(e.Args)
		for i, arm := range arms {
			if e.IsValue(i) && arm.Op == vector {
				arms[i] = arm.Args[bit]
			}
		}
		return b.choose(e.Pos, arms...)
	})
}

// compareWords makes an Equal or a Less of two words of one type.
func (b *builder) compareWords(pos syntax.Pos, op Op, x, y *Expr) *Expr {
	if e := failed(x, y); e != nil {
		return e
	}
	if op == Equal {
		return b.gates(pos).equal(x.Args, y.Args)
	}
	return b.gates(pos).less(x.Args, y.Args, x.word.signed)
}

// wordOperation translates a logical or arithmetic operator, or an inequality.
func (f *flattener) wordOperation(e *syntax.Expr, args []*Expr) *Expr {
	if fail := failed(args...); fail != nil {
		return fail
	}
	c, x, y := f.gates(e.Pos), args[0], args[len(args)-1]
	for _, arg := range args[1:] {
		checkComparable(e.Pos, x, arg)
	}
	var result []*Expr
	switch e.Text {
	case "<", "<=", ">", ">=":
		return f.numeric(e, args)
	case "+", "-":
		left := x.Args
		if len(args) == 1 {
			left = c.zeros(x.word.width)
		}
		result = c.sum(left, y.Args, c.bit(e.Text == "-"))
	case "*":
		result = c.product(x.Args, y.Args)
	case "/":
		result, _ = c.divide(x, y)
	case "mod":
		_, result = c.divide(x, y)
	default:
		for i := range x.Args {
			column := make([]*Expr, len(args))
			for j, arg := range args {
				column[j] = arg.Args[i]
			}
			result = append(result, f.logical(e, column))
		}
	}
	return f.word(e.Pos, x.word.signed, result)
}

func (f *flattener) concatenate(e *syntax.Expr, args []*Expr) *Expr {
	if fail := failed(args...); fail != nil {
		return fail
	}
	return f.word(e.Pos, false, slices.Concat(args[1].Args, args[0].Args))
}

// selectBits translates w[high:low].
func (f *flattener) selectBits(e *syntax.Expr, scope *entity) *Expr {
	w, high, low := f.operand(e.Args[0], scope, Word), f.number(e.Args[1], scope), f.number(e.Args[2], scope)
	if failed(w) != nil {
		return w
	}
	if low < 0 || low > high || high >= int64(w.word.width) {
		e.Pos.Stopf("[%d:%d] is not a range of the bits [%d:0] of %s", high, low, w.word.width-1, excerpt(e.Args[0]))
	}
	return f.word(e.Pos, false, w.Args[low:high+1])
}

// shiftOperation translates << and >>. It is an error to shift by less than 0, or by more than the width.
func (f *flattener) shiftOperation(e *syntax.Expr, scope *entity) *Expr {
	w, amount := f.operand(e.Args[0], scope, Word), f.operand(e.Args[1], scope, Integer|Word)
	if fail := failed(w, amount); fail != nil {
		return fail
	}
	c, width := f.gates(e.Pos), int64(w.word.width)
	digits, inRange := f.binary(e.Pos, amount, width)
	shifted := c.shift(w, digits, e.Text == "<<")
	return f.word(e.Pos, w.word.signed, c.provided(inRange, shifted, fmt.Sprintf("the shift %s is outside the range 0..%d", excerpt(e.Args[1]), width)))
}

// binary returns the condition that a number or a word is from 0 to most, and its binary digits if so.
func (f *flattener) binary(pos syntax.Pos, n *Expr, most int64) (digits []*Expr, inRange *Expr) {
	c, length := f.gates(pos), bits.Len64(uint64(most))
	if n.Type == Word {
		wide := c.extend(n, max(n.word.width, length))
		inRange = f.not(pos, c.less(f.wordConstant(pos, wordType{width: len(wide)}, big.NewInt(most)).Args, wide, false))
		return wide[:length], f.junction(pos, And, f.not(pos, c.sign(n)), inRange)
	}
	low, high := int64(0), most
	if inRange = c.bit(true); n.Bounded {
		low, high = max(low, n.Low), min(high, n.High)
	}
	if !n.Bounded || n.Low < 0 || n.High > most {
		inRange = f.member(n, f.set(pos, Range, f.constant(pos, Integer, 0), f.constant(pos, Integer, most)))
	}
	valuesWith := make([][]*Expr, length)
	for value := low; value <= high; value++ {
		is := f.compare(pos, Equal, n, f.constant(pos, Integer, value))
		for i := range valuesWith {
			if value>>i&1 == 1 {
				valuesWith[i] = append(valuesWith[i], is)
			}
		}
	}
	for _, values := range valuesWith {
		digits = append(digits, f.junction(pos, Or, values...))
	}
	return digits, inRange
}

// wordFunction translates a function whose first argument is a word.
func (f *flattener) wordFunction(e *syntax.Expr, scope *entity) *Expr {
	c, w := f.gates(e.Pos), f.operand(e.Args[0], scope, Word)
	switch {
	case failed(w) != nil:
		return w
	case e.Text == "sizeof":
		return f.constant(e.Pos, Integer, int64(w.word.width))
	case e.Text == "extend":
		more := f.number(e.Args[1], scope)
		if more < 0 || more > limits.Variables {
			e.Args[1].Start().Stopf("a word can be extended by 0 to %d bits, not %d", limits.Variables, more)
		}
		return f.word(e.Pos, w.word.signed, c.extend(w, w.word.width+int(more)))
	case e.Text == "resize":
		resized := c.extend(w, f.width(e.Args[1], scope))
		if w.word.signed {
			resized[len(resized)-1] = c.sign(w)
		}
		return f.word(e.Pos, w.word.signed, resized)
	}
	return f.word(e.Pos, e.Text == "signed", w.Args)
}

// toInteger returns the number that a word stands for, and anything else as it is.
func (b *builder) toInteger(pos syntax.Pos, w *Expr) *Expr {
	if w.Type != Word {
		return w
	}
	const widest = 60 // 2^59 is the last power of 2 within limits.Constant.
	c, zero := b.gates(pos), b.constant(pos, Integer, 0)
	digits, sign := w.Args, c.sign(w)
	if w.word.signed {
		digits = digits[:len(digits)-1]
	}
	// The digits beyond those that are kept must repeat the sign.
	kept := min(len(digits), widest)
	if w.word.signed {
		kept = min(kept, widest-1)
	}
	weight := func(bit *Expr, value int64) *Expr { return b.choose(pos, bit, b.constant(pos, Integer, value), zero) }
	sum := weight(sign, -1<<kept)
	for i, digit := range slices.Backward(digits[:kept]) {
		sum = b.arithmetic(pos, Add, sum, weight(digit, 1<<i))
	}
	if kept == len(digits) {
		return sum
	}
	return b.choose(pos, c.equal(digits[kept:], slices.Repeat([]*Expr{sign}, len(digits)-kept)), sum, b.fail(pos, TooLarge))
}
