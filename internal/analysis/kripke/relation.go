package kripke

import (
	"slices"

	"ocasmt/internal/math/bdd"
)

// This file computes the images of a conjunction of parts (Burch, Clarke and Long, 1991).
//
// An image conjoins a set with one cluster of parts after another, and quantifies each variable
// as soon as no later cluster has it. A variable that the relation leaves as it is needs neither a part
// nor its Next copy: it is not quantified and not renamed.

type relation struct {
	Variables
	parts []part
	// kept marks the Current variables that no step changes. No part has their Next copies.
	kept map[bdd.Var]bool

	// These are made when they are first needed.
	clusters          []part
	forward, backward *image
}

// part is a function with its support.
type part struct {
	bdd.Node
	vars []bdd.Var
}

func newPart(f bdd.Node) part { return part{f, f.Support()} }

// newRelation returns the conjunction of fs, in which the variables of kept do not change.
func newRelation(vars Variables, fs []bdd.Node, kept map[bdd.Var]bool) *relation {
	r := &relation{Variables: vars, kept: map[bdd.Var]bool{}}
	next := map[bdd.Var]bdd.Var{}
	for i, v := range vars.Current {
		next[v], r.kept[v] = vars.Next[i], kept[v]
	}
	var others []bdd.Node
	for _, f := range fs {
		if f == bdd.False {
			r.parts = []part{{}}
			return r
		}
		if same := keptBy(vars.Manager, f, next); same != nil {
			for _, v := range same {
				r.kept[v] = true
			}
		} else if f != bdd.True {
			others = append(others, f)
		}
	}
	current, copies := r.pairs(true)
	toCurrent := vars.Manager.NewRenaming(copies, current)
	for _, f := range others {
		if len(copies) > 0 {
			f = f.Rename(toCurrent)
		}
		r.parts = append(r.parts, newPart(f))
	}
	return r
}

// keptBy returns some variables if f says just that they keep their values, and else nil.
func keptBy(manager *bdd.Manager, f bdd.Node, next map[bdd.Var]bdd.Var) (vars []bdd.Var) {
	for !f.IsConstant() {
		v, low, high := f.Top()
		copied, ok := next[v]
		if !ok {
			return nil
		}
		after := manager.Var(copied)
		if f = low.Cofactor(after.Not()); low != f.Minus(after) || high != f.And(after) {
			return nil
		}
		vars = append(vars, v)
	}
	return vars
}

// with returns the conjunction of r and fs, over variables that include those of r.
func (r *relation) with(vars Variables, fs []bdd.Node) *relation {
	parts := r.parts
	if r.clusters != nil {
		parts = r.clusters
	}
	var all []bdd.Node
	for _, p := range parts {
		all = append(all, p.Node)
	}
	return newRelation(vars, append(all, fs...), r.kept)
}

// pairs returns the Current variables that are kept, or else those that are not, and their Next copies.
func (r *relation) pairs(kept bool) (current, next []bdd.Var) {
	for i, v := range r.Current {
		if r.kept[v] == kept {
			current, next = append(current, v), append(next, r.Next[i])
		}
	}
	return current, next
}

// image is the plan of an image in one direction.
type image struct {
	// A set is first rid of the variables that no cluster has.
	unused   bdd.Node
	stages   []stage
	renaming *bdd.Renaming
}

// stage conjoins a cluster, and quantifies the variables of cube.
type stage struct{ cluster, cube bdd.Node }

// plan returns the image that quantifies the inputs and vars, which are those that its operand may have.
func (r *relation) plan(vars []bdd.Var, renaming *bdd.Renaming) *image {
	if r.clusters == nil {
		changed, _ := r.pairs(false)
		r.clusters = cluster(r.Manager, schedule(r.Manager, r.parts, changed, r.Inputs))
	}
	clusters := schedule(r.Manager, r.clusters, vars, r.Inputs)
	first, last := map[bdd.Var]int{}, map[bdd.Var]int{}
	for i, c := range clusters {
		for _, v := range c.vars {
			if last[v] = i + 1; first[v] == 0 {
				first[v] = i + 1
			}
		}
	}
	quantified, local := make([][]bdd.Var, len(clusters)+1), make([][]bdd.Var, len(clusters)+1)
	for _, v := range vars {
		quantified[last[v]] = append(quantified[last[v]], v)
	}
	for _, v := range r.Inputs {
		if first[v] == last[v] {
			local[last[v]] = append(local[last[v]], v)
		} else {
			quantified[last[v]] = append(quantified[last[v]], v)
		}
	}
	plan := &image{unused: r.Manager.Cube(quantified[0]), renaming: renaming}
	for i, c := range clusters {
		plan.stages = append(plan.stages, stage{c.Exists(r.Manager.Cube(local[i+1])), r.Manager.Cube(quantified[i+1])})
	}
	return plan
}

func (plan *image) apply(set bdd.Node) bdd.Node {
	set = set.Exists(plan.unused)
	for _, s := range plan.stages {
		set = set.AndExists(s.cluster, s.cube)
	}
	return set
}

func (r *relation) post(source bdd.Node) bdd.Node {
	if r.forward == nil {
		current, next := r.pairs(false)
		r.forward = r.plan(current, r.Manager.NewRenaming(next, current))
	}
	return r.forward.apply(source).Rename(r.forward.renaming)
}

func (r *relation) pre(target, among bdd.Node) bdd.Node {
	if target == bdd.False || among == bdd.False {
		return bdd.False
	}
	if r.backward == nil {
		current, next := r.pairs(false)
		r.backward = r.plan(next, r.Manager.NewRenaming(current, next))
	}
	return r.backward.apply(target.Rename(r.backward.renaming)).And(among)
}

// inputs returns the inputs that allow a step, which is a minterm of the Current and the Next variables.
func (r *relation) inputs(step bdd.Node) bdd.Node {
	allowed := bdd.True
	for _, p := range slices.Backward(r.parts) {
		allowed = allowed.And(p.Cofactor(step))
	}
	return allowed
}
