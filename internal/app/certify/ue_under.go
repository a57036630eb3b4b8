package certify

// This file proves that the configurations of a set satisfy a UE b: it defines "sure", "bound", and the stages and ranks.

import (
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	smt "ocasmt/internal/oracle/certificate"
)

// sufficient looks for a path for each of the last ends values of j, and one for each class of the others,
// that keep to some of the system's steps. If ends is 0 it looks for none, which leaves E[a U b].
type sufficient struct {
	*finder
	steps         system.System
	a, b          system.Region
	ends, classes int
}

// stack returns the rule, and its layer for each class. Those form a ring, and a path needs a each time that it passes the first.
func (u sufficient) stack() (d *stack, ring []int) {
	d = u.newStack(u.steps, u.a, u.b, upTo(u.ends))
	return d, d.chain(u.steps.Restrict(u.a), u.steps, u.ahead(u.steps, u.b, u.ends), u.classes-1, u.classes)
}

// set returns the configurations that have such paths, and those that lead to them through a.
func (u sufficient) set() system.Region {
	d, _ := u.stack()
	return fixpoint.EU(u.meter, u.sys, u.a, u.b.Union(d.bounded(u.meter)))
}

// simplest returns a method that gives the same set with as few classes, ends and steps as it can find.
func (u sufficient) simplest(set system.Region) sufficient {
	if u.ends == 0 {
		return u
	}
	adopt := func(other sufficient) {
		withinEffort(func() {
			if other.set().Equal(set) {
				u = other
			}
		})
	}
	for classes := 1; classes < u.classes; classes++ {
		adopt(sufficient{u.finder, u.steps, u.a, u.b, u.ends, classes})
	}
	for ends := 1; ends < u.ends; ends++ {
		adopt(sufficient{u.finder, u.steps, u.a, u.b, ends, u.classes})
	}
	for s := range u.steps {
		for i := len(u.steps[s]) - 1; i >= 0; i-- {
			other := u
			other.steps = slices.Clone(u.steps)
			other.steps[s] = slices.Delete(slices.Clone(u.steps[s]), i, i+1)
			adopt(other)
		}
	}
	return u
}

func (u sufficient) prove(set system.Region) {
	if u.ends == 0 {
		u.rank(set, u.b, false)
		u.define(smt.Sure, func(int) string { return "false" })
		u.define(smt.Bound, func(int) string { return "0" })
		return
	}
	d, ring := u.stack()
	goal, layers, ends := u.b.Union(d.bounded(u.meter)), u.sweep(d.Rule), int64(u.ends)
	u.rank(set, goal, false)

	reaches, lasts := u.sweep(diagram.Rule{Sys: u.steps, First: u.b}), make([]rows, u.ends)
	for i := range lasts {
		lasts[i] = u.lastRows(u.steps, u.a, u.b, i+1)
	}
	u.define(smt.Sure, func(s int) string {
		cases := []string{smt.And("(< j 0)", reaches.has(s, 0))}
		for i, last := range lasts {
			cases = append(cases, smt.And(isLast(i+1), last.has(s, int64(i+1))))
		}
		for class, layer := range ring {
			early := smt.And("(>= j 0)", smt.Apply("<", "j", shifted("k", -ends)), congruent("j", int64(class), int64(u.classes)))
			cases = append(cases, smt.And(early, layers.has(layer+s, ends)))
		}
		return smt.Or(cases...)
	})
	u.define(smt.Bound, func(s int) string {
		var pieces []piece
		todo := goal[s].Minus(u.b[s])
		for i, short := range d.short {
			if values := todo.Intersect(short[s]); !values.IsEmpty() {
				todo, pieces = todo.Minus(values), append(pieces, piece{values, smt.Number(int64(i + 1))})
			}
		}
		return u.piecewise(append(pieces, u.bounds(layers[s], todo, ends-1)...))
	})
}
