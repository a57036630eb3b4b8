package flat

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"ocasmt/internal/limits"
	"ocasmt/internal/source"
	"ocasmt/oca/smv/internal/syntax"
)

// This file resolves names. What is declared forms a tree, with main at its root.

// entity is an instance, an array, a variable, a definition or a parameter.
// One that is none of these only holds names that were declared with a dot or an index.
type entity struct {
	// name is the full name, which is empty for main.
	name    string
	pos     syntax.Pos
	members map[string]*entity

	module    *syntax.Module
	variable  *Variable
	isArray   bool
	low, high int64

	// A definition or parameter stands for body, read in the instance scope. An instance has its parent in scope.
	body    *syntax.Expr
	scope   *entity
	meaning *place
	busy    bool
}

// place is what a reference stands for: an entity, a value, or one of some options, chosen by an index.
type place struct {
	entity *entity
	value  *Expr
	// options has one more item than conditions, for when none holds.
	conditions []*Expr
	options    []place
}

func indexKey(i int64) string { return "[" + strconv.FormatInt(i, 10) + "]" }

func (e *entity) memberName(key string) string {
	if e.name == "" || key[0] == '[' {
		return e.name + key
	}
	return e.name + "." + key
}

func (f *flattener) child(parent *entity, key string, pos syntax.Pos) *entity {
	f.meter.Check()
	if old := parent.members[key]; old != nil {
		if line, _ := old.pos.File.Position(old.pos.Offset); old.pos.Offset < pos.Offset {
			pos.Stopf("%s is already declared, on line %d", old.name, line)
		}
		line, _ := pos.File.Position(pos.Offset)
		old.pos.Stopf("%s is already declared, on line %d", old.name, line)
	}
	if f.entities++; f.entities > limits.Expressions {
		pos.Fatalf("with its modules and arrays written out, the model has more names than the limit of %d", limits.Expressions)
	}
	if parent.members == nil {
		parent.members = map[string]*entity{}
	}
	parent.members[key] = &entity{name: parent.memberName(key), pos: pos}
	return parent.members[key]
}

// declare adds a name to scope or, for a name such as left.ack, to the instance that it leads to.
func (f *flattener) declare(scope *entity, name *syntax.Expr) *entity {
	parent, key := f.owner(scope, name)
	return f.child(parent, key, name.Start())
}

func (f *flattener) owner(scope *entity, name *syntax.Expr) (parent *entity, key string) {
	if name.Kind == syntax.Name {
		if name.Text == "self" {
			name.Pos.Stopf("self is a keyword, so it cannot be declared")
		}
		return scope, name.Text
	}
	if key = name.Text; name.Kind == syntax.Index {
		key = indexKey(f.number(name.Args[1], scope))
	}
	prefix := name.Args[0]
	if prefix.Kind == syntax.Name && prefix.Text == "self" {
		return scope, key
	}
	if !prefix.IsReference() {
		prefix.Pos.Stopf("expected a name")
	}
	outer, outerKey := f.owner(scope, prefix)
	if outer.members[outerKey] == nil {
		return f.child(outer, outerKey, name.Start()), key
	}
	if parent = f.follow(outer.members[outerKey], prefix.Pos).entity; parent == nil || parent.variable != nil {
		name.Pos.Stopf("%s is not an instance of a module, so nothing can be declared in it", prefix)
	}
	return parent, key
}

// resolve returns what e stands for in the instance scope.
func (f *flattener) resolve(e *syntax.Expr, scope *entity) place {
	if f.depth++; f.depth > limits.Expansion {
		e.Pos.Fatalf("with its definitions written out, this is nested more deeply than the limit of %d", limits.Expansion)
	}
	defer func() { f.depth-- }()
	switch e.Kind {
	case syntax.Name:
		return f.lookUp(e, scope)
	case syntax.Dot:
		if value, ok := f.constants[e.String()]; ok {
			return place{value: f.constant(e.Pos, Symbolic, value)}
		}
		return f.resolve(e.Args[0], scope).then(func(p place) place { return f.field(p, e, e.Text) })
	case syntax.Index:
		array, index := f.resolve(e.Args[0], scope), f.operand(e.Args[1], scope, Integer)
		return array.then(func(p place) place { return f.element(p, e, index) })
	}
	return place{value: f.operation(e, scope)}
}

