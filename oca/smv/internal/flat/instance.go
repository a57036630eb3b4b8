package flat

import (
	"fmt"
	"maps"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/oca/smv/internal/syntax"
)

// This file instantiates the modules, from main down, and declares what is in them.

type flattener struct {
	builder
	log       syntax.Log
	modules   map[string]*syntax.Module
	instances []*entity
	// constants has the value of each symbolic constant.
	constants map[string]int64
	defines   []*entity
	pending   []declaration
	entities  int
	depth     int
}

// declaration is a variable whose type is yet to be read, since its bounds may use any definition.
type declaration struct {
	entity, scope *entity
	section       string
	typ           *syntax.Type
}

// Flatten returns the model in file. Any formulas replace its specs.
// It stops the computation with source.Errors if the model has errors.
func Flatten(meter *budget.Meter, file *syntax.File, formulas []*syntax.Spec) *Model {
	f := &flattener{
		builder:   builder{meter, &Model{}, map[*Expr]*Expr{}, map[[2]*Expr]*Expr{}},
		modules:   map[string]*syntax.Module{},
		constants: map[string]int64{},
	}
	f.log.Try(func() { f.instantiateMain(file) })
	f.log.Check()
	for _, scope := range f.instances {
		for _, d := range scope.module.Defines {
			if d.Target.Kind != syntax.Name {
				f.log.Try(func() { f.define(f.declare(scope, d.Target), d.Value, scope) })
			}
		}
	}
	for _, d := range f.pending {
		f.log.Try(func() { f.variable(d) })
	}
	f.log.Check()
	for i, v := range f.model.Inputs {
		v.Slot = 2*len(f.model.Variables) + i
	}
	f.pending = nil
	// A definition that nothing uses must be right too.
	for _, d := range f.defines {
		f.log.Try(func() { f.follow(d, d.pos) })
	}
	f.relations()
	f.specs(formulas)
	f.log.Check()
	return f.model
}

func (f *flattener) instantiateMain(file *syntax.File) {
	for _, m := range file.Modules {
		if f.modules[m.Name.Text] != nil {
			m.Name.Pos.Stopf("the module %s is declared twice", m.Name.Text)
		}
		f.modules[m.Name.Text] = m
	}
	main := f.modules["main"]
	if main == nil {
		file.Modules[0].Name.Pos.Stopf("the model has no MODULE main")
	}
	if f.model.Main = main.Name.Pos; len(main.Parameters) > 0 {
		main.Parameters[0].Pos.Stopf("the module main cannot have parameters")
	}
	f.instantiate(&entity{pos: main.Name.Pos}, main, nil, nil)
}

// instantiate makes self an instance of m, with arguments that are read in the instance outer.
func (f *flattener) instantiate(self *entity, m *syntax.Module, arguments []*syntax.Expr, outer *entity) {
	self.module, self.scope = m, outer
	f.instances = append(f.instances, self)
	for i, parameter := range m.Parameters {
		p := f.declare(self, parameter)
		p.body, p.scope = arguments[i], outer
	}
	for _, c := range m.Constants {
		f.symbol(c.String())
	}
	for _, d := range m.Defines {
		if d.Target.Kind == syntax.Name {
			f.log.Try(func() { f.define(f.declare(self, d.Target), d.Value, self) })
		}
	}
	for _, v := range m.Variables {
		f.log.Try(func() { f.allocate(declaration{f.declare(self, v.Name), self, v.Section, v.Type}) })
	}
}

func (f *flattener) define(e *entity, body *syntax.Expr, scope *entity) {
	if body.Kind != syntax.Array {
		e.body, e.scope = body, scope
		f.defines = append(f.defines, e)
		return
	}
	for i, element := range body.Args {
		f.define(f.child(e, indexKey(int64(i)), element.Pos), element, scope)
	}
	e.isArray, e.high = true, int64(len(body.Args)-1)
}

