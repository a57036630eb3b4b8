package elaborate

import (
	"cmp"
	"fmt"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/ts"
)

// This file checks the types of SMV's operators and functions, and rewrites each to those of package ts.

const anyType = ts.Boolean | ts.Number | ts.Symbol | ts.Word

// value translates e, which may be a set.
func (f *elaborator) value(e *syntax.Expr, scope *entity) *ts.Term {
	return f.valueOf(f.resolve(e, scope), e)
}

// integer translates e, which is a number or a word that stands for one.
func (f *elaborator) integer(e *syntax.Expr, scope *entity) *ts.Term {
	return f.At(e.Pos).ToNumber(f.operand(e, scope, ts.Number|ts.Word))
}

// operand translates e, which must be one value of the given types.
func (f *elaborator) operand(e *syntax.Expr, scope *entity, allowed ts.Type) *ts.Term {
	return f.single(f.resolve(e, scope), e, allowed)
}

// single returns the value in p, which is what e stands for, and must be one value of the given types.
func (f *elaborator) single(p place, e *syntax.Expr, allowed ts.Type) *ts.Term {
	value := f.valueOf(p, e)
	switch {
	case value.IsSet:
		e.Start().Stopf("a set cannot stand here: it can be assigned, or used with \"in\" or \"union\"")
	case value.Type&^allowed != 0:
		if allowed != ts.Word {
			allowed &^= ts.Word
		}
		e.Start().Stopf("expected %s, but %s is %s%s", allowed, excerpt(e), typeName(value), hint(allowed, value))
	}
	return value
}

func (f *elaborator) operands(e *syntax.Expr, scope *entity, allowed ts.Type) []*ts.Term {
	values := make([]*ts.Term, len(e.Args))
	for i, arg := range e.Args {
		values[i] = f.operand(arg, scope, allowed)
	}
	return values
}

func excerpt(e *syntax.Expr) string {
	if text := e.String(); len(text) <= 40 {
		return text
	}
	return "this"
}

// hint says how to make value one of the wanted type, where that is a common slip.
func hint(wanted ts.Type, value *ts.Term) string {
	switch {
	case wanted == ts.Boolean && value.Op == ts.Const && value.Type == ts.Number && (value.Value == 0 || value.Value == 1):
		return "; write TRUE and FALSE, not 1 and 0"
	case wanted == ts.Boolean && value.Type == ts.Word:
		return "; bool() converts a word"
	case wanted == ts.Number && value.Type == ts.Word:
		return "; toint() converts a word"
	case wanted == ts.Word && value.Type == ts.Number:
		return "; a word constant is written like 0ud8_5"
	}
	return ""
}

// checkComparable stops unless a value of x could be one of y.
func checkComparable(pos syntax.Pos, x, y *ts.Term) {
	if x.Type != 0 && y.Type != 0 && (x.Type&y.Type == 0 || x.Word != y.Word) {
		pos.Stopf("the types do not match: %s and %s%s", typeName(x), typeName(y), hint(x.Type, y))
	}
}

// commonType returns the type of a case or a set with the given values, and stops if they do not go together.
func commonType(pos syntax.Pos, values []*ts.Term) (all ts.Type) {
	var first *ts.Term
	for _, value := range values {
		if value.Type == 0 {
			continue
		}
		if first = cmp.Or(first, value); first.Word != value.Word {
			pos.Stopf("the types do not match: one value here is %s and another is %s", typeName(first), typeName(value))
		}
		all |= value.Type
	}
	if all&ts.Boolean != 0 && all != ts.Boolean {
		pos.Stopf("the types do not match: one value here is a Boolean and another is %s", all&^ts.Boolean)
	}
	return all
}

// typeName returns the type of t, for a message.
func typeName(t *ts.Term) string {
	switch {
	case t.Type != ts.Word:
		return t.Type.String()
	case t.Word.Signed:
		return "a " + t.Word.String()
	}
	return "an " + t.Word.String()
}

// operation translates an expression that is not a reference.
func (f *elaborator) operation(e *syntax.Expr, scope *entity) *ts.Term {
	switch e.Kind {
	case syntax.Number:
		if e.Big != nil {
			return f.At(e.Pos).BigNumber(e.Big)
		}
		return f.Number(e.Value)
	case syntax.Boolean:
		return f.Truth(e.Value != 0)
	case syntax.Word:
		return f.WordConstant(ts.WordType{Width: e.Word.Width, Signed: e.Word.Signed}, e.Word.Bits)
	case syntax.Bits:
		return f.selectBits(e, scope)
	case syntax.Call:
		return f.call(e, scope)
	case syntax.Set:
		return f.union(e, scope)
	case syntax.Array:
		e.Pos.Stopf("a list in square brackets can only be the whole of a DEFINE")
	case syntax.ArrayOf:
		e.Pos.Stopf("a type is not a value")
	case syntax.Temporal:
		e.Pos.Stopf("%s can only be an operand of a Boolean or a temporal operator", e.Text)
	}
	switch e.Text {
	case "!", "&", "|", "->", "<->", "xor", "xnor":
		args := f.operands(e, scope, ts.Boolean|ts.Word)
		if hasWord(args) {
			return f.bitwise(e, args)
		}
		return f.logical(e, args)
	case "<<", ">>":
		return f.shiftOperation(e, scope)
	case "::":
		return f.concatenate(e, f.operands(e, scope, ts.Word))
	case "..":
		return f.numeric(e, f.operands(e, scope, ts.Number))
	case "=":
		return f.equal(e, f.resolve(e.Args[0], scope), f.resolve(e.Args[1], scope))
	case "!=":
		return f.At(e.Pos).Not(f.equal(e, f.resolve(e.Args[0], scope), f.resolve(e.Args[1], scope)))
	case "union":
		return f.union(e, scope)
	case "in":
		x, y := f.value(e.Args[0], scope), f.value(e.Args[1], scope)
		checkComparable(e.Pos, x, y)
		return f.At(e.Pos).Subset(x, y)
	}
	args := f.operands(e, scope, ts.Number|ts.Word)
	if hasWord(args) {
		checkComparable(e.Pos, args[0], args[len(args)-1])
	}
	return f.numeric(e, args)
}

