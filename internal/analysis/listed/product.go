package listed

// The product of a system with the automaton of an LTL formula is again a one-counter system, whose edges
// keep their transitions. The atoms may test the counter, so an edge is cut where their values differ.

import (
	"fmt"
	"slices"

	"ocasmt/internal/analysis/fair"
	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// Paths describes some paths of a system.
type Paths = walk.Paths[system.Region]

// Accepted returns the configurations that have one of the paths.
func (sp *Space) Accepted(meter *budget.Meter, paths Paths) system.Region {
	roots := make([]int, len(sp.System))
	for s := range roots {
		roots[s] = s
	}
	product, constraints := multiply(meter, sp.System, paths, roots)
	return slices.Clone(fair.EG(meter, product, system.Uniform(len(product), sets.All()), constraints)[:len(roots)])
}

// Lasso returns one of the paths from a configuration, which must have one, as a stem and a loop with no End.
func Lasso(meter *budget.Meter, sys system.System, from system.Config, paths Paths) (stem, loop pathfind.Run) {
	product, constraints := multiply(meter, sys, paths, []int{from.State})
	return fair.Lasso(meter, product, system.Config{Counter: from.Counter}, system.Uniform(len(product), sets.All()), constraints)
}

// letter is a valuation of the atoms, a byte for each, with the counter values at which some state has it.
type letter struct {
	atoms  string
	values sets.Set
}

func lettersOf(meter *budget.Meter, atoms []system.Region, state int) []letter {
	letters := []letter{{"", sets.All()}}
	for _, atom := range atoms {
		var finer []letter
		for _, l := range letters {
			meter.Check()
			if values := l.values.Intersect(atom[state]); !values.IsEmpty() {
				finer = append(finer, letter{l.atoms + "1", values})
			}
			if values := l.values.Minus(atom[state]); !values.IsEmpty() {
				finer = append(finer, letter{l.atoms + "0", values})
			}
		}
		letters = finer
	}
	return letters
}

// multiply returns what the product reaches from the roots with the automaton's initial state, which come first,
// and the constraints that its paths must meet.
func multiply(meter *budget.Meter, sys system.System, paths Paths, roots []int) (product system.System, constraints []fair.Constraint) {
	type pair struct{ state, automaton int }
	type reading struct {
		automaton int
		atoms     string
	}
	sys = sys.Within(meter, paths.Within)
	automaton, letters := paths.Tableau.Automaton(meter), make([][]letter, len(sys))
	var pairs []pair
	numbers, next := map[pair]int{}, map[reading][]int{}
	number := func(p pair) int {
		n, ok := numbers[p]
		if !ok {
			n = len(pairs)
			numbers[p], pairs = n, append(pairs, p)
		}
		return n
	}
	for _, s := range roots {
		number(pair{s, 0})
	}
	for len(product) < len(pairs) {
		meter.Check()
		if len(product)%(1<<14) == 1<<14-1 {
			meter.Report(fmt.Sprintf("product with %d states", len(pairs)))
		}
		p := pairs[len(product)]
		if letters[p.state] == nil {
			letters[p.state] = lettersOf(meter, paths.Atoms, p.state)
		}
		var targets []int
		var guards []sets.Set
		for _, l := range letters[p.state] {
			key := reading{p.automaton, l.atoms}
			if _, ok := next[key]; !ok {
				next[key] = automaton.Next(p.automaton, func(atom int) bool { return l.atoms[atom] == '1' })
			}
			for _, q := range next[key] {
				if i := slices.Index(targets, q); i >= 0 {
					guards[i] = guards[i].Union(l.values)
				} else {
					targets, guards = append(targets, q), append(guards, l.values)
				}
			}
		}
		edges := make([]system.Edge, 0, len(targets)*len(sys[p.state]))
		for i, q := range targets {
			for _, e := range sys[p.state] {
				if e.Guard = e.Guard.Intersect(guards[i]); !e.Guard.IsEmpty() {
					e.To = number(pair{e.To, q})
					edges = append(edges, e)
				}
			}
		}
		product = append(product, edges)
	}

	meter.Reserve(int64(len(pairs))*int64(automaton.Conditions()+2*len(paths.Constraints)), 24)
	for range automaton.Conditions() {
		constraints = append(constraints, fair.Constraint{Often: system.Uniform(len(pairs), sets.All())})
	}
	states := make([]int, len(pairs))
	for i, p := range pairs {
		states[i] = p.state
		for _, condition := range automaton.Unmet(p.automaton) {
			constraints[condition].Often[i] = sets.Set{}
		}
	}
	return product, append(constraints, fair.Select(paths.Constraints, states)...)
}
