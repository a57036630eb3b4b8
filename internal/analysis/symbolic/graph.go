package symbolic

import (
	"cmp"
	"slices"

	"ocasmt/internal/analysis/kripke"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/math/bdd"
)

// graph is a system on which fixpoints are computed: the model, or its product with a tableau.
type graph struct {
	*axis
	// machine lacks the steps that the digits cannot write, so its images are wrong within a stride of top.
	machine *kripke.Machine
	// No step moves the counter by more than stride, except into one of zones. Between the zones the steps are periodic.
	zones  []Interval
	stride int64
	// forwards has until follow the steps from b, and not towards it.
	forwards bool
}

// newGraph returns the graph of a machine whose steps depend on the counter as shape says, but for long jumps.
func newGraph(x *axis, machine *kripke.Machine, shape Shape) *graph {
	// A test of the next value affects the steps that start a stride away.
	g := &graph{x, machine, widen(shape.Zones, shape.Stride), shape.Stride, false}
	if g.need(8 * max(shape.Stride, shape.Period)); g.finite() {
		return g
	}
	bands := g.bandsOf(g.zonesOf())
	for _, band := range bands[:len(bands)-1] {
		if band.To-band.From < 4*(g.stride+2*g.period) || g.jumpsInto(band) {
			g.zones = append(g.zones, band)
		}
	}
	g.zones = merge(g.zones, 0)
	return g
}

// with returns the graph of a machine that differs from g's by what it reads of some regions.
func (g *graph) with(machine *kripke.Machine, regions ...bdd.Node) *graph {
	return &graph{g.axis, machine, g.zonesOf(regions...), g.stride, false}
}

// all returns every configuration.
func (g *graph) all() bdd.Node { return g.machine.States }

// pre returns the configurations of among with a step into target.
func (g *graph) pre(target, among bdd.Node) bdd.Node { return g.mend(g.machine.Pre(target, among)) }

// mend corrects a region that is wrong within a stride of top, by its values some periods below.
// It stops the computation if the region's threshold has grown too large.
func (g *graph) mend(r bdd.Node) bdd.Node {
	if g.stride == 0 || r == bdd.False {
		return r
	}
	d := arith.CeilDiv(g.stride, g.period) * g.period
	border := Interval{g.top / 4, g.top/4 + d + g.period}
	if near := r.And(g.within(border)); near != g.shift(r.And(g.within(Interval{border.From + g.period, border.To + g.period})), -g.period) {
		g.need(g.top)
	}
	return g.within(Interval{g.top - d, g.top}).Ite(g.shift(r.And(g.within(Interval{g.top - 2*d, g.top - d})), d), r)
}

// zonesOf returns, in order, the places where the steps or one of the regions are not periodic. There is one at 0.
func (g *graph) zonesOf(regions ...bdd.Node) []Interval {
	if g.finite() {
		return nil
	}
	var changes bdd.Node
	for _, r := range regions {
		changes = changes.Or(g.changes(r, g.period))
	}
	zones := append([]Interval{{}}, g.zones...)
	for _, in := range g.clusters(changes, 2*g.period+g.stride) {
		// A band may end with the last period before a change, but the next begins only after it.
		zones = append(zones, Interval{in.From + 1, in.To})
	}
	zones = merge(zones, 0)
	g.need(zones[len(zones)-1].To + g.stride + g.period)
	return zones
}

// widen adds margin to each side of each interval.
func widen(intervals []Interval, margin int64) []Interval {
	wider := make([]Interval, len(intervals))
	for i, in := range intervals {
		wider[i] = Interval{max(0, in.From-margin), in.To + margin}
	}
	return wider
}

// merge sorts intervals, and joins those that are at most gap apart.
func merge(intervals []Interval, gap int64) []Interval {
	var merged []Interval
	for _, in := range slices.SortedFunc(slices.Values(intervals), func(a, b Interval) int { return cmp.Compare(a.From, b.From) }) {
		if n := len(merged); n > 0 && in.From-merged[n-1].To <= gap {
			merged[n-1].To = max(merged[n-1].To, in.To)
		} else {
			merged = append(merged, in)
		}
	}
	return merged
}

// bandsOf returns the band after each zone. The last one ends at top.
func (g *graph) bandsOf(zones []Interval) []Interval {
	bands := make([]Interval, len(zones))
	for i, zone := range zones {
		if bands[i] = (Interval{zone.To, g.top}); i+1 < len(zones) {
			bands[i].To = zones[i+1].From
		}
	}
	return bands
}

// jumpsInto reports whether a step can move the counter into band by more than a stride, as `next(n) in 0..999` does.
// If there is such a step, then by periodicity there is one into the middle of the band.
func (g *graph) jumpsInto(band Interval) bool {
	middle := band.From + min((band.To-band.From)/2, 2*(g.stride+2*g.period))
	probe := []Interval{{middle, middle + g.period}}
	return g.machine.Pre(g.all().And(g.within(probe...)), g.all().Minus(g.within(widen(probe, g.stride)...))) != bdd.False
}
