package diagram

import (
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
)

// Row returns row k. It takes at most the lead and one period of a stage row by row.
func (d *Diagram) Row(meter *budget.Meter, k int64) system.Region {
	if end := d.stages[len(d.stages)-1].end(); k >= end {
		first := d.stages[d.loop].depth
		k = first + (k-first)%(end-first)
	}
	s := d.stages[slices.IndexFunc(d.stages, func(s stage) bool { return k < s.end() })]
	after := func(r *row, steps int64) *row {
		for range steps {
			meter.Check()
			r = d.machine.step(meter, r, nil)
		}
		return r
	}
	if k -= s.depth; k < s.lead+s.shape.period {
		return d.machine.region(after(s.first, k))
	}
	k -= s.lead
	pumped := d.machine.pump(meter, after(s.first, s.lead), s.shape.cuts, k/s.shape.period)
	return d.machine.region(after(pumped, k%s.shape.period))
}
