package certify

// This file proves a UE b. A bound k needs a path for each j < k, with a at step j and b at step k. That relation of
// v, j and k has three dimensions, but for a fixed j, a fixed k - j, or all the j of a residue class at once, it is a diagram.
//
//   - It is necessary that the first few and the last few j have their paths. That gives "maybe" and "gap".
//   - It is enough that the last few do, and that one path serves all the other j of each class. That gives "sure" and "bound".
//
// Both sides are refined until they give the same set. If they never do, there is no certificate.

import (
	"errors"
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
	"ocasmt/internal/math/sets"
	smt "ocasmt/internal/oracle/certificate"
)

// refinements gives how many j at each end have a path of their own, and the number of classes.
var refinements = []struct{ ends, classes int }{{1, 2}, {2, 3}, {3, 2}, {3, 4}, {4, 6}, {6, 5}, {8, 12}, {16, 6}, {24, 20}}

// layerEffort limits each diagram.
const layerEffort = 1 << 28

// untilProblem is a UE b, with the diagrams that its approximations share.
type untilProblem struct {
	*finder
	a, b system.Region
	// ahead[i] is EX^i b, and lasts[i] has in row j where some path has a at step j and b at step j + i + 1.
	ahead []system.Region
	lasts []rows
	// reaches has in row k where some path has b at step k.
	reaches rows
}

// approximation is a set on one side of the answer, with the function that defines what proves it.
type approximation struct {
	set    system.Region
	define func()
}

func (f *finder) untilExists(a, b system.Region) system.Region {
	u := &untilProblem{finder: f, a: a, b: b, ahead: []system.Region{b}}
	unders, overs := []approximation{u.onePath()}, []approximation{u.anyDepth()}
	for step := 0; ; step++ {
		for _, under := range unders {
			if i := slices.IndexFunc(overs, func(over approximation) bool { return over.set.Equal(under.set) }); i >= 0 {
				under.define()
				overs[i].define()
				return under.set
			}
		}
		if step == 2*len(refinements) {
			budget.Stop(errors.New("no certificate was found for UE: its under- and over-approximations do not meet"))
		}
		r := refinements[step/2]
		err := budget.Catch(func() {
			if u.prepare(r.ends); step%2 == 0 {
				overs = append(overs, u.necessary(r.ends))
			} else {
				unders = append(unders, u.sufficient(r.ends, r.classes))
			}
		})
		if err != nil && !errors.Is(err, diagram.ErrEffort) {
			budget.Stop(err)
		}
	}
}

// prepare computes the shared diagrams for the last ends values of j.
func (u *untilProblem) prepare(ends int) {
	if u.reaches == nil {
		u.reaches = u.sweep(diagram.Rule{Sys: u.sys, First: u.b}, layerEffort)
	}
	for i := len(u.lasts); i < ends; i++ {
		ahead := u.sys.Pre(u.meter, u.ahead[i])
		last := u.sweep(diagram.Rule{Sys: u.sys, First: u.a.Intersect(ahead)}, layerEffort)
		u.ahead, u.lasts = append(u.ahead, ahead), append(u.lasts, last)
	}
}

// onePath is the under-approximation E[a U b].
func (u *untilProblem) onePath() approximation {
	return u.under(u.b, func(int) string { return "false" }, func(int) string { return "0" })
}

// under returns the under-approximation that leads through a to goal, where b holds or the bound is sure.
func (u *untilProblem) under(goal system.Region, sure, bound func(s int) string) approximation {
	set := fixpoint.EU(u.meter, u.sys, u.a, goal)
	return approximation{set, func() {
		u.rank(set, goal, false)
		u.define(smt.Sure, sure)
		u.define(smt.Bound, bound)
	}}
}

// sufficient returns the under-approximation with a path for each of the last j, and for each class of the others.
func (u *untilProblem) sufficient(ends, classes int) approximation {
	d, short := u.newStack(ends)
	// The layers form a ring, and a path needs a each time that it passes the first.
	ring := d.chain(u.sys.Restrict(u.a), u.sys, u.ahead[ends], classes-1, classes)
	r := u.sweep(d.Rule, layerEffort)
	long, goal := d.required(r), u.b
	for _, region := range append(slices.Clip(short), long) {
		goal = goal.Union(region)
	}
	sure := func(s int) string {
		cases := []string{smt.And("(< j 0)", u.reaches.has(s, "k"))}
		for i, last := range u.lasts[:ends] {
			cases = append(cases, smt.And(isLast(i), last.has(s, "j")))
		}
		for class := range classes {
			early := smt.And("(>= j 0)", smt.Apply("<", "j", shifted("k", -int64(ends))), congruent("j", int64(class), int64(classes)))
			cases = append(cases, smt.And(early, r.has(ring[class]+s, shifted("k", -int64(ends)))))
		}
		return smt.Or(cases...)
	}
	return u.under(goal, sure, func(s int) string {
		var pieces []piece
		todo := goal[s].Minus(u.b[s])
		for i, region := range short {
			if !todo.Intersect(region[s]).IsEmpty() {
				todo, pieces = todo.Minus(region[s]), append(pieces, piece{region[s], smt.Number(int64(i + 1))})
			}
		}
		return u.piecewise(append(pieces, u.bounds(r[s], todo, int64(ends-1))...))
	})
}

