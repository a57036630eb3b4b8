package integers

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/ts"
)

// This file writes a number as a linear form in the integers plus a rest. The arms of a case may have different
// forms, so a number is a list of such sums, each with the condition under which it applies. Arms with the same
// form share a sum, which keeps the list short however deeply definitions are nested.

// leaf is an integer now or in the next state: twice its slot, plus the time.
type leaf int64

func (l leaf) slot() int { return int(l / 2) }
func (l leaf) time() int { return int(l % 2) }

type term struct {
	leaf   leaf
	factor int64
}

// form is a sum of multiples of integers, sorted by leaf. No factor is 0.
type form []term

// plus returns f + k·g.
func (f form) plus(g form, k int64) form {
	total := slices.Clone(f)
	for _, t := range g {
		i, found := slices.BinarySearchFunc(total, t.leaf, func(t term, l leaf) int { return cmp.Compare(t.leaf, l) })
		if !found {
			total = slices.Insert(total, i, term{leaf: t.leaf})
		}
		total[i].factor = arith.Add(total[i].factor, arith.Mul(k, t.factor))
	}
	return slices.DeleteFunc(total, func(t term) bool { return t.factor == 0 })
}

func (f form) factor(l leaf) int64 {
	if i := slices.IndexFunc(f, func(t term) bool { return t.leaf == l }); i >= 0 {
		return f[i].factor
	}
	return 0
}

// at returns the terms of the given time, as terms of the current state.
func (f form) at(time int) (part form) {
	for _, t := range f {
		if t.leaf.time() == time {
			part = append(part, term{t.leaf - leaf(time), t.factor})
		}
	}
	return part
}

// movedTo returns a form of the current state as one of the given time.
func (f form) movedTo(time int) form {
	moved := slices.Clone(f)
	for i := range moved {
		moved[i].leaf += leaf(time)
	}
	return moved
}

// primitive returns f divided by the greatest common divisor of its factors, with the first one positive.
func (f form) primitive() form {
	var divisor int64
	for _, t := range f {
		divisor = arith.GCD(divisor, t.factor)
	}
	reduced := slices.Clone(f)
	for i := range reduced {
		reduced[i].factor /= divisor * int64(cmp.Compare(f[0].factor, 0))
	}
	return reduced
}

// sum is form + huge + rest.
type sum struct {
	// when says where the sum applies. Those of a number exclude each other, and the last applies where no other does.
	when *ts.Term
	form form
	// huge is the total of its constants that are too large for an expression.
	huge *big.Int
	// rest has integers only in conditions, and under operators that are not linear.
	rest *ts.Term
}

func (s sum) isFinite() bool { return len(s.form) == 0 && s.huge.Sign() == 0 }

// The most sums of one number, and the greatest factor. An expression that passes them is left as a rest.
const (
	mostSums      = 256
	largestFactor = 1 << 30
)

// sums returns the sums of x, a number.
func (e *editor) sums(x *ts.Term) []sum {
	if known, ok := e.known[x]; ok {
		return known
	}
	e.meter.Check()
	var list []sum
	switch {
	case x.Uses&ts.UsesInteger == 0 || x.IsSet || x.Type != ts.Number:
	case x.IsInteger():
		list = []sum{{e.b.Truth(true), form{{e.leaf(x), 1}}, new(big.Int), e.b.Number(0)}}
	case x.Op == ts.Huge:
		list = []sum{{e.b.Truth(true), nil, x.Big, e.b.Number(0)}}
	case !slices.ContainsFunc(x.Args, e.hasTerms):
	case x.Op == ts.Add || x.Op == ts.Sub:
		list = e.combine(x.Pos, x.Op, x.Args[0], x.Args[1])
	case x.Op == ts.Mul && x.Args[1].Op == ts.Const:
		list = e.scale(x)
	case x.Op == ts.Case:
		list = e.chosen(x)
	}
	if list == nil || len(list) > mostSums {
		list = []sum{{e.b.Truth(true), nil, new(big.Int), x}}
	}
	e.known[x] = list
	return list
}

// hasTerms reports whether the sums of x are anything but x itself as a rest.
func (e *editor) hasTerms(x *ts.Term) bool {
	return x.Uses&ts.UsesInteger != 0 && x.Type == ts.Number && e.sums(x)[0].rest != x
}

