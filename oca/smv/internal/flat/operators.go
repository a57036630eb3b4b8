package flat

import (
	"fmt"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/syntax"
)

// This file checks the types of SMV's operators and functions, and rewrites each to those of Op.

const anyType = Boolean | Integer | Symbolic | Word

// value translates e, which may be a set.
func (f *flattener) value(e *syntax.Expr, scope *entity) *Expr {
	return f.valueOf(f.resolve(e, scope), e)
}

// integer translates e, which is a number or a word that stands for one.
func (f *flattener) integer(e *syntax.Expr, scope *entity) *Expr {
	return f.toInteger(e.Pos, f.operand(e, scope, Integer|Word))
}

// operand translates e, which must be one value of the given types.
func (f *flattener) operand(e *syntax.Expr, scope *entity, allowed Type) *Expr {
	return f.single(f.resolve(e, scope), e, allowed)
}

// single returns the value in p, which is what e stands for, and must be one value of the given types.
func (f *flattener) single(p place, e *syntax.Expr, allowed Type) *Expr {
	value := f.valueOf(p, e)
	switch {
	case value.IsSet:
		e.Start().Stopf("a set cannot stand here: it can be assigned, or used with \"in\" or \"union\"")
	case value.Type&^allowed != 0:
		if allowed != Word {
			allowed &^= Word
		}
		e.Start().Stopf("expected %s, but %s is %s%s", allowed, excerpt(e), value.typeName(), hint(allowed, value))
	}
	return value
}

