package certify

// This file proves UA and GFA, by the rows in which all of level k has b, and all earlier levels have a.
//
// One diagram for independent cycles, such as two timers, would go through the product of their periods. So where it can,
// each cycle gets a diagram of its own. The rows of a state to which no cycle leads are then defined by the rule itself,
// from those of its successors, and its set is found by intersecting their cells.

import (
	"errors"
	"math/big"
	"slices"
	"time"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
	smt "ocasmt/internal/oracle/certificate"
)

const (
	// headStart is how long the diagrams by parts have before the one for all states joins them.
	headStart = time.Second
	// mostCalls bounds the rows of other states that the rule brings into the term of one.
	mostCalls = 256
	// shortestLap is the least period of rows that may be written as one lap.
	shortestLap = 16
)

var errParts = errors.New("the diagram does not fall into a few parts")

// stateRows describes the rows of one state.
type stateRows struct {
	// cells has them all, unless byRule is set. If lap is not 0, it ends with the lap of rows that begins at settled, and then repeats.
	cells  []plane.Cell
	byRule bool
	lap    int64
	// From the row slope·v + settled on, the rows of v repeat with the period.
	slope, settled int64
	period         *big.Int
	// patches has a row for each value of the set: for GFA, a settled one.
	patches []plane.Patch
}

// wanted returns the pairs (v, k) that put v in the set.
func (r stateRows) wanted(recurring bool) plane.Patch {
	if !recurring {
		return plane.Quadrant()
	}
	above, _ := plane.Quadrant().Intersect(plane.Cell{{V: -r.slope, K: 1, Constant: -r.settled}})
	return above
}

// sweptRows returns the rows of all the states of a rule, from one diagram.
func sweptRows(meter *budget.Meter, rule diagram.Rule, recurring bool) []stateRows {
	cells, first, lap := fewestCells(meter, diagram.Sweep(meter, rule, diagram.Options{}))
	all := make([]stateRows, len(cells))
	for s := range all {
		r := stateRows{cells: cells[s], lap: lap, settled: first, period: big.NewInt(max(lap, 1))}
		if recurring && lap == 0 {
			r.settle()
		}
		r.patches = patchesOf(r.cells, r.wanted(recurring))
		all[s] = r
	}
	return all
}

// fewestCells returns the cells of a diagram. If its rows repeat, as those of a timer do, one lap may take far fewer.
// It then returns those, with the row at which the lap begins, and its length.
func fewestCells(meter *budget.Meter, d *diagram.Diagram) (cells [][]plane.Cell, first, lap int64) {
	cells, exact := d.Cover(meter, d.States()...)
	first, lap = d.Lap()
	if lap >= shortestLap || !exact {
		once := d.FirstLap(meter)
		if !exact || 2*len(slices.Concat(once...)) < len(slices.Concat(cells...)) {
			return once, first, lap
		}
	}
	return cells, 0, 0
}

// settle finds a line that passes over each cell with a top, and a period of the other cells.
func (r *stateRows) settle() {
	for _, cell := range r.cells {
		if top := slices.IndexFunc(cell, func(c plane.Constraint) bool { return c.Modulus == 0 && c.K < 0 }); top >= 0 {
			c := cell[top]
			r.slope, r.settled = max(r.slope, arith.CeilDiv(c.V, -c.K)), max(r.settled, arith.CeilDiv(c.Constant, -c.K)+1)
		} else if patch, ok := plane.Quadrant().Intersect(cell); ok {
			r.period = commonMultiple(r.period, patch.Period())
		}
	}
}

func commonMultiple(a, b *big.Int) *big.Int {
	multiple := new(big.Int).GCD(nil, nil, a, b)
	return multiple.Mul(a, multiple.Quo(b, multiple))
}

