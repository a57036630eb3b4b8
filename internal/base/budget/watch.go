package budget

import (
	"context"
	"time"
)

// Watch returns a context, and calls report at intervals, from another goroutine, with the last status of a computation
// that is run under it. It does so until stop is called.
func Watch(ctx context.Context, interval time.Duration, report func(status string, elapsed time.Duration)) (_ context.Context, stop func()) {
	ctx, status := WithStatus(ctx)
	start, done := time.Now(), make(chan struct{})
	go func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(interval):
				report(status(), time.Since(start))
			}
		}
	}()
	return ctx, func() { done <- struct{}{} }
}
