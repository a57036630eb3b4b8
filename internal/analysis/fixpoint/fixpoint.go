// Package fixpoint computes the CTL operators, exactly, for all counter values.
//
// E[a U b] and A[a U b] are least fixpoints. Each strongly connected component of the control
// graph is solved after those that it leads to, so a state on no cycle takes a few set operations.
// Within a component, the answer is built from below and then checked from above:
//
//  1. Saturate: apply the rule, 64 counter values at a time, in windows around the places where
//     guards and operands change. All that this derives is in the fixpoint.
//  2. Pump: carry a stretch that reproduces itself across the uniform band beside a window,
//     however long that is. All that this adds is in the fixpoint too; see pump.
//  3. If what has been derived is closed under the rule, it contains the least fixpoint, so it is
//     the least fixpoint. If not, go on with wider windows.
//
// The loop ends because the fixpoint is ultimately periodic and each member has a finite derivation.
// Its cost follows the periods and the number of constants in the model, and not their size.
// Only a large update makes the windows wide; large_updates.go mostly avoids that.
// The paper cites Göller and Lohrey's bounds for this step, which are too large to compute with.
package fixpoint

import (
	"fmt"
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// EU returns the configurations that satisfy E[a U b].
func EU(meter *budget.Meter, sys system.System, a, b system.Region) system.Region {
	return least(meter, sys, a, b, false)
}

// AU returns the configurations that satisfy A[a U b].
func AU(meter *budget.Meter, sys system.System, a, b system.Region) system.Region {
	return least(meter, sys, a, b, true)
}

// EF returns the configurations from which b can be reached.
func EF(meter *budget.Meter, sys system.System, b system.Region) system.Region {
	return EU(meter, sys, system.Uniform(len(sys), sets.All()), b)
}

// EG returns the configurations that satisfy EG a.
func EG(meter *budget.Meter, sys system.System, a system.Region) system.Region {
	return AU(meter, sys, a, a.Complement()).Complement()
}

// Reachable returns the configurations that can be reached from those in from.
func Reachable(meter *budget.Meter, sys system.System, from system.Region) system.Region {
	// A reset can't be reversed, but when time does not matter it is a drain: an extra state
	// in which the counter falls to 0. Its target is reached once that state has the value 0.
	reversed, from := sys.Reverse(), slices.Clone(from)
	drains := map[[2]int64]int{}
	for s, edges := range sys {
		for _, e := range edges {
			if !e.Reset {
				continue
			}
			target := [2]int64{int64(e.To), e.Update}
			drain, ok := drains[target]
			if !ok {
				drain = len(reversed)
				drains[target], from = drain, append(from, sets.Set{})
				reversed = append(reversed, []system.Edge{{Guard: sets.All(), To: drain, Update: 1}})
				reversed[e.To] = append(reversed[e.To], system.Edge{Guard: sets.Single(e.Update), To: drain, Reset: true})
			}
			reversed[drain] = append(reversed[drain], system.Edge{Guard: e.Guard, To: s})
		}
	}
	return EF(meter, reversed, from)[:len(sys)]
}

// component is the fixpoint problem within one strongly connected component:
// derived is the least region that has base, and each configuration in open
// of which some (or, if universal, every) step within the component leads into derived.
type component struct {
	meter               *budget.Meter
	sys                 system.System
	universal           bool
	base, open, derived system.Region
}

func least(meter *budget.Meter, sys system.System, a, b system.Region, universal bool) system.Region {
	open := a.Minus(b)
	sys = sys.Restrict(open)
	result := slices.Clone(b)
	place := make([]int, len(sys)) // 1 + a state's index in the current component
	// The components take turns with this memory.
	var inner system.System
	var edges []system.Edge
	for _, states := range sys.Components() {
		meter.Check()
		count := 0
		for i, s := range states {
			place[s], count = i+1, count+len(sys[s])
		}
		inner, edges = slices.Grow(inner[:0], len(states)), slices.Grow(edges[:0], count)
		for _, s := range states {
			first := len(edges)
			for _, e := range sys[s] {
				switch {
				case place[e.To] > 0:
					e.To = place[e.To] - 1
					edges = append(edges, e)
				case universal:
					open[s] = open[s].Minus(e.Guard.Minus(e.Pre(result[e.To])))
				default:
					result[s] = result[s].Union(e.Pre(result[e.To]))
				}
			}
			inner = append(inner, edges[first:])
		}
		if s := states[0]; len(edges) == 0 {
			if place[s] = 0; universal {
				result[s] = result[s].Union(open[s])
			}
			continue
		}
		c := component{meter, inner, universal, result.Select(states), open.Select(states), result.Select(states)}
		c.solve()
		for i, s := range states {
			result[s], place[s] = c.derived[i], 0
		}
	}
	return result
}

func (c *component) solve() {
	stride := c.sys.Stride()
	if c.closed() || stride >= largeUpdate && c.byLargeUpdates(largeUpdate, min(stride/largeUpdate, mostRounds)) {
		return
	}
	zones, period := c.zones()
	c.meter.Reserve(stride, int64(len(c.sys)))
	for reach, round := 2*period+4*stride+32, 0; ; round++ {
		windows := windowsAround(zones, reach)
		if round%2 == 0 {
			slices.Reverse(windows) // news travels both ways
		}
		before := slices.Clone(c.derived)
		for _, w := range windows {
			if w.To-w.From > 1<<16 {
				c.meter.Report(fmt.Sprintf("fixpoint over %d counter values", w.To-w.From))
			}
			c.absorb(w, c.saturate(w), period, stride)
		}
		if c.closed() {
			return
		}
		if len(windows) == 1 || before.Equal(c.derived) {
			reach *= 2
		}
	}
}

// closed reports whether the rule derives nothing new.
func (c *component) closed() bool {
	for s, edges := range c.sys {
		c.meter.Check()
		missing := c.open[s].Minus(c.derived[s])
		for _, e := range edges {
			if missing.IsEmpty() {
				break
			}
			if pre := e.Pre(c.derived[e.To]); c.universal {
				missing = missing.Minus(e.Guard.Minus(pre))
			} else if !pre.Intersect(missing).IsEmpty() {
				return false
			}
		}
		if c.universal && !missing.IsEmpty() {
			return false
		}
	}
	return true
}
