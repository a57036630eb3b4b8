package bdd

import (
	"fmt"
	"math"
	"math/bits"
)

// This file has the two hash tables: the unique table, which keeps one node for each function, and the cache of results.
//
// Nodes lie in one array without pointers, in the order in which they were made, so each comes after its children.

// edge is twice the index of a node, plus 1 if its function is negated.
type edge uint32

// Node 0 is the only terminal.
const (
	zero edge = iota
	one
)

// level is a place in the order of variables.
type level uint32

// bottom is the level of the terminal.
const bottom level = math.MaxUint32

// node is high where the variable at its level is true, and low elsewhere. The edge low is never negated.
type node struct {
	level     level
	low, high edge
}

// operation tells apart the entries of the cache. It is kept in the bits of the third operand that no edge needs.
type operation = edge

const (
	opIte operation = iota << 29
	opAnd
	opAndExists
	opIntersects
	opRestrict
	opRename
)

type entry struct{ f, g, h, result edge }

const (
	firstCapacity = 1 << 10
	maxCapacity   = 1 << 28
	// The meter is told when the table grows beyond reportedCapacity.
	reportedCapacity = 1 << 18
	// maxCache bounds the entries of the cache.
	maxCache = 1 << 22
	// nodeBytes is the memory for one node: itself, and two slots of the unique table.
	nodeBytes, entryBytes = 12 + 2*4, 16
)

type table struct {
	// The capacity of nodes is a power of two.
	nodes []node
	// unique is open-addressed. A slot has the index of a node in its low bits, and some of its hash in the others.
	unique []uint32
	cache  []entry
	// work counts the misses of the cache. When it reaches checkpoint, the running operation looks at its limits.
	work, checkpoint int64
}

func hash(a, b, c uint32) uint64 {
	high, low := bits.Mul64(uint64(a)<<32|uint64(b)^0x9e3779b97f4a7c15, uint64(c)*0xd6e8feb86659fd93^0xa0761d6478bd642f)
	return (high ^ low) * 0x9e3779b97f4a7c15
}

func (n node) hash() uint64 { return hash(uint32(n.low), uint32(n.high), uint32(n.level)) }

// node returns the edge for the function that is high where the variable at l is true, and low elsewhere.
func (m *Manager) node(l level, low, high edge) edge {
	if low == high {
		return low
	}
	if len(m.nodes) == cap(m.nodes) {
		m.resize(2 * cap(m.nodes))
	}
	sign := low & 1
	n := node{l, low ^ sign, high ^ sign}
	h, indexes, last := n.hash(), uint32(cap(m.nodes)-1), uint32(len(m.unique)-1)
	tag := uint32(h) &^ indexes
	for at := uint32(h>>32) & last; ; at = (at + 1) & last {
		slot := m.unique[at]
		if slot == 0 {
			index := uint32(len(m.nodes))
			m.nodes = m.nodes[:index+1]
			m.nodes[index], m.unique[at] = n, tag|index
			return edge(index<<1) | sign
		}
		if index := slot ^ tag; index <= indexes && m.nodes[index] == n {
			return edge(index<<1) | sign
		}
	}
}

// resize gives the tables room for capacity nodes.
func (m *Manager) resize(capacity int) {
	if capacity > maxCapacity {
		m.meter.Reserve(math.MaxInt64, nodeBytes)
	}
	m.meter.Reserve(int64(capacity), nodeBytes)
	if capacity > reportedCapacity {
		m.meter.Report(fmt.Sprintf("diagrams: %d nodes", len(m.nodes)))
	}
	m.nodes = append(allocate[node](capacity)[:0], m.nodes...)
	m.unique = allocate[uint32](2 * capacity)
	m.index()
	m.growCache(capacity)
}

// growCache gives the cache so many entries, if that is more than it has and within its limit. It keeps those it has.
func (m *Manager) growCache(entries int) {
	old := m.cache
	if entries <= len(old) || entries > maxCache || int64(entries)*entryBytes > m.meter.Memory()/8 {
		return
	}
	m.cache = allocate[entry](entries)
	for _, e := range old {
		if e.f != zero {
			*m.entry(e.f, e.g, e.h) = e
		}
	}
}

// rehash rebuilds the unique table, after nodes have changed.
func (m *Manager) rehash() {
	clear(m.unique)
	m.index()
}

// index enters all nodes in the unique table, which is empty.
func (m *Manager) index() {
	indexes, last := uint32(cap(m.nodes)-1), uint32(len(m.unique)-1)
	for i := 1; i < len(m.nodes); i++ {
		h := m.nodes[i].hash()
		at := uint32(h>>32) & last
		for m.unique[at] != 0 {
			at = (at + 1) & last
		}
		m.unique[at] = uint32(h)&^indexes | uint32(i)
	}
}

// entry returns the one place in the cache for these operands. No operation looks up a first operand of zero.
func (m *Manager) entry(f, g, h edge) *entry {
	return &m.cache[hash(uint32(f), uint32(g), uint32(h))>>32&uint64(len(m.cache)-1)]
}

// step counts a miss of the cache.
func (m *Manager) step() {
	if m.work++; m.work >= m.checkpoint {
		m.checkLimits()
	}
}

func (m *Manager) level(e edge) level { return m.nodes[e>>1].level }

// cofactors returns e with the variable at l false and true. No variable of e may be above l.
func (m *Manager) cofactors(e edge, l level) (low, high edge) {
	if n := &m.nodes[e>>1]; n.level == l {
		return n.low ^ e&1, n.high ^ e&1
	}
	return e, e
}
