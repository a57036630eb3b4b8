package encode

import (
	"fmt"
	"sync"

	"ocasmt/internal/budget"
	"ocasmt/internal/diagram"
	pa "ocasmt/internal/presburger"
	"ocasmt/internal/sets"
	"ocasmt/internal/system"
)

// The paper gets Path from linear path schemes, of which there are far too many to list.
// Here a path is split at one configuration, its pivot: after its last reset if it has one, and
// otherwise where its counter is lowest. Each half is then a diagram that grows from a single
// point, which package diagram describes exactly.
//
// If the guards repeat with period P from T on, a path that stays at or above T can be lowered
// by multiples of P. So the pivots below T + P, lifted where they are at least T, serve all paths.
// For the paper's automata, T and P are 1: a path touches 0, or is a lifted one that touches 1.

// pivot is a configuration at which paths are split.
type pivot struct {
	name  string
	state int
	value int64
	// lift is P if the paths through the pivot can be lifted, and otherwise 0.
	lift int64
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
		Comment: "there is a path of k steps from counter v to counter w; it is split at its last reset, or else at its lowest point",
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
		pivots, before, after = append(pivots, pivot{name: name, state: state, value: value, lift: lift}), append(before, in), append(after, out)
	}
	for value := range threshold + period {
		above := sync.OnceValue(func() system.System { return e.staying(value) })
		reversed := sync.OnceValue(func() system.System { return above().Reverse() })
		for s := range e.sys {
			if value < threshold {
				add("low", s, value, 0, above, reversed)
			} else {
				add("high", s, value, period, above, reversed)
			}
		}
	}
	targets := map[[2]int64]bool{}
	reversed := sync.OnceValue(e.sys.Reverse)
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

// staying returns the steps, other than resets, that start and end at or above floor.
func (e *Encoder) staying(floor int64) system.System {
	kept := make(system.System, len(e.sys))
	for s, edges := range e.sys {
		for _, edge := range edges {
			edge.Guard = edge.Guard.Intersect(sets.Range(floor-min(0, edge.Update), sets.Infinity))
			if !edge.Reset && !edge.Guard.IsEmpty() {
				kept[s] = append(kept[s], edge)
			}
		}
	}
	return kept
}
