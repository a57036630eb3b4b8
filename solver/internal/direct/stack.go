package direct

import (
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// stack is a rule made of layers, each a copy of the states. Layer 0 is the intersection of the required ones, a row later.
type stack struct {
	diagram.Rule
	states int
}

// newStack returns a stack that requires a path into each of the targets.
func newStack(sys system.System, targets []system.Region) *stack {
	n := len(sys)
	d := &stack{diagram.Rule{Sys: make(system.System, n), First: make(system.Region, n), Always: system.Uniform(n, sets.All())}, n}
	for _, target := range targets {
		d.require(d.add(sys, target, 0))
	}
	return d
}

// add returns a new layer, whose steps lead into the layer that is offset further on.
func (d *stack) add(steps system.System, first system.Region, offset int) (layer int) {
	layer = len(d.Sys) / d.states
	for _, edges := range steps {
		edges = slices.Clone(edges)
		for i := range edges {
			edges[i].To += (layer + offset) * d.states
		}
		d.Sys = append(d.Sys, edges)
	}
	d.First = append(d.First, first...)
	return layer
}

// chain adds count required layers. The first takes the steps of head, as add does; each other one leads into the one before.
func (d *stack) chain(head, steps system.System, first system.Region, offset, count int) {
	d.require(d.add(head, first, offset))
	for range count - 1 {
		d.require(d.add(steps, first, -1))
	}
}

func (d *stack) require(layer int) {
	for s := range d.states {
		d.Sys[s] = append(d.Sys[s], system.Edge{Guard: sets.All(), To: layer*d.states + s})
	}
}

// union returns the configurations that are in the same row of all the required layers.
func (d *stack) union(meter *budget.Meter, effort int64) system.Region {
	threshold, period := system.Bounds(d.Sys.Guards(), d.First)
	if (threshold+period+d.Sys.Stride())/64 > effort/int64(len(d.Sys))/16 { // too wide for more than a few rows
		budget.Stop(diagram.ErrEffort)
	}
	return readOff(meter, d.Rule, false, effort)[:d.states]
}
