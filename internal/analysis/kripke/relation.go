package kripke

import (
	"maps"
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
	// local says that the relation is one of many, each of which changes few variables.
	local bool

	// care, unless it is False, has the only states whose steps matter. The parts have not been simplified by it yet.
	care bdd.Node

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

func (p part) has(v bdd.Var) bool {
	_, ok := slices.BinarySearch(p.vars, v)
	return ok
}

// newRelation returns the conjunction of fs, in which the variables of kept do not change.
func newRelation(vars Variables, fs []bdd.Node, kept map[bdd.Var]bool) *relation {
	r, manager := &relation{Variables: vars, kept: map[bdd.Var]bool{}}, vars.Manager
	maps.Copy(r.kept, kept)
	if slices.Contains(fs, bdd.False) {
		fs = []bdd.Node{bdd.False}
	}
	current := map[bdd.Var]bdd.Var{}
	for i, v := range vars.Next {
		current[v] = vars.Current[i]
	}
	for _, f := range fs {
		p := newPart(f)
		for _, next := range p.vars {
			if v, ok := current[next]; ok && !r.kept[v] && p.has(v) && f.Implies(manager.Var(v).Iff(manager.Var(next))) {
				r.kept[v] = true
			}
		}
		r.parts = append(r.parts, p)
	}
	same, copies := r.pairs(true)
	toCurrent := manager.NewRenaming(copies, same)
	for i, p := range r.parts {
		if slices.ContainsFunc(p.vars, func(next bdd.Var) bool { v, ok := current[next]; return ok && r.kept[v] }) {
			r.parts[i] = newPart(p.Rename(toCurrent))
		}
	}
	r.parts = slices.DeleteFunc(r.parts, func(p part) bool { return p.Node == bdd.True })
	return r
}

// functions returns the parts of r.
func (r *relation) functions() []bdd.Node {
	r.simplify()
	fs := make([]bdd.Node, len(r.parts))
	for i, p := range r.parts {
		fs[i] = p.Node
	}
	return fs
}

// with returns the conjunction of r and fs, over variables that include those of r.
func (r *relation) with(vars Variables, fs []bdd.Node) *relation {
	narrower := newRelation(vars, append(r.functions(), fs...), r.kept)
	narrower.local = r.local
	return narrower
}

// within returns a relation with the same steps from states.
func (r *relation) within(states bdd.Node) *relation {
	return &relation{Variables: r.Variables, parts: r.parts, kept: r.kept, local: r.local, care: states}
}

// simplify makes the parts smaller by r.care. That waits until they are needed, since an invariant takes no more images.
func (r *relation) simplify() {
	if r.care == bdd.False {
		return
	}
	// Restricting quantifies the variables that a part lacks out of r.care, which may take exponential work.
	const leastWork, workPerNode = 1 << 16, 16
	simpler := slices.Clone(r.parts)
	r.Manager.Try(leastWork+workPerNode*int64(r.care.Size()), func() {
		for i, p := range simpler {
			simpler[i] = newPart(simplify(p.Node, r.care))
		}
	})
	r.parts, r.care = slices.DeleteFunc(simpler, func(p part) bool { return p.Node == bdd.True }), bdd.False
}

// simplify returns a function that agrees with f where care holds, and is no larger.
func simplify(f, care bdd.Node) bdd.Node {
	if simple := f.Restrict(care); simple == f || simple.Size() < f.Size() {
		return simple
	}
	return f
}

// enabled returns the states of among that have a step. Most parts only say what some Next variables are,
// and hold for some values of those whatever the rest is. Once no other part reads them, such a part can be left out.
func (r *relation) enabled(among bdd.Node) bdd.Node {
	r.simplify()
	readers, isCurrent := map[bdd.Var]int{}, map[bdd.Var]bool{}
	for _, v := range r.Current {
		isCurrent[v] = true
	}
	for _, p := range r.parts {
		for _, v := range p.vars {
			readers[v]++
		}
	}
	rest := &relation{Variables: r.Variables, kept: r.kept, parts: slices.Clone(r.parts)}
	for progress := true; progress; {
		progress = false
		for i, p := range slices.Backward(rest.parts) {
			own := slices.DeleteFunc(slices.Clone(p.vars), func(v bdd.Var) bool { return isCurrent[v] || readers[v] > 1 })
			if len(own) == 0 {
				continue
			}
			rest.parts[i], progress = newPart(p.Exists(r.Manager.Cube(own))), true
			for _, v := range p.vars {
				if !rest.parts[i].has(v) {
					readers[v]--
				}
			}
		}
	}
	rest.parts = slices.DeleteFunc(rest.parts, func(p part) bool { return p.Node == bdd.True })
	return rest.pre(bdd.True, among)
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
		r.simplify()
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
	target = target.Rename(r.backward.renaming)
	return r.backward.apply(target).And(among)
}

// inputs returns the inputs that allow a step, which is a minterm of the Current and the Next variables.
func (r *relation) inputs(step bdd.Node) bdd.Node {
	allowed := bdd.True
	for _, p := range slices.Backward(r.parts) {
		allowed = allowed.And(p.Cofactor(step))
	}
	return allowed
}
