package certify

// This file proves a UE b. A bound k needs a path for each j < k, with a at step j and b at step k. That relation of
// v, j and k has three dimensions, but for a fixed j, a fixed k - j, or all the j of a residue class at once, it is a diagram.
//
//   - It is necessary that the first few and the last few j have their paths (ue_over.go).
//   - It is enough that the last few do, and that one path serves all the other j of each class (ue_under.go).
//
// Both sides are refined until they give the same set; if they never do, there is no certificate. Then each side is cut
// down to what that set needs, since a solver's time grows steeply with the number of slopes and periods in the diagrams.

import (
	"errors"
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	smt "ocasmt/internal/oracle/certificate"
)

// refinements gives how many j at each end have a path of their own, and the number of classes.
var refinements = []struct{ ends, classes int }{{2, 2}, {4, 3}, {6, 4}, {8, 5}, {10, 6}, {16, 2}, {12, 7}, {16, 12}, {32, 6}, {32, 20}}

// stackEffort limits the diagram of each attempt.
const stackEffort = 1 << 25

// untilExists proves a UE b.
func (f *finder) untilExists(a, b system.Region) system.Region {
	under, over := sufficient{finder: f, steps: f.sys, a: a, b: b}, necessary{finder: f, a: a, b: b}
	lower, upper := fixpoint.EU(f.meter, f.sys, a, b), over.set(over.coarse())
	unders, overs := []approximation[sufficient]{{under, lower}}, []approximation[necessary]{{over, upper}}
	for step := 0; ; step++ {
		for _, u := range unders {
			if at := slices.IndexFunc(overs, func(o approximation[necessary]) bool { return o.set.Equal(u.set) }); at >= 0 {
				u.method.simplest(u.set).prove(u.set)
				overs[at].method.simplest(u.set).prove(u.set)
				return u.set
			}
		}
		if step == 2*len(refinements) {
			budget.Stop(errors.New("no proof was found for UE: its under- and over-approximations do not meet"))
		}
		if r := refinements[step/2]; step%2 == 0 {
			over.firsts, over.lasts = r.ends, upTo(r.ends)
			withinEffort(func() { overs = append(overs, approximation[necessary]{over, over.set(over.possible())}) })
		} else {
			under.ends, under.classes = r.ends, r.classes
			withinEffort(func() { unders = append(unders, approximation[sufficient]{under, under.set()}) })
		}
	}
}

// approximation is a set on one side of the answer, and the method that gave it.
type approximation[M sufficient | necessary] struct {
	method M
	set    system.Region
}

// withinEffort calls work, and abandons it if one of its diagrams is too large.
func withinEffort(work func()) {
	if err := budget.Catch(work); err != nil && !errors.Is(err, diagram.ErrEffort) && !errors.Is(err, sets.ErrPeriod) {
		budget.Stop(err)
	}
}

// upTo returns the numbers 1 to n.
func upTo(n int) (numbers []int) {
	for i := range n {
		numbers = append(numbers, i+1)
	}
	return numbers
}

// ahead returns the configurations from which some path is in target after so many steps.
func (f *finder) ahead(sys system.System, target system.Region, steps int) system.Region {
	for range steps {
		target = sys.Pre(f.meter, target)
	}
	return target
}

// lastRows returns the diagram whose row j is where some path has a at step j, and b so many steps later.
func (f *finder) lastRows(sys system.System, a, b system.Region, distance int) rows {
	return f.sweep(diagram.Rule{Sys: sys, First: a.Intersect(f.ahead(sys, b, distance))})
}

// isLast returns the term that says that j is at the distance before k.
func isLast(distance int) string {
	return smt.And("(>= j 0)", smt.Apply("=", "j", shifted("k", -int64(distance))))
}

// stack is a rule made of layers, each a copy of the states. Row i of a layer is about the bound k = i + len(short).
// The first layer is the intersection of the required ones, a row later.
type stack struct {
	diagram.Rule
	states int
	// short has, for k = 1, 2, …, the configurations in which the last j have their paths.
	short []system.Region
}

// newStack returns a stack that requires a path for the j at each of the distances before k, which are in increasing order.
func (f *finder) newStack(sys system.System, a, b system.Region, distances []int) *stack {
	n := len(sys)
	all := system.Uniform(n, sets.All())
	d := &stack{Rule: diagram.Rule{Sys: make(system.System, n), First: make(system.Region, n), Always: all}, states: n}
	var needs []system.Region
	for _, k := range upTo(slices.Max(distances)) {
		for i, need := range needs {
			needs[i] = sys.Pre(f.meter, need)
		}
		if b = sys.Pre(f.meter, b); slices.Contains(distances, k) {
			needs = append(needs, a.Intersect(b))
		}
		served := all
		for _, need := range needs {
			served = served.Intersect(need)
		}
		d.short = append(d.short, served)
	}
	for _, need := range needs {
		d.require(d.add(sys, need, 0))
	}
	return d
}

// add returns the first state of a new layer, whose steps lead into the layer that is offset further on.
func (d *stack) add(steps system.System, first system.Region, offset int) (layer int) {
	layer = len(d.Sys)
	for _, edges := range steps {
		edges = slices.Clone(edges)
		for i := range edges {
			edges[i].To += layer + offset*d.states
		}
		d.Sys = append(d.Sys, edges)
	}
	d.First = append(d.First, first...)
	return layer
}

// chain adds count required layers. The first takes the steps of head, as add does; each other one leads into the one before.
func (d *stack) chain(head, steps system.System, first system.Region, offset, count int) (layers []int) {
	for range count {
		layers = append(layers, d.add(head, first, offset))
		d.require(layers[len(layers)-1])
		head, offset = steps, -1
	}
	return layers
}

func (d *stack) require(layer int) {
	for s := range d.states {
		d.Sys[s] = append(d.Sys[s], system.Edge{Guard: sets.All(), To: layer + s})
	}
}

// bounded returns the configurations that meet all the requirements with some one k.
func (d *stack) bounded(meter *budget.Meter) system.Region {
	region := diagram.Sweep(meter, d.Rule, diagram.Options{Effort: stackEffort}).Union(meter)[:d.states]
	for _, short := range d.short {
		region = region.Union(short)
	}
	return region
}
