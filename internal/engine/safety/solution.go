package safety

// This file reads a formula from a solver, such as Spacer's solution, as a term. Nothing rests on its being read rightly, since the term is checked.

import (
	"errors"
	"maps"
	"math/big"
	"strconv"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
)

var errSolution = errors.New("a formula from the solver could not be read")

// solution returns the condition that a model gives to the predicate of the clauses.
func solution(b ts.Builder, variables []*ts.Variable, model []smt.Expr) *ts.Term {
	for _, definition := range model {
		parts := definition.List
		if len(parts) != 5 || parts[1].Atom != logic.Reached || len(parts[2].List) != len(variables) {
			continue
		}
		r := reader{b, map[string]*ts.Term{}}
		for i, v := range variables {
			r.bind(parts[2].List[i].Head(), v)
		}
		return r.condition(parts[4])
	}
	budget.Stop(errSolution)
	return nil
}

func require(ok bool) {
	if !ok {
		budget.Stop(errSolution)
	}
}

// reader reads expressions. The words that it makes are unsigned.
type reader struct {
	b     ts.Builder
	names map[string]*ts.Term
}

// bind has a symbol stand for a variable.
func (r reader) bind(symbol string, v *ts.Variable) {
	b, t := r.b, r.b.Read(v, 0)
	if v.Type == ts.Word {
		t = b.Slice(t, 0, ts.WordType{Width: v.Word.Width})
	}
	r.names[symbol] = t
}

// condition reads an expression as a total condition.
func (r reader) condition(e smt.Expr) *ts.Term {
	t := r.term(e)
	require(t.Type == ts.Boolean)
	return logic.NewTotaliser(r.b).IsTrue(t)
}

func (r reader) term(e smt.Expr) *ts.Term {
	b := r.b
	if truth, ok := e.Bool(); ok {
		return b.Truth(truth)
	}
	if n, ok := e.Int(); ok {
		return b.BigNumber(n)
	}
	if n, width, ok := e.BitVector(); ok && width > 0 {
		return b.WordConstant(ts.WordType{Width: width}, n)
	}
	if t := r.names[e.Atom]; t != nil {
		return t
	}
	require(len(e.List) >= 2)
	switch e.Head() {
	case "!":
		return r.term(e.List[1])
	case "let":
		inner := reader{b, maps.Clone(r.names)}
		for _, binding := range e.List[1].List {
			require(len(binding.List) == 2)
			inner.names[binding.Head()] = r.term(binding.List[1])
		}
		return inner.term(e.List[len(e.List)-1])
	}
	var args []*ts.Term
	for _, arg := range e.List[1:] {
		args = append(args, r.term(arg))
		require(args[len(args)-1].Type != 0)
	}
	x := args[0]
	switch name := e.Head(); {
	case name == "" && x.Type == ts.Word:
		return r.indexed(e.List[0].List, x)
	case name == "ite":
		require(len(args) == 3 && x.Type == ts.Boolean && isLike(args[1], args[2]))
		return b.Case(args...)
	case len(args) == 1:
		return r.unary(name, x)
	default:
		for _, y := range args[1:] {
			require(isLike(x, y) || name == "concat" && x.Type == ts.Word && y.Type == ts.Word)
			x = r.binary(name, x, y)
		}
		return x
	}
}

func isLike(x, y *ts.Term) bool { return x.Type == y.Type && x.Word == y.Word }

// indexed reads an operator such as (_ extract 3 0).
func (r reader) indexed(operator []smt.Expr, x *ts.Term) *ts.Term {
	require(len(operator) >= 3)
	first, err := strconv.Atoi(operator[2].Atom)
	last, _ := strconv.Atoi(operator[len(operator)-1].Atom)
	require(err == nil && 0 <= last && last <= first && first <= 1<<16)
	if operator[1].Atom == "extract" {
		return r.b.Slice(x, last, ts.WordType{Width: first - last + 1})
	}
	require(operator[1].Atom == "zero_extend")
	return r.b.Slice(x, 0, ts.WordType{Width: x.Word.Width + first})
}

func (r reader) unary(name string, x *ts.Term) *ts.Term {
	switch b := r.b; {
	case name == "not" && x.Type == ts.Boolean:
		return b.Not(x)
	case name == "-" && x.Type == ts.Number:
		return b.Arithmetic(ts.Sub, b.Number(0), x)
	case name == "bvnot" && x.Type == ts.Word:
		return b.Bitwise(ts.BitNot, x)
	case name == "bvneg" && x.Type == ts.Word:
		return b.Arithmetic(ts.Sub, b.WordConstant(x.Word, zero), x)
	case (name == "bv2int" || name == "bv2nat") && x.Type == ts.Word:
		return b.ToNumber(x)
	}
	require(name == "and" || name == "or" || name == "+")
	return x
}

// plainOperators has those that are ours under another name, by the type of their operands.
var plainOperators = map[ts.Type]map[string]ts.Op{
	ts.Boolean: {"and": ts.And, "or": ts.Or, "=": ts.Equal},
	ts.Number:  {"+": ts.Add, "-": ts.Sub, "*": ts.Mul},
	ts.Word: {
		"=": ts.Equal, "bvult": ts.Less, "bvadd": ts.Add, "bvsub": ts.Sub, "bvmul": ts.Mul,
		"bvand": ts.BitAnd, "bvor": ts.BitOr, "bvxor": ts.BitXor, "concat": ts.Concat,
	},
}

func (r reader) binary(name string, x, y *ts.Term) *ts.Term {
	b := r.b
	if op, isPlain := plainOperators[x.Type][name]; isPlain {
		return b.Apply(op, x, y)
	}
	if x.Type == ts.Number {
		return r.arithmetic(name, x, y)
	}
	switch signed := (ts.WordType{Width: x.Word.Width, Signed: true}); {
	case name == "=>" && x.Type == ts.Boolean:
		return b.Implies(x, y)
	case name == "bvule" && x.Type == ts.Word:
		return b.AtMost(x, y)
	default:
		require(name == "bvsle" && x.Type == ts.Word)
		return b.AtMost(b.Slice(x, 0, signed), b.Slice(y, 0, signed))
	}
}

func (r reader) arithmetic(name string, x, y *ts.Term) *ts.Term {
	b, l := r.b, linearOf(x).plus(minusOne, linearOf(y))
	switch name {
	case "=":
		return l.isZero(b)
	case "<=":
		return l.isAtMostZero(b)
	case ">":
		return b.Not(l.isAtMostZero(b))
	case ">=":
		return l.times(minusOne).isAtMostZero(b)
	case "<":
		return b.Not(l.times(minusOne).isAtMostZero(b))
	}
	// SMT-LIB's remainder is never negative.
	require(y.Constant() != nil && y.Constant().Sign() != 0)
	size := b.BigNumber(new(big.Int).Abs(y.Constant()))
	remainder := b.Arithmetic(ts.Mod, b.Arithmetic(ts.Add, b.Arithmetic(ts.Mod, x, size), size), size)
	if name == "mod" {
		return remainder
	}
	require(name == "div")
	return b.Arithmetic(ts.Div, b.Arithmetic(ts.Sub, x, remainder), y)
}
