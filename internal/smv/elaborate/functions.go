package elaborate

import (
	"maps"
	"math/big"
	"slices"

	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/ts"
)

// This file translates SMV's functions.

// arities has the number of arguments of each function, or 0 for any number.
var arities = map[string]int{
	"next": 1, "abs": 1, "min": 2, "max": 2, "count": 0, "bool": 1, "toint": 1, "floor": 1,
	"uwconst": 2, "swconst": 2, "word1": 1, "signed": 1, "unsigned": 1, "sizeof": 1, "extend": 2, "resize": 2,
	"READ": 2, "WRITE": 3, "CONSTARRAY": 2,
}

func checkCall(e *syntax.Expr) {
	switch arity, known := arities[e.Text]; {
	case !known:
		e.Pos.Stopf("there is no function %s%s", e.Text, suggestion(e.Text, slices.Sorted(maps.Keys(arities))))
	case len(e.Args) == 0 || arity > 0 && len(e.Args) != arity:
		e.Pos.Stopf("%s takes %s, but is given %d", e.Text, plural(max(arity, 1), "argument"), len(e.Args))
	}
}

func (f *elaborator) call(e *syntax.Expr, scope *entity) *ts.Term {
	switch e.Text {
	case "count":
		return f.count(e.Pos, f.operands(e, scope, ts.Boolean))
	case "floor":
		return f.operand(e.Args[0], scope, ts.Number)
	case "bool", "toint":
		return f.convert(e, f.operand(e.Args[0], scope, ts.Boolean|ts.Number|ts.Word))
	case "word1":
		bit := ts.WordType{Width: 1}
		return f.At(e.Pos).Case(f.operand(e.Args[0], scope, ts.Boolean), f.WordConstant(bit, big.NewInt(1)), f.WordConstant(bit, new(big.Int)))
	case "uwconst", "swconst":
		return f.constantWord(e, f.number(e.Args[0], scope), ts.WordType{Width: f.width(e.Args[1], scope), Signed: e.Text == "swconst"})
	case "abs", "min", "max":
		return f.extreme(e, f.operands(e, scope, ts.Number|ts.Word))
	}
	return f.wordFunction(e, scope)
}

// constantWord translates uwconst and swconst. As in NuSMV, either takes a negative value in two's complement,
// and a signed word of one bit takes the lowest bit of any positive value.
func (f *elaborator) constantWord(e *syntax.Expr, value int64, t ts.WordType) *ts.Term {
	fits := value>>t.Width == 0
	if t.Signed || value < 0 {
		fits = value>>(t.Width-1) == value>>63 || t.Width == 1 && value > 0
	}
	if !fits {
		e.Pos.Stopf("%d does not fit in a word of %s", value, plural(t.Width, "bit"))
	}
	return f.WordConstant(t, big.NewInt(value))
}

// extreme translates abs, min and max.
func (f *elaborator) extreme(e *syntax.Expr, args []*ts.Term) *ts.Term {
	x := args[0]
	if e.Text == "abs" {
		zero := f.zeroLike(x)
		return f.At(e.Pos).Case(f.At(e.Pos).Less(x, zero), f.At(e.Pos).Arithmetic(ts.Sub, zero, x), x)
	}
	checkComparable(e.Pos, x, args[1])
	less := f.At(e.Pos).Less(x, args[1])
	if e.Text == "min" {
		return f.At(e.Pos).Case(less, x, args[1])
	}
	return f.At(e.Pos).Case(less, args[1], x)
}

func (f *elaborator) convert(e *syntax.Expr, value *ts.Term) *ts.Term {
	switch {
	case e.Text == "toint" && value.Type == ts.Boolean:
		return f.count(e.Pos, []*ts.Term{value})
	case e.Text == "toint":
		return f.At(e.Pos).ToNumber(value)
	case value.Type == ts.Word || value.Type == ts.Number:
		return f.At(e.Pos).Not(f.At(e.Pos).Equal(value, f.zeroLike(value)))
	}
	return value
}

func (f *elaborator) count(pos syntax.Pos, conditions []*ts.Term) *ts.Term {
	if half := len(conditions) / 2; half > 0 {
		return f.At(pos).Arithmetic(ts.Add, f.count(pos, conditions[:half]), f.count(pos, conditions[half:]))
	}
	return f.At(pos).Case(conditions[0], f.Number(1), f.Number(0))
}
