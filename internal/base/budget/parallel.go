package budget

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

// Each calls f for 0 to n-1, on all cores. If one call stops, they all do.
func (m *Meter) Each(n int, f func(m *Meter, i int)) {
	group, ctx := errgroup.WithContext(m.Context())
	var next atomic.Int64
	for range min(n, runtime.GOMAXPROCS(0)) {
		group.Go(func() error {
			return m.Within(ctx, func(m *Meter) {
				for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
					m.Check()
					f(m, i)
				}
			})
		})
	}
	if err := group.Wait(); err != nil {
		Stop(err)
	}
}

// Race runs two methods that compute the same value. The second starts when the first has had its head start, or has
// stopped. Once one finishes, the other is stopped. The value is there unless both return an error.
func Race[T any](m *Meter, headStart time.Duration, first, second func(*Meter) T) (value T, firstErr, secondErr error) {
	ctx, finish := context.WithCancel(m.Context())
	defer finish()
	started, start := context.WithTimeout(ctx, headStart)
	defer start()
	var late T
	ended := make(chan error)
	go func() {
		<-started.Done()
		ended <- m.Within(ctx, func(m *Meter) {
			m.Check()
			late = second(m)
			finish()
		})
	}()
	// The first must run out of memory first, so that the second can go on.
	firstErr = m.Limited(ctx, m.Memory()-m.Memory()/8, func(m *Meter) {
		value = first(m)
		finish()
	})
	start()
	if secondErr = <-ended; firstErr != nil {
		value = late
	}
	return value, firstErr, secondErr
}
