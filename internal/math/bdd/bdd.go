// Package bdd holds Boolean functions as reduced ordered binary decision diagrams with complement edges
// (Brace, Rudell and Bryant, 1990).
//
// A Node is a value: two are equal exactly when their functions are, so they can be compared and used as map keys.
// Callers count no references. The manager knows the nodes in use by weak pointers, and asks Go's collector which
// of them are left. It may collect and reorder in any operation, which changes no Node.
// It reorders by sifting (Rudell, 1993), which is paid for by the work of operations and not by the clock.
//
// A manager and its nodes are for one goroutine at a time. An operation that its budget stops leaves them usable.
package bdd

import (
	"slices"

	"ocasmt/internal/base/budget"
)

// Node is a Boolean function. The zero value is False.
type Node struct {
	root    *root
	negated bool
}

// The constant functions, which belong to every manager.
var (
	False = Node{}
	True  = Node{negated: true}
)

// Bool returns a constant function.
func Bool(value bool) Node { return Node{negated: value} }

// Var is a variable. They are numbered from 0 as they are made, whatever their order.
type Var int32

// Manager holds the nodes of functions over one ordered list of variables.
type Manager struct {
	table
	meter *budget.Meter
	roots roots

	// order has the variable at each level, from the top, and levels is its inverse.
	order  []Var
	levels []level
	// groups has the first variable of each variable's group. Reordering keeps a group together.
	groups []Var
	// families has the first variable of each variable's family, which is some groups that Join has linked.
	families []Var
	// pinned counts the top levels that reordering leaves alone.
	pinned    int
	renamings uint32
	schedule  schedule
	// seen has a bit for each node, which is set only during a visit.
	seen []uint64
}

// New returns a manager without variables, whose operations stop when the meter's budget is spent.
func New(meter *budget.Meter) *Manager {
	m := &Manager{meter: meter, roots: roots{}, schedule: newSchedule()}
	m.nodes = []node{{level: bottom}}
	m.cache = make([]entry, firstCapacity)
	m.resize(firstCapacity)
	return m
}

// Meter returns the meter that operations answer to.
func (m *Manager) Meter() *budget.Meter { return m.meter }

// SetMeter makes later operations answer to another meter.
func (m *Manager) SetMeter(meter *budget.Meter) {
	if meter != m.meter {
		meter.Peak(nodeCount, int64(len(m.nodes)))
	}
	m.meter = meter
}

// NewVars adds n variables below all others. Reordering keeps them next to each other, in this order.
func (m *Manager) NewVars(n int) []Var {
	vars := make([]Var, n)
	for i := range vars {
		vars[i] = Var(len(m.order))
		m.order, m.levels, m.groups = append(m.order, vars[i]), append(m.levels, level(vars[i])), append(m.groups, vars[0])
		m.families = append(m.families, vars[0])
	}
	return vars
}

// NewVarsAt is NewVars, but puts them at the given level, or as little below it as groups and pinned variables allow.
func (m *Manager) NewVarsAt(n, at int) []Var {
	old := len(m.order)
	for at = max(at, m.pinned); at < old && m.groups[m.order[at]] != m.order[at]; {
		at++
	}
	vars, at := m.NewVars(n), min(at, old)
	m.insert(slices.Concat(m.order[:at], vars, m.order[at:old]))
	return vars
}

// NewCopies adds a variable for each of vars, just below it and in its group.
func (m *Manager) NewCopies(vars []Var) []Var {
	if len(vars) == 0 {
		return nil
	}
	old, pinned := m.order, m.pinned
	copies, copyOf := m.NewVars(len(vars)), map[Var]Var{}
	for i, v := range vars {
		copyOf[v], m.groups[copies[i]], m.families[copies[i]] = copies[i], m.groups[v], m.families[v]
		if int(m.levels[v]) < m.pinned {
			pinned++
		}
	}
	var order []Var
	for _, v := range old {
		order = append(order, v)
		if c, ok := copyOf[v]; ok {
			order = append(order, c)
		}
	}
	m.pinned = pinned
	m.insert(order)
	return copies
}

// insert changes to an order that differs only in the places of variables that no node has.
func (m *Manager) insert(order []Var) {
	old := m.order
	m.setOrder(order)
	for i := 1; i < len(m.nodes); i++ {
		m.nodes[i].level = m.levels[old[m.nodes[i].level]]
	}
	m.rehash()
}

