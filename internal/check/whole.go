package check

// This file gives a whole system to another checker, with the initial states that a check here would have.

import (
	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/pass"
	"ocasmt/internal/ts/pass/integers"
)

// Started returns a system that has no Starts, and whose initial states are those that count in s.
func Started(meter *budget.Meter, s *ts.System, opts Options) *ts.System {
	if !opts.Signed && !hasSeveralIntegers(s) {
		s = integers.WithoutUnintendedStarts(meter, s)
	}
	return pass.FromStart(meter, s)
}
