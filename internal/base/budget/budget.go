// Package budget stops a computation that runs out of time or memory, or passes a limit.
//
// The algorithms are deep and their inner operations are many, so they do not return errors.
// They call Stop, or a Meter calls it for them, and the stack unwinds to the nearest Catch or Run.
// A stopped computation has no result, so it cannot be mistaken for an answer.
package budget

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"
)

// DefaultMemory is the budget in bytes when none is given.
const DefaultMemory = 2 << 30

// ErrMemory is wrapped by the error of a computation that needs more memory than its budget.
var ErrMemory = errors.New("the memory budget is used up")

type stopped struct{ err error }

// Stop abandons the computation. The nearest Catch or Run returns err.
func Stop(err error) { panic(stopped{err}) }

// Catch calls f and returns the error that it stopped with, if any.
func Catch(f func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case stopped:
			err = r.err
		default:
			panic(r)
		}
	}()
	f()
	return nil
}

// Meter is a computation's view of its budget. It is safe for concurrent use.
// A nil Meter has no deadline and the default memory budget for each reservation.
type Meter struct {
	ctx    context.Context
	memory int64
	// foreign is how much of the heap is the caller's, and does not count against memory.
	foreign *atomic.Int64
	done    *atomic.Bool
	status  *atomic.Pointer[string]
}

// Run calls f with a meter that stops it when ctx ends or the heap has grown by more than memory bytes.
// A memory of 0 means DefaultMemory. The error for an ended context is its cause.
func Run(ctx context.Context, memory int64, f func(*Meter)) error {
	return new(Account).Run(ctx, memory, f)
}

// WithTimeout returns a context that ends once the timeout, of which some is spent already, is up. A timeout of 0 is none.
func WithTimeout(ctx context.Context, timeout, spent time.Duration) (context.Context, context.CancelFunc) {
	if timeout <= 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeoutCause(ctx, timeout-spent, fmt.Errorf("timed out after %v", timeout))
}

// Limited is Within with a memory budget of its own, which can run out while m's does not.
func (m *Meter) Limited(ctx context.Context, memory int64, f func(*Meter)) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	limited := &Meter{memory: memory, foreign: m.foreignCell(), status: m.statusCell(ctx)}
	go limited.watchHeap(ctx, cancel)
	return limited.Within(ctx, f)
}

type statusKey struct{}

// WithStatus returns a context, and a function that gives the last report of a computation that is run under it.
func WithStatus(ctx context.Context) (context.Context, func() string) {
	observer := &Meter{status: new(atomic.Pointer[string])}
	return context.WithValue(ctx, statusKey{}, observer.status), observer.Status
}

func (m *Meter) statusCell(ctx context.Context) *atomic.Pointer[string] {
	if m != nil {
		return m.status
	}
	if cell, ok := ctx.Value(statusKey{}).(*atomic.Pointer[string]); ok {
		return cell
	}
	return new(atomic.Pointer[string])
}

// Within calls f with a meter that stops when ctx ends, which must derive from m.Context().
// It returns the error that f stopped with, if any.
func (m *Meter) Within(ctx context.Context, f func(*Meter)) error {
	inner := &Meter{ctx: ctx, memory: m.Memory(), foreign: m.foreignCell(), done: new(atomic.Bool), status: m.statusCell(ctx)}
	inner.done.Store(ctx.Err() != nil)
	defer context.AfterFunc(ctx, func() { inner.done.Store(true) })()
	return Catch(func() { f(inner) })
}

// Context ends when the computation must stop.
func (m *Meter) Context() context.Context {
	if m == nil {
		return context.Background()
	}
	return m.ctx
}

// Memory is the budget in bytes.
func (m *Meter) Memory() int64 {
	if m == nil {
		return DefaultMemory
	}
	return m.memory
}

// Check stops the computation if its budget is spent. It is cheap enough for inner loops.
func (m *Meter) Check() {
	if m != nil && m.done.Load() {
		Stop(context.Cause(m.ctx))
	}
}

// Reserve stops the computation if count items of size bytes do not fit in the budget.
// Call it before an allocation that may be large.
func (m *Meter) Reserve(count, size int64) {
	m.Check()
	if size == 0 || count < (1<<20)/size {
		return
	}
	if count > m.Memory()/size || m != nil && !m.fits(count*size) {
		Stop(m.exhausted())
	}
}

// Report says how far the computation has come, for Status.
func (m *Meter) Report(status string) {
	if m != nil {
		m.status.Store(&status)
	}
}

// Status is the last report.
func (m *Meter) Status() string {
	if status := m.status.Load(); status != nil {
		return *status
	}
	return ""
}