func (f *flattener) operands(e *syntax.Expr, scope *entity, allowed Type) []*Expr {
	values := make([]*Expr, len(e.Args))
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
func hint(wanted Type, value *Expr) string {
	switch {
	case wanted == Boolean && value.Op == Const && (value.Value == 0 || value.Value == 1):
		return "; write TRUE and FALSE, not 1 and 0"
	case wanted == Boolean && value.Type == Word:
		return "; bool() converts a word"
	case wanted == Integer && value.Type == Word:
		return "; toint() converts a word"
	case wanted == Word && value.Type == Integer:
		return "; a word constant is written like 0ud8_5"
	}
	return ""
}

// checkComparable stops unless a value of x could be one of y.
func checkComparable(pos syntax.Pos, x, y *Expr) {
	if x.Type != 0 && y.Type != 0 && (x.Type&y.Type == 0 || x.word != y.word) {
		pos.Stopf("the types do not match: %s and %s%s", x.typeName(), y.typeName(), hint(x.Type, y))
	}
}

// consistent returns a case or a set, unless it mixes Booleans with other values.
func (f *flattener) consistent(e *Expr) *Expr {
	if e.Type&Boolean != 0 && e.Type != Boolean {
		e.Pos.Stopf("the types do not match: one value here is a Boolean and another is %s", e.Type&^Boolean)
	}
	return e
}

// operation translates an expression that is not a reference.
func (f *flattener) operation(e *syntax.Expr, scope *entity) *Expr {
	switch e.Kind {
	case syntax.Number:
		if e.Big != nil {
			return f.huge(e.Pos, e.Big)
		}
		return f.constant(e.Pos, Integer, e.Value)
	case syntax.Boolean:
		return f.constant(e.Pos, Boolean, e.Value)
	case syntax.Word:
		return f.wordConstant(e.Pos, wordType{e.Word.Width, e.Word.Signed}, e.Word.Bits)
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
		args := f.operands(e, scope, Boolean|Word)
		if hasWord(args) {
			return f.wordOperation(e, args)
		}
		return f.logical(e, args)
	case "<<", ">>":
		return f.shiftOperation(e, scope)
	case "::":
		return f.concatenate(e, f.operands(e, scope, Word))
	case "..":
		return f.numeric(e, f.operands(e, scope, Integer))
	case "=":
		return f.equal(e, f.resolve(e.Args[0], scope), f.resolve(e.Args[1], scope))
	case "!=":
		return f.not(e.Pos, f.equal(e, f.resolve(e.Args[0], scope), f.resolve(e.Args[1], scope)))
	case "union":
		return f.union(e, scope)
	case "in":
		x, y := f.value(e.Args[0], scope), f.value(e.Args[1], scope)
		checkComparable(e.Pos, x, y)
		return f.subset(x, y)
	}
	args := f.operands(e, scope, Integer|Word)
	if hasWord(args) {
		return f.wordOperation(e, args)
	}
	return f.numeric(e, args)
}

func (f *flattener) logical(e *syntax.Expr, args []*Expr) *Expr {
	switch e.Text {
	case "!":
		return f.not(e.Pos, args[0])
	case "&":
		return f.junction(e.Pos, And, args...)
	case "|":
		return f.junction(e.Pos, Or, args...)
	case "->":
		return f.junction(e.Pos, Or, f.not(e.Pos, args[0]), args[1])
	case "xor":
		return f.not(e.Pos, f.compare(e.Pos, Equal, args[0], args[1]))
	}
	return f.compare(e.Pos, Equal, args[0], args[1])
}

var arithmeticOps = map[string]Op{"+": Add, "-": Sub, "*": Mul, "/": Div, "mod": Mod}

func (f *flattener) numeric(e *syntax.Expr, args []*Expr) *Expr {
	if len(args) == 1 {
		args = []*Expr{f.constant(e.Pos, Integer, 0), args[0]}
	}
	x, y := args[0], args[1]
	switch e.Text {
	case "<":
		return f.compare(e.Pos, Less, x, y)
	case ">":
		return f.compare(e.Pos, Less, y, x)
	case "<=":
		return f.atMost(e.Pos, x, y)
	case ">=":
		return f.atMost(e.Pos, y, x)
	case "..":
		if x.Op == Const && y.Op == Const && x.Value > y.Value {
			return f.fail(e.Start(), fmt.Sprintf("the range %d..%d is empty", x.Value, y.Value))
		}
		return f.set(e.Pos, Range, x, y)
	}
	return f.arithmetic(e.Pos, arithmeticOps[e.Text], x, y)
}

func (f *flattener) union(e *syntax.Expr, scope *entity) *Expr {
	members := make([]*Expr, len(e.Args))
	for i, arg := range e.Args {
		members[i] = f.value(arg, scope)
	}
	if len(members) == 1 {
		return members[0]
	}
	return f.consistent(f.set(e.Pos, Union, members...))
}

// cases translates a case, which chooses between values or between arrays.
func (f *flattener) cases(e *syntax.Expr, scope *entity) place {
	var (
		p     place
		texts []*syntax.Expr
	)
	for i, arg := range e.Args {
		if i%2 == 0 && i+1 < len(e.Args) {
			p.conditions = append(p.conditions, f.operand(arg, scope, Boolean))
		} else {
			p.options, texts = append(p.options, f.resolve(arg, scope)), append(texts, arg)
		}
	}
	if len(e.Args)%2 == 0 {
		p.options, texts = append(p.options, place{value: f.fail(e.Pos, "no condition of this case holds")}), append(texts, e)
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
func (f *flattener) chosenValue(pos syntax.Pos, p place, texts []*syntax.Expr) *Expr {
	var arms []*Expr
	all := &Expr{Pos: pos}
	for i, option := range p.options {
		if i < len(p.conditions) {
			arms = append(arms, p.conditions[i])
		}
		arms = append(arms, f.valueOf(option, texts[i]))
		all.merge(arms[len(arms)-1])
	}
	// Constant conditions may leave only some values, but the type is that of them all.
	chosen := f.choose(pos, arms...)
	if f.consistent(all); chosen.Type == all.Type || chosen.Op == Fail || all.Type == Word {
		return chosen
	}
	widened := *chosen
	widened.Type = all.Type
	return f.add(&widened)
}

// forbid stops if e uses next or an input and may not. The context names what e stands in.
func (f *flattener) forbid(e *Expr, uses Uses, context string, pos syntax.Pos) {
	if e.Uses&uses == 0 {
		return
	}
	for _, leaf := range e.Unknowns() {
		if leaf.Uses&uses == UsesInput {
			input := f.model.Inputs[int(leaf.Value)-2*len(f.model.Variables)]
			if input.Name == selectorName && f.processNames != nil {
				pos.Stopf("%s cannot use running, which has a value only during a step", context)
			}
			pos.Stopf("%s cannot use the input %s, which has a value only during a step; declare it under VAR", context, input.whole().Name)
		}
	}
	pos.Stopf("%s cannot use next()", context)
}
