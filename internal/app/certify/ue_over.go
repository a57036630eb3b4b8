package certify

// This file proves that the configurations outside a set do not satisfy a UE b: it defines "maybe" and "gap".

import (
	"slices"

	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/math/sets"
	smt "ocasmt/internal/oracle/certificate"
)

// necessary asks for a path for each of the first and the last few j.
// Outside its roots it asks only for what needs no diagram: a now, and a just before b on some path.
type necessary struct {
	layers
	ends int
	// inexact has the nodes that have been given up, and have EF b in each row.
	inexact []int
}

// necessary returns an approximation with so many j at each end. The layers of the first j lead into one that only goes on to b.
func (u *until) necessary(ends int, roots []int) necessary {
	l, _ := u.newLayers(ends, roots)
	next, steps := l.add(layer{pairs: "(< j 0)"}, u.b), u.sys.Restrict(u.a)
	l.link(next, next, u.sys)
	for j := range ends {
		number := smt.Number(int64(j))
		first := l.add(layer{smt.Apply("=", "j", number), number, j + 1}, u.b)
		l.link(first, next, steps)
		next, steps = first, u.sys
	}
	return necessary{layers: l, ends: ends}
}

// set returns b and what has all those paths for some k, less what is ruled out because
// a configuration with only one way to b has the answer of its successor.
func (o necessary) set() system.Region {
	possible, bounded := o.coarse.Intersect(o.a), o.bounded()
	for _, s := range o.roots {
		possible[s] = possible[s].Intersect(bounded[s])
	}
	return fixpoint.EU(o.meter, o.sys, possible, o.b.Union(possible.Intersect(o.sys.Forks(o.meter, o.reaches))))
}

// simplest returns an approximation that gives the same set with as few roots and exact nodes as it can find.
func (o necessary) simplest(set system.Region) necessary {
	spare(&o, set, o.roots, func(o necessary, roots []int) necessary { o.layers = o.withoutRoots(roots); return o })
	for ends := 1; ends < o.ends; ends++ {
		adopt(&o, o.necessary(ends, o.roots), set)
	}
	if o.isSimple() {
		return o
	}
	o.layers = o.frugal()
	spare(&o, set, o.nodes(), func(o necessary, nodes []int) necessary {
		o.steps, o.first, o.inexact = slices.Clone(o.steps), slices.Clone(o.first), slices.Concat(o.inexact, nodes)
		for _, node := range nodes {
			o.steps[node], o.first[node] = []system.Edge{{Guard: sets.All(), To: node}}, o.reaches[node%len(o.sys)]
		}
		return o
	})
	return o
}

func (o necessary) prove() {
	n := len(o.sys)
	needs, gaps := make([][]string, n), slices.Repeat([]string{"(- k 1)"}, n)
	try := func(s int, j, fails string) { gaps[s] = smt.Apply("ite", fails, j, gaps[s]) }
	if len(o.roots) > 0 {
		rule, place := o.rule()
		cells := o.sweep(rule)
		for _, node := range o.nodes() {
			if slices.Contains(o.inexact, node) {
				continue
			}
			s, each, has := node%n, o.list[node/n], inCells(cells[place[node]], "k")
			needs[s] = append(needs[s], smt.Implies(each.pairs, has))
			if each.needed > 0 && slices.Contains(o.roots, s) {
				try(s, each.gap, smt.And(smt.Apply(">=", "k", smt.Number(int64(each.needed))), smt.Not(has)))
			}
		}
	}
	o.define(smt.Maybe, func(s int) string {
		return smt.And(o.member(o.reaches[s]), smt.Implies("(= k 0)", o.member(o.b[s])), smt.Implies("(= j 0)", o.member(o.a[s])),
			smt.Implies("(and (>= j 0) (= j (- k 1)))", o.member(o.coarse[s])), smt.And(needs[s]...))
	})
	o.define(smt.Gap, func(s int) string {
		try(s, "(- k 1)", smt.Not(o.member(o.coarse[s])))
		try(s, "0", smt.Not(o.member(o.a[s])))
		return gaps[s]
	})
}
