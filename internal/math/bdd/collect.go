package bdd

import (
	"runtime"
	"weak"
)

// This file frees the nodes that no Node leads to.
//
// Every Node for an index points to one root, which the manager holds only weakly. After a run of Go's collector,
// the roots that are left are those in use. Since a node comes after its children, one pass backwards marks
// what they lead to, and one pass forwards closes the gaps. The roots are then told their new indexes.

type root struct {
	manager *Manager
	index   uint32
	// The runtime keeps the weak pointers into a page in a list, so that large objects make them cheaper.
	_ [112]byte
}

type roots map[uint32]weak.Pointer[root]

// edge is good until the next collection.
func (f Node) edge() edge {
	var e edge
	if f.negated {
		e = 1
	}
	if f.root != nil {
		e |= edge(f.root.index << 1)
	}
	return e
}

func (m *Manager) wrap(e edge) Node {
	if e <= one {
		return Bool(e == one)
	}
	index := uint32(e >> 1)
	r := m.roots[index].Value()
	if r == nil {
		r = &root{manager: m, index: index}
		m.roots[index] = weak.Make(r)
	}
	return Node{r, e&1 == 1}
}

// liveRoots returns the roots that are in use.
func (m *Manager) liveRoots() []*root {
	runtime.GC()
	var live []*root
	for _, pointer := range m.roots {
		if r := pointer.Value(); r != nil {
			live = append(live, r)
		}
	}
	return live
}

// compact drops the nodes that no root of live leads to. It leaves the hash tables to reindex.
func (m *Manager) compact(live []*root) {
	// moved is 1 for a marked node, and later its new index. It borrows the unique table's memory.
	moved := m.unique[:len(m.nodes)]
	clear(moved)
	for _, r := range live {
		moved[r.index] = 1
	}
	for i := len(m.nodes) - 1; i > 0; i-- {
		if n := &m.nodes[i]; moved[i] != 0 {
			moved[n.low>>1], moved[n.high>>1] = 1, 1
		}
	}
	moved[0] = 0
	kept := uint32(1)
	for i := 1; i < len(m.nodes); i++ {
		if n := m.nodes[i]; moved[i] != 0 {
			m.nodes[kept] = node{n.level, edge(moved[n.low>>1] << 1), edge(moved[n.high>>1]<<1) | n.high&1}
			moved[i] = kept
			kept++
		}
	}
	m.nodes = m.nodes[:kept]
	for _, r := range live {
		r.index = moved[r.index]
	}
}

// reindex rebuilds what depends on the indexes of nodes.
func (m *Manager) reindex(live []*root) {
	m.roots = make(roots, len(live))
	for _, r := range live {
		m.roots[r.index] = weak.Make(r)
	}
	m.rehash()
	clear(m.cache)
}
