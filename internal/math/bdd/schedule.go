package bdd

import "math"

// This file decides when to collect and when to reorder.
//
// Both happen between operations, when every node in use has a root. An operation that outgrows the table by itself
// is abandoned for a reordering, and started again. Reordering is paid for out of the work that operations have done,
// so a model whose order is good already loses only a share of its time. No decision depends on the clock.

const (
	// firstCollection is the number of nodes below which a collection costs more than it saves.
	firstCollection = 1 << 17
	// firstReordering is the number of live nodes below which any order will do.
	firstReordering = 1 << 12
	// checkInterval is the work between two looks at the limits.
	checkInterval = 1 << 12
)

type schedule struct {
	// The next collection is due at collectAt nodes, and a reordering with it if reorderAt of them are live.
	collectAt, reorderAt int
	// The running operation is abandoned when there are abandonAt nodes.
	abandonAt int
	// workLimit is the work at which the innermost Try gives up.
	workLimit int64
}

func newSchedule() schedule {
	return schedule{collectAt: firstCollection, reorderAt: firstReordering, workLimit: math.MaxInt64}
}

// abandoned and overworked unwind the stack, to attempt and to Try.
type (
	abandoned  struct{}
	overworked struct{}
)

// run does one operation, which must read the edges of its operands anew each time that it is called.
func (m *Manager) run(operation func() edge) Node {
	s := &m.schedule
	if len(m.nodes) >= s.collectAt {
		m.collect(false)
	}
	for room := 2 * s.collectAt; ; room *= 4 {
		s.abandonAt = len(m.nodes) + room
		var result edge
		if completes[abandoned](func() { result = operation() }) {
			return m.wrap(result)
		}
		m.collect(true)
	}
}

// completes calls f, and reports whether it returned rather than unwound with a Signal.
func completes[Signal any](f func()) (completed bool) {
	defer func() {
		if completed {
			return
		}
		if r := recover(); r != nil {
			if _, ok := r.(Signal); !ok {
				panic(r)
			}
		}
	}()
	f()
	return true
}

// Try calls f, but gives up once its operations have taken about the given work. It reports whether f returned.
func (m *Manager) Try(work int64, f func()) bool {
	s := &m.schedule
	outer := s.workLimit
	defer func() { s.workLimit = outer }()
	s.workLimit = m.work + min(work, outer-m.work)
	m.checkpoint = min(m.checkpoint, s.workLimit)
	if completes[overworked](f) {
		return true
	}
	if m.work >= outer {
		panic(overworked{})
	}
	return false
}

func (m *Manager) checkLimits() {
	s := &m.schedule
	m.meter.Check()
	if m.work >= s.workLimit {
		panic(overworked{})
	}
	m.checkpoint = min(m.work+checkInterval, s.workLimit)
	if len(m.nodes) >= s.abandonAt {
		panic(abandoned{})
	}
}

// Reorder frees unused nodes and looks for a better order of the variables.
func (m *Manager) Reorder() { m.collect(true) }

func (m *Manager) collect(reorder bool) {
	s := &m.schedule
	live := m.liveRoots()
	m.compact(live)
	func() {
		defer m.reindex(live)
		if reorder || len(m.nodes) >= s.reorderAt {
			m.sift(live, 4*m.work+1<<20)
			s.reorderAt = max(2*len(m.nodes), firstReordering)
		}
	}()
	s.collectAt = max(s.collectAt, 3*len(m.nodes), cap(m.nodes)-cap(m.nodes)/8)
}