// combine returns the sums of x + y or x - y.
func (e *editor) combine(pos ts.Pos, op ts.Op, x, y *ts.Term) (list []sum) {
	sign := int64(1)
	if op == ts.Sub {
		sign = -1
	}
	for _, a := range e.sums(x) {
		for _, b := range e.sums(y) {
			huge := new(big.Int).Mul(b.huge, big.NewInt(sign))
			s := sum{e.apply(pos, ts.And, a.when, b.when), a.form.plus(b.form, sign), huge.Add(huge, a.huge), e.add(pos, op, a.rest, b.rest)}
			if i := slices.IndexFunc(list, s.isLike); i < 0 {
				list = append(list, s)
			} else {
				list[i].when, list[i].rest = e.apply(pos, ts.Or, list[i].when, s.when), e.apply(pos, ts.Case, s.when, s.rest, list[i].rest)
			}
		}
	}
	return list
}

func (s sum) isLike(other sum) bool {
	return slices.Equal(s.form, other.form) && s.huge.Cmp(other.huge) == 0
}

// add returns x + y or x - y, without a needless 0.
func (e *editor) add(pos ts.Pos, op ts.Op, x, y *ts.Term) *ts.Term {
	switch {
	case y.Op == ts.Const && y.Value == 0:
		return x
	case x.Op == ts.Const && x.Value == 0 && op == ts.Add:
		return y
	}
	return e.apply(pos, op, x, y)
}

func (e *editor) scale(x *ts.Term) (list []sum) {
	k := x.Args[1].Value
	for _, s := range e.sums(x.Args[0]) {
		if slices.ContainsFunc(s.form, func(t term) bool { return arith.Abs(k) > largestFactor/arith.Abs(t.factor) }) {
			return nil
		}
		list = append(list, sum{s.when, form{}.plus(s.form, k), new(big.Int).Mul(s.huge, big.NewInt(k)), e.apply(x.Pos, ts.Mul, s.rest, x.Args[1])})
	}
	return list
}

// chosen returns the sums of a case.
func (e *editor) chosen(x *ts.Term) (list []sum) {
	for i, arm := range x.Args {
		if !x.IsValue(i) {
			continue
		}
		for _, s := range e.sums(arm) {
			if !slices.ContainsFunc(list, s.isLike) {
				list = append(list, s)
			}
		}
	}
	for k, like := range list {
		whens, rests := slices.Clone(x.Args), []*ts.Term{}
		for i, arm := range x.Args {
			if !x.IsValue(i) {
				continue
			}
			whens[i] = e.b.Truth(false)
			if j := slices.IndexFunc(e.sums(arm), like.isLike); j >= 0 {
				whens[i] = e.sums(arm)[j].when
				rests = append(rests, x.Args[max(i-1, 0)], e.sums(arm)[j].rest)
			}
		}
		// Where the sum applies, one of its arms is chosen, so the last of them needs no condition.
		list[k].rest = e.apply(x.Pos, ts.Case, slices.Delete(rests, len(rests)-2, len(rests)-1)...)
		if list[k].when = e.apply(x.Pos, ts.Case, whens...); len(list) == 1 {
			list[k].when = e.b.Truth(true)
		}
	}
	return list
}

// number writes form + rest as an expression.
func (e *editor) number(pos ts.Pos, f form, rest *ts.Term) *ts.Term {
	total := e.b.Number(0)
	for _, op := range []ts.Op{ts.Add, ts.Sub} {
		for _, t := range f {
			if (t.factor > 0) == (op == ts.Add) {
				multiple := e.apply(pos, ts.Mul, e.read(pos, e.Integers[t.leaf.slot()], t.leaf.time()), e.b.Number(arith.Abs(t.factor)))
				total = e.add(pos, op, total, multiple)
			}
		}
	}
	return e.add(pos, ts.Add, total, rest)
}

// write is the inverse of sums, for one sum.
func (e *editor) write(pos ts.Pos, s sum) *ts.Term {
	x := e.number(pos, s.form, s.rest)
	if s.huge.Sign() != 0 {
		x = e.add(pos, ts.Add, x, e.b.BigNumber(s.huge))
	}
	return x
}

// text writes a form as a user would.
func (e *editor) text(f form) string {
	var text strings.Builder
	f = slices.Clone(f)
	slices.SortStableFunc(f, func(a, b term) int { return cmp.Compare(cmp.Compare(b.factor, 0), cmp.Compare(a.factor, 0)) })
	for _, t := range f {
		switch {
		case t.factor < 0:
			text.WriteString(" - ")
		case text.Len() > 0:
			text.WriteString(" + ")
		}
		if arith.Abs(t.factor) > 1 {
			fmt.Fprintf(&text, "%d * ", arith.Abs(t.factor))
		}
		if name := e.Integers[t.leaf.slot()].Name; t.leaf.time() == 0 {
			text.WriteString(name)
		} else {
			text.WriteString("next(" + name + ")")
		}
	}
	return strings.TrimSpace(text.String())
}
