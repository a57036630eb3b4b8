package bdd

// This file has the operations that remove or replace variables.

// Exists returns the function that is true where f is for some values of the variables of cube.
func (f Node) Exists(cube Node) Node { return f.AndExists(True, cube) }

// AndExists returns f.And(g).Exists(cube), without making the conjunction.
func (f Node) AndExists(g, cube Node) Node {
	if cube == True {
		return f.And(g)
	}
	m := cube.root.manager
	return m.run(func() edge { return m.andExists(f.edge(), g.edge(), cube.edge()) })
}

func (m *Manager) andExists(f, g, cube edge) edge {
	if f < g {
		f, g = g, f
	}
	switch {
	case g == zero || f == g^1:
		return zero
	case f == one:
		return one
	case f == g:
		g = one
	}
	top := min(m.level(f), m.level(g))
	for m.level(cube) < top {
		cube = m.nodes[cube>>1].high
	}
	if cube == one {
		return m.and(f, g)
	}
	key := opAndExists | cube
	if e := m.entry(f, g, key); e.f == f && e.g == g && e.h == key {
		return e.result
	}
	m.step()
	f0, f1 := m.cofactors(f, top)
	g0, g1 := m.cofactors(g, top)
	result := m.andExists(f0, g0, cube)
	switch {
	case m.level(cube) != top:
		result = m.node(top, result, m.andExists(f1, g1, cube))
	case result != one && result != f1 && result != g1:
		result = m.or(result, m.andExists(f1, g1, cube))
	}
	*m.entry(f, g, key) = entry{f, g, key, result}
	return result
}

// Cofactor returns f with the variables of minterm, a conjunction of literals, fixed at their values in it.
func (f Node) Cofactor(minterm Node) Node { return f.Restrict(minterm) }

// Restrict returns a function that agrees with f where care holds, and is usually smaller (Coudert and Madre, 1990).
// It has no variable that f lacks.
func (f Node) Restrict(care Node) Node {
	if f.IsConstant() || care.IsConstant() {
		return f
	}
	m := f.root.manager
	return m.run(func() edge { return m.restrict(f.edge(), care.edge()) })
}

func (m *Manager) restrict(f, care edge) edge {
	switch {
	case care == one || f <= one:
		return f
	case f == care:
		return one
	case f == care^1:
		return zero
	}
	sign := f & 1
	f ^= sign
	if e := m.entry(f, care, opRestrict); e.f == f && e.g == care && e.h == opRestrict {
		return e.result ^ sign
	}
	m.step()
	top := min(m.level(f), m.level(care))
	f0, f1 := m.cofactors(f, top)
	care0, care1 := m.cofactors(care, top)
	var result edge
	switch {
	case f0 == f1:
		result = m.restrict(f, m.or(care0, care1))
	case care0 == zero:
		result = m.restrict(f1, care1)
	case care1 == zero:
		result = m.restrict(f0, care0)
	default:
		result = m.node(top, m.restrict(f0, care0), m.restrict(f1, care1))
	}
	*m.entry(f, care, opRestrict) = entry{f, care, opRestrict, result}
	return result ^ sign
}

// Renaming replaces variables by others, all at once. It is quickest if it keeps their order.
type Renaming struct {
	id edge
	// to has what each variable becomes, and from those that may become another.
	to, from []Var
}

// NewRenaming returns the renaming of each of from to the variable at the same index of to.
func (m *Manager) NewRenaming(from, to []Var) *Renaming {
	m.renamings++
	r := &Renaming{edge(m.renamings), make([]Var, m.Vars()), from}
	for v := range r.to {
		r.to[v] = Var(v)
	}
	for i, v := range from {
		r.to[v] = to[i]
	}
	return r
}

// Rename returns f with its variables replaced as r says.
func (f Node) Rename(r *Renaming) Node {
	if f.IsConstant() {
		return f
	}
	m := f.root.manager
	return m.run(func() edge {
		var end level
		for _, v := range r.from {
			end = max(end, m.levels[v]+1)
		}
		return m.rename(f.edge(), r, end)
	})
}

// rename is told the level from which on r replaces no variable.
func (m *Manager) rename(f edge, r *Renaming, end level) edge {
	if m.level(f) >= end {
		return f
	}
	sign := f & 1
	f ^= sign
	if e := m.entry(f, r.id, opRename); e.f == f && e.g == r.id && e.h == opRename {
		return e.result ^ sign
	}
	m.step()
	n := m.nodes[f>>1]
	low, high := m.rename(n.low, r, end), m.rename(n.high, r, end)
	if v := m.order[n.level]; int(v) < len(r.to) {
		n.level = m.levels[r.to[v]]
	}
	var result edge
	if n.level < min(m.level(low), m.level(high)) {
		result = m.node(n.level, low, high)
	} else {
		result = m.ite(m.node(n.level, zero, one), high, low)
	}
	*m.entry(f, r.id, opRename) = entry{f, r.id, opRename, result}
	return result ^ sign
}