// rowsByParts is sweptRows with a diagram for each cycle and what it leads to.
func rowsByParts(meter *budget.Meter, rule diagram.Rule, recurring bool) []stateRows {
	parts, order := diagram.NewParts(rule), slices.Concat(rule.Sys.Components()...)
	calls := make([]int, len(rule.Sys))
	for _, s := range order {
		for _, e := range rule.Sys[s] {
			if parts.Entry[s] {
				calls[s] += 1 + calls[e.To]
			}
		}
		if calls[s] > mostCalls {
			budget.Stop(errParts)
		}
	}
	all := make([]stateRows, len(rule.Sys))
	for _, s := range slices.Backward(order) {
		if parts.Entry[s] || all[s].period != nil {
			continue
		}
		states, part := rule.Part(s)
		if len(states) == len(all) {
			budget.Stop(errParts)
		}
		for at, r := range sweptRows(meter, part, recurring) {
			all[states[at]] = r
		}
	}
	for _, s := range order {
		if parts.Entry[s] {
			all[s] = entryRows(meter, parts, rule, all, s, recurring)
		}
	}
	return all
}

// entryRows returns the rows of a state to which no cycle leads, given those of its successors.
func entryRows(meter *budget.Meter, parts *diagram.Parts, rule diagram.Rule, all []stateRows, s int, recurring bool) stateRows {
	r := stateRows{byRule: true, settled: 1, period: big.NewInt(1)}
	for _, e := range rule.Sys[s] {
		next := all[e.To]
		r.slope, r.period = max(r.slope, next.slope), commonMultiple(r.period, next.period)
		r.settled = max(r.settled, arith.Add(arith.Mul(next.slope, max(e.Update, 0)), next.settled+1))
	}
	missing := rule.First[s].Union(rule.Always[s])
	useless := func(patch plane.Patch) bool { return patch.Counters().Intersect(missing).IsEmpty() }
	exact := parts.Search(meter, s, r.wanted(recurring), useless, func(patch plane.Patch) {
		r.patches, missing = append(r.patches, patch), missing.Minus(patch.Counters())
	})
	if !exact && !missing.IsEmpty() {
		budget.Stop(plane.ErrIntricate)
	}
	return r
}

// levels proves a UA b or, if recurring is set, that infinitely many rows have a configuration.
func (f *finder) levels(a, b system.Region, recurring bool) system.Region {
	rule := diagram.Rule{Sys: f.sys.Restrict(a), First: b, Always: a}
	all := budget.First(f.meter, headStart,
		func(meter *budget.Meter) []stateRows { return rowsByParts(meter, rule, recurring) },
		func(meter *budget.Meter) []stateRows { return sweptRows(meter, rule, recurring) })
	// A body may call only earlier functions.
	for _, s := range slices.Concat(rule.Sys.Components()...) {
		f.meter.Check()
		f.text.WriteString(f.problem.Define(smt.Function{Role: smt.Row, Part: f.part}, s, f.inRow(rule, s, all[s])))
	}
	set := make(system.Region, len(all))
	f.define(smt.Bound, func(s int) string {
		set[s] = counters(all[s].patches)
		return f.piecewise(f.bounds(all[s].patches, set[s], 0))
	})
	if recurring {
		f.define(smt.Settled, func(s int) string { return sum(product{all[s].slope, "v"}, product{all[s].settled, ""}) })
		f.define(smt.Period, func(s int) string { return all[s].period.String() })
	}
	return set
}

// inRow returns the term that says that, in the state s, v is in row k.
func (f *finder) inRow(rule diagram.Rule, s int, r stateRows) string {
	if r.lap > 0 {
		inLap := shifted(smt.Apply("mod", shifted("k", -r.settled), smt.Number(r.lap)), r.settled)
		return smt.Apply("ite", smt.Apply("<", "k", smt.Number(r.settled)), inCells(r.cells, "k"), inCells(r.cells, inLap))
	}
	if !r.byRule {
		return inCells(r.cells, "k")
	}
	conditions := []string{f.member(rule.Always[s])}
	for _, e := range rule.Sys[s] {
		after := shifted("v", e.Update)
		if e.Reset {
			after = smt.Number(e.Update)
		}
		before := smt.Apply(f.problem.Symbol(smt.Function{Role: smt.Row, Part: f.part}, e.To), after, "(- k 1)")
		conditions = append(conditions, smt.Implies(f.member(e.Guard), before))
	}
	return smt.Apply("ite", "(= k 0)", f.member(rule.First[s]), smt.And(conditions...))
}
