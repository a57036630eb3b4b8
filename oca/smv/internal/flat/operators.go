package flat

import (
	"strings"

	"ocasmt/internal/base/limits"
	"ocasmt/oca/smv/internal/syntax"
)

// This file checks the types of SMV's operators and functions, and rewrites each to those of Op.

const noWords = "words are not supported, except as a constant inside bool() or toint()"

// value translates e, which may be a set.
func (f *flattener) value(e *syntax.Expr, scope *entity) *Expr {
	return f.values(f.resolve(e, scope), e)
}

// values returns the value or the set in p, which is what e stands for.
func (f *flattener) values(p place, e *syntax.Expr) *Expr {
	value := f.valueOf(p, e)
	if value.Type == Word {
		e.Start().Stopf(noWords)
	}
	return value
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
	case value.Type&^allowed == 0:
	case value.Type == Word:
		e.Start().Stopf(noWords)
	default:
		e.Start().Stopf("expected %s, but %s is %s%s", allowed&^Word, excerpt(e), value.Type, booleanHint(allowed, value))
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

func booleanHint(wanted Type, value *Expr) string {
	if wanted == Boolean && value.Op == Const && (value.Value == 0 || value.Value == 1) {
		return "; write TRUE and FALSE, not 1 and 0"
	}
	return ""
}

// checkComparable stops unless a value of type t could be one of value.
func checkComparable(pos syntax.Pos, t Type, value *Expr) {
	if t&value.Type == 0 && t != 0 && value.Type != 0 {
		pos.Stopf("the types do not match: %s and %s%s", t, value.Type, booleanHint(t, value))
	}
}

// consistent returns a case or a set, unless it mixes Booleans with other values.
func (f *flattener) consistent(e *Expr) *Expr {
	if e.Type&Word != 0 {
		e.Pos.Stopf(noWords)
	}
	if e.Type&Boolean != 0 && e.Type != Boolean {
		e.Pos.Stopf("the types do not match: one value here is a Boolean and another is %s", e.Type&^Boolean)
	}
	return e
}

// operation translates an expression that is not a reference.
func (f *flattener) operation(e *syntax.Expr, scope *entity) *Expr {
	switch e.Kind {
	case syntax.Number:
		return f.constant(e.Pos, Integer, e.Value)
	case syntax.Boolean:
		return f.constant(e.Pos, Boolean, e.Value)
	case syntax.Word:
		return f.constant(e.Pos, Word, e.Value)
	case syntax.Call:
		return f.call(e, scope)
	case syntax.Set:
		return f.union(e, scope)
	case syntax.Array:
		e.Pos.Stopf("a list in square brackets can only be the whole of a DEFINE")
	case syntax.Temporal, syntax.Bounded:
		e.Pos.Stopf("%s can only be an operand of a Boolean or a temporal operator", e.Text)
	}
	switch e.Text {
	case "!", "&", "|", "->", "<->", "xor", "xnor":
		return f.logical(e, f.operands(e, scope, Boolean))
	case "=":
		return f.equal(e, f.resolve(e.Args[0], scope), f.resolve(e.Args[1], scope))
	case "!=":
		return f.not(e.Pos, f.equal(e, f.resolve(e.Args[0], scope), f.resolve(e.Args[1], scope)))
	case "union":
		return f.union(e, scope)
	case "in":
		x, y := f.value(e.Args[0], scope), f.value(e.Args[1], scope)
		checkComparable(e.Pos, x.Type, y)
		f.checkDifference(e.Pos, x, y)
		return f.subset(x, y)
	}
	return f.numeric(e, f.operands(e, scope, Integer))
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
	if strings.ContainsAny(e.Text, "<>") {
		f.checkDifference(e.Pos, x, y)
	}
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
			e.Start().Stopf("the range %d..%d is empty", x.Value, y.Value)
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
		return place{value: f.caseValue(e, p, texts)}
	}
	if p.size() > limits.Variables {
		e.Pos.Stopf("with its definitions written out, this chooses between more arrays than the limit of %d", limits.Variables)
	}
	return p
}

