package budget

// This file lets any method record named counts, such as "solver_questions", for whoever started the computation.
// The counts travel in the context, so they take in every method of a race, also those that lose.

import (
	"context"
	"maps"
	"sync"
)

type countsKey struct{}

type counts struct {
	mutex  sync.Mutex
	values map[string]int64
}

// WithCounts returns a context, and a function that gives what the computations under it have counted so far.
func WithCounts(ctx context.Context) (context.Context, func() map[string]int64) {
	c := &counts{values: map[string]int64{}}
	return context.WithValue(ctx, countsKey{}, c), func() map[string]int64 {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		return maps.Clone(c.values)
	}
}

// Count adds n to the count of that name. A name is in lower case, with _ between its words.
// It takes a lock, so an inner loop should report its total once.
func (m *Meter) Count(name string, n int64) {
	m.update(name, func(old int64) int64 { return old + n })
}

// Peak raises the count of that name to n, if it is less.
func (m *Meter) Peak(name string, n int64) {
	m.update(name, func(old int64) int64 { return max(old, n) })
}

func (m *Meter) update(name string, f func(int64) int64) {
	c, wanted := m.Context().Value(countsKey{}).(*counts)
	if !wanted {
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.values[name] = f(c.values[name])
}
