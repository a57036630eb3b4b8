package logic

// This file splits a term that may be a fault in two that cannot: the condition under which it is one, and its value otherwise.

import (
	"math/big"
	"slices"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/ts"
)

// Totaliser makes total terms. It is not safe for concurrent use.
//
// A total term has no set and no Fail, and the Evaluator gives it a value wherever its variables have values of their types.
// It may still be marked as partial, since that mark does not see what guards a division.
type Totaliser struct {
	b             ts.Builder
	values, fails map[*ts.Term]*ts.Term
}

// NewTotaliser returns one that makes its terms with b.
func NewTotaliser(b ts.Builder) *Totaliser {
	return &Totaliser{b, map[*ts.Term]*ts.Term{}, map[*ts.Term]*ts.Term{}}
}

// IsTrue returns the total condition that a condition is TRUE, and so no fault.
func (z *Totaliser) IsTrue(t *ts.Term) *ts.Term { return z.b.And(z.b.Not(z.Fails(t)), z.truth(t)) }

// IsFalse returns the total condition that a condition is FALSE, and so no fault.
func (z *Totaliser) IsFalse(t *ts.Term) *ts.Term {
	return z.b.And(z.b.Not(z.Fails(t)), z.b.Not(z.truth(t)))
}

func (z *Totaliser) truth(t *ts.Term) *ts.Term { return z.valueOr(t, z.b.Truth(false)) }

// valueOr is value, with a stand-in for a term that has no type because it always fails.
func (z *Totaliser) valueOr(t, standIn *ts.Term) *ts.Term {
	if t.Type == 0 {
		return standIn
	}
	return z.value(t)
}

// value returns a total term that equals t wherever t is no fault. t has a type, and is no set.
func (z *Totaliser) value(t *ts.Term) *ts.Term {
	if !t.IsPartial() {
		return t
	}
	if z.values[t] == nil {
		z.values[t] = z.makeValue(t)
	}
	return z.values[t]
}

func (z *Totaliser) makeValue(t *ts.Term) *ts.Term {
	b := z.b
	switch t.Op {
	case ts.Case:
		return z.caseValue(t)
	case ts.Not, ts.And, ts.Or:
		return b.Rebuild(t, z.truth)
	case ts.BitAnd, ts.BitOr:
		return b.Rebuild(t, func(arg *ts.Term) *ts.Term { return z.valueOr(arg, z.like(t, 0)) })
	case ts.ToNumber:
		return b.ToNumber(b.Case(z.tooLarge(t), z.like(t.Args[0], 0), z.value(t.Args[0])))
	case ts.Add, ts.Sub, ts.Mul, ts.Div, ts.Mod:
		x, y := z.value(t.Args[0]), z.value(t.Args[1])
		if t.Op == ts.Div || t.Op == ts.Mod {
			y = b.Case(z.isZero(y), z.like(t, 1), y)
		} else if t.Type == ts.Number && !b.Arithmetic(t.Op, x, y).Bounded && (x.Uses|y.Uses)&ts.UsesInteger == 0 {
			x, y = z.unlimited(x, y)
		}
		return b.Arithmetic(t.Op, x, y)
	}
	return b.Rebuild(t, z.value)
}

// unlimited marks one of two operands as an unbounded integer, so that arithmetic on them has no limit.
func (z *Totaliser) unlimited(x, y *ts.Term) (*ts.Term, *ts.Term) {
	huge := z.b.BigNumber(big.NewInt(limits.Constant + 1))
	zero := z.b.Arithmetic(ts.Sub, huge, huge)
	if x.Op == ts.Const {
		return x, z.b.Arithmetic(ts.Add, y, zero)
	}
	return z.b.Arithmetic(ts.Add, x, zero), y
}

