package elaborate

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
)

// This file resolves references. A definition or a parameter is translated once, when it is first used.

// place is what a reference stands for: an entity, a value, or one of some options, chosen by an index or a case.
// A name that is both an instance and a symbolic constant has both an entity and a value.
type place struct {
	entity *entity
	// isNext says that the entity is meant as it is in the next state.
	isNext bool
	value  *ts.Term
	// options has one more item than conditions, for when none holds.
	conditions []*ts.Term
	options    []place
}

// resolve returns what e stands for in the instance scope.
func (f *elaborator) resolve(e *syntax.Expr, scope *entity) place {
	if f.depth++; f.depth > limits.Expansion {
		e.Pos.Fatalf("with its definitions written out, this is nested more deeply than the limit of %d", limits.Expansion)
	}
	defer func() { f.depth-- }()
	f.meter.Check()
	switch e.Kind {
	case syntax.Name:
		return f.lookUp(e, scope)
	case syntax.Dot, syntax.Index:
		return f.selected(e, scope)
	case syntax.Case:
		return f.cases(e, scope)
	case syntax.Call:
		switch checkCall(e); e.Text {
		case "next":
			return f.later(f.resolve(e.Args[0], scope), e.Pos)
		case "READ":
			return f.index(e, scope)
		case "WRITE":
			return f.write(e, scope)
		case "CONSTARRAY":
			return f.constantArray(e, scope)
		}
	}
	return place{value: f.operation(e, scope)}
}

// selected resolves a name that ends in a field or an index.
func (f *elaborator) selected(e *syntax.Expr, scope *entity) place {
	if f.dottedConstants && e.Kind == syntax.Dot {
		if value, ok := f.constants[e.String()]; ok {
			return place{value: f.Symbol(value)}
		}
	}
	// The whole name goes first, since x may be defined in terms of x.0, as in the Boolean models that NuSMV writes.
	if member := scope.declared(e); member != nil {
		return f.follow(member, e.Pos)
	}
	if e.Kind == syntax.Index {
		return f.index(e, scope)
	}
	return f.resolve(e.Args[0], scope).then(func(p place) place { return f.field(p, e, e.Text) })
}

// later returns p as it is in the next state.
func (f *elaborator) later(p place, pos syntax.Pos) place {
	prime := func(e *ts.Term) *ts.Term {
		f.forbid(e, "next()", pos)
		return f.Prime(e)
	}
	switch {
	case p.isNext:
		pos.Stopf("next() cannot use next()")
	case p.entity == nil && p.value != nil:
		return place{value: prime(p.value)}
	case p.entity != nil && p.entity.variable != nil && p.entity.variable.IsInput:
		pos.Stopf("next() cannot use the input %s, which has a value only during a step", p.entity.name)
	}
	next := place{entity: p.entity, isNext: p.entity != nil, value: p.value}
	for _, condition := range p.conditions {
		next.conditions = append(next.conditions, prime(condition))
	}
	for _, option := range p.options {
		next.options = append(next.options, f.later(option, pos))
	}
	return next
}

// then applies step to each option of p.
func (p place) then(step func(place) place) place {
	if p.value != nil && p.value.Op == ts.Fail {
		return p
	}
	if p.options == nil {
		return step(p)
	}
	p.options = slices.Clone(p.options)
	for i, option := range p.options {
		p.options[i] = option.then(step)
	}
	return p
}

func (f *elaborator) lookUp(e *syntax.Expr, scope *entity) place {
	member := scope.members[e.Text]
	value, isConstant := f.constants[e.Text]
	switch {
	case e.Text == "self":
		return place{entity: scope}
	case member != nil && isConstant:
		// An instance or a prefix is not a value, so the use tells it from the constant.
		p := f.follow(member, e.Pos)
		if p.entity == nil || p.entity.module == nil && !p.entity.isPrefix {
			e.Pos.Stopf("%s is ambiguous: it is both a symbolic constant and a name in this module, which is also self.%[1]s", e.Text)
		}
		p.value = f.Symbol(value)
		return p
	case member != nil:
		return f.follow(member, e.Pos)
	case isConstant:
		return place{value: f.Symbol(value)}
	case e.Text == "main" && f.processNames != nil:
		return place{value: f.Symbol(f.processNames[f.processes[0]])}
	case e.Text == "running":
		e.Pos.Stopf("running is not declared: only a process has it, and main if there are processes")
	case e.Text == "true" || e.Text == "false":
		return place{value: f.Truth(e.Text == "true")}
	}
	if left, right, ok := strings.Cut(e.Text, "-"); ok && scope.members[left] != nil {
		e.Pos.Stopf("%s is not declared; a name may contain \"-\", so to subtract, write %s - %s", e.Text, left, right)
	}
	f.undeclared = e.Text
	known := slices.AppendSeq(append(slices.Sorted(maps.Keys(scope.members)), "TRUE", "FALSE"), slices.Values(f.system.Symbols))
	e.Pos.Stopf("%s is not declared%s", e.Text, suggestion(e.Text, known))
	return place{}
}

// noteClashes tells of the variables and definitions of main that have the name of a symbolic constant.
func (f *elaborator) noteClashes() {
	for _, name := range f.system.Symbols {
		if e := f.instances[0].members[name]; e != nil && e.module == nil && !e.isPrefix && f.constants[name] != 0 {
			f.notef("%v: %s is also a symbolic constant: self.%[2]s means "+
				"what is declared here, and %[2]s alone means the constant in other modules, and is an error in main", e.pos, name)
		}
	}
}