func (f *elaborator) logical(e *syntax.Expr, args []*ts.Term) *ts.Term {
	switch e.Text {
	case "!":
		return f.At(e.Pos).Not(args[0])
	case "&":
		return f.At(e.Pos).And(args...)
	case "|":
		return f.At(e.Pos).Or(args...)
	case "->":
		return f.At(e.Pos).Or(f.At(e.Pos).Not(args[0]), args[1])
	case "xor":
		return f.At(e.Pos).Not(f.At(e.Pos).Equal(args[0], args[1]))
	}
	return f.At(e.Pos).Equal(args[0], args[1])
}

var arithmeticOps = map[string]ts.Op{"+": ts.Add, "-": ts.Sub, "*": ts.Mul, "/": ts.Div, "mod": ts.Mod}

func (f *elaborator) numeric(e *syntax.Expr, args []*ts.Term) *ts.Term {
	if len(args) == 1 {
		args = []*ts.Term{f.zeroLike(args[0]), args[0]}
	}
	x, y := args[0], args[1]
	switch e.Text {
	case "<":
		return f.At(e.Pos).Less(x, y)
	case ">":
		return f.At(e.Pos).Less(y, x)
	case "<=":
		return f.At(e.Pos).AtMost(x, y)
	case ">=":
		return f.At(e.Pos).AtMost(y, x)
	case "..":
		if x.Op == ts.Const && y.Op == ts.Const && x.Value > y.Value {
			return f.At(e.Start()).Fail(fmt.Sprintf("the range %d..%d is empty", x.Value, y.Value))
		}
		return f.At(e.Pos).Range(x, y)
	}
	return f.At(e.Pos).Arithmetic(arithmeticOps[e.Text], x, y)
}

func (f *elaborator) union(e *syntax.Expr, scope *entity) *ts.Term {
	members := make([]*ts.Term, len(e.Args))
	for i, arg := range e.Args {
		members[i] = f.value(arg, scope)
	}
	if len(members) == 1 {
		return members[0]
	}
	commonType(e.Pos, members)
	return f.At(e.Pos).Union(members...)
}

// cases translates a case, which chooses between values or between arrays.
func (f *elaborator) cases(e *syntax.Expr, scope *entity) place {
	var (
		p     place
		texts []*syntax.Expr
	)
	for i, arg := range e.Args {
		if i%2 == 0 && i+1 < len(e.Args) {
			p.conditions = append(p.conditions, f.operand(arg, scope, ts.Boolean))
		} else {
			p.options, texts = append(p.options, f.resolve(arg, scope)), append(texts, arg)
		}
	}
	if len(e.Args)%2 == 0 {
		p.options, texts = append(p.options, place{value: f.At(e.Pos).Fail("no condition of this case holds")}), append(texts, e)
	}
	if p.array() == nil {
		return place{value: f.chosenValue(e.Pos, p, texts)}
	}
	if p.size() > limits.Variables {
		e.Pos.Stopf("with its definitions written out, this chooses between more arrays than the limit of %d", limits.Variables)
	}
	return p
}

// chosenValue returns the value of the first option of p whose condition holds. The options are written as texts.
func (f *elaborator) chosenValue(pos syntax.Pos, p place, texts []*syntax.Expr) *ts.Term {
	var arms, values []*ts.Term
	for i, option := range p.options {
		if i < len(p.conditions) {
			arms = append(arms, p.conditions[i])
		}
		values = append(values, f.valueOf(option, texts[i]))
		arms = append(arms, values[i])
	}
	// Constant conditions may leave only some values, but the type is that of them all.
	all, chosen := commonType(pos, values), f.At(pos).Case(arms...)
	if chosen.Type == all || chosen.Type == 0 {
		return chosen
	}
	return f.At(pos).Widened(chosen, all)
}

// forbid stops if t uses next() or an input. The context names what it stands in.
func (f *elaborator) forbid(t *ts.Term, context string, pos syntax.Pos) {
	if !t.IsOnSteps() {
		return
	}
	for _, read := range t.Reads(ts.UsesInput) {
		if f.processNames != nil && read.Variable == f.system.Inputs[0] {
			pos.Stopf("%s cannot use running, which has a value only during a step", context)
		}
		pos.Stopf("%s cannot use the input %s, which has a value only during a step; declare it under VAR", context, read.Variable.Name)
	}
	pos.Stopf("%s cannot use next()", context)
}
