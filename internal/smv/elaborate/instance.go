package elaborate

import (
	"fmt"
	"maps"
	"slices"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/ts"
)

// This file instantiates the modules, from main down, and declares what is in them.

// declaration is a variable whose type is yet to be read, since its bounds may use any definition.
type declaration struct {
	entity, scope *entity
	section       string
	typ           *syntax.Type
}

func (f *elaborator) instantiateMain(file *syntax.File) {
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
	if f.system.Main = main.Name.Pos; len(main.Parameters) > 0 {
		main.Parameters[0].Pos.Stopf("the module main cannot have parameters")
	}
	root := &entity{pos: main.Name.Pos}
	root.process, f.processes = root, []*entity{root}
	f.instantiate(root, f.override(main), nil, nil)
}

// instantiate makes self an instance of m, with arguments that are read in the instance outer.
func (f *elaborator) instantiate(self *entity, m *syntax.Module, arguments []*syntax.Expr, outer *entity) {
	m = f.include(m, 0)
	self.module, self.scope = m, outer
	f.instances = append(f.instances, self)
	for i, parameter := range m.Parameters {
		p := f.declare(self, parameter)
		p.body, p.scope, p.isParameter = arguments[i], outer, true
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
	self.turn = f.turns
	f.turns++
}

func (f *elaborator) define(e *entity, body *syntax.Expr, scope *entity) {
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

func (f *elaborator) allocate(d declaration) {
	switch d.typ.Kind {
	case syntax.ArrayType, syntax.WordArrayType:
		array := d.entity
		array.low, array.high = f.indexes(d.typ, d.scope)
		if array.isArray = true; array.high-array.low >= limits.Variables {
			d.typ.Pos.Stopf("this array has more elements than the limit of %d", limits.Variables)
		}
		for i := array.low; i <= array.high; i++ {
			f.allocate(declaration{f.child(array, indexKey(i), array.pos), d.scope, d.section, d.typ.Element})
		}
	case syntax.ModuleType:
		if d.entity.process = d.scope.process; d.typ.IsProcess {
			d.entity.process, f.processes = d.entity, append(f.processes, d.entity)
		}
		f.instantiate(d.entity, f.module(d), d.typ.Args, d.scope)
	default:
		if len(f.pending) == limits.Variables {
			d.entity.pos.Fatalf("the model has more variables than the limit of %d", limits.Variables)
		}
		d.entity.variable = &ts.Variable{Name: d.entity.name, Pos: d.entity.pos, IsInput: d.section == "IVAR"}
		f.frozen[d.entity.variable] = d.section == "FROZENVAR"
		f.pending = append(f.pending, d)
	}
}

// module returns the module that d instantiates.
func (f *elaborator) module(d declaration) *syntax.Module {
	name, pos := d.typ.Module, d.typ.Pos
	m := f.modules[name]
	switch {
	case m == nil && name == "clock":
		pos.Stopf("there is no module clock; if the type is meant, %s", syntax.NoTime)
	case m == nil && name == "real":
		pos.Stopf("the type real is not supported")
	case m == nil && slices.Contains([]string{"word", "signed", "unsigned"}, name):
		pos.Stopf("a word needs a width, as in unsigned word[8]")
	case m == nil:
		known := slices.DeleteFunc(slices.Sorted(maps.Keys(f.modules)), func(name string) bool { return name == "main" })
		pos.Stopf("there is no type or module %s%s", name, suggestion(name, append(known, "integer", "boolean")))
	case d.section != "VAR":
		pos.Stopf("an instance of a module must be declared under VAR, not %s", d.section)
	case len(m.Parameters) != len(d.typ.Args):
		pos.Stopf("the module %s has %s, but is given %d", name, plural(len(m.Parameters), "parameter"), len(d.typ.Args))
	}
	for outer, depth := d.scope, 0; outer != nil; outer, depth = outer.scope, depth+1 {
		if outer.module.Name == m.Name {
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