// caseValue leaves out the arms that always fail.
func (z *Totaliser) caseValue(t *ts.Term) *ts.Term {
	var arms []*ts.Term
	for i := 0; i+1 < len(t.Args); i += 2 {
		if t.Args[i+1].Type != 0 {
			arms = append(arms, z.truth(t.Args[i]), z.value(t.Args[i+1]))
		}
	}
	if last := t.Args[len(t.Args)-1]; last.Type != 0 {
		return z.b.Case(append(arms, z.value(last))...)
	}
	return z.b.Case(slices.Delete(arms, len(arms)-2, len(arms)-1)...)
}

// like returns n as a constant of the type of t, which is a number or a word.
func (z *Totaliser) like(t *ts.Term, n int64) *ts.Term {
	if t.Type == ts.Word {
		return z.b.WordConstant(t.Word, big.NewInt(n))
	}
	return z.b.Number(n)
}

func (z *Totaliser) isZero(t *ts.Term) *ts.Term {
	if t.Op == ts.Huge || t.Bounded && (t.Low > 0 || t.High < 0) {
		return z.b.Truth(false)
	}
	return z.b.Equal(t, z.like(t, 0))
}

// Fails returns the total condition that t, which is no set, is a fault.
func (z *Totaliser) Fails(t *ts.Term) *ts.Term {
	if !t.IsPartial() {
		return z.b.Truth(false)
	}
	if z.fails[t] == nil {
		z.fails[t] = z.makeFails(t)
	}
	return z.fails[t]
}

func (z *Totaliser) makeFails(t *ts.Term) *ts.Term {
	b := z.b
	switch {
	case t.Type == 0:
		return b.Truth(true)
	case t.Op == ts.Case:
		return z.caseFails(t, z.Fails)
	}
	var causes, undecided []*ts.Term
	for _, arg := range t.Args {
		causes = append(causes, z.Fails(arg))
		if deciding := t.Deciding(); deciding != nil && arg.Type != 0 {
			undecided = append(undecided, b.Or(z.Fails(arg), b.Not(z.equals(z.value(arg), deciding))))
		}
	}
	switch {
	case t.Op == ts.Div || t.Op == ts.Mod:
		causes = append(causes, z.isZero(z.value(t.Args[1])))
	case t.Op == ts.ToNumber || t.Type == ts.Number && t.Uses&ts.UsesInteger == 0:
		causes = append(causes, z.tooLarge(t))
	}
	return b.And(b.Or(causes...), b.And(undecided...))
}

// equals compares a condition or a word with a value.
func (z *Totaliser) equals(t *ts.Term, value *big.Int) *ts.Term {
	switch {
	case t.Type == ts.Word:
		return z.b.Equal(t, z.b.WordConstant(t.Word, value))
	case value.Sign() == 0:
		return z.b.Not(t)
	}
	return t
}

// caseFails returns the condition that a Case meets a condition that is a fault, or takes an arm for which armFails holds.
func (z *Totaliser) caseFails(t *ts.Term, armFails func(*ts.Term) *ts.Term) *ts.Term {
	b, rest := z.b, armFails(t.Args[len(t.Args)-1])
	for i := len(t.Args) - 3; i >= 0; i -= 2 {
		taken := z.truth(t.Args[i])
		rest = b.Or(z.Fails(t.Args[i]), b.And(taken, armFails(t.Args[i+1])), b.And(b.Not(taken), rest))
	}
	return rest
}

// tooLarge returns the condition that the result of a ToNumber, or of finite arithmetic, is beyond limits.Constant.
func (z *Totaliser) tooLarge(t *ts.Term) *ts.Term {
	b, limit := z.b, int64(limits.Constant)
	var x *ts.Term
	if t.Op != ts.ToNumber {
		x = z.value(t)
	} else {
		x = z.value(t.Args[0])
		x = b.Slice(x, 0, ts.WordType{Width: max(x.Word.Width+1, 64), Signed: true})
	}
	if x.Bounded || t.Op == ts.ToNumber && t.Args[0].Word.Width < 60 {
		return b.Truth(false)
	}
	return b.Or(b.Less(x, z.like(x, -limit)), b.Less(z.like(x, limit), x))
}
