package flat

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/syntax"
)

// This file gives variables their types and their slots.

// variable gives a variable its values and its slot.
func (f *flattener) variable(d declaration) {
	v := d.entity.variable
	switch d.typ.Kind {
	case syntax.IntegerType:
		if v.isInput {
			v.Pos.Stopf("the input %s is an integer; an input needs a finite type, such as 0..9", v.Name)
		}
		if m := cmp.Or(f.modules["integer"], f.modules["Integer"]); m != nil && len(f.model.Integers) == 0 {
			f.model.Notes = append(f.model.Notes, fmt.Sprintf("%v: %s is a number; for an instance of the module %s, write %[3]s()",
				v.Pos, v.Name, m.Name))
		}
		v.Type, v.Slot, v.isInteger = Integer, len(f.model.Integers), true
		f.model.Integers = append(f.model.Integers, v)
		f.model.Counter = f.model.Integers[0]
		return
	case syntax.BooleanType:
		v.Type, v.High = Boolean, 1
	case syntax.RangeType:
		v.Type = Integer
		v.Low, v.High = f.bounds(d.typ, d.scope)
	case syntax.WordType:
		v.Type, v.isSigned = Word, d.typ.IsSigned
		for i := range f.width(d.typ.Args[0], d.scope) {
			bit := &Variable{Name: fmt.Sprintf("%s[%d:%[2]d]", v.Name, i), Pos: v.Pos, Type: Boolean, High: 1, Word: v, Bit: i, isInput: v.isInput}
			v.Bits = append(v.Bits, bit)
			f.enlist(bit)
		}
		return
	default:
		f.enumerate(v, d)
	}
	f.enlist(v)
}

// enlist adds a finite variable to the model.
func (f *flattener) enlist(v *Variable) {
	if len(f.model.Variables)+len(f.model.Inputs) >= limits.Variables {
		v.Pos.Fatalf("counting each bit of a word, the model has more variables than the limit of %d", limits.Variables)
	}
	if v.isInput {
		f.model.Inputs = append(f.model.Inputs, v)
	} else {
		v.Slot = len(f.model.Variables)
		f.model.Variables = append(f.model.Variables, v)
	}
}

func (f *flattener) enumerate(v *Variable, d declaration) {
	for _, value := range d.typ.Args {
		switch {
		case value.IsReference():
			v.Type, v.Values = v.Type|Symbolic, append(v.Values, f.symbol(value.String()))
		case value.Kind == syntax.Boolean:
			v.Type, v.Values = v.Type|Boolean, append(v.Values, value.Value)
		default:
			v.Type, v.Values = v.Type|Integer, append(v.Values, f.number(value, d.scope))
		}
	}
	if v.Type&Boolean != 0 && v.Type != Boolean {
		d.typ.Pos.Stopf("an enumeration cannot mix TRUE or FALSE with other values")
	}
	slices.Sort(v.Values)
	v.Values = slices.Compact(v.Values)
	v.Low, v.High = v.Values[0], v.Values[len(v.Values)-1]
}

func (f *flattener) symbol(name string) int64 {
	if f.constants[name] == 0 {
		f.dottedConstants = f.dottedConstants || strings.Contains(name, ".")
		f.constants[name] = FirstSymbol + int64(len(f.model.symbols))
		f.model.symbols = append(f.model.symbols, name)
	}
	return f.constants[name]
}

func (f *flattener) bounds(t *syntax.Type, scope *entity) (low, high int64) {
	if low, high = f.number(t.Args[0], scope), f.number(t.Args[1], scope); low > high {
		t.Args[0].Start().Stopf("the range %d..%d is empty", low, high)
	}
	return low, high
}

// indexes returns the least and the greatest index of an array.
func (f *flattener) indexes(t *syntax.Type, scope *entity) (low, high int64) {
	if t.Kind == syntax.ArrayType {
		return f.bounds(t, scope)
	}
	return 0, 1<<min(f.width(t.Args[0], scope), 62) - 1
}

// width returns the value of an expression that is the width of a word.
func (f *flattener) width(e *syntax.Expr, scope *entity) int {
	width := f.number(e, scope)
	if width < 1 || width > limits.Variables {
		e.Start().Stopf("the width of a word must be from 1 to %d, not %d", limits.Variables, width)
	}
	return int(width)
}

// number returns the value of an expression that must be a constant number.
func (f *flattener) number(e *syntax.Expr, scope *entity) int64 {
	value := f.integer(e, scope)
	if value.Op == Fail {
		value.Pos.Stopf("%s", value.Message)
	}
	if value.Op == Huge || value.Op == Sub && value.Args[1].Op == Huge {
		e.Start().Stopf("this number is above the limit of %d", int64(limits.Constant))
	}
	if value.Op != Const {
		e.Start().Stopf("%s must be a constant here", e)
	}
	return value.Value
}
