package elaborate

import (
	"cmp"
	"slices"
	"strings"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/ts"
)

// This file gives variables their types.

// variable gives a variable its values.
func (f *elaborator) variable(d declaration) {
	v := d.entity.variable
	switch d.typ.Kind {
	case syntax.IntegerType:
		if m := cmp.Or(f.modules["integer"], f.modules["Integer"]); m != nil && !f.hasInteger {
			f.notef("%v: %s is a number; for an instance of the module %s, write %[3]s()", v.Pos, v.Name, m.Name)
		}
		v.Type, v.Unbounded, f.hasInteger = ts.Number, true, true
	case syntax.BooleanType:
		v.Type, v.High = ts.Boolean, 1
	case syntax.RangeType:
		v.Type = ts.Number
		v.Low, v.High = f.bounds(d.typ, d.scope)
	case syntax.WordType:
		v.Type, v.Word = ts.Word, ts.WordType{Width: f.width(d.typ.Args[0], d.scope), Signed: d.typ.IsSigned}
	default:
		f.enumerate(v, d)
	}
	f.enlist(v)
}

// enlist adds a variable to the system.
func (f *elaborator) enlist(v *ts.Variable) {
	if f.variables += max(v.Word.Width, 1); f.variables > limits.Variables {
		v.Pos.Fatalf("counting each bit of a word, the model has more variables than the limit of %d", limits.Variables)
	}
	if v.IsInput {
		f.system.Inputs = append(f.system.Inputs, v)
	} else {
		f.system.Variables = append(f.system.Variables, v)
	}
}

func (f *elaborator) enumerate(v *ts.Variable, d declaration) {
	for _, value := range d.typ.Args {
		switch {
		case value.IsReference():
			v.Type, v.Values = v.Type|ts.Symbol, append(v.Values, f.symbol(value.String()))
		case value.Kind == syntax.Boolean:
			v.Type, v.Values = v.Type|ts.Boolean, append(v.Values, value.Value)
		default:
			v.Type, v.Values = v.Type|ts.Number, append(v.Values, f.number(value, d.scope))
		}
	}
	if v.Type&ts.Boolean != 0 && v.Type != ts.Boolean {
		d.typ.Pos.Stopf("an enumeration cannot mix TRUE or FALSE with other values")
	}
	slices.Sort(v.Values)
	v.Values = slices.Compact(v.Values)
	v.Low, v.High = v.Values[0], v.Values[len(v.Values)-1]
}

func (f *elaborator) symbol(name string) int64 {
	if f.constants[name] == 0 {
		f.dottedConstants = f.dottedConstants || strings.Contains(name, ".")
		f.constants[name] = ts.FirstSymbol + int64(len(f.system.Symbols))
		f.system.Symbols = append(f.system.Symbols, name)
	}
	return f.constants[name]
}

func (f *elaborator) bounds(t *syntax.Type, scope *entity) (low, high int64) {
	if low, high = f.number(t.Args[0], scope), f.number(t.Args[1], scope); low > high {
		t.Args[0].Start().Stopf("the range %d..%d is empty", low, high)
	}
	return low, high
}

// indexes returns the least and the greatest index of an array.
func (f *elaborator) indexes(t *syntax.Type, scope *entity) (low, high int64) {
	if t.Kind == syntax.ArrayType {
		return f.bounds(t, scope)
	}
	return 0, 1<<min(f.width(t.Args[0], scope), 62) - 1
}

// width returns the value of an expression that is the width of a word.
func (f *elaborator) width(e *syntax.Expr, scope *entity) int {
	width := f.number(e, scope)
	if width < 1 || width > limits.Variables {
		e.Start().Stopf("the width of a word must be from 1 to %d, not %d", limits.Variables, width)
	}
	return int(width)
}

// number returns the value of an expression that must be a constant number.
func (f *elaborator) number(e *syntax.Expr, scope *entity) int64 {
	value := f.integer(e, scope)
	if value.Op == ts.Fail {
		value.Fault.Pos.Stopf("%s", value.Fault.Message)
	}
	if value.Op == ts.Huge || value.Op == ts.Sub && value.Args[1].Op == ts.Huge {
		e.Start().Stopf("this number is above the limit of %d", int64(limits.Constant))
	}
	if value.Op != ts.Const {
		e.Start().Stopf("%s must be a constant here", e)
	}
	return value.Value
}
