package encode

import (
	"fmt"
	"sync"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
)

// The paper gets Path from linear path schemes, of which there are far too many to list.
// Here a path is split at one configuration, its pivot. Each half is then a diagram that grows
// from a single point, which package diagram describes exactly.
//
// Let the guards repeat with period P from T on. The pivot of a path is
//
//   - where its last reset leads, if it has one;
//   - or else its first configuration below T, if it has one;
//   - or else its first lowest point. Such a path can be lowered by multiples of P, so it is
//     a lifted copy of one whose pivot is below T + P.
//
// For the paper's automata, T and P are 1: a path touches 0, or is a lifted one that bottoms out at 1.

// pivot is a configuration at which paths are split.
type pivot struct {
	name  string
	state int
	value int64
	// lift is P if the paths through the pivot can be lifted, and otherwise 0.
	lift int64
	// reset says that the pivot serves the paths whose last reset leads to it.
	reset bool
	// in has the (v, k) from which the pivot is reached in k steps; out has those reached from it.
	in, out Predicate
}

// Path returns the relation (v, w, k): there is a path of k steps from (s, v) to (t, w).
func (e *Encoder) Path(s, t int) *pa.Definition { return e.paths[s](t) }

func (e *Encoder) path(s, t int) *pa.Definition {
	var splits []*pa.Formula
	for _, p := range e.pivots() {
		height := n.Times(p.lift)
		splits = append(splits, pa.Exists(pa.And(
			p.in(s).Call(v.Term().Minus(height), k.Term().Minus(i.Term())),
			p.out(t).Call(w.Term().Minus(height), i.Term()),
		), n, i))
	}
	return &pa.Definition{
		Name:    nameIn(nameIn("Path", e.names, s), e.names, t),
		Comment: "there is a path of k steps from counter v to counter w; each case splits it at one pivot: its last reset, its first low value, or its lowest point",
		Params:  []pa.Var{v, w, k}, Body: pa.Or(splits...),
	}
}

// guardBounds returns T and P. A guard that only keeps the counter from falling below 0 does not count.
func (e *Encoder) guardBounds() (threshold, period int64) {
	var guards []sets.Set
	for _, edges := range e.sys {
		for _, edge := range edges {
			if !edge.Reset {
				guards = append(guards, edge.Guard.Shift(min(0, edge.Update)))
			}
		}
	}
	return system.Bounds(guards)
}

func (e *Encoder) findPivots() []pivot {
	threshold, period := e.guardBounds()
	e.meter.Reserve(threshold+period, 1024*int64(len(e.sys)))
	var pivots []pivot
	var before, after []func() system.System
	add := func(kind string, state int, value, lift int64, in, out func() system.System) {
		name := fmt.Sprintf("%s.%d", nameIn(kind, e.names, state), value)
		pivots, before, after = append(pivots, pivot{name: name, state: state, value: value, lift: lift, reset: kind == "reset"}), append(before, in), append(after, out)
	}
	reversed := sync.OnceValue(e.sys.Reverse)
	descents := sync.OnceValue(func() system.System { return e.steps(threshold, 0) })
	for value := range threshold + period {
		down := sync.OnceValue(func() system.System { return e.steps(value+1, value) })
		up := sync.OnceValue(func() system.System { return e.steps(value, value).Reverse() })
		for s := range e.sys {
			if value < threshold {
				add("low", s, value, 0, descents, reversed)
			} else {
				add("high", s, value, period, down, up)
			}
		}
	}
	targets := map[[2]int64]bool{}
	for _, edges := range e.sys {
		for _, edge := range edges {
			if target := [2]int64{int64(edge.To), edge.Update}; edge.Reset && !targets[target] {
				targets[target] = true
				add("reset", edge.To, edge.Update, 0, func() system.System { return e.sys }, reversed)
			}
		}
	}
	e.meter.Each(len(pivots), func(meter *budget.Meter, at int) {
		meter.Report(fmt.Sprintf("paths through pivot %d of %d", at+1, len(pivots)))
		p := &pivots[at]
		point := make(system.Region, len(e.sys))
		point[p.state] = sets.Single(p.value)
		p.in = e.diagram(meter, "to-"+p.name+".from", "the pivot is reached from counter v in k steps",
			diagram.Rule{Sys: before[at](), First: point})
		p.out = e.diagram(meter, "from-"+p.name+".to", "counter v is reached from the pivot in k steps",
			diagram.Rule{Sys: after[at](), First: point})
	})
	return pivots
}

// steps returns the steps, other than resets, that start at or above from and end at or above to.
func (e *Encoder) steps(from, to int64) system.System {
	kept := make(system.System, len(e.sys))
	for s, edges := range e.sys {
		for _, edge := range edges {
			edge.Guard = edge.Guard.Intersect(sets.Range(max(from, to-edge.Update), sets.Infinity))
			if !edge.Reset && !edge.Guard.IsEmpty() {
				kept[s] = append(kept[s], edge)
			}
		}
	}
	return kept
}
