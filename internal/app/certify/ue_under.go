package certify

// This file proves that the configurations of a set satisfy a UE b: it defines "sure", "bound", and the stages and ranks.

import (
	"slices"

	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/math/plane"
	smt "ocasmt/internal/oracle/certificate"
)

// sufficient looks for a path for each of the last ends values of j, and one for each class of the others.
// Without roots it looks for none, which leaves E[a U b].
type sufficient struct {
	layers
	ends, classes int
}

// sufficient returns an approximation whose layers for the classes form a ring. A path needs a each time that it passes the first.
func (u *until) sufficient(ends, classes int, roots []int) sufficient {
	l, ahead := u.newLayers(ends, roots)
	ring, steps := len(l.list), u.sys.Restrict(u.a)
	for class := range classes {
		early := smt.And(smt.Apply("<", "j", shifted("k", -int64(ends))), congruent("j", int64(class), int64(classes)))
		i := l.add(layer{pairs: early, needed: ends + 1}, nil)
		l.link(i, ring+(class+classes-1)%classes, steps)
		l.link(i, ahead, steps)
		steps = u.sys
	}
	return sufficient{l, ends, classes}
}

// set returns the configurations that have such paths, and those that lead to them through a.
func (u sufficient) set() system.Region {
	return fixpoint.EU(u.meter, u.sys, u.a, u.b.Union(u.bounded()))
}

// simplest returns an approximation that gives the same set with as few roots, classes, ends and steps as it can find.
func (u sufficient) simplest(set system.Region) sufficient {
	spare(&u, set, u.roots, func(u sufficient, roots []int) sufficient { u.layers = u.withoutRoots(roots); return u })
	for classes := 1; classes < u.classes; classes++ {
		adopt(&u, u.sufficient(u.ends, classes, u.roots), set)
	}
	for ends := 1; ends < u.ends; ends++ {
		adopt(&u, u.sufficient(ends, u.classes, u.roots), set)
	}
	if u.isSimple() {
		return u
	}
	u.layers = u.frugal()
	type step struct{ node, edge int }
	var steps []step
	for _, node := range u.nodes() {
		for edge := range u.steps[node] {
			if u.list[node/len(u.sys)].needed > 0 { // The other layers have only one row each.
				steps = append(steps, step{node, edge})
			}
		}
	}
	// spare goes from the end of the list, so the steps that it has yet to try keep their numbers.
	spare(&u, set, steps, func(u sufficient, steps []step) sufficient {
		u.steps = slices.Clone(u.steps)
		for _, st := range slices.Backward(steps) {
			u.steps[st.node] = slices.Delete(slices.Clone(u.steps[st.node]), st.edge, st.edge+1)
		}
		return u
	})
	return u
}

func (u sufficient) prove(set system.Region) {
	n, goal := len(u.sys), u.b.Union(u.bounded())
	u.rank(set, goal, false)
	sure, bounds := make([][]string, n), make([][]piece, n)
	if len(u.roots) > 0 {
		rule, place := u.rule()
		cells, short := u.sweep(rule), u.short(rule, place)
		for _, node := range u.nodes() {
			sure[node%n] = append(sure[node%n], smt.And(u.list[node/n].pairs, inCells(cells[place[node]], "k")))
		}
		for _, s := range u.roots {
			todo := goal[s].Minus(u.b[s])
			for i, region := range short {
				if values := todo.Intersect(region[s]); !values.IsEmpty() {
					todo, bounds[s] = todo.Minus(values), append(bounds[s], piece{values, smt.Number(int64(i + 1))})
				}
			}
			bounds[s] = append(bounds[s], u.bounds(patchesOf(cells[place[s]], plane.Quadrant()), todo, -1)...)
		}
	}
	u.define(smt.Sure, func(s int) string { return smt.Or(sure[s]...) })
	u.define(smt.Bound, func(s int) string { return u.piecewise(bounds[s]) })
}
