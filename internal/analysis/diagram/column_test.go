package diagram

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/math/plane"
)

func TestColumnsMatchTheRowsAcrossJumps(t *testing.T) {
	const depth = 2500
	r := rand.New(rand.NewPCG(9, 10))
	jumped := 0
	for trial := range 60 {
		rule := randomRule(r, []int64{3, 900, 1100}[trial%3])
		d, rows := Sweep(nil, rule, Options{Jump: true}), Rows(nil, rule, depth)
		if len(d.stages) > 1 {
			jumped++
		}
		for range 12 {
			c := system.Config{State: r.IntN(len(rule.Sys)), Counter: big.NewInt(r.Int64N(1 + r.Int64N(2000)))}
			var column [depth]bool
			d.Column(nil, c, func(patch plane.Patch) {
				first, step, last := patch.Depths()
				for k := first.Int64(); k < depth && (last == nil || k <= last.Int64()); k += step.Int64() {
					column[k] = true
				}
			})
			for k, row := range rows {
				if column[k] != row.Has(c) {
					t.Fatalf("trial %d: the column of %v is wrong in row %d", trial, c, k)
				}
			}
		}
	}
	if jumped < 8 {
		t.Errorf("only %d sweeps jumped", jumped)
	}
}
