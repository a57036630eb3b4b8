package kripke

import (
	"slices"

	"ocasmt/internal/math/bdd"
)

// This file splits the steps of an asynchronous system into a union of relations, each of which changes few variables.
//
// Such a relation is small, and a fixpoint can apply one to what the last has just found (Roig, Cortadella and Pastor,
// 1995). That takes far fewer rounds than going breadth first, and the sets in between are more regular.

// worthSplitting is the share of the variables that the relations may change on average, for a split to pay.
const worthSplitting = 0.7

// Split returns m with its steps divided so that the relations keep many variables, if it finds a way.
// It tries each of choices, a list of minterms of which one holds in each step, and then the variables that steps change.
// A field has the indexes in Current of the bits of one variable of the model.
func (m *Machine) Split(choices [][]bdd.Node, fields [][]int) *Machine {
	whole := m.relations[0]
	var best []*relation
	least := worthSplitting * whole.changed()
	try := func(cases []bdd.Node, restricted func(bdd.Node) []bdd.Node) {
		var (
			relations []*relation
			total     float64
		)
		for _, c := range cases {
			r := newRelation(m.Variables, restricted(c), whole.kept)
			r.local = true
			relations, total = append(relations, r), total+r.changed()
			// The first few cases stand for the rest, so that a choice of no use costs little.
			if total >= least*float64(min(len(cases), len(relations)+2)) {
				return
			}
		}
		if len(cases) > 1 {
			best, least = relations, total/float64(len(cases))
		}
	}
	for _, choice := range choices {
		try(choice, func(minterm bdd.Node) []bdd.Node {
			fs := whole.functions()
			for i := range fs {
				fs[i] = fs[i].Cofactor(minterm)
			}
			return append(fs, minterm)
		})
	}
	if best == nil && len(whole.parts) > 0 {
		widest := slices.MaxFunc(whole.parts, func(p, q part) int { return len(p.vars) - len(q.vars) })
		others := slices.DeleteFunc(whole.functions(), func(f bdd.Node) bool { return f == widest.Node })
		try(m.byChanges(widest, fields), func(f bdd.Node) []bdd.Node { return append(slices.Clip(others), f) })
	}
	if best == nil {
		return m
	}
	return &Machine{m.Variables, m.States, best, m.spare}
}

// byChanges divides the steps of p by which of the fields they change. It returns nil if that gives too many cases.
func (m *Machine) byChanges(p part, fields [][]int) []bdd.Node {
	cases := []bdd.Node{p.Node}
	for _, field := range fields {
		if len(field) == 0 || !p.has(m.Next[field[0]]) {
			continue
		}
		var current, next []bdd.Var
		for _, i := range field {
			current, next = append(current, m.Current[i]), append(next, m.Next[i])
		}
		same := m.same(current, next)
		var finer []bdd.Node
		for _, c := range cases {
			if c.Implies(same) || !c.Intersects(same) {
				finer = append(finer, c)
			} else {
				finer = append(finer, c.And(same), c.Minus(same))
			}
		}
		if cases = finer; len(cases) > 4*len(fields) {
			return nil
		}
	}
	return cases
}

// changed counts the variables that r may change.
func (r *relation) changed() float64 {
	current, _ := r.pairs(false)
	return float64(len(current))
}