func (m *Manager) setOrder(order []Var) {
	m.order = order
	for l, v := range order {
		m.levels[v] = level(l)
	}
}

// Join says that v, the first of a group, belongs with the variable that was made before it. Reordering moves
// such groups together for as long as they are neighbours, as well as one by one.
func (m *Manager) Join(v Var) {
	for w := v; int(w) < len(m.groups) && m.groups[w] == v; w++ {
		m.families[w] = m.families[v-1]
	}
}

// Pin keeps the variables that have been made so far on top, in their order.
func (m *Manager) Pin() { m.pinned = len(m.order) }

// Vars counts the variables.
func (m *Manager) Vars() int { return len(m.order) }

// Work counts the steps that operations have taken. Unlike time, it is the same in every run.
func (m *Manager) Work() int64 { return m.work }

// Var returns the function that is true where v is.
func (m *Manager) Var(v Var) Node { return m.Cube([]Var{v}) }

// Cube returns the conjunction of vars, which stands for that set of variables in a quantification.
func (m *Manager) Cube(vars []Var) Node {
	return m.Minterm(vars, slices.Repeat([]bool{true}, len(vars)))
}

// Minterm returns the function that is true where each of vars has its value. A variable may be repeated with the same value.
func (m *Manager) Minterm(vars []Var, values []bool) Node {
	return m.run(func() edge {
		literals := make([]uint32, len(vars))
		for i, v := range vars {
			if literals[i] = uint32(m.levels[v]) << 1; values[i] {
				literals[i]++
			}
		}
		slices.Sort(literals)
		e := one
		for _, literal := range slices.Backward(slices.Compact(literals)) {
			if literal&1 == 1 {
				e = m.node(level(literal>>1), zero, e)
			} else {
				e = m.node(level(literal>>1), e, zero)
			}
		}
		return e
	})
}

// IsConstant reports whether f is True or False.
func (f Node) IsConstant() bool { return f.root == nil }

// Not returns the negation of f, at no cost.
func (f Node) Not() Node { return Node{f.root, !f.negated} }

// And returns the conjunction of f and g.
func (f Node) And(g Node) Node {
	switch {
	case f == False || g == True:
		return f
	case g == False || f == True:
		return g
	}
	m := f.root.manager
	return m.run(func() edge { return m.and(f.edge(), g.edge()) })
}

// Or returns the disjunction of f and g.
func (f Node) Or(g Node) Node { return f.Not().And(g.Not()).Not() }

// Minus returns f and not g.
func (f Node) Minus(g Node) Node { return f.And(g.Not()) }

// Xor returns the function that is true where f and g differ.
func (f Node) Xor(g Node) Node { return f.Ite(g.Not(), g) }

// Iff returns the function that is true where f and g agree.
func (f Node) Iff(g Node) Node { return f.Ite(g, g.Not()) }

// Ite returns the function that is g where f holds, and h elsewhere.
func (f Node) Ite(g, h Node) Node {
	switch {
	case f == True || g == h:
		return g
	case f == False:
		return h
	case g.IsConstant() && h.IsConstant():
		return Node{f.root, f.negated != h.negated}
	}
	m := f.root.manager
	return m.run(func() edge { return m.ite(f.edge(), g.edge(), h.edge()) })
}

// Intersects reports whether f and g can both be true. It makes no nodes.
func (f Node) Intersects(g Node) bool {
	if f.IsConstant() || g.IsConstant() {
		return f != False && g != False
	}
	m := f.root.manager
	return m.run(func() edge { return m.intersects(f.edge(), g.edge()) }) == True
}

// Implies reports whether g is true wherever f is.
func (f Node) Implies(g Node) bool { return !f.Intersects(g.Not()) }

// All returns the conjunction of fs. It joins neighbours first, which keeps the partial results small.
func All(fs ...Node) Node {
	switch len(fs) {
	case 0:
		return True
	case 1:
		return fs[0]
	}
	first := All(fs[:len(fs)/2]...)
	if first == False {
		return False
	}
	return first.And(All(fs[len(fs)/2:]...))
}

// Any returns the disjunction of fs.
func Any(fs ...Node) Node {
	negated := make([]Node, len(fs))
	for i, f := range fs {
		negated[i] = f.Not()
	}
	return All(negated...).Not()
}
