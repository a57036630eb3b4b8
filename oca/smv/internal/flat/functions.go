package flat

import (
	"maps"
	"math/big"
	"slices"

	"ocasmt/internal/smv/syntax"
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

func (f *flattener) call(e *syntax.Expr, scope *entity) *Expr {
	switch e.Text {
	case "count":
		return f.count(e.Pos, f.operands(e, scope, Boolean))
	case "floor":
		return f.operand(e.Args[0], scope, Integer)
	case "bool", "toint":
		return f.convert(e, f.operand(e.Args[0], scope, Boolean|Integer|Word))
	case "word1":
		return f.word(e.Pos, false, f.operands(e, scope, Boolean))
	case "uwconst", "swconst":
		return f.constantWord(e, f.number(e.Args[0], scope), wordType{f.width(e.Args[1], scope), e.Text == "swconst"})
	case "abs", "min", "max":
		return f.extreme(e, f.operands(e, scope, Integer|Word))
	}
	return f.wordFunction(e, scope)
}

// constantWord translates uwconst and swconst. As in NuSMV, either takes a negative value in two's complement,
// and a signed word of one bit takes the lowest bit of any positive value.
func (f *flattener) constantWord(e *syntax.Expr, value int64, t wordType) *Expr {
	fits := value>>t.width == 0
	if t.signed || value < 0 {
		fits = value>>(t.width-1) == value>>63 || t.width == 1 && value > 0
	}
	if !fits {
		e.Pos.Stopf("%d does not fit in a word of %s", value, plural(t.width, "bit"))
	}
	return f.wordConstant(e.Pos, t, big.NewInt(value))
}

// extreme translates abs, min and max.
func (f *flattener) extreme(e *syntax.Expr, args []*Expr) *Expr {
	x := args[0]
	switch {
	case e.Text == "abs" && x.Type == Word:
		return f.word(e.Pos, x.word.signed, f.gates(e.Pos).magnitude(x))
	case e.Text == "abs":
		zero := f.constant(e.Pos, Integer, 0)
		return f.choose(e.Pos, f.compare(e.Pos, Less, x, zero), f.arithmetic(e.Pos, Sub, zero, x), x)
	}
	checkComparable(e.Pos, x, args[1])
	less := f.compare(e.Pos, Less, x, args[1])
	if e.Text == "min" {
		return f.choose(e.Pos, less, x, args[1])
	}
	return f.choose(e.Pos, less, args[1], x)
}

func (f *flattener) convert(e *syntax.Expr, value *Expr) *Expr {
	switch {
	case e.Text == "toint" && value.Type == Boolean:
		return f.count(e.Pos, []*Expr{value})
	case e.Text == "toint":
		return f.toInteger(e.Pos, value)
	case value.Type == Word:
		return f.junction(e.Pos, Or, value.Args...)
	case value.Type == Integer:
		return f.not(e.Pos, f.compare(e.Pos, Equal, value, f.constant(e.Pos, Integer, 0)))
	}
	return value
}

func (f *flattener) count(pos syntax.Pos, conditions []*Expr) *Expr {
	if half := len(conditions) / 2; half > 0 {
		return f.arithmetic(pos, Add, f.count(pos, conditions[:half]), f.count(pos, conditions[half:]))
	}
	return f.choose(pos, conditions[0], f.constant(pos, Integer, 1), f.constant(pos, Integer, 0))
}
