package bdd

// This file has the recursions behind the Boolean operations. Each splits its operands on their top variable,
// and remembers its result in the cache. The tables may grow meanwhile, so no pointer into them is kept across a call.

func (m *Manager) and(f, g edge) edge {
	if f > g {
		f, g = g, f
	}
	switch f {
	case zero, g ^ 1:
		return zero
	case one, g:
		return g
	}
	if e := m.entry(f, g, opAnd); e.f == f && e.g == g && e.h == opAnd {
		return e.result
	}
	m.step()
	top := min(m.level(f), m.level(g))
	f0, f1 := m.cofactors(f, top)
	g0, g1 := m.cofactors(g, top)
	low, high := m.and(f0, g0), m.and(f1, g1)
	var result edge
	switch {
	case low == f0 && high == f1:
		result = f
	case low == g0 && high == g1:
		result = g
	default:
		result = m.node(top, low, high)
	}
	*m.entry(f, g, opAnd) = entry{f, g, opAnd, result}
	return result
}

func (m *Manager) or(f, g edge) edge { return m.and(f^1, g^1) ^ 1 }

func (m *Manager) ite(f, g, h edge) edge {
	if f&1 == 1 {
		f, g, h = f^1, h, g
	}
	switch {
	case f == zero || g == h:
		return h
	case g == one || g == f:
		return m.or(f, h)
	case g == zero || g == f^1:
		return m.and(f^1, h)
	case h == zero || h == f:
		return m.and(f, g)
	case h == one || h == f^1:
		return m.or(f^1, g)
	}
	sign := g & 1
	g, h = g^sign, h^sign
	if e := m.entry(f, g, opIte|h); e.f == f && e.g == g && e.h == opIte|h {
		return e.result ^ sign
	}
	m.step()
	top := min(m.level(f), m.level(g), m.level(h))
	f0, f1 := m.cofactors(f, top)
	g0, g1 := m.cofactors(g, top)
	h0, h1 := m.cofactors(h, top)
	result := m.node(top, m.ite(f0, g0, h0), m.ite(f1, g1, h1))
	*m.entry(f, g, opIte|h) = entry{f, g, opIte | h, result}
	return result ^ sign
}

// intersects returns one if f and g can both be true, and else zero.
func (m *Manager) intersects(f, g edge) edge {
	if f > g {
		f, g = g, f
	}
	switch f {
	case zero, g ^ 1:
		return zero
	case one, g:
		return one
	}
	if e := m.entry(f, g, opIntersects); e.f == f && e.g == g && e.h == opIntersects {
		return e.result
	}
	m.step()
	top := min(m.level(f), m.level(g))
	f0, f1 := m.cofactors(f, top)
	g0, g1 := m.cofactors(g, top)
	result := m.intersects(f0, g0)
	if result == zero {
		result = m.intersects(f1, g1)
	}
	*m.entry(f, g, opIntersects) = entry{f, g, opIntersects, result}
	return result
}
