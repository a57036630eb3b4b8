package direct

// The diagrams that approximate a UE b. A bound k needs, for each j < k, a path with a at step j and b at step k.
// Both diagrams ask exactly that of the first few and the last few j. They treat the others by their remainder modulo some number:
//
//   - It is sufficient that the j of each remainder are served by one comb. That is a path, the spine, from which a tooth
//     branches off a fixed number of steps before each such j. The tooth has a at step j, and goes on in any way to b at step k.
//     So a comb stands for as many paths as there are j. One path that serves them all is a comb whose teeth follow the spine.
//   - It is necessary that each j has a path with a at step j, and b at a step that has the remainder of k.

import (
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// layers builds a rule out of copies of the states. Row i of each layer is about the bound k = i + last.
// Layer 0 is the intersection of the required ones, a row later.
type layers struct {
	precision
	meter *budget.Meter
	sys   system.System
	a     system.Region
	// ahead is EX^last b. Each of needs is where one of the last few j has its path, for i = 0.
	ahead system.Region
	needs []system.Region
	// bounded has, for each k up to last, where it is a bound.
	bounded []system.Region
	rule    diagram.Rule
}

func newLayers(meter *budget.Meter, sys system.System, a, b system.Region, p precision) *layers {
	l := &layers{precision: p, meter: meter, sys: sys, a: a, ahead: b, bounded: []system.Region{b}}
	for range p.last {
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

// short returns the configurations that have a bound of at most last.
func (l *layers) short() system.Region {
	union := l.bounded[0]
	for _, region := range l.bounded {
		union = union.Union(region)
	}
	return union
}

// sufficient returns the rule of the under-approximation. Say that a row i serves j if j >= i, or some path has a at step j and
// is in ahead at step i. By induction on i, row i of the spines' layer c serves j = first + c + n·modulus, for all n:
// its gate serves j = first, and if row i-1 serves j after a step, then row i serves j+1 before it.
func (l *layers) sufficient() diagram.Rule {
	n := len(l.sys)
	l.begin(1)
	teeth := l.start(l.first + 1)
	// The layers of the spines form a ring. Each time that a spine passes the first, a tooth must branch off.
	spine := l.add(l.sys, l.ahead, l.modulus-1)
	l.require(0, spine)
	for range l.modulus - 1 {
		l.require(0, l.add(l.sys, l.ahead, -1))
	}
	l.rule.Gates = map[int]int{}
	for s := range n {
		l.rule.Gates[spine*n+s] = teeth*n + s
	}
	return l.rule
}

// necessary returns the rule of the over-approximation.
func (l *layers) necessary() diagram.Rule {
	n, all := len(l.sys), system.Uniform(len(l.sys), sets.All())
	l.begin(1 + l.modulus)
	l.start(l.first)
	if l.modulus == 0 {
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

// start adds a required layer for each j below count, and returns the last. Row i of each has the configurations
// with a path that is in ahead at step i and, if j < i, in a at step j. Below them is a layer that asks nothing of a.
func (l *layers) start(count int) (layer int) {
	l.add(l.sys, l.ahead, 0)
	steps := l.sys.Restrict(l.a)
	for range count {
		layer, steps = l.add(steps, l.ahead, -1), l.sys
		l.require(0, layer)
	}
	return layer
}

// require makes each row of a universal layer a part of the row before in another.
func (l *layers) require(universal, other int) {
	for s := range l.sys {
		at := universal*len(l.sys) + s
		l.rule.Sys[at] = append(l.rule.Sys[at], system.Edge{Guard: sets.All(), To: other*len(l.sys) + s})
	}
}