// caseValue returns the value of the case e, whose options are those of p, and are written as texts.
func (f *flattener) caseValue(e *syntax.Expr, p place, texts []*syntax.Expr) *Expr {
	var arms []*Expr
	all := &Expr{Pos: e.Pos}
	for i, option := range p.options {
		if i < len(p.conditions) {
			arms = append(arms, p.conditions[i])
		}
		arms = append(arms, f.values(option, texts[i]))
		all.merge(arms[len(arms)-1])
	}
	// Constant conditions may leave only some values, but the type is that of them all.
	chosen := f.choose(e.Pos, arms...)
	if f.consistent(all); chosen.Type == all.Type || chosen.Op == Fail {
		return chosen
	}
	widened := *chosen
	widened.Type = all.Type
	return f.add(&widened)
}

// arities has the number of arguments of each function, or 0 for any number.
var arities = map[string]int{"next": 1, "abs": 1, "min": 2, "max": 2, "count": 0, "bool": 1, "toint": 1, "uwconst": 2, "swconst": 2}

func (f *flattener) call(e *syntax.Expr, scope *entity) *Expr {
	switch e.Text {
	case "count":
		return f.count(e.Pos, f.operands(e, scope, Boolean))
	case "bool", "toint":
		return f.convert(e, f.operand(e.Args[0], scope, Boolean|Integer|Word))
	case "uwconst", "swconst":
		value, width := f.number(e.Args[0], scope), f.number(e.Args[1], scope)
		magnitude, bits := value, width
		if e.Text == "swconst" {
			magnitude, bits = max(value, -value-1), width-1
		}
		if width < 1 || magnitude < 0 || magnitude>>bits != 0 {
			e.Pos.Stopf("%d does not fit in this word of %d bits", value, width)
		}
		return f.constant(e.Pos, Word, value)
	}
	args := f.operands(e, scope, Integer)
	if e.Text == "abs" {
		zero := f.constant(e.Pos, Integer, 0)
		return f.choose(e.Pos, f.compare(e.Pos, Less, args[0], zero), f.arithmetic(e.Pos, Sub, zero, args[0]), args[0])
	}
	less := f.compare(e.Pos, Less, args[0], args[1])
	if e.Text == "min" {
		return f.choose(e.Pos, less, args[0], args[1])
	}
	return f.choose(e.Pos, less, args[1], args[0])
}

func checkCall(e *syntax.Expr) {
	arity, known := arities[e.Text]
	switch e.Text {
	case "word1", "signed", "unsigned", "extend", "resize", "sizeof", "READ", "WRITE", "CONSTARRAY":
		e.Pos.Stopf("words are not supported, and %s is a function on words", e.Text)
	}
	switch {
	case !known:
		e.Pos.Stopf("there is no function %s; there are abs, min, max, count, bool and toint", e.Text)
	case len(e.Args) == 0 || arity > 0 && len(e.Args) != arity:
		e.Pos.Stopf("%s takes %s, but is given %d", e.Text, plural(max(arity, 1), "argument"), len(e.Args))
	}
}

func (f *flattener) convert(e *syntax.Expr, value *Expr) *Expr {
	if value.Type == Word {
		value = f.constant(e.Pos, Integer, value.Value)
	}
	switch {
	case e.Text == "toint" && value.Type == Boolean:
		return f.count(e.Pos, []*Expr{value})
	case e.Text == "bool" && value.Type == Integer:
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

// forbid stops if e uses next or an input and may not. The context names what e stands in.
func (f *flattener) forbid(e *Expr, uses Uses, context string, pos syntax.Pos) {
	if e.Uses&uses == 0 {
		return
	}
	for _, leaf := range e.Unknowns() {
		if leaf.Uses&uses == UsesInput {
			input := f.model.Inputs[int(leaf.Value)-2*len(f.model.Variables)]
			pos.Stopf("%s cannot use the input %s, which has a value only during a step; declare it under VAR", context, input.Name)
		}
	}
	pos.Stopf("%s cannot use next()", context)
}
