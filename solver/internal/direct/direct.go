// Package direct decides the synchronization operators without a solver.
//
// UA and GFA are read off a space-time diagram, as in the paper's Section 5: row 0 is b, row k+1 is
// a & AX of row k, and package diagram proves the shape of all the rows. Its package comment has the
// proof of the stopping rule. Where independent parts have periods that multiply, each part gets
// a diagram of its own (split.go). Neither uses a solver or a general Presburger procedure.
//
// UE is enclosed between approximations: diagrams (approximate.go), and what the first levels show (levels.go).
// Where those do not meet, it is Section 4's formula, decided with automata (ue.go). Their order is in refine.go.
//
// Each operator is first enclosed between CTL formulas. They are far cheaper and often meet, as where
// there is no choice of path, or where the right side stays true once it is reached.
// Where there are several methods, budget.Race runs them.
package direct

import (
	"errors"
	"slices"
	"time"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// headStart is how long a method runs before the next joins it.
const headStart = 10 * time.Millisecond

// cappedDelay is how long the sweeps of all values run before those of the reachable ones join them.
const cappedDelay = 100 * time.Millisecond

// errUnsuited is the error of a method that is not complete, on a question that it cannot answer.
var errUnsuited = errors.New("an incomplete method gave up")

// UA returns the configurations that satisfy a UA b.
func UA(meter *budget.Meter, sys system.System, a, b system.Region) system.Region {
	// If every path gets to where a and b hold for good, then by König's lemma they all have by some depth.
	// And a configuration with one successor passes the answer back as it is.
	upper, choices := fixpoint.AU(meter, sys, a, b), branching(meter, sys)
	forGood := fixpoint.EF(meter, sys, a.Intersect(b).Complement()).Complement()
	passBack := func(holds system.Region) system.Region { return fixpoint.EU(meter, sys, a.Minus(choices), holds) }
	lower := passBack(b.Union(fixpoint.AU(meter, sys, a, forGood)))
	if lower.Equal(upper) {
		return upper
	}
	return passBack(lower.Union(sweepFrom(meter, upper.Minus(lower).Intersect(choices), levels(sys, a.Intersect(upper), b), false)))
}

// GFA returns the configurations that satisfy GFA b.
func GFA(meter *budget.Meter, sys system.System, b system.Region) system.Region {
	all := system.Uniform(len(sys), sets.All())
	lower := fixpoint.AU(meter, sys, all, fixpoint.EF(meter, sys, b.Complement()).Complement())
	upper := fixpoint.EF(meter, sys, fixpoint.EG(meter, sys, b.Complement())).Complement()
	if lower.Equal(upper) {
		return upper
	}
	// Where there is only one path, the upper bound is exact. One successor passes the answer back, as for UA.
	choices := branching(meter, sys)
	lower = lower.Union(upper.Minus(fixpoint.EF(meter, sys, choices)))
	swept := sweepFrom(meter, upper.Minus(lower).Intersect(choices), levels(sys, all, b), true)
	return fixpoint.EU(meter, sys, choices.Complement(), lower.Union(swept))
}

// sweepFrom returns configurations that are in some row, or in infinitely many, among them all those of open.
func sweepFrom(meter *budget.Meter, open system.Region, rule diagram.Rule, recurring bool) system.Region {
	var roots []int
	for s, values := range open {
		if !values.IsEmpty() {
			roots = append(roots, s)
		}
	}
	if len(roots) == 0 {
		return open
	}
	states, part := rule.Part(roots...)
	answer := make(system.Region, len(open))
	open = open.Select(states)
	sweep := func(meter *budget.Meter, rule diagram.Rule) system.Region {
		return budget.First(meter, headStart,
			func(meter *budget.Meter) system.Region { return readOff(meter, rule, len(roots), recurring) },
			func(meter *budget.Meter) system.Region { return sweepByParts(meter, rule, open, recurring) })
	}
	swept := budget.First(meter, cappedDelay,
		func(meter *budget.Meter) system.Region { return sweep(meter, part) },
		func(meter *budget.Meter) system.Region { return sweep(meter, capped(meter, part, open)) })
	for at, values := range swept {
		answer[states[at]] = values
	}
	return answer
}

// capped returns a rule whose rows are the same at the open configurations, and no larger elsewhere. It leaves out the values
// above those that they reach in each state. A timer that counts down has rows of a vast period if it may start at any value.
func capped(meter *budget.Meter, rule diagram.Rule, open system.Region) diagram.Rule {
	below := fixpoint.Reachable(meter, rule.Sys, open)
	if !slices.ContainsFunc(below, func(values sets.Set) bool { return values.IsFinite() && !values.IsEmpty() }) {
		budget.Stop(errUnsuited)
	}
	for s, values := range below {
		below[s] = sets.All()
		if values.IsFinite() {
			below[s] = sets.Range(0, values.Threshold())
		}
	}
	return levels(rule.Sys, rule.Always.Intersect(below), rule.First.Intersect(below))
}

// levels returns the rule whose row k is where all of level k has b, and all earlier levels a.
func levels(sys system.System, a, b system.Region) diagram.Rule {
	return diagram.Rule{Sys: sys.Restrict(a), First: b, Always: a}
}

// branching returns the configurations in which more than one edge is enabled.
func branching(meter *budget.Meter, sys system.System) system.Region {
	return sys.Forks(meter, system.Uniform(len(sys), sets.All()))
}

// readOff returns the values that are in some row, or in infinitely many, for each of the first n states.
func readOff(meter *budget.Meter, rule diagram.Rule, n int, recurring bool) system.Region {
	d := diagram.Sweep(meter, rule, diagram.Options{Keep: n})
	if recurring {
		return d.Recurring(meter, n)
	}
	return d.Union(meter, n)
}
