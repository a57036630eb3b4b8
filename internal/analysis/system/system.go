// Package system is the form of a model that the algorithms work on: a graph whose
// edges carry their guards as sets, and in which every configuration has a successor.
package system

import (
	"fmt"
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

// Stutter is the Transition of an edge on which a dead end steps to itself.
const Stutter = -1

// Edge is a transition out of some state.
type Edge struct {
	// Guard has exactly the counter values at which the edge is enabled. It is not empty.
	Guard sets.Set
	To    int
	// Update is added to the counter, or replaces it if Reset is set.
	Update int64
	Reset  bool
	// Transition is an index into the model's transitions, or Stutter.
	Transition int
}

// Pre returns the values from which e leads to one of the values in target.
func (e Edge) Pre(target sets.Set) sets.Set {
	if e.Reset {
		return e.Guard.Intersect(sets.If(target.Has(e.Update)))
	}
	return e.Guard.Intersect(target.Shift(-e.Update))
}

// After returns the value to which e takes v.
func (e Edge) After(v int64) int64 {
	if e.Reset {
		return e.Update
	}
	return arith.Add(v, e.Update)
}

// System lists the edges out of each state.
type System [][]Edge

// Compile returns the system of a model, and the model's dead ends, each of which steps to itself.
func Compile(meter *budget.Meter, m *oca.Model) (sys System, dead Region) {
	type enabling struct {
		guard *formula.Formula
		floor int64
	}
	known := map[enabling]sets.Set{}
	meter.Reserve(int64(len(m.States)+len(m.Transitions)), 56)
	sys = make(System, len(m.States))
	for i, t := range m.Transitions {
		meter.Check()
		if min(t.From, t.To) < 0 || max(t.From, t.To) >= len(sys) ||
			t.Update > limits.Constant || t.Update < -limits.Constant || t.Reset && t.Update < 0 {
			budget.Stop(fmt.Errorf("transition %d has a state or an update out of range", i))
		}
		key := enabling{t.Guard, max(0, -t.Update)}
		enabled, ok := known[key]
		if !ok {
			enabled = guard.Set(t.Guard).Intersect(sets.Range(key.floor, sets.Infinity))
			known[key] = enabled
		}
		if !enabled.IsEmpty() {
			sys[t.From] = append(sys[t.From], Edge{enabled, t.To, t.Update, t.Reset, i})
		}
	}
	return sys, sys.stutter(meter)
}

// Pre returns the configurations with a successor in target: EX.
func (sys System) Pre(meter *budget.Meter, target Region) Region {
	pre := make(Region, len(sys))
	for s, edges := range sys {
		meter.Check()
		for _, e := range edges {
			pre[s] = pre[s].Union(e.Pre(target[e.To]))
		}
	}
	return pre
}

// Post returns the successors of the configurations in from.
func (sys System) Post(meter *budget.Meter, from Region) Region {
	post := make(Region, len(sys))
	for s, edges := range sys {
		meter.Check()
		for _, e := range edges {
			switch taken := from[s].Intersect(e.Guard); {
			case taken.IsEmpty():
			case e.Reset:
				post[e.To] = post[e.To].Union(sets.Single(e.Update))
			default:
				post[e.To] = post[e.To].Union(taken.Shift(e.Update))
			}
		}
	}
	return post
}

// Forks returns the configurations with more than one edge into target.
func (sys System) Forks(meter *budget.Meter, target Region) Region {
	forks := make(Region, len(sys))
	for s, edges := range sys {
		var taken sets.Set
		for _, e := range edges {
			meter.Check()
			values := e.Pre(target[e.To])
			forks[s], taken = forks[s].Union(taken.Intersect(values)), taken.Union(values)
		}
	}
	return forks
}

// Restrict keeps the steps that start in from. The result may have dead ends.
func (sys System) Restrict(from Region) System {
	kept := make(System, len(sys))
	for s, edges := range sys {
		if from[s].IsAll() {
			kept[s] = edges
			continue
		}
		for _, e := range edges {
			if e.Guard = e.Guard.Intersect(from[s]); !e.Guard.IsEmpty() {
				kept[s] = append(kept[s], e)
			}
		}
	}
	return kept
}

// Within keeps the steps that start and end in a. The result may have dead ends.
func (sys System) Within(meter *budget.Meter, a Region) System {
	kept := make(System, len(sys))
	for s, edges := range sys {
		meter.Check()
		if a[s].IsEmpty() {
			continue
		}
		if a[s].IsAll() && !slices.ContainsFunc(edges, func(e Edge) bool { return !a[e.To].IsAll() }) {
			kept[s] = edges
			continue
		}
		for _, e := range edges {
			if !a[s].IsAll() || !a[e.To].IsAll() {
				e.Guard = e.Pre(a[e.To]).Intersect(a[s])
			}
			if !e.Guard.IsEmpty() {
				kept[s] = append(kept[s], e)
			}
		}
	}
	return kept
}

// CutDown returns the system in which no step leaves alive. A configuration that is left with no step steps to itself.
func (sys System) CutDown(meter *budget.Meter, alive Region) System {
	cut := sys.Within(meter, alive)
	cut.stutter(meter)
	return cut
}

// stutter gives each dead end a step to itself, and returns the dead ends.
func (sys System) stutter(meter *budget.Meter) Region {
	dead := make(Region, len(sys))
	for s, edges := range sys {
		meter.Check()
		dead[s] = sets.All()
		for _, e := range edges {
			dead[s] = dead[s].Minus(e.Guard)
		}
		if !dead[s].IsEmpty() {
			sys[s] = append(slices.Clip(edges), Edge{Guard: dead[s], To: s, Transition: Stutter})
		}
	}
	return dead
}

// Reverse returns the system that takes each step backwards. It leaves out the resets.
func (sys System) Reverse() System {
	reversed := make(System, len(sys))
	for s, edges := range sys {
		for _, e := range edges {
			if !e.Reset {
				reversed[e.To] = append(reversed[e.To], Edge{e.Guard.Shift(e.Update), s, -e.Update, false, e.Transition})
			}
		}
	}
	return reversed
}

// Stride returns the most that one step, other than a reset, moves the counter.
func (sys System) Stride() int64 {
	var stride int64
	for _, edges := range sys {
		for _, e := range edges {
			if !e.Reset {
				stride = max(stride, arith.Abs(e.Update))
			}
		}
	}
	return stride
}

// Guards returns the guards of all edges.
func (sys System) Guards() []sets.Set {
	var guards []sets.Set
	for _, edges := range sys {
		for _, e := range edges {
			guards = append(guards, e.Guard)
		}
	}
	return guards
}
