package symbolic

// This file decides the synchronization operators. Each lies between two formulas of CTL, which often meet.
// Otherwise two methods take turns, with twice the work each time:
//
//   - The levels are followed backwards, a depth at a time, until they repeat or their shape is proved (rows.go).
//     This suits a model that has very many states but settles soon.
//   - The model is divided by bisimulation, and the quotient goes to the engines for listed states (quotient.go).
//     This suits large constants and long periods, and it is complete.

import (
	"fmt"
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/bdd"
)

// firstTurn is the work of each method's first turn.
const firstTurn = 1 << 20

// question is a synchronization operator on the configurations in alive, which has a and b.
type question struct {
	*graph
	op          formula.Op
	a, b, alive bdd.Node
	// The answer has lower, and lies within upper.
	lower, upper bdd.Node
}

// Synchronize is that of walk.Space.
func (s *Space) Synchronize(meter *budget.Meter, op formula.Op, a, b, alive bdd.Node) (answer bdd.Node, bySolver bool) {
	q := &question{graph: s.under(meter), op: op, a: a.And(alive), b: b.And(alive), alive: alive}
	if q.bound(); q.lower == q.upper {
		return q.lower, false
	}
	for work := int64(firstTurn); ; work *= 2 {
		if q.manager.Try(work, func() { answer = q.byLevels() }) {
			return answer, false
		}
		var classes *quotient
		if q.manager.Try(work, func() { classes = q.divide(q.upper.Minus(q.lower), q.a, q.b, alive) }) {
			region, bySolver := s.Listed(meter, classes.system, op, classes.regions[0], classes.regions[1], classes.regions[2])
			return q.lower.Or(q.expand(classes, region).And(q.upper)), bySolver
		}
	}
}

// some and every return the configurations of among of which some successor, or every one, is in target.
func (q *question) some(target, among bdd.Node) bdd.Node { return q.pre(target, among) }

func (q *question) every(target, among bdd.Node) bdd.Node {
	return among.Minus(q.pre(q.alive.Minus(target), among))
}

// bound sets lower and upper.
func (q *question) bound() {
	a, b, alive := q.a, q.b, q.alive
	always := func(r bdd.Node) bdd.Node { return alive.Minus(q.eu(alive, alive.Minus(r))) }
	finally := func(r bdd.Node) bdd.Node { return alive.Minus(q.infinite(alive.Minus(r))) }
	au := func(r bdd.Node) bdd.Node { return finally(r).Minus(q.eu(alive.Minus(r), alive.Minus(r).Minus(a))) }
	// If every path gets to where the operands hold for good, then by König's lemma they all have by some depth.
	switch q.op {
	case formula.UA:
		q.lower, q.upper = b.Or(au(always(a.And(b)))), au(b)
	case formula.GFA:
		q.lower, q.upper = finally(always(b)), always(finally(b))
	default:
		q.lower, q.upper = q.eu(a, b), b.Or(a.And(q.eu(alive, q.some(b, a))))
	}
}

// byLevels returns the answer. It may go on for ever in a model with a counter.
func (q *question) byLevels() bdd.Node {
	if q.op == formula.UE {
		return q.byWitnesses()
	}
	// Row k has the configurations from which level k is all b, and each earlier one all a.
	keep := q.a
	if q.op == formula.GFA {
		keep = q.alive
	}
	var shape *rows
	if !q.finite() {
		shape = q.newRows(keep, q.b, q.alive)
	}
	// A cycle is found by Brent's method. since has the rows from the saved one on.
	union, saved, since := q.lower.Or(q.b), q.b, q.b
	for k, row := 1, q.b; q.op == formula.GFA || union != q.upper; k++ {
		row = q.every(row, keep)
		later, recurring, done := bdd.False, since, row == saved
		if !done && shape != nil {
			later, recurring, done = shape.add(row)
		}
		union, since = bdd.Any(union, row, later), since.Or(row)
		switch {
		case done && q.op == formula.GFA:
			return recurring
		case done:
			return union
		case k&(k-1) == 0:
			saved, since = row, row
			q.manager.Meter().Report(fmt.Sprintf("row %d", k))
		}
	}
	return union
}

// byWitnesses is byLevels for UE. At depth k, the family has for each j < k the configurations
// with a path that has a at step j and b at step k. Only its minimal members matter.
func (q *question) byWitnesses() bdd.Node {
	union, goal := q.lower, q.b
	var family, savedFamily []bdd.Node
	var savedGoal bdd.Node
	for k := 1; union != q.upper; k++ {
		goal = q.some(goal, q.alive)
		next := []bdd.Node{q.a.And(goal)}
		for _, member := range family {
			if member = q.some(member, q.alive); !slices.ContainsFunc(next, func(other bdd.Node) bool { return other.Implies(member) }) {
				next = append(slices.DeleteFunc(next, member.Implies), member)
			}
		}
		family, union = next, union.Or(bdd.All(next...))
		isNew := func(member bdd.Node) bool { return !slices.Contains(savedFamily, member) }
		if goal == savedGoal && len(family) == len(savedFamily) && !slices.ContainsFunc(family, isNew) {
			break
		}
		if k&(k-1) == 0 {
			savedGoal, savedFamily = goal, family
			q.manager.Meter().Report(fmt.Sprintf("depth %d", k))
		}
	}
	return union
}
