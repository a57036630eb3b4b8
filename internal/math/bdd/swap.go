package bdd

import (
	"math/bits"
	"slices"
)

// This file exchanges two neighbouring variables in place (Rudell, 1993), in a copy of the nodes that counts references.
//
// Let x be just above y. A node of x that has no child of y stays as it is. Any other becomes a node of y, with
// children of x, and keeps its index and its function. Only nodes of y can lose their last reference.
// Only nodes of x are looked up, so a small table made for the one exchange stands in for the unique table.

type countedNode struct {
	variable   Var
	low, high  edge
	references uint32
}

// noVar is the variable of the terminal.
const noVar Var = -1

type swapper struct {
	nodes []countedNode
	// byVar lists the nodes of each variable, and size counts them all.
	byVar [][]uint32
	size  int
	free  []uint32
	// work counts the nodes that exchanges have looked at.
	work int64

	lookup, moving []uint32
}

func newSwapper(m *Manager, live []*root) *swapper {
	s := &swapper{nodes: make([]countedNode, len(m.nodes), 2*len(m.nodes)), byVar: make([][]uint32, m.Vars()), size: len(m.nodes) - 1}
	// The nodes of a variable are put side by side, since they are read together.
	starts := make([]uint32, m.Vars()+1)
	starts[0] = 1
	for _, n := range m.nodes[1:] {
		starts[n.level+1]++
	}
	for l := range m.Vars() {
		starts[l+1] += starts[l]
	}
	moved := m.unique[:len(m.nodes)]
	moved[0], s.nodes[0].variable = 0, noVar
	for i := 1; i < len(m.nodes); i++ {
		n := m.nodes[i]
		at, v := starts[n.level], m.order[n.level]
		starts[n.level]++
		moved[i], s.byVar[v] = at, append(s.byVar[v], at)
		s.nodes[at] = countedNode{v, s.use(edge(moved[n.low>>1] << 1)), s.use(edge(moved[n.high>>1]<<1) | n.high&1), 0}
	}
	for _, r := range live {
		r.index = moved[r.index]
		s.nodes[r.index].references++
	}
	return s
}

// store puts the nodes back in m, whose order must be theirs, and which must have room for them.
func (s *swapper) store(m *Manager, live []*root) {
	moved := make([]uint32, len(s.nodes))
	m.nodes = m.nodes[:1]
	for l, v := range slices.Backward(m.order) {
		for _, i := range s.byVar[v] {
			n := s.nodes[i]
			moved[i] = uint32(len(m.nodes))
			m.nodes = append(m.nodes, node{level(l), edge(moved[n.low>>1] << 1), edge(moved[n.high>>1]<<1) | n.high&1})
		}
	}
	for _, r := range live {
		r.index = moved[r.index]
	}
}

func (s *swapper) use(e edge) edge {
	s.nodes[e>>1].references++
	return e
}

// swap moves x, which is just above y, to just below it.
func (s *swapper) swap(x, y Var) {
	staying, moving := s.byVar[x][:0], s.moving[:0]
	s.work += int64(len(s.byVar[x])) + 1
	for _, i := range s.byVar[x] {
		if n := &s.nodes[i]; s.nodes[n.low>>1].variable == y || s.nodes[n.high>>1].variable == y {
			moving = append(moving, i)
		} else {
			staying = append(staying, i)
		}
	}
	if s.byVar[x], s.moving = staying, moving; len(moving) == 0 {
		return
	}
	s.work += int64(len(staying) + 4*len(moving) + len(s.byVar[y]))
	slots := 2 << bits.Len(uint(len(staying)+2*len(moving)))
	s.lookup = slices.Grow(s.lookup[:0], slots)[:slots]
	clear(s.lookup)
	for _, i := range staying {
		*s.slot(s.nodes[i].low, s.nodes[i].high) = i
	}
	for _, i := range moving {
		n := s.nodes[i]
		f00, f01 := s.release(n.low, y)
		f10, f11 := s.release(n.high, y)
		low, high := s.node(x, f00, f10), s.node(x, f01, f11)
		s.nodes[i] = countedNode{y, low, high, n.references}
	}
	kept := s.byVar[y][:0]
	for _, i := range s.byVar[y] {
		if n := &s.nodes[i]; n.references > 0 {
			kept = append(kept, i)
		} else {
			s.nodes[n.low>>1].references--
			s.nodes[n.high>>1].references--
			s.free = append(s.free, i)
			s.size--
		}
	}
	s.byVar[y] = append(kept, moving...)
}

// release drops a reference to e, and returns its cofactors for y.
func (s *swapper) release(e edge, y Var) (low, high edge) {
	n := &s.nodes[e>>1]
	if n.references--; n.variable != y {
		return e, e
	}
	return n.low ^ e&1, n.high ^ e&1
}

// slot returns the place in the lookup table that has the node with these children, or else is free for it.
func (s *swapper) slot(low, high edge) *uint32 {
	last := uint64(len(s.lookup) - 1)
	for at := (uint64(low)<<32 | uint64(high)) * 0x9e3779b97f4a7c15 >> bits.LeadingZeros64(last); ; at = (at + 1) & last {
		if i := s.lookup[at]; i == 0 || s.nodes[i].low == low && s.nodes[i].high == high {
			return &s.lookup[at]
		}
	}
}

// node returns a new reference to the function with these cofactors for x.
func (s *swapper) node(x Var, low, high edge) edge {
	if low == high {
		return s.use(low)
	}
	sign := low & 1
	low, high = low^sign, high^sign
	slot := s.slot(low, high)
	if *slot == 0 {
		n := countedNode{x, s.use(low), s.use(high), 0}
		if last := len(s.free) - 1; last >= 0 {
			*slot, s.free = s.free[last], s.free[:last]
			s.nodes[*slot] = n
		} else {
			*slot, s.nodes = uint32(len(s.nodes)), append(s.nodes, n)
		}
		s.byVar[x] = append(s.byVar[x], *slot)
		s.size++
	}
	return s.use(edge(*slot<<1) | sign)
}
