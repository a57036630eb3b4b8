package budget

import (
	"runtime"
	"sync/atomic"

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
