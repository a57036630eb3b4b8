package prover

// This file takes a spec of any temporal logic to questions of CTL and of LTL.

import (
	"errors"
	"fmt"
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/probe"
	"ocasmt/internal/ts"
)

// deepestLevel is the last at which it is tried whether all paths meet.
const deepestLevel = 16

var errSynchronized = errors.New("with several integers, a synchronization operator is decided only where CTL implies it or its negation; " +
	"give all integers but one a range")

func isBranching(op formula.Op) bool { return op.IsTemporal() && !op.IsLTL() }

func (v *view) decide(meter *budget.Meter, spec ts.Spec) Answer {
	a, f := newAtoms(meter, v.System, spec), spec.Formula
	if !f.Contains(isBranching) {
		return v.paths(meter, a, f, true)
	}
	r := reader{atoms: a, depth: -1, known: map[reading]*property{}}
	only := v.survey(meter, &r, f.Contains(formula.Op.IsSync))
	return probe.Patiently(meter, func(patience *probe.Patience) Answer {
		c := checker{a, meter, v, patience, only, map[*property]*ts.Term{}}
		switch {
		case f.Contains(formula.Op.IsLTL):
			return c.mixed(r, f)
		case r.read(f, true) == r.read(f, false) || r.isLinear:
			return c.all(c.start(), r.read(f, false))
		}
		return c.synchronized(r, f)
	})
}

// vacuity returns a note if a spec is AG (p -> q) or G (p -> q), and it is soon proved that p is never reached.
func (v *view) vacuity(meter *budget.Meter, spec ts.Spec) (notes []string) {
	f := spec.Formula
	if f.Op != formula.AG && f.Op != formula.Globally || f.Left.Op != formula.Implies || f.Left.Left.Contains(formula.Op.IsTemporal) {
		return nil
	}
	a, premise := newAtoms(meter, v.System, spec), f.Left.Left
	// The verdict stands without it.
	_ = budget.Catch(func() {
		(&probe.Patience{Limit: headStart / 2}).Try(meter, func(meter *budget.Meter) {
			if v.invariant(meter, a.Not(a.condition(premise))).Holds {
				notes = []string{fmt.Sprintf("%s holds vacuously: its premise `%v` does not hold in any configuration that can be reached", spec.Name, premise)}
			}
		})
	})
	return notes
}

// survey returns the initial state, if there is just one. If asked, it also tells the reader how the paths branch.
func (v *view) survey(meter *budget.Meter, r *reader, branching bool) *ts.Evaluator {
	session, variables := v.Open(meter), v.System.Variables
	defer session.Close()
	if branching {
		// A second step from the same state leads to frame 1.
		path, differs := probe.NewPath(r.Builder), r.Truth(false)
		for _, x := range variables {
			differs = r.Or(differs, r.Not(r.Equal(r.Read(x, 1), path.At(r.Read(x, 1), 0))))
		}
		r.isLinear = v.Excludes(session, r.And(v.State, v.Step, path.At(v.Step, 0), differs))
		r.isFinitary = len(v.Fairness) == 0 && branchesFinitely(v.System)
	}
	first := session.Example(v.Init)
	if first == nil || !v.Excludes(session, r.And(v.Init, r.Not(r.And(probe.Equations(r.Builder, variables, first.State)...)))) {
		return nil
	}
	return first
}

// branchesFinitely reports whether it is plain that no state has infinitely many successors: each integer is assigned, and is no input.
func branchesFinitely(s *ts.System) bool {
	assignments := s.Entering(s.Step).Assignments
	return !slices.ContainsFunc(slices.Concat(s.Variables, s.Inputs), func(x *ts.Variable) bool {
		return x.Unbounded && !slices.ContainsFunc(assignments, func(a ts.Assignment) bool { return a.Variable == x })
	})
}

// synchronized refutes a formula by a weaker one of CTL, or proves it by a stronger one.
func (c checker) synchronized(r reader, f *formula.Formula) Answer {
	answer, ok := c.attempt(true, func(c checker) Answer { return c.all(c.start(), r.read(f, false)) })
	if ok && !answer.Holds {
		return answer
	}
	for depth := range int64(deepestLevel + 2) {
		r.depth, r.known = depth-1, map[reading]*property{}
		answer, _ = c.attempt(true, func(c checker) Answer { return c.all(c.start(), r.read(f, true)) })
		if answer.Holds {
			return Answer{Holds: true, Method: answer.Method}
		}
	}
	budget.Stop(errSynchronized)
	return Answer{}
}

// mixed decides a formula of LTL whose atoms have operators of CTL.
func (c checker) mixed(r reader, f *formula.Formula) Answer {
	return c.enclosed(func(c checker, stronger bool) Answer {
		return c.view.paths(c.meter, c.atoms, c.flattened(r, f, stronger), true)
	})
}

// flattened returns a formula of LTL over plain conditions, which implies f if stronger is set, and otherwise follows from f.
func (c checker) flattened(r reader, f *formula.Formula, stronger bool) *formula.Formula {
	switch {
	case f == nil || !f.Contains(isBranching):
		return f
	case isBranching(f.Op):
		return c.leaf(c.bound(r.read(f, stronger), stronger))
	case f.Op == formula.Iff:
		return c.flattened(r, node(formula.And, node(formula.Implies, f.Left, f.Right), node(formula.Implies, f.Right, f.Left)), stronger)
	}
	own, negatesLeft := *f, f.Op == formula.Not || f.Op == formula.Implies
	own.Left, own.Right = c.flattened(r, f.Left, stronger != negatesLeft), c.flattened(r, f.Right, stronger)
	return &own
}
