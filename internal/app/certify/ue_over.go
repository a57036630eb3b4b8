package certify

// This file proves that the configurations outside a set do not satisfy a UE b: it defines "maybe" and "gap".

import (
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	smt "ocasmt/internal/oracle/certificate"
)

// necessary asks for a path for each j below firsts, and for the j at each of the distances lasts before k.
// If there are no lasts, it asks only for what needs no diagram: a now, and a just before b on some path.
type necessary struct {
	*finder
	a, b   system.Region
	firsts int
	lasts  []int
}

// coarse returns the configurations with a path that has a just before b.
func (o necessary) coarse() system.Region {
	return fixpoint.EF(o.meter, o.sys, o.a.Intersect(o.sys.Pre(o.meter, o.b)))
}

// stack returns the rule on sys, and its layer for each of the first j.
func (o necessary) stack(sys system.System) (d *stack, firsts []int) {
	d = o.newStack(sys, o.a, o.b, o.lasts)
	if o.firsts == 0 {
		return d, nil
	}
	// Below the layers that require a at j = 0, 1, … is one that only goes on to b.
	ahead := o.ahead(sys, o.b, len(d.short))
	d.add(sys, ahead, 0)
	return d, d.chain(sys.Restrict(o.a), sys, ahead, -1, o.firsts)
}

// possible returns the configurations that have all those paths for some k.
func (o necessary) possible() system.Region {
	d, _ := o.stack(o.sys)
	return d.bounded(o.meter).Intersect(o.coarse())
}

// set returns b and what is possible, less what is ruled out because
// a configuration with only one way to b has the answer of its successor.
func (o necessary) set(possible system.Region) system.Region {
	possible = possible.Intersect(o.a)
	forks := o.sys.Forks(o.meter, fixpoint.EF(o.meter, o.sys, o.b))
	return fixpoint.EU(o.meter, o.sys, possible, o.b.Union(possible.Intersect(forks)))
}

// simplest returns a method that gives the same set with as few paths as it can find.
func (o necessary) simplest(set system.Region) necessary {
	adopt := func(firsts int, lasts []int) {
		withinEffort(func() {
			if other := (necessary{o.finder, o.a, o.b, firsts, lasts}); other.set(other.possible()).Equal(set) {
				o = other
			}
		})
	}
	for firsts := 0; firsts < o.firsts; firsts++ {
		adopt(firsts, o.lasts)
	}
	for i := len(o.lasts) - 1; i >= 0 && len(o.lasts) > 1; i-- {
		adopt(o.firsts, slices.Delete(slices.Clone(o.lasts), i, i+1))
	}
	return o
}

func (o necessary) prove(set system.Region) {
	coarse, reaches, precise := o.coarse(), fixpoint.EF(o.meter, o.sys, o.b), o.precise(set)
	o.define(smt.Maybe, func(s int) string {
		return smt.And(o.member(reaches[s]), smt.Implies("(= k 0)", o.member(o.b[s])), smt.Implies("(= j 0)", o.member(o.a[s])),
			smt.Implies(isLast(1), o.member(coarse[s])), smt.And(precise[s]...))
	})
	o.define(smt.Gap, func(s int) string {
		gap, maybe := "(- k 1)", o.problem.Symbol(smt.Function{Role: smt.Maybe, Part: o.part}, s)
		try := func(j string, leastK int) {
			gap = smt.Apply("ite", smt.And(smt.Apply(">=", "k", smt.Number(int64(leastK))), smt.Not(smt.Apply(maybe, "v", j, "k"))), j, gap)
		}
		if precise[s] != nil {
			for _, distance := range o.lasts {
				try(shifted("k", -int64(distance)), distance)
			}
			for j := 1; j < o.firsts; j++ {
				try(smt.Number(int64(j)), j+1)
			}
		}
		try("0", 1)
		return gap
	})
}

// precise returns, for each state, what the diagrams add to "maybe".
// They are kept to the states in which the set depends on them, and those that these lead to.
func (o necessary) precise(set system.Region) [][]string {
	needs := make([][]string, len(o.sys))
	if len(o.lasts) == 0 {
		return needs
	}
	var roots []int
	possible := o.possible()
	for s, coarse := range o.coarse() {
		if own := possible[s]; !own.Equal(coarse) {
			if possible[s] = coarse; !o.set(possible).Equal(set) {
				possible[s], roots = own, append(roots, s)
			}
		}
	}
	states, sys := o.sys.Closure(roots), make(system.System, len(o.sys))
	for _, s := range states {
		sys[s] = o.sys[s]
	}
	require := func(where string, r rows, layer, lag int) {
		for _, s := range states {
			needs[s] = append(needs[s], smt.Implies(where, r.has(layer+s, int64(lag))))
		}
	}
	for _, distance := range o.lasts {
		require(isLast(distance), o.lastRows(sys, o.a, o.b, distance), 0, distance)
	}
	// After step j a path only has to get to b. Without firsts, that matters only for the last few steps.
	ends := slices.Max(o.lasts)
	if o.firsts == 0 {
		for _, k := range upTo(ends - 1) {
			ahead := o.ahead(sys, o.b, k)
			for _, s := range states {
				needs[s] = append(needs[s], smt.Implies(smt.Apply("=", "k", smt.Number(int64(k))), o.member(ahead[s])))
			}
		}
		return needs
	}
	require("(< j 0)", o.sweep(diagram.Rule{Sys: sys, First: o.b}), 0, 0)
	d, firsts := o.stack(sys)
	layers := o.sweep(d.Rule)
	for j, layer := range firsts {
		require(smt.And(smt.Apply("=", "j", smt.Number(int64(j))), smt.Apply(">", "k", smt.Number(int64(j+ends)))), layers, layer, ends)
	}
	return needs
}
