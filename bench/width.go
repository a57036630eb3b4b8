package bench

// NuSMV needs a counter of a fixed width, and every spare bit costs it time. It gets the least that will do.

import (
	"context"
	"math/bits"

	"ocasmt/formula"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

// width returns the bits that hold the model's constants and, if enough is set, every reachable counter value.
// Where no width does that, it leaves room for one step past the greatest constant.
func width(ctx context.Context, opts *Options, m *oca.Model) (n int, enough bool) {
	var formulas []*formula.Formula
	var constant int64
	for _, t := range m.Transitions {
		formulas, constant = append(formulas, t.Guard), max(constant, arith.Abs(t.Update))
	}
	for _, spec := range m.Specs {
		formulas = append(formulas, spec.Formula)
	}
	for _, fair := range m.Fairness {
		formulas = append(formulas, fair.Often, fair.If)
	}
	for _, init := range m.Inits {
		if formulas = append(formulas, init.Guard); init.Value != nil {
			n = max(n, init.Value.BitLen())
		}
	}
	for _, f := range nodes(formulas...) {
		constant = max(constant, f.Value, f.Modulus)
	}
	n = max(n, 1, bits.Len64(uint64(constant)))
	if n < 62 {
		if greatest, ok := greatestReachable(ctx, opts, m); ok {
			return max(n, bits.Len64(uint64(greatest))), true
		}
	}
	return n + 1, false
}

func greatestReachable(ctx context.Context, opts *Options, m *oca.Model) (greatest int64, finite bool) {
	ctx, cancel := context.WithTimeout(ctx, opts.Timeout)
	defer cancel()
	err := budget.Run(ctx, opts.Memory, func(meter *budget.Meter) {
		sys, _ := system.Compile(meter, m)
		from := make(system.Region, len(sys))
		for _, init := range m.Inits {
			values := guard.Set(init.Guard)
			if init.Value != nil {
				values = sets.Single(init.Value.Int64())
			}
			from[init.State] = from[init.State].Union(values)
		}
		finite = true
		for _, values := range fixpoint.Reachable(meter, sys, from) {
			greatest, finite = max(greatest, values.Threshold()-1), finite && values.IsFinite()
		}
	})
	return greatest, finite && err == nil
}