func (f *flattener) allocate(d declaration) {
	switch d.typ.Kind {
	case syntax.ArrayType:
		array := d.entity
		array.low, array.high = f.bounds(d.typ, d.scope)
		if array.isArray = true; array.high-array.low >= limits.Variables {
			d.typ.Pos.Stopf("this array has more elements than the limit of %d", limits.Variables)
		}
		for i := array.low; i <= array.high; i++ {
			f.allocate(declaration{f.child(array, indexKey(i), array.pos), d.scope, d.section, d.typ.Element})
		}
	case syntax.ModuleType:
		f.instantiate(d.entity, f.module(d), d.typ.Args, d.scope)
	default:
		if len(f.pending) == limits.Variables {
			d.entity.pos.Fatalf("the model has more variables than the limit of %d", limits.Variables)
		}
		d.entity.variable = &Variable{Name: d.entity.name, Pos: d.entity.pos, isInput: d.section == "IVAR", isFrozen: d.section == "FROZENVAR"}
		f.pending = append(f.pending, d)
	}
}

// module returns the module that d instantiates.
func (f *flattener) module(d declaration) *syntax.Module {
	name, pos := d.typ.Module, d.typ.Pos
	m := f.modules[name]
	switch {
	case m == nil:
		known := slices.DeleteFunc(slices.Sorted(maps.Keys(f.modules)), func(name string) bool { return name == "main" })
		pos.Stopf("there is no type or module %s%s", name, suggestion(name, append(known, "integer", "boolean")))
	case d.section != "VAR":
		pos.Stopf("an instance of a module must be declared under VAR, not %s", d.section)
	case len(m.Parameters) != len(d.typ.Args):
		pos.Stopf("the module %s has %s, but is given %d", name, plural(len(m.Parameters), "parameter"), len(d.typ.Args))
	}
	for outer, depth := d.scope, 0; outer != nil; outer, depth = outer.scope, depth+1 {
		if outer.module == m {
			pos.Stopf("the module %s contains an instance of itself", name)
		}
		if depth == limits.Nesting {
			pos.Stopf("modules are nested more deeply than the limit of %d", limits.Nesting)
		}
	}
	return m
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// variable gives a variable its values and its slot.
func (f *flattener) variable(d declaration) {
	v := d.entity.variable
	v.assigned = map[string]*Assignment{}
	switch d.typ.Kind {
	case syntax.IntegerType:
		if v.isInput {
			v.Pos.Stopf("the input %s is an integer; an input needs a finite type, such as 0..9", v.Name)
		}
		if f.model.Counter != nil {
			v.Pos.Stopf("%s is a second integer, after %s; a model may have only one, so give the other a range", v.Name, f.model.Counter.Name)
		}
		v.Type, f.model.Counter = Integer, v
		return
	case syntax.BooleanType:
		v.Type, v.High = Boolean, 1
	case syntax.RangeType:
		v.Type = Integer
		v.Low, v.High = f.bounds(d.typ, d.scope)
	default:
		f.enumerate(v, d)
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
		if value.IsReference() {
			v.Type, v.Values = v.Type|Symbolic, append(v.Values, f.symbol(value.String()))
		} else {
			v.Type, v.Values = v.Type|Integer, append(v.Values, f.number(value, d.scope))
		}
	}
	slices.Sort(v.Values)
	v.Values = slices.Compact(v.Values)
	v.Low, v.High = v.Values[0], v.Values[len(v.Values)-1]
}

func (f *flattener) symbol(name string) int64 {
	if f.constants[name] == 0 {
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

// number returns the value of an expression that must be a constant number.
func (f *flattener) number(e *syntax.Expr, scope *entity) int64 {
	value := f.operand(e, scope, Integer)
	if value.Op == Fail {
		value.Pos.Stopf("%s", value.Message)
	}
	if value.Op != Const {
		e.Start().Stopf("%s must be a constant here", e)
	}
	return value.Value
}
