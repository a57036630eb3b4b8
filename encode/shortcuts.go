package encode

import (
	"errors"
	"fmt"
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
	pa "ocasmt/internal/math/presburger"
)

// wholeEffort is the effort that Levels spends on one diagram for all the states.
const wholeEffort = 1 << 23

// Levels returns the relation (v, k): all of level k satisfies b, and all of each earlier level a.
// It is the body of UA for operands that are known as sets, and has no quantifier.
func (e *Encoder) Levels(a, b system.Region) Predicate {
	rule := diagram.Rule{Sys: e.sys, First: b, Always: a}
	var whole Predicate
	err := budget.Catch(func() {
		whole = e.rows(e.meter, "levels", levelsComment, diagram.Sweep(e.meter, rule, diagram.Options{Effort: wholeEffort}))
	})
	if err == nil {
		return whole
	}
	if !errors.Is(err, diagram.ErrEffort) && !errors.Is(err, plane.ErrIntricate) {
		budget.Stop(err)
	}
	return e.levelsByParts(rule)
}

const levelsComment = "from counter v, all of level k satisfies the right side, and all of each earlier level the left"

// levelsByParts is Levels for a choice among cycles whose periods multiply, each of which gets a diagram of its own.
// Their cells are intersected here, since solvers stall on a conjunction of many congruences.
func (e *Encoder) levelsByParts(rule diagram.Rule) Predicate {
	parts, cells, done := diagram.NewParts(rule), make([][]plane.Cell, len(e.sys)), make([]bool, len(e.sys))
	for _, s := range slices.Backward(slices.Concat(e.sys.Components()...)) {
		if parts.Entry[s] {
			add := func(patch plane.Patch) { cells[s] = append(cells[s], patch.Cell()) }
			if !parts.Search(e.meter, s, plane.Quadrant(), func(plane.Patch) bool { return false }, add) {
				budget.Stop(plane.ErrIntricate)
			}
		} else if !done[s] {
			states, part := rule.Part(s)
			for at, own := range diagram.Sweep(e.meter, part, diagram.Options{}).Cells(e.meter) {
				cells[states[at]], done[states[at]] = own, true
			}
		}
	}
	return e.relation("levels", levelsComment, cells)
}

// Reaches returns the relation (v, k): some path is in target at step k. It has no quantifier.
func (e *Encoder) Reaches(target system.Region) Predicate {
	return e.diagram(e.meter, "reaches", "from counter v, some path is in the target at step k", diagram.Rule{Sys: e.sys, First: target})
}

const witnessComment = "from counter v, some path has the left side at step j and the right side m steps later"

// Witness returns the relation (v, j, m): some path has a at step j and b at step j+m.
// It is the body of UE for operands that are known as sets, and has only existential quantifiers.
func (e *Encoder) Witness(a, b system.Region) Predicate {
	ahead := diagram.Sweep(e.meter, diagram.Rule{Sys: e.sys, First: b}, diagram.Options{})
	threshold, period := e.guardBounds()
	// Each form takes a diagram for each of its cases. Those of the first are easier to work with.
	cases := (min(threshold, 256) + min(period, 1<<20)) * int64(len(e.sys))
	if rows, lead, ok := ahead.Cycle(e.meter, 8*cases+64); ok {
		return e.define("witness", witnessComment, []pa.Var{v, j, m}, e.witnessByRow(a, rows, lead))
	}
	return e.define("witness", witnessComment, []pa.Var{v, j, m}, e.newWitness(a, ahead).split)
}

// witnessByRow serves when the rows of "b after m steps" repeat, as they do in every finite system.
// For each of them, the rest of the relation is a diagram of its own, so no quantifier is left.
// It is for systems with many states, where the other form has a pivot for each.
func (e *Encoder) witnessByRow(a system.Region, rows []system.Region, lead int) func(s int) *pa.Formula {
	var middles []system.Region
	var whens []*pa.Formula
	for at, row := range rows {
		e.meter.Check()
		when := pa.Equal(m.Term(), pa.Number(int64(at)))
		if at >= lead {
			when = pa.And(pa.AtMost(pa.Number(int64(lead)), m.Term()), pa.Divisible(int64(len(rows)-lead), m.Term().Add(int64(-at))))
		}
		middle := a.Intersect(row)
		if same := slices.IndexFunc(middles, middle.Equal); same >= 0 {
			whens[same] = pa.Or(whens[same], when)
		} else {
			middles, whens = append(middles, middle), append(whens, when)
		}
	}
	reaches := make([]Predicate, len(middles))
	e.meter.Each(len(middles), func(meter *budget.Meter, at int) {
		meter.Report(fmt.Sprintf("diagram %d of %d", at+1, len(middles)))
		reaches[at] = e.diagram(meter, fmt.Sprintf("reaches-%d", at),
			"from counter v, step k of some path has the left side and can go on to the right side in a given number of steps",
			diagram.Rule{Sys: e.sys, First: middles[at]})
	})
	return func(s int) *pa.Formula {
		cases := make([]*pa.Formula, len(middles))
		for at := range cases {
			cases[at] = pa.And(whens[at], reaches[at](s).Call(v.Term(), j.Term()))
		}
		return pa.Or(cases...)
	}
}

// StepwiseWitness is another name for Witness, kept for programs that use it.
func (e *Encoder) StepwiseWitness(a, b system.Region) Predicate { return e.Witness(a, b) }

// Bounds returns the relation (v, k): k is a bound with which a UE b holds, given the witness for a and b.
func (e *Encoder) Bounds(witness Predicate, b system.Region) Predicate {
	return e.define("bound", "from counter v, UE holds with the bound k", []pa.Var{v, k}, func(s int) *pa.Formula {
		return pa.And(
			pa.Or(pa.AtMost(pa.Number(1), k.Term()), Member(b[s], v.Term())),
			pa.Forall(pa.Implies(pa.Less(j.Term(), k.Term()), witness(s).Call(v.Term(), j.Term(), k.Term().Minus(j.Term()))), j),
		)
	})
}
