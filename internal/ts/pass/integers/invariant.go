package integers

import (
	"math/big"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
)

// Bounds returns those that interval analysis proves for the integers of s, which is as Read takes it. No step leaves them.
// A reading may lean on them without keeping the integer.
func Bounds(meter *budget.Meter, b ts.Builder, s *ts.System) *ts.Term {
	e := (&reader{meter: meter}).edit(s)
	e.replaceQuotients(false)
	box := e.invariant()
	var all []*ts.Term
	for slot, v := range e.Integers {
		x, values := b.Read(v, 0), box[2*slot]
		if values.low > -infinity {
			all = append(all, b.AtMost(b.BigNumber(big.NewInt(values.low)), x))
		}
		if values.high < infinity {
			all = append(all, b.AtMost(x, b.BigNumber(big.NewInt(values.high))))
		}
	}
	return b.And(all...)
}
