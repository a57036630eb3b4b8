package budget

// Go has one heap for the whole process, so a computation's memory is measured as growth: what the heap held when the
// computation began is the caller's. What other goroutines allocate meanwhile cannot be told apart, and counts too.

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/metrics"
	"sync/atomic"
	"time"
)

var wholeHeap atomic.Bool

// CountWholeHeap has all of the heap count against every budget. It is for a program that does nothing else.
func CountWholeHeap() { wholeHeap.Store(true) }

// Account runs computations one after the other, and counts what each leaves behind, such as a cache, against the next.
// The zero value is ready to use. It is not safe for concurrent use.
type Account struct {
	foreign atomic.Int64
	// allocated is what the process had allocated in all when the last computation ended.
	allocated int64
}

// Run is like the function Run.
func (a *Account) Run(ctx context.Context, memory int64, f func(*Meter)) error {
	if memory <= 0 {
		memory = DefaultMemory
	}
	// The caller's part cannot have grown by more than was allocated since the last computation.
	if !wholeHeap.Load() {
		heap := heapBytes()
		a.foreign.Store(min(heap, a.foreign.Load()+allocatedBytes()-a.allocated))
	}
	root := &Meter{foreign: &a.foreign, status: (*Meter)(nil).statusCell(ctx)}
	err := root.Limited(ctx, memory, f)
	if errors.Is(err, ErrMemory) {
		runtime.GC() // Otherwise the next computation would take this one's garbage for the caller's, and could add to it.
	}
	a.allocated = allocatedBytes()
	return err
}

func (m *Meter) foreignCell() *atomic.Int64 {
	if m != nil {
		return m.foreign
	}
	cell := new(atomic.Int64)
	if !wholeHeap.Load() {
		cell.Store(heapBytes())
	}
	return cell
}

// used returns the bytes that count against the budget.
func (m *Meter) used() int64 {
	heap := heapBytes()
	if heap < m.foreign.Load() {
		m.foreign.Store(heap) // Some of what was taken for the caller's was garbage.
	}
	return heap - m.foreign.Load()
}

func (m *Meter) watchHeap(ctx context.Context, cancel context.CancelCauseFunc) {
	ticker := time.NewTicker(20 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			if !m.fits(0) {
				cancel(m.exhausted())
			}
		}
	}
}

// fits reports whether the heap has room for extra bytes. After a collection it wants a margin too,
// since a heap that is nearly all live would be collected over and over.
func (m *Meter) fits(extra int64) bool {
	if m.used()+extra <= m.memory {
		return true
	}
	runtime.GC()
	return m.used()+extra <= m.memory-m.memory/8
}

func (m *Meter) exhausted() error {
	return fmt.Errorf("%w (%d MiB)", ErrMemory, m.Memory()>>20)
}

func heapBytes() int64 { return metric("/memory/classes/heap/objects:bytes") }

func allocatedBytes() int64 { return metric("/gc/heap/allocs:bytes") }

func metric(name string) int64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
