package check

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/analysis/vacuity"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/pass"
	"ocasmt/oca"
	"ocasmt/solver"
)

// This file answers the questions of package vacuity. They go to what gave the verdict, with the work that it has done:
// a reading, to which the parts of the atoms have been added, or a solver. Only where neither will do is the cone read again.

// noteVacuity adds to the result of spec i, which holds, the parts that do not matter.
func (c *Checker) noteVacuity(ctx context.Context, i int, r *Result) {
	spec := vacuity.Spec{Spec: oca.Spec{Name: r.Name, Formula: r.Formula, Logic: r.Logic}, Prunes: c.opts.Prune, BySolver: r.Method != ""}
	if system := c.model.System; system == nil {
		spec.HasFairness = len(c.model.Automaton.Fairness) > 0
		spec.Holds = func(ctx context.Context, f *formula.Formula) (bool, error) {
			return c.automaton.Holds(ctx, oca.Spec{Name: r.Name, Formula: f, Logic: r.Logic})
		}
	} else if split := system.Specs[i].Split; split != nil {
		spec.Formula, spec.Texts, spec.HasFairness = split.Formula, split.Texts, len(system.Fairness) > 0
		spec.Holds = func(ctx context.Context, f *formula.Formula) (bool, error) {
			return c.holdsInstead(ctx, r, system.Specs[i], f)
		}
	} else {
		return
	}
	var found vacuity.Findings
	if !c.opts.Strict {
		found = c.allowance.Find(ctx, spec, r.Elapsed, c.timeWithVacuity(r))
	} else if found = vacuity.Find(ctx, spec); found.Undecided != nil {
		r.MayBeVacuous = true
		found.Notes = append(found.Notes, fmt.Sprintf("it is not known of each part of %s whether it matters: %v", r.Name, found.Undecided))
	}
	r.Vacuous, r.Notes = found.Parts, slices.Concat(r.Notes, found.Notes)
}

// timeWithVacuity returns the limit on a verdict and its vacuity together. Where only verdicts are asked of a model
// that is too large to list, each question costs about as much as the verdict, so the notes get just a share of its time.
func (c *Checker) timeWithVacuity(r *Result) time.Duration {
	const share = 16
	if !c.opts.Brief || !c.opts.Representation.isAuto() || r.reading == nil || !r.reading.automaton.IsExcerpt() {
		return c.opts.Timeout
	}
	return r.Elapsed + r.Elapsed/share
}

// holdsInstead decides a formula over the leaves of a spec's Split.
func (c *Checker) holdsInstead(ctx context.Context, r *Result, spec ts.Spec, f *formula.Formula) (holds bool, err error) {
	if labelled, ok := r.reading.labelled(f); ok {
		return r.reading.checker.Holds(ctx, oca.Spec{Name: spec.Name, Formula: labelled, Logic: spec.Logic})
	}
	defer func(opts Options) { c.opts = opts }(c.opts)
	c.opts.Brief, c.opts.Explain, c.opts.AllStates, c.opts.InitialStates = true, false, false, 1
	err = c.account.Run(ctx, c.opts.Memory, func(meter *budget.Meter) {
		variant := variantOf(meter, spec, f)
		cone := c.influence.Of(meter, variant)
		if r.Method == "" || len(cone.Union(r.searched.cone)) > len(r.searched.cone) {
			holds = c.decide(meter, variant, []*scope{newScope(c.withStarts(meter, cone), false, variant)}).Verdict == solver.Holds
		} else {
			holds = c.prove(meter, variant, r.searched, time.Now()).Verdict == solver.Holds
		}
	})
	if errors.As(err, new(invalidModel)) {
		return false, nil // As in x != 0 -> 6 / x > 1, the part keeps another from being a fault.
	}
	return holds, err
}

// withStarts widens a cone to the whole system if there are starts, which may be any state that can be reached.
func (c *Checker) withStarts(meter *budget.Meter, cone pass.Cone) pass.Cone {
	if s := c.model.System; s.Starts != nil && !hasSeveralIntegers(s) {
		return c.influence.With(meter, slices.Concat(s.Variables, s.Inputs)...)
	}
	return cone
}

