package direct

// The diagrams that approximate a UE b. A bound k needs, for each j < k, a path with a at step j and b at step k.
// Both diagrams ask exactly that of the last few j. They treat the others by their remainder modulo some number:
//
//   - It is sufficient that one path serves all the j of each remainder.
//   - It is necessary that the first few j have their paths; and that each j has a path with a at step j, and
//     b at a step that has the remainder of k.

import (
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// precision is how many j at each end are treated exactly, and the modulus for the others.
// For the over-approximation it may be 0, which asks nothing of the others.
type precision struct{ ends, modulus int }

// endsOnly is where the over-approximation begins. Its diagram has the period of the system's own, whereas
// the layers for a modulus can multiply that.
var endsOnly = precision{ends: 3}

// mostModulus bounds the modulus that is fitted to a system.
const mostModulus = 100

// precisions returns those to try, in order. One has a modulus that is fitted to the control graph.
func precisions(sys system.System) []precision {
	list := []precision{{2, 1}, {3, 2}, {6, 6}, {8, 20}, {20, 12}, {32, 60}}
	if period := int(graphPeriod(sys)); 6%period != 0 {
		at := slices.IndexFunc(list, func(p precision) bool { return p.modulus > period/2 })
		list = slices.Insert(list, max(at, 2), precision{3, period})
	}
	return list
}

// graphPeriod returns a common multiple of the periods of the components, as many as mostModulus allows.
// The period of a component is the greatest common divisor of the lengths of its cycles.
func graphPeriod(sys system.System) int64 {
	multiple := int64(1)
	for _, states := range sys.Components() {
		inner, depth, period := sys.Select(states), make([]int64, len(states)), int64(0)
		depth[0] = 1
		for _, s := range inner.Closure([]int{0}) {
			for _, e := range inner[s] {
				if depth[e.To] == 0 {
					depth[e.To] = depth[s] + 1
				}
				period = arith.GCD(period, depth[s]+1-depth[e.To])
			}
		}
		if larger := arith.LCM(multiple, max(period, 1)); larger <= mostModulus {
			multiple = larger
		}
	}
	return multiple
}

// layers builds a rule out of copies of the states. Row i of each layer is about the bound k = i + ends.
// Layer 0 is the intersection of the required ones, a row later.
type layers struct {
	precision
	meter *budget.Meter
	sys   system.System
	a     system.Region
	// ahead is EX^ends b. Each of needs is where one of the last few j has its path, for i = 0.
	ahead system.Region
	needs []system.Region
	// bounded has, for each k up to ends, where it is a bound.
	bounded []system.Region
	rule    diagram.Rule
}

func newLayers(meter *budget.Meter, sys system.System, a, b system.Region, p precision) *layers {
	l := &layers{precision: p, meter: meter, sys: sys, a: a, ahead: b, bounded: []system.Region{b}}
	for range p.ends {
		l.ahead = sys.Pre(meter, l.ahead)
		all := a.Intersect(l.ahead)
		// A need that contains another is dropped.
		needs := []system.Region{all}
		for _, need := range l.needs {
			if need = sys.Pre(meter, need); !slices.ContainsFunc(needs, func(other system.Region) bool { return other.SubsetOf(need) }) {
				needs, all = append(slices.DeleteFunc(needs, need.SubsetOf), need), all.Intersect(need)
			}
		}
		l.needs, l.bounded = needs, append(l.bounded, all)
	}
	return l
}

// short returns the configurations that have a bound of at most ends.
func (l *layers) short() system.Region {
	union := l.bounded[0]
	for _, region := range l.bounded {
		union = union.Union(region)
	}
	return union
}

// sufficient returns the rule of the under-approximation.
func (l *layers) sufficient() diagram.Rule {
	l.begin(1)
	// The layers form a ring, and a path needs a each time that it passes the first.
	l.chain(l.modulus-1, l.modulus)
	return l.rule
}

// necessary returns the rule of the over-approximation.
func (l *layers) necessary() diagram.Rule {
	n, all := len(l.sys), system.Uniform(len(l.sys), sets.All())
	l.begin(1 + l.modulus)
	// Below the layers that require a at j = 0, 1, … is one that only goes on to b.
	l.add(l.sys, l.ahead, 0)
	if l.chain(-1, l.ends); l.modulus == 0 {
		return l.rule
	}

	// In layer r of this ring, EF finds where ahead is r steps away, modulo the modulus.
	ring := layers{sys: l.sys}
	ring.add(l.sys, l.ahead, l.modulus-1)
	for range l.modulus - 1 {
		ring.add(l.sys, make(system.Region, n), -1)
	}
	away := fixpoint.EF(l.meter, ring.rule.Sys, ring.rule.First)
	// Row i of layer 1+r says that each j < i has a path to a, with ahead i-j+r steps away.
	for r := range l.modulus {
		next := (r + 1) % l.modulus
		copy(l.rule.First[(1+r)*n:], all)
		l.require(1+r, 1+next)
		l.require(1+r, l.add(l.sys, l.a.Intersect(away[next*n:][:n]), 0))
	}
	l.require(0, 1)
	return l.rule
}

// begin starts a rule with so many universal layers, which requires the needs.
func (l *layers) begin(universal int) {
	n := universal * len(l.sys)
	l.rule = diagram.Rule{Sys: make(system.System, n), First: make(system.Region, n), Always: system.Uniform(n, sets.All())}
	for _, need := range l.needs {
		l.require(0, l.add(l.sys, need, 0))
	}
}

// add returns a new layer, whose steps lead into the layer that is offset further on.
func (l *layers) add(steps system.System, first system.Region, offset int) (layer int) {
	l.meter.Reserve(int64(len(steps)), 256)
	layer = len(l.rule.Sys) / len(l.sys)
	for _, edges := range steps {
		edges = slices.Clone(edges)
		for i := range edges {
			edges[i].To += (layer + offset) * len(l.sys)
		}
		l.rule.Sys = append(l.rule.Sys, edges)
	}
	l.rule.First = append(l.rule.First, first...)
	return layer
}

// chain adds count required layers. The first steps from a, as add does; each other one leads into the one before.
func (l *layers) chain(offset, count int) {
	l.require(0, l.add(l.sys.Restrict(l.a), l.ahead, offset))
	for range count - 1 {
		l.require(0, l.add(l.sys, l.ahead, -1))
	}
}

// require makes each row of a universal layer a part of the row before in another.
func (l *layers) require(universal, other int) {
	for s := range l.sys {
		at := universal*len(l.sys) + s
		l.rule.Sys[at] = append(l.rule.Sys[at], system.Edge{Guard: sets.All(), To: other*len(l.sys) + s})
	}
}
