package elaborate

import (
	"strconv"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/ts"
)

// This file declares names. What is declared forms a tree, with main at its root.

// entity is an instance, an array, a variable, a definition or a parameter.
// Any of them may also have members that were declared with a dot or an index, as in x.0.
type entity struct {
	// name is the full name, which is empty for main.
	name    string
	pos     syntax.Pos
	members map[string]*entity
	// isPrefix says that it is not declared itself, but only begins the names of its members.
	isPrefix bool

	// turn numbers the instances, each after those inside it.
	turn     int
	module   *syntax.Module
	variable *ts.Variable
	isArray  bool
	// process is the instance, perhaps main, whose turn it must be for this instance's next() assignments to apply.
	process   *entity
	low, high int64

	// A definition or parameter stands for body, read in the instance scope. An instance has its parent in scope.
	body        *syntax.Expr
	scope       *entity
	isParameter bool
	// meaning is what body was found to be. A name that the text does not define, such as running, has no body.
	meaning *place
	busy    bool
	// define is set for a definition of one value, and reads has the definitions that body names.
	define *ts.Define
	reads  []*ts.Define
}

func indexKey(i int64) string { return "[" + strconv.FormatInt(i, 10) + "]" }

func (e *entity) memberName(key string) string {
	if e.name == "" || key[0] == '[' {
		return e.name + key
	}
	return e.name + "." + key
}

func (f *elaborator) child(parent *entity, key string, pos syntax.Pos) *entity {
	f.meter.Check()
	if old := parent.members[key]; old != nil && old.isPrefix {
		old.isPrefix, old.pos = false, pos
		return old
	} else if old != nil {
		if line, _ := old.pos.File.Position(old.pos.Offset); old.pos.Offset < pos.Offset {
			pos.Stopf("%s is already declared, on line %d", old.name, line)
		}
		line, _ := pos.File.Position(pos.Offset)
		old.pos.Stopf("%s is already declared, on line %d", old.name, line)
	}
	if f.entities++; f.entities > limits.Names {
		pos.Fatalf("with its modules and arrays written out, the model has more names than the limit of %d", limits.Names)
	}
	if parent.members == nil {
		parent.members = map[string]*entity{}
	}
	parent.members[key] = &entity{name: parent.memberName(key), pos: pos}
	return parent.members[key]
}

// declare adds a name to scope or, for a name such as left.ack, to the instance that it leads to.
func (f *elaborator) declare(scope *entity, name *syntax.Expr) *entity {
	parent, key := f.owner(scope, name)
	return f.child(parent, key, name.Start())
}

func (f *elaborator) owner(scope *entity, name *syntax.Expr) (parent *entity, key string) {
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
	switch parent = outer.members[outerKey]; {
	case parent == nil:
		parent = f.child(outer, outerKey, name.Start())
		parent.isPrefix = true
	case parent.isParameter, parent.body != nil && parent.body.IsReference():
		if parent = f.follow(parent, prefix.Pos).entity; parent == nil {
			name.Pos.Stopf("%s is not an instance of a module, so nothing can be declared in it", prefix)
		}
	}
	return parent, key
}

// declared returns what is declared in e under just this name, or nil. It follows no definition or parameter.
func (e *entity) declared(name *syntax.Expr) *entity {
	key := name.Text
	switch {
	case name.Kind == syntax.Name:
		return e.members[key]
	case name.Kind == syntax.Index && name.Args[1].Kind == syntax.Number && name.Args[1].Big == nil:
		key = indexKey(name.Args[1].Value)
	case name.Kind != syntax.Dot:
		return nil
	}
	if parent := e.declared(name.Args[0]); parent != nil {
		return parent.members[key]
	}
	return nil
}
