package output

import (
	"context"
	"fmt"
	"time"

	"ocasmt/internal/base/budget"
)

// Grace is the time that output gets in any case: after a spec has used up its own, or after Ctrl-C.
const Grace = 500 * time.Millisecond

// Allowance is the time and the memory that a spec may take, with its output. The zero value has no limit on time.
type Allowance struct {
	Context context.Context
	Timeout time.Duration
	Memory  int64
}

// Run calls write with what is left of the allowance for work that began at the given time, and at least with Grace.
func (a Allowance) Run(began time.Time, write func(*budget.Meter)) error {
	ctx, cancel := context.WithCancelCause(context.Background())
	defer cancel(nil)
	if a.Context != nil {
		defer context.AfterFunc(a.Context, func() {
			time.AfterFunc(Grace, func() { cancel(context.Cause(a.Context)) })
		})()
	}
	if a.Timeout > 0 {
		left := max(a.Timeout-time.Since(began), Grace)
		defer time.AfterFunc(left, func() { cancel(fmt.Errorf("timed out after %v", a.Timeout)) }).Stop()
	}
	return budget.Run(ctx, a.Memory, write)
}

// unwritten says why the sets of a result are left out, if its allowance ran out.
func unwritten(err error) string { return err.Error() + " while the sets were written" }
