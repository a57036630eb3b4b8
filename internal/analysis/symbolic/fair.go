package symbolic

// This file computes where a fair path stays in a region for ever.
//
// The usual nested fixpoint need not end: on a descent, each round removes one more counter value. It does end on the
// steps that leave the counter as it is, and that finds each run that raises the counter only finitely often.
//
// The other runs are of two kinds. For each, a round is also made to ask for a return to a finite set of anchors. The rounds
// end when the anchors that are left stay the same, since each of them then leads through all the constraints to another.
//
//  1. Runs that stay in the top band, where a run can be moved up by a period. The anchors are the band's first period,
//     and a return to an anchor some periods higher counts too. This finds the runs that climb for ever.
//  2. Runs that come back to a configuration. Such a cycle meets a zone, or it lies within a band, and then a copy of it
//     meets the first period of that band. Those are the anchors. The other copies in a band below the top one are
//     found by looking again, at what is not yet known to be fair.

import (
	"slices"

	"ocasmt/internal/analysis/kripke"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/math/bdd"
)

type constraint = walk.Constraint[bdd.Node]

// fairEG returns the configurations with a path that stays in a and meets the constraints.
func (g *graph) fairEG(a bdd.Node, constraints []constraint) bdd.Node {
	if g.finite() {
		return g.machine.FairGlobally(a, constraints)
	}
	// A strong constraint gets a parameter, which promises that If will never hold. It is then a weak one.
	var often []bdd.Node
	kept, promises := a, 0
	for _, c := range constraints {
		if c.Strong {
			if promises++; promises > len(g.parameters) {
				g.parameters = append(g.parameters, g.manager.NewVarsAt(1, 0)...)
			}
			promise := g.manager.Var(g.parameters[promises-1])
			kept, c.Often = kept.Minus(promise.And(c.If)), c.Often.Or(promise)
		}
		often = append(often, c.Often)
	}
	hull := g.cores(kept, often, nil)
	if promises == 0 {
		return hull
	}
	return g.eu(a, hull.Exists(g.manager.Cube(g.parameters)))
}

// core is a set of anchors, each of which leads within hull, and through all the constraints, to another.
type core struct {
	hull, anchors bdd.Node
	// still, if it is not nil, has steps that do so without changing the counter.
	still *kripke.Machine
	// anchorsOf returns the anchors that some configurations stand for.
	anchorsOf func(bdd.Node) bdd.Node
	// fair has the anchors and their copies. One outside own is a copy of one in base, a period wide.
	fair, own bdd.Node
	base      Interval
}

// stillCore returns the core of the fair cycles in a, under a machine that does not change the counter.
func stillCore(still *kripke.Machine, a bdd.Node, often []bdd.Node) core {
	constraints := make([]constraint, len(often))
	for i, goal := range often {
		constraints[i].Often = goal
	}
	fair := still.FairCore(a, constraints)
	return core{hull: fair, anchors: fair, still: still, anchorsOf: fair.And, fair: fair, own: fair}
}

// cores returns the configurations with a path that stays in a and meets each region of often infinitely often.
// If found is not nil, it is told of each core, and of what is known to be fair by then, until it has enough.
func (g *graph) cores(a bdd.Node, often []bdd.Node, found func(c core, known bdd.Node) (enough bool)) bdd.Node {
	var known bdd.Node
	next := g.manager.Unsigned(g.spare)
	rising := g.infinite(g.eu(a, g.mend(g.machine.Constrained(g.value.Less(next)).Pre(a, a))))
	rest := rising
	add := func(c core) {
		if c.fair != bdd.False {
			known = g.eu(a, known.Or(c.fair))
			if rest = rest.Minus(known); found != nil && found(c, known) {
				rest = bdd.False
			}
		}
	}
	if rising != a {
		add(stillCore(g.machine.Constrained(g.value.Equal(next)), a.Minus(rising), often))
	}
	before := rest
	if rest = g.visiting(rest, often)[len(often)+1]; rest == before && found == nil {
		return g.eu(a, known.Or(rest))
	}
	for height := 4 * (g.period + g.stride); rest != bdd.False; height = 2 * min(height, g.top/4) {
		zones := merge(widen(g.zonesOf(append(slices.Clone(often), rest)...), g.stride), g.period)
		bands, period, before := g.bandsOf(zones), g.period, known
		top := bands[len(bands)-1]
		c := g.anchored(rest.And(g.within(top)), often, func(r bdd.Node) bdd.Node { return g.repeat(r, top, period) })
		c.base = Interval{top.From, top.From + period}
		c.own = g.within(c.base)
		add(c)
		for _, band := range bands[:len(bands)-1] {
			// The cycles in a window at the foot of the band have copies wherever that window fits.
			window := g.within(Interval{band.From, min(band.To, band.From+height)})
			c := g.anchored(rest.And(window), often, window.And)
			c.fair, c.base = c.fair.Or(g.repeat(c.fair, Interval{band.From, band.To - height}, period)), Interval{band.From, band.From + period}
			add(c)
		}
		for i := range zones {
			zones[i].To += period
		}
		if add(g.anchored(rest, often, g.within(zones...).And)); known == before || len(bands) == 1 {
			break
		}
	}
	return known
}

// anchored returns the core of all those anchors in hull that have one.
func (g *graph) anchored(hull bdd.Node, often []bdd.Node, anchorsOf func(bdd.Node) bdd.Node) core {
	c := core{hull: hull, anchors: anchorsOf(hull), anchorsOf: anchorsOf}
	for c.anchors != bdd.False {
		hull = g.visiting(g.infinite(g.eu(c.hull, c.anchors)), often)[len(often)+1]
		left := anchorsOf(hull)
		if left == c.anchors {
			break
		}
		c.hull, c.anchors = hull, left
	}
	c.fair, c.own = c.anchors, c.anchors
	return c
}

// infinite returns the configurations with a path that stays in a for ever. A product may have dead ends.
func (g *graph) infinite(a bdd.Node) bdd.Node {
	if g.finite() {
		return g.machine.Globally(a)
	}
	a = g.pre(a, a)
	return a.Minus(g.until(a, g.all().Minus(a), true, nil))
}

// visiting is one round of the usual fixpoint. It returns hull and then ever smaller parts of it: for each region of often,
// what can get there within the part before, and lastly what has a step within the part before.
func (g *graph) visiting(hull bdd.Node, often []bdd.Node) []bdd.Node {
	parts := []bdd.Node{hull}
	for _, goal := range often {
		hull = g.eu(hull, hull.And(goal))
		parts = append(parts, hull)
	}
	return append(parts, g.pre(hull, hull))
}
