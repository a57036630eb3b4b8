package elaborate

import (
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/ts"
)

// This file checks the types of the operators on words. An operand without a type always fails, and so does the operator.

func hasWord(values []*ts.Term) bool {
	return slices.ContainsFunc(values, func(t *ts.Term) bool { return t.Type == ts.Word })
}

// zeroLike returns 0 as a number, or as a word of the type of t.
func (f *elaborator) zeroLike(t *ts.Term) *ts.Term {
	if t.Type == ts.Word {
		return f.WordConstant(t.Word, new(big.Int))
	}
	return f.Number(0)
}

func checkWidth(pos syntax.Pos, width int) {
	if width > limits.Variables {
		pos.Stopf("this word is wider than the limit of %d bits", limits.Variables)
	}
}

var bitwiseOps = map[string]ts.Op{"&": ts.BitAnd, "|": ts.BitOr, "->": ts.BitOr, "xor": ts.BitXor, "xnor": ts.BitXor, "<->": ts.BitXor}

// bitwise translates a logical operator on words.
func (f *elaborator) bitwise(e *syntax.Expr, args []*ts.Term) *ts.Term {
	b, result := f.At(e.Pos), args[0]
	if e.Text != "&" && e.Text != "|" && e.Text != "xor" {
		result = b.Bitwise(ts.BitNot, result)
	}
	for _, arg := range args[1:] {
		checkComparable(e.Pos, result, arg)
		result = b.Bitwise(bitwiseOps[e.Text], result, arg)
	}
	return result
}

func (f *elaborator) concatenate(e *syntax.Expr, args []*ts.Term) *ts.Term {
	checkWidth(e.Pos, args[0].Word.Width+args[1].Word.Width)
	return f.At(e.Pos).Concat(args[0], args[1])
}

// selectBits translates w[high:low].
func (f *elaborator) selectBits(e *syntax.Expr, scope *entity) *ts.Term {
	w, high, low := f.operand(e.Args[0], scope, ts.Word), f.number(e.Args[1], scope), f.number(e.Args[2], scope)
	if w.Type != 0 && (low < 0 || low > high || high >= int64(w.Word.Width)) {
		e.Pos.Stopf("[%d:%d] is not a range of the bits [%d:0] of %s", high, low, w.Word.Width-1, excerpt(e.Args[0]))
	}
	return f.At(e.Pos).Slice(w, int(low), ts.WordType{Width: int(high - low + 1)})
}

// shiftOperation translates << and >>. It is an error to shift by less than 0, or by more than the width.
func (f *elaborator) shiftOperation(e *syntax.Expr, scope *entity) *ts.Term {
	w, amount := f.operand(e.Args[0], scope, ts.Word), f.operand(e.Args[1], scope, ts.Number|ts.Word)
	if w.Type == 0 {
		return w
	}
	b, op := f.At(e.Pos), map[string]ts.Op{"<<": ts.ShiftLeft, ">>": ts.ShiftRight}[e.Text]
	digits, inRange := asDigits(b, amount, int64(w.Word.Width))
	outside := b.Fail(fmt.Sprintf("the shift %s is outside the range 0..%d", excerpt(e.Args[1]), w.Word.Width))
	return b.Case(inRange, b.Bitwise(op, w, digits), outside)
}

// asDigits returns the condition that a number or a word is from 0 to most, and an unsigned word that has its value if so.
func asDigits(b ts.Builder, n *ts.Term, most int64) (digits, inRange *ts.Term) {
	t := ts.WordType{Width: bits.Len64(uint64(most))}
	if n.Type == ts.Word {
		// As an unsigned word of this width, a negative n is above most too.
		wide := ts.WordType{Width: max(n.Word.Width, t.Width) + 1}
		if inRange = b.AtMost(b.Slice(n, 0, wide), b.WordConstant(wide, big.NewInt(most))); !n.Word.Signed && n.Word.Width < t.Width && !n.IsPartial() {
			inRange = b.Truth(true)
		}
		return b.Slice(n, 0, t), inRange
	}
	low, high := int64(0), most
	if inRange = b.Truth(true); n.Bounded {
		low, high = max(low, n.Low), min(high, n.High)
	}
	if !n.Bounded || n.Low < 0 || n.High > most {
		inRange = b.Subset(n, b.Range(b.Number(0), b.Number(most)))
	}
	var arms []*ts.Term
	for value := low; value < high; value++ {
		arms = append(arms, b.Equal(n, b.Number(value)), b.WordConstant(t, big.NewInt(value)))
	}
	return b.Case(append(arms, b.WordConstant(t, big.NewInt(high)))...), inRange
}

// wordFunction translates a function whose first argument is a word.
func (f *elaborator) wordFunction(e *syntax.Expr, scope *entity) *ts.Term {
	b, w := f.At(e.Pos), f.operand(e.Args[0], scope, ts.Word)
	to := w.Word
	switch {
	case w.Type == 0:
		return w
	case e.Text == "sizeof":
		return f.Number(int64(to.Width))
	case e.Text == "extend":
		more := f.number(e.Args[1], scope)
		if more < 0 || more > limits.Variables {
			e.Args[1].Start().Stopf("a word can be extended by 0 to %d bits, not %d", limits.Variables, more)
		}
		to.Width += int(more)
		checkWidth(e.Pos, to.Width)
	case e.Text == "resize":
		to.Width = f.width(e.Args[1], scope)
	default:
		to.Signed = e.Text == "signed"
	}
	if to.Signed && to.Width < w.Word.Width {
		// A signed word that is cut keeps its sign.
		sign := b.Slice(w, w.Word.Width-1, ts.WordType{Width: 1})
		if to.Width == 1 {
			return b.Slice(sign, 0, to)
		}
		w = b.Concat(sign, b.Slice(w, 0, ts.WordType{Width: to.Width - 1}))
	}
	return b.Slice(w, 0, to)
}
