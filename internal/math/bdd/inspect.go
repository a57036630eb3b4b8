package bdd

import (
	"math/big"
	"slices"
)

// This file reads functions without making new ones.

// Eval returns the value of f where each variable has the given value. The callback must not do operations.
func (f Node) Eval(value func(Var) bool) bool {
	e := f.edge()
	for e > one {
		m := f.root.manager
		l := m.level(e)
		low, high := m.cofactors(e, l)
		if e = low; value(m.order[l]) {
			e = high
		}
	}
	return e == one
}

// Top returns the variable at the root of f, which is not constant.
func (f Node) Top() Var { return f.root.manager.order[f.root.manager.level(f.edge())] }

// Pick returns values of vars at which f, which is not False, can be true. It prefers false, from the top variable down.
func (f Node) Pick(vars []Var) []bool {
	chosen := map[Var]bool{}
	for e := f.edge(); e > one; {
		m := f.root.manager
		l := m.level(e)
		low, high := m.cofactors(e, l)
		if e = low; low == zero {
			e, chosen[m.order[l]] = high, true
		}
	}
	values := make([]bool, len(vars))
	for i, v := range vars {
		values[i] = chosen[v]
	}
	return values
}

// visit calls see for each node of f but the terminal, children first. The callback must not do operations.
func (f Node) visit(see func(index edge, n node)) {
	if f.IsConstant() {
		return
	}
	m := f.root.manager
	m.meter.Check()
	if words := len(m.nodes)/64 + 1; len(m.seen) < words {
		m.seen = make([]uint64, 2*words)
	}
	m.mark(f.edge()>>1, see)
	m.unmark(f.edge() >> 1)
}

func (m *Manager) mark(index edge, see func(edge, node)) {
	if index == 0 || m.seen[index/64]>>(index%64)&1 != 0 {
		return
	}
	m.seen[index/64] |= 1 << (index % 64)
	n := m.nodes[index]
	m.mark(n.low>>1, see)
	m.mark(n.high>>1, see)
	see(index, n)
}

func (m *Manager) unmark(index edge) {
	for m.seen[index/64]>>(index%64)&1 != 0 {
		m.seen[index/64] &^= 1 << (index % 64)
		m.unmark(m.nodes[index].low >> 1)
		index = m.nodes[index].high >> 1
	}
}

// Size counts the nodes of f, without the terminal.
func (f Node) Size() (size int) {
	f.visit(func(edge, node) { size++ })
	return size
}

// Support returns the variables that f depends on, sorted by their numbers.
func (f Node) Support() (vars []Var) {
	if f.IsConstant() {
		return nil
	}
	m := f.root.manager
	found := make([]uint64, m.Vars()/64+1)
	f.visit(func(_ edge, n node) {
		if found[n.level/64]>>(n.level%64)&1 == 0 {
			found[n.level/64] |= 1 << (n.level % 64)
			vars = append(vars, m.order[n.level])
		}
	})
	slices.Sort(vars)
	return vars
}

// Count returns how many valuations of so many variables, which include those of f, make f true.
func (f Node) Count(vars int) *big.Int {
	all := new(big.Int).Lsh(big.NewInt(1), uint(vars))
	counts := map[edge]*big.Int{0: new(big.Int)}
	count := func(e edge) *big.Int {
		if e&1 == 1 {
			return new(big.Int).Sub(all, counts[e>>1])
		}
		return counts[e>>1]
	}
	f.visit(func(index edge, n node) {
		sum := new(big.Int).Add(count(n.low), count(n.high))
		counts[index] = sum.Rsh(sum, 1)
	})
	return count(f.edge())
}