// replaceLeaves returns f with each largest part for which replace gives a formula replaced by that. Parts stay shared.
func replaceLeaves(f *formula.Formula, replace func(*formula.Formula) *formula.Formula) *formula.Formula {
	done := map[*formula.Formula]*formula.Formula{nil: nil}
	var visit func(*formula.Formula) *formula.Formula
	visit = func(f *formula.Formula) *formula.Formula {
		if _, ok := done[f]; !ok {
			if done[f] = replace(f); done[f] == nil {
				own := *f
				own.Left, own.Right = visit(f.Left), visit(f.Right)
				done[f] = &own
			}
		}
		return done[f]
	}
	return visit(f)
}

// labelled returns a formula over the leaves of a Split as one about the automaton, if the reading has them all.
func (r *reading) labelled(f *formula.Formula) (labelled *formula.Formula, ok bool) {
	if r == nil || r.automaton.Reduced {
		return nil, false
	}
	ok = true
	labelled = replaceLeaves(f, func(part *formula.Formula) *formula.Formula {
		leaf := r.automaton.Parts[part]
		ok = ok && (leaf != nil || part.Op != formula.Alias)
		return leaf
	})
	return labelled, ok
}

// variantOf returns a spec with another formula over the leaves of its Split, whose atoms are again as large as can be.
func variantOf(meter *budget.Meter, spec ts.Spec, f *formula.Formula) ts.Spec {
	b, terms := ts.NewBuilder(meter, spec.Pos), map[*formula.Formula]*ts.Term{nil: nil}
	for _, atom := range spec.Split.Atoms {
		terms[atom.Alias] = atom.Condition
	}
	// term returns nil for a formula with a temporal operator.
	var term func(*formula.Formula) *ts.Term
	term = func(f *formula.Formula) *ts.Term {
		if t, ok := terms[f]; ok || f.Op.IsTemporal() {
			return t
		}
		x, y := term(f.Left), term(f.Right)
		switch terms[f] = nil; {
		case f.Op.Arity() == 0:
			terms[f] = b.Truth(f.Op == formula.True)
		case x == nil || y == nil && f.Op != formula.Not:
		case f.Op == formula.Implies:
			terms[f] = b.Implies(x, y)
		case f.Op == formula.Not:
			terms[f] = b.Not(x)
		default:
			terms[f] = b.Apply(map[formula.Op]ts.Op{formula.And: ts.And, formula.Or: ts.Or, formula.Iff: ts.Equal}[f.Op], x, y)
		}
		return terms[f]
	}
	variant := ts.Spec{Name: spec.Name, Logic: spec.Logic, Pos: spec.Pos}
	variant.Formula = replaceLeaves(f, func(part *formula.Formula) *formula.Formula {
		if term(part) == nil {
			return nil
		}
		alias := &formula.Formula{Op: formula.Alias, Name: fmt.Sprint("part", len(variant.Atoms)+1)}
		variant.Atoms = append(variant.Atoms, ts.Atom{Alias: alias, Condition: term(part)})
		return alias
	})
	return variant
}

// withParts returns a system whose specs have the Parts that cannot make it harder to read: conditions on states, without a
// fault, that lie within an atom. One on several integers might keep an integer in that the atom can do without.
func withParts(s *ts.System) *ts.System {
	const mostParts = 128
	own := *s
	own.Specs = slices.Clone(s.Specs)
	for i, spec := range own.Specs {
		if spec.Split == nil || len(spec.Split.Atoms) > mostParts {
			continue
		}
		within := map[*ts.Term]bool{}
		mark := ts.Walker(func(t *ts.Term) bool { within[t] = true; return t.Type == ts.Boolean })
		for _, atom := range spec.Atoms {
			mark(atom.Condition)
		}
		own.Specs[i].Parts = slices.DeleteFunc(slices.Clone(spec.Split.Atoms), func(part ts.Atom) bool {
			t, isWithin := part.Condition, true
			ts.Walker(func(t *ts.Term) bool {
				isConnective := t.Op == ts.Not || t.Op == ts.And || t.Op == ts.Or
				isWithin = isWithin && (within[t] || isConnective || t.Op == ts.Const)
				return isConnective
			})(t)
			isWhole := slices.ContainsFunc(spec.Atoms, func(atom ts.Atom) bool { return atom.Condition == t })
			return !isWithin || t.IsOnSteps() || t.IsPartial() || !isWhole && t.Uses&ts.UsesInteger != 0 && len(s.Integers()) > 1
		})
	}
	return &own
}
