package diagram

import (
	"cmp"
	"slices"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
)

// An entry state is in row k at v if k = 0 and b holds, or if k > 0, a holds, and each enabled edge leads
// into row k-1. Unfolded down to the states that have cells, that is an and-or tree of cells.
// The search picks one alternative of each goal, the goal with the fewest left first.

// place is where a configuration is, relative to the (v, k) that the search is about:
// at counter scale·v + offset, and in row k - delay.
type place struct{ scale, offset, delay int64 }

func (at place) after(e system.Edge) place {
	if e.Reset {
		return place{0, e.Update, at.delay + 1}
	}
	return place{at.scale, arith.Add(at.offset, e.Update), at.delay + 1}
}

// locate returns the (v, k) at which the place satisfies the constraints.
func (at place) locate(constraints ...plane.Constraint) plane.Cell {
	moved := make([]plane.Constraint, len(constraints))
	for i, c := range constraints {
		constant := arith.Add(c.Constant, arith.Add(arith.Mul(c.V, at.offset), arith.Mul(-c.K, at.delay)))
		moved[i] = plane.Constraint{V: c.V * at.scale, K: c.K, Constant: constant, Modulus: c.Modulus}
	}
	return plane.NewCell(moved...)
}

// goal is a choice between alternatives.
type goal []alternative

// alternative holds within cell, if its further goals are met.
type alternative struct {
	cell    plane.Cell
	further func() []goal
}

// inRow is the goal that state s is in the diagram at the place.
func (p *Parts) inRow(meter *budget.Meter, s int, at place) (g goal) {
	if !p.Entry[s] {
		if _, ok := p.cells[s]; !ok {
			cells, exact := p.rule.Cover(meter, s)
			p.cells[s], p.inexact = cells, p.inexact || !exact
		}
		for _, cell := range p.cells[s] {
			g = append(g, alternative{cell: at.locate(cell...)})
		}
		return g
	}
	for _, cell := range plane.Columns(p.rule.First[s]) {
		g = append(g, alternative{cell: at.locate(append(cell, plane.Constraint{K: -1})...)})
	}
	edges := func() (goals []goal) {
		for _, e := range p.rule.Sys[s] {
			var either goal
			for _, cell := range plane.Columns(p.rule.Always[s].Minus(e.Guard)) {
				either = append(either, alternative{cell: at.locate(cell...)})
			}
			for _, cell := range plane.Columns(e.Guard) {
				either = append(either, alternative{at.locate(cell...), func() []goal { return []goal{p.inRow(meter, e.To, at.after(e))} }})
			}
			goals = append(goals, either)
		}
		return goals
	}
	for _, cell := range plane.Columns(p.rule.Always[s]) {
		g = append(g, alternative{at.locate(append(cell, plane.Constraint{K: 1, Constant: -1})...), edges})
	}
	return g
}

// Search calls visit with patches that make up the diagram of s within start. It leaves out those
// within a patch that is useless. It reports whether the cells were exact; if not, more may be missing.
func (p *Parts) Search(meter *budget.Meter, s int, start plane.Patch, useless func(plane.Patch) bool, visit func(plane.Patch)) (exact bool) {
	var descend func(patch plane.Patch, goals []goal)
	descend = func(patch plane.Patch, goals []goal) {
		if len(goals) == 0 {
			visit(patch)
			return
		}
		goals = slices.Clone(goals)
		for i, g := range goals {
			goals[i] = slices.DeleteFunc(slices.Clone(g), func(alt alternative) bool {
				meter.Check()
				_, ok := patch.Intersect(alt.cell)
				return !ok
			})
			if len(goals[i]) <= 1 {
				break
			}
		}
		slices.SortStableFunc(goals, func(a, b goal) int { return cmp.Compare(len(a), len(b)) })
		for _, alt := range goals[0] {
			narrower, ok := patch.Intersect(alt.cell)
			if !ok || useless(narrower) {
				continue
			}
			rest := goals[1:]
			if alt.further != nil {
				rest = append(alt.further(), rest...)
			}
			descend(narrower, rest)
		}
	}
	descend(start, []goal{p.inRow(meter, s, place{scale: 1})})
	return !p.inexact
}