// isLast returns the term that says that j is the last step before k if i is 0, the one before if i is 1, and so on.
func isLast(i int) string { return smt.And("(>= j 0)", smt.Apply("=", "j", shifted("k", -int64(i+1)))) }

// anyDepth is the over-approximation that needs no diagram: a holds now, and on some path just before b.
func (u *untilProblem) anyDepth() approximation {
	always := func(target system.Region) (region system.Region, r rows) {
		region = fixpoint.EF(u.meter, u.sys, target)
		for _, values := range region {
			r = append(r, plane.Columns(values))
		}
		return region, r
	}
	_, reaches := always(u.b)
	region, last := always(u.a.Intersect(u.sys.Pre(u.meter, u.b)))
	return u.over(region, reaches, []rows{last}, func(s int) string { return smt.Implies("(= k 0)", u.member(u.b[s])) })
}

// necessary returns the over-approximation with a path for each of the first and the last j.
func (u *untilProblem) necessary(ends int) approximation {
	d, short := u.newStack(ends)
	// Below the layers that require a at j = 0, 1, … is one that only goes on to b.
	d.add(u.sys, u.ahead[ends], 0)
	firsts := d.chain(u.sys.Restrict(u.a), u.sys, u.ahead[ends], -1, ends)
	r := u.sweep(d.Rule, layerEffort)
	possible := d.required(r)
	for _, region := range short {
		possible = possible.Union(region)
	}
	return u.over(possible, u.reaches, u.lasts[:ends], func(s int) string {
		var needs []string
		for j, layer := range firsts {
			at := smt.And(smt.Apply("=", "j", smt.Number(int64(j))), smt.Apply(">", "k", smt.Number(int64(j+ends))))
			needs = append(needs, smt.Implies(at, r.has(layer+s, shifted("k", -int64(ends)))))
		}
		return smt.And(needs...)
	})
}

// over returns the over-approximation within possible, where some k has no gap among the first and the last j.
// A configuration with only one way to b has the answer of its successor, which may rule out more.
func (u *untilProblem) over(possible system.Region, reaches rows, lasts []rows, firsts func(s int) string) approximation {
	possible = possible.Intersect(u.a)
	forks := u.sys.Forks(u.meter, fixpoint.EF(u.meter, u.sys, u.b))
	return approximation{fixpoint.EU(u.meter, u.sys, possible, u.b.Union(possible.Intersect(forks))), func() {
		u.define(smt.Maybe, func(s int) string {
			needs := []string{smt.Implies("(< j 0)", reaches.has(s, "k")), smt.Implies("(= j 0)", u.member(u.a[s])), firsts(s)}
			for i, last := range lasts {
				needs = append(needs, smt.Implies(isLast(i), last.has(s, "j")))
			}
			return smt.And(needs...)
		})
		u.define(smt.Gap, func(s int) string {
			gap, maybe := "0", u.problem.Symbol(smt.Function{Role: smt.Maybe, Part: u.part}, s)
			for i := range int64(len(lasts)) {
				for _, j := range []string{smt.Number(i), shifted("k", -i-1)} {
					gap = smt.Apply("ite", smt.And(smt.Apply(">", "k", smt.Number(i)), smt.Not(smt.Apply(maybe, "v", j, "k"))), j, gap)
				}
			}
			return gap
		})
	}}
}

// stack is a rule made of layers, each a copy of the states. Row i of a layer is about the bound k = i + ends.
// The first layer is the intersection of the required ones, a row later.
type stack struct {
	diagram.Rule
	states int
}

// newStack returns a stack that requires a path for each of the last j.
// It also returns, for each k from 1 to ends, the configurations of which that is a bound.
func (u *untilProblem) newStack(ends int) (d *stack, short []system.Region) {
	n := len(u.sys)
	d = &stack{diagram.Rule{Sys: make(system.System, n), First: make(system.Region, n), Always: system.Uniform(n, sets.All())}, n}
	var needs []system.Region
	for k := 1; k <= ends; k++ {
		all := u.a.Intersect(u.ahead[k])
		needs = append(needs, all)
		for i, need := range needs[:k-1] {
			needs[i] = u.sys.Pre(u.meter, need)
			all = all.Intersect(needs[i])
		}
		short = append(short, all)
	}
	for _, need := range needs {
		d.require(d.add(u.sys, need, 0))
	}
	return d, short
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

// required returns the configurations that are in the same row of all the required layers.
func (d *stack) required(r rows) system.Region {
	region := make(system.Region, d.states)
	for s := range region {
		region[s] = counters(r[s]...)
	}
	return region
}
