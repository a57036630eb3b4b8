package certify

// This file builds the diagram that both approximations of UE use. Its nodes are in layers, each a copy of the states.
// A layer speaks of some pairs (j, k), and its row k has the configurations with a path for them.

import (
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/math/sets"
	smt "ocasmt/internal/oracle/certificate"
)

const (
	// layerEffort limits each diagram that is tried, and leastEffort is always allowed.
	layerEffort, leastEffort = 1 << 27, 1 << 18
	// fewCells is the size at which a simpler diagram is not worth the search.
	fewCells = 200
)

type layer struct {
	// pairs is the condition on j and k, and gap is that j as a function of k, if there is only one.
	pairs, gap string
	// needed is the least bound that needs a path of this layer. It is 0 for one that other layers only lead to.
	needed int
}

// layers is such a diagram, of which only what the roots lead to counts. Node i·n + s is the state s in layer i.
// Layer 0 is the intersection of those that are needed, one row later.
type layers struct {
	*until
	list  []layer
	steps system.System
	first system.Region
	// roots has the states in which bounds are looked for.
	roots []int
	// effort limits the sweep of the diagram.
	effort int64
}

// newLayers returns those for the last few j. It also returns the layer whose only row is EX^ends b.
func (u *until) newLayers(ends int, roots []int) (l layers, ahead int) {
	l = layers{until: u, roots: roots, effort: layerEffort}
	l.add(layer{pairs: "false"}, nil)
	ahead = l.add(layer{pairs: pastJ(0)}, u.b)
	for distance := 1; distance <= ends; distance++ {
		j := shifted("k", -int64(distance))
		last := l.add(layer{smt.And("(>= j 0)", smt.Apply("=", "j", j)), j, distance}, nil)
		l.link(last, last, u.sys)
		l.link(last, ahead, u.sys.Restrict(u.a))
		further := l.add(layer{pairs: pastJ(distance)}, nil)
		l.link(further, ahead, u.sys)
		ahead = further
	}
	return l, ahead
}

// pastJ says that step j is over, and that so many steps are left.
func pastJ(k int) string { return smt.And("(< j 0)", smt.Apply("=", "k", smt.Number(int64(k)))) }

// add returns the number of a new layer without steps. Its row 0 is first, or empty if that is nil.
func (l *layers) add(next layer, first system.Region) int {
	n, i := len(l.sys), len(l.list)
	l.list, l.steps, l.first = append(l.list, next), append(l.steps, make(system.System, n)...), append(l.first, make(system.Region, n)...)
	copy(l.first[i*n:], first)
	if next.needed > 0 {
		for s := range n {
			l.steps[s] = append(l.steps[s], system.Edge{Guard: sets.All(), To: i*n + s})
		}
	}
	return i
}

// link adds the steps, from one layer into another.
func (l *layers) link(from, to int, steps system.System) {
	n := len(l.sys)
	for s, edges := range steps {
		for _, e := range edges {
			e.To += to * n
			l.steps[from*n+s] = append(l.steps[from*n+s], e)
		}
	}
}

// nodes returns those that count and are not in layer 0, in order.
func (l layers) nodes() []int {
	return slices.Sorted(slices.Values(l.steps.Closure(l.roots)[len(l.roots):]))
}

// rule returns the rule on the nodes that count, with the roots first, and the place of each node in it.
func (l layers) rule() (diagram.Rule, map[int]int) {
	nodes, place := l.steps.Closure(l.roots), map[int]int{}
	for i, node := range nodes {
		place[node] = i
	}
	return diagram.Rule{Sys: l.steps.Select(nodes), First: l.first.Select(nodes), Always: system.Uniform(len(l.roots), sets.All())}, place
}

// short returns, for each k from 1 that does not need all the layers, the configurations of the roots that are in those that it needs.
func (l layers) short(rule diagram.Rule, place map[int]int) (short []system.Region) {
	depth := slices.MaxFunc(l.list, func(a, b layer) int { return a.needed - b.needed }).needed
	for k, row := range diagram.Rows(l.meter, rule, depth)[1:] {
		region := make(system.Region, len(l.sys))
		for _, s := range l.roots {
			region[s] = sets.All()
			for i, each := range l.list {
				if each.needed > 0 && each.needed <= k+1 {
					region[s] = region[s].Intersect(row[place[i*len(l.sys)+s]])
				}
			}
		}
		short = append(short, region)
	}
	return short
}

// bounded returns the configurations of the roots that are, for some k, in row k of all the layers that k needs.
func (l layers) bounded() system.Region {
	region := make(system.Region, len(l.sys))
	if len(l.roots) == 0 {
		return region
	}
	rule, place := l.rule()
	long := diagram.Sweep(l.meter, rule, diagram.Options{Effort: l.effort}).Union(l.meter, len(l.roots))
	for i, s := range l.roots {
		region[s] = long[i]
	}
	for _, short := range l.short(rule, place) {
		region = region.Union(short)
	}
	return region
}

// isSimple reports whether a solver will have no trouble with the diagram as it is.
func (l layers) isSimple() (simple bool) {
	if len(l.roots) == 0 {
		return true
	}
	withinEffort(func() {
		rule, _ := l.rule()
		simple = len(slices.Concat(l.sweep(rule)...)) <= fewCells
	})
	return simple
}

// frugal returns l with little more effort than it needs, so that a change which makes its diagram much larger fails early.
func (l layers) frugal() layers {
	rule, _ := l.rule()
	for l.effort = leastEffort; l.effort < layerEffort; l.effort *= 2 {
		if withinEffort(func() { diagram.Sweep(l.meter, rule, diagram.Options{Effort: l.effort / 2}) }) {
			break
		}
	}
	return l
}

// withoutRoots returns l without some of its roots.
func (l layers) withoutRoots(states []int) layers {
	l.roots = slices.DeleteFunc(slices.Clone(l.roots), func(s int) bool { return slices.Contains(states, s) })
	return l
}
