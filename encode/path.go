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
// If T is large, bands.go chooses fewer low pivots, and its chains take the place of the third case.

// largeThreshold is the T from which bands are used.
const largeThreshold = 24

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
	splits := []*pa.Formula{e.chains().between(s, t, v.Term(), k.Term())}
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

// lowerEnd returns the guard of an edge as a condition on the lower of its two counter values.
// So a guard that only keeps the counter from falling below 0 has every value.
func lowerEnd(edge system.Edge) sets.Set { return edge.Guard.Shift(min(0, edge.Update)) }

// lowerEnds returns those of all edges but the resets.
func lowerEnds(sys system.System) (guards []sets.Set) {
	for _, edges := range sys {
		for _, edge := range edges {
			if !edge.Reset {
				guards = append(guards, lowerEnd(edge))
			}
		}
	}
	return guards
}

// guardBounds returns T and P.
func (e *Encoder) guardBounds() (threshold, period int64) { return system.Bounds(lowerEnds(e.sys)) }

// findChains returns the chains, which have no nodes unless T is large.
func (e *Encoder) findChains() *chains {
	c := &chains{Encoder: e, nodes: make([][]*node, len(e.sys))}
	if threshold, _ := e.guardBounds(); threshold >= largeThreshold {
		c.nodes, c.home = e.findNodes()
	}
	return c
}

func (e *Encoder) findPivots() []pivot {
	threshold, period := e.guardBounds()
	low, high := system.Uniform(len(e.sys), sets.Range(0, threshold)), sets.Range(threshold, threshold+period)
	if threshold >= largeThreshold {
		low, high = e.chains().outside(), sets.Set{}
	}
	var pivots []pivot
	var before, after []func() system.System
	add := func(kind string, state int, value, lift int64, in, out func() system.System) {
		name := fmt.Sprintf("%s.%d", nameIn(kind, e.names, state), value)
		pivots, before, after = append(pivots, pivot{name: name, state: state, value: value, lift: lift}), append(before, in), append(after, out)
	}
	reversed := sync.OnceValue(e.sys.Reverse)
	approaches := sync.OnceValue(func() system.System { return e.steps(0, 0).Restrict(low.Complement()) })
	for s, values := range low {
		e.meter.Reserve(values.Count(values.Threshold()), 1024*int64(len(e.sys)))
		for value := range values.Members(0, sets.Infinity) {
			add("low", s, value, 0, approaches, reversed)
		}
	}
	e.meter.Reserve(high.Count(threshold+period), 1024*int64(len(e.sys)))
	for value := range high.Members(0, sets.Infinity) {
		down := sync.OnceValue(func() system.System { return e.steps(value+1, value) })
		up := sync.OnceValue(func() system.System { return e.steps(value, value).Reverse() })
		for s := range e.sys {
			add("high", s, value, period, down, up)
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