func suggestion(name string, known []string) string {
	return source.Suggest(name, known, func(nearest string) string { return nearest })
}

// follow returns e, or what it stands for if it is a definition or a parameter.
func (f *elaborator) follow(e *entity, use syntax.Pos) place {
	if e.body == nil && e.meaning == nil {
		return place{entity: e}
	}
	if e.meaning == nil {
		if e.busy {
			use.Stopf("%s is defined in terms of itself", e.name)
		}
		f.translate(e)
	}
	if e.define != nil {
		f.reads = append(f.reads, e.define)
	} else {
		f.reads = append(f.reads, e.reads...)
	}
	return *e.meaning
}

// translate finds the meaning of a definition or a parameter.
func (f *elaborator) translate(e *entity) {
	e.busy = true
	defer func() { e.busy = false }()
	var meaning place
	e.reads = f.reading(func() { meaning = f.resolve(e.body, e.scope) })
	e.meaning = &meaning
	if !e.isParameter && meaning.isValue() {
		e.define = &ts.Define{Name: e.name, Reads: e.reads}
	}
}

// isValue reports whether p stands for one value, and not for a set, an array or an instance.
func (p place) isValue() bool {
	switch {
	case p.value != nil:
		return !p.value.IsSet
	case p.options != nil:
		return !slices.ContainsFunc(p.options, func(option place) bool { return !option.isValue() })
	}
	return p.entity.variable != nil
}

// reading calls work, and returns the definitions that the text which it translates names, each once.
func (f *elaborator) reading(work func()) []*ts.Define {
	outer := f.reads
	defer func() { f.reads = outer }()
	f.reads = nil
	work()
	seen := map[*ts.Define]bool{}
	return slices.DeleteFunc(f.reads, func(d *ts.Define) (repeated bool) {
		repeated, seen[d] = seen[d], true
		return repeated
	})
}

func (f *elaborator) field(p place, e *syntax.Expr, key string) place {
	if p.entity == nil || p.entity.variable != nil && p.entity.members == nil {
		if e.Kind == syntax.Index && p.entity != nil && p.entity.variable.Type == ts.Word {
			e.Args[0].Start().Stopf("%s is not an array; a bit of a word is written %[1]s[%s:%[2]s]", e.Args[0], e.Args[1])
		} else if e.Kind == syntax.Index {
			e.Args[0].Start().Stopf("%s is not an array", e.Args[0])
		}
		e.Args[0].Start().Stopf("%s is not an instance of a module", e.Args[0])
	}
	member := p.entity.members[key]
	if member == nil {
		e.Pos.Stopf("%s is not declared%s", p.entity.memberName(key), suggestion(key, slices.Sorted(maps.Keys(p.entity.members))))
	}
	if p.isNext {
		return f.later(f.follow(member, e.Pos), e.Pos)
	}
	return f.follow(member, e.Pos)
}

// index returns the element of the array e.Args[0] at the index e.Args[1].
func (f *elaborator) index(e *syntax.Expr, scope *entity) place {
	array, index := f.resolve(e.Args[0], scope), f.integer(e.Args[1], scope)
	return array.then(func(p place) place { return f.element(p, e, index) })
}

func (f *elaborator) element(p place, e *syntax.Expr, index *ts.Term) place {
	array := p.entity
	if array == nil || !array.isArray {
		if index.Op != ts.Const {
			e.Args[0].Start().Stopf("%s is not an array", e.Args[0])
		}
		return f.field(p, e, indexKey(index.Value))
	}
	outside := f.At(e.Pos).Fail(fmt.Sprintf("the index %s is outside the range %d..%d of %s", e.Args[1], array.low, array.high, array.name))
	if index.Op == ts.Const {
		if index.Value >= array.low && index.Value <= array.high {
			return f.field(p, e, indexKey(index.Value))
		}
		return place{value: outside}
	}
	var chosen place
	for i := array.low; i <= array.high; i++ {
		isHere := f.Truth(false)
		if !index.Bounded || index.Low <= i && i <= index.High {
			isHere = f.At(e.Pos).Equal(index, f.Number(i))
		}
		chosen.conditions = append(chosen.conditions, isHere)
		chosen.options = append(chosen.options, f.field(p, e, indexKey(i)))
	}
	if index.Bounded && index.Low >= array.low && index.High <= array.high {
		chosen.conditions[index.High-array.low] = f.Truth(true)
		chosen.conditions = chosen.conditions[:len(chosen.conditions)-1]
	} else {
		chosen.options = append(chosen.options, place{value: outside})
	}
	return chosen
}

// valueOf returns the value in p, which is what e stands for.
func (f *elaborator) valueOf(p place, e *syntax.Expr) *ts.Term {
	switch {
	case p.value != nil:
		return p.value
	case p.options != nil:
		return f.chosenValue(e.Pos, p, slices.Repeat([]*syntax.Expr{e}, len(p.options)))
	case p.entity.isArray:
		e.Start().Stopf("%s is an array, so it needs an index", e)
	case f.processNames[p.entity] != 0:
		return f.Symbol(f.processNames[p.entity])
	case p.entity.variable == nil:
		e.Start().Stopf("%s is an instance of a module, not a value", e)
	case !f.typed:
		e.Start().Stopf("%s is a variable, but a constant is needed here", e)
	case p.isNext:
		return f.At(e.Start()).Read(p.entity.variable, 1)
	}
	return f.At(e.Start()).Read(p.entity.variable, 0)
}
