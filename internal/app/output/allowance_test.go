package output

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"ocasmt/internal/base/budget"
)

func TestOutputGetsWhatIsLeftAndAtLeastGrace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		interrupted, interrupt := context.WithCancelCause(t.Context())
		interrupt(errors.New("interrupted"))
		for _, c := range []struct {
			allowance   Allowance
			spent, want time.Duration
			why         string
		}{
			{Allowance{Timeout: 5 * time.Second}, 2 * time.Second, 3 * time.Second, "timed out after 5s"},
			{Allowance{Timeout: 5 * time.Second}, 9 * time.Second, Grace, "timed out after 5s"},
			{Allowance{Context: interrupted}, 0, Grace, "interrupted"},
		} {
			start := time.Now()
			err := c.allowance.Run(start.Add(-c.spent), func(meter *budget.Meter) {
				<-meter.Context().Done()
				synctest.Wait()
				meter.Check()
			})
			if took := time.Since(start); took != c.want || err == nil || err.Error() != c.why {
				t.Errorf("got %v after %v, want %s after %v", err, took, c.why, c.want)
			}
		}
	})
}
