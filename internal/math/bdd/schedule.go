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
	// leastInterval is the least work between two reorderings that work alone brings about.
	leastInterval = 1 << 19
	// leastSifting is the work that any reordering may take.
	leastSifting = 1 << 22
	// These bound the patience of a schedule.
	leastPatience, mostPatience = 2, 256
	// checkInterval is the work between two looks at the limits.
	checkInterval = 1 << 12
)

// nodeCount names, among the counts of a meter, the most nodes that a manager has held. It is sampled every checkInterval steps.
const nodeCount = "bdd_nodes"

type schedule struct {
	// The next collection is due at collectAt nodes, and a reordering with it if reorderAt of them are live.
	collectAt, reorderAt int
	// A reordering is due in any case at reorderWork. The last one was at lastWork.
	reorderWork, lastWork int64
	// patience is the work of operations that pays for 16 of sifting. It grows while sifting gains little.
	patience int64
	// The running operation began at startWork, and is abandoned when there are abandonAt nodes.
	startWork int64
	abandonAt int
	// workLimit is the work at which the innermost Try gives up.
	workLimit int64
}

func newSchedule() schedule {
	return schedule{collectAt: firstCollection, reorderAt: firstReordering, reorderWork: leastInterval, patience: leastPatience, workLimit: math.MaxInt64}
}

// abandoned and overworked unwind the stack, to attempt and to Try.
type (
	abandoned  struct{}
	overworked struct{}
)

// run does one operation, which must read the edges of its operands anew each time that it is called.
func (m *Manager) run(operation func() edge) Node {
	s := &m.schedule
	if due := m.work >= s.reorderWork; due || len(m.nodes) >= s.collectAt {
		m.collect(due)
	}
	for room := 2 * s.collectAt; ; room *= 4 {
		s.startWork, s.abandonAt = m.work, len(m.nodes)+room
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
	m.meter.Peak(nodeCount, int64(len(m.nodes)))
	if m.work >= s.workLimit {
		panic(overworked{})
	}
	m.checkpoint = min(m.work+checkInterval, s.workLimit)
	if m.work-s.startWork > 4*int64(len(m.cache)) {
		// An operation that loses its own results can take exponential time.
		s.startWork = m.work
		m.growCache(2 * len(m.cache))
	}
	if len(m.nodes) >= s.abandonAt {
		panic(abandoned{})
	}
}

// collect frees the nodes that are not in use. It then sifts, if that is asked for or due.
func (m *Manager) collect(reorder bool) {
	s := &m.schedule
	live := m.liveRoots()
	m.compact(live)
	defer m.reindex(live)
	if reorder || len(m.nodes) >= s.reorderAt {
		m.reorder(live)
	}
	s.collectAt = max(s.collectAt, 3*len(m.nodes), cap(m.nodes)*5/8)
}

// reorder sifts with the work that has been earned, and says when to do so again.
func (m *Manager) reorder(live []*root) {
	s, before := &m.schedule, len(m.nodes)
	spent := m.sift(live, leastSifting+16*(m.work-s.lastWork)/s.patience)
	if len(m.nodes) > before-before/8 {
		s.patience = min(2*s.patience, mostPatience)
	} else {
		s.patience = max(s.patience/4, leastPatience)
	}
	s.reorderAt = max(2*len(m.nodes), firstReordering)
	s.lastWork, s.reorderWork = m.work, m.work+max(spent*s.patience/4, leastInterval)
}