// then applies step to each option of p.
func (p place) then(step func(place) place) place {
	if p.value != nil && p.value.Op == Fail {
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

func (f *flattener) lookUp(e *syntax.Expr, scope *entity) place {
	member := scope.members[e.Text]
	value, isConstant := f.constants[e.Text]
	switch {
	case e.Text == "self":
		return place{entity: scope}
	case member != nil && isConstant:
		e.Pos.Stopf("%s is ambiguous: it is both a symbolic constant and a name in this module", e.Text)
	case member != nil:
		return f.follow(member, e.Pos)
	case isConstant:
		return place{value: f.constant(e.Pos, Symbolic, value)}
	case e.Text == "true" || e.Text == "false":
		return place{value: f.truth(e.Pos, e.Text == "true")}
	}
	if left, right, ok := strings.Cut(e.Text, "-"); ok && scope.members[left] != nil {
		e.Pos.Stopf("%s is not declared; a name may contain \"-\", so to subtract, write %s - %s", e.Text, left, right)
	}
	known := slices.AppendSeq(append(slices.Sorted(maps.Keys(scope.members)), "TRUE", "FALSE"), slices.Values(f.model.symbols))
	e.Pos.Stopf("%s is not declared%s", e.Text, suggestion(e.Text, known))
	return place{}
}

func suggestion(name string, known []string) string {
	if nearest := source.Nearest(name, known); nearest != "" {
		return "; did you mean " + nearest + "?"
	}
	return ""
}

// follow returns e, or what it stands for if it is a definition or a parameter.
func (f *flattener) follow(e *entity, use syntax.Pos) place {
	if e.body == nil {
		return place{entity: e}
	}
	if e.meaning == nil {
		if e.busy {
			use.Stopf("%s is defined in terms of itself", e.name)
		}
		e.busy = true
		defer func() { e.busy = false }()
		meaning := f.resolve(e.body, e.scope)
		e.meaning = &meaning
	}
	return *e.meaning
}

func (f *flattener) field(p place, e *syntax.Expr, key string) place {
	if p.entity == nil || p.entity.variable != nil {
		if e.Kind == syntax.Index {
			e.Args[0].Start().Stopf("%s is not an array", e.Args[0])
		}
		e.Args[0].Start().Stopf("%s is not an instance of a module", e.Args[0])
	}
	member := p.entity.members[key]
	if member == nil {
		e.Pos.Stopf("%s is not declared%s", p.entity.memberName(key), suggestion(key, slices.Sorted(maps.Keys(p.entity.members))))
	}
	return f.follow(member, e.Pos)
}

func (f *flattener) element(p place, e *syntax.Expr, index *Expr) place {
	array := p.entity
	if array == nil || !array.isArray {
		if index.Op != Const {
			e.Args[0].Start().Stopf("%s is not an array", e.Args[0])
		}
		return f.field(p, e, indexKey(index.Value))
	}
	outside := f.fail(e.Pos, fmt.Sprintf("the index %s is outside the range %d..%d of %s", e.Args[1], array.low, array.high, array.name))
	if index.Op == Const {
		if index.Value >= array.low && index.Value <= array.high {
			return f.field(p, e, indexKey(index.Value))
		}
		if e.Args[1].Kind == syntax.Number {
			e.Pos.Stopf("%s", outside.Message)
		}
		return place{value: outside}
	}
	var chosen place
	for i := array.low; i <= array.high; i++ {
		chosen.conditions = append(chosen.conditions, f.compare(e.Pos, Equal, index, f.constant(e.Pos, Integer, i)))
		chosen.options = append(chosen.options, f.field(p, e, indexKey(i)))
	}
	if index.Bounded && index.Low >= array.low && index.High <= array.high {
		chosen.conditions = chosen.conditions[:len(chosen.conditions)-1]
	} else {
		chosen.options = append(chosen.options, place{value: outside})
	}
	return chosen
}

// valueOf returns the value in p, which is what e stands for.
func (f *flattener) valueOf(p place, e *syntax.Expr) *Expr {
	switch {
	case p.value != nil:
		return p.value
	case p.options != nil:
		var arms []*Expr
		for i, option := range p.options {
			if i < len(p.conditions) {
				arms = append(arms, p.conditions[i])
			}
			arms = append(arms, f.valueOf(option, e))
		}
		return f.consistent(f.choose(e.Pos, arms...))
	case p.entity.isArray:
		e.Start().Stopf("%s is an array, so it needs an index", e)
	case p.entity.variable == nil:
		e.Start().Stopf("%s is an instance of a module, not a value", e)
	case f.pending != nil:
		e.Start().Stopf("%s is a variable, but a constant is needed here", e)
	}
	return f.read(e.Start(), p.entity.variable, 0)
}
