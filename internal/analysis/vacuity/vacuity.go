// Package vacuity finds the parts of a spec that could be replaced by anything, and the spec would still hold.
//
// Every operator but negation and equivalence is monotone. So a part does not matter exactly if the spec holds with the
// worst in its place: false, or true where it is negated (Kupferman and Vardi, Vacuity Detection in Temporal Model
// Checking, 2003). An equivalence is two implications, and takes the worst for each. That is exact unless a temporal
// operator stands between it and the part. Each occurrence is a part of its own. Any engine can answer the questions.
package vacuity

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/oca"
)

// Spec is one that holds.
type Spec struct {
	oca.Spec
	// Texts has the parts that are not printed as they were written.
	Texts map[*formula.Formula]fmt.Stringer
	// HasFairness and Prunes say that the paths which count are only the fair ones, or only the infinite ones.
	HasFairness, Prunes bool
	// BySolver says that each question starts a solver.
	BySolver bool
	// Holds decides another formula in its logic, over its leaves.
	Holds func(context.Context, *formula.Formula) (bool, error)
}

// Findings are those on one spec.
type Findings struct {
	// Parts has the text of each largest part that does not matter, and Notes says so for the user.
	Parts, Notes []string
	// Undecided is why it is not known of some other part, if that is so.
	Undecided error
}

// Allowance shares out the time for the specs of one model. The zero value is ready to use.
type Allowance struct{ spent time.Duration }

// The specs of a model have a credit together, and each adds a share of its verdict's time. None gets less than least
// or, if a solver answers, than one easy question takes: about as long as an easy verdict.
const (
	credit, least     = 500 * time.Millisecond, 20 * time.Millisecond
	quickest, slowest = 300 * time.Millisecond, time.Second
	share             = 8
)

// Find is the function Find within the allowance, and within what a verdict that took so long has left of the timeout.
func (a *Allowance) Find(ctx context.Context, spec Spec, took, timeout time.Duration) Findings {
	a.spent -= took / share
	limit, start := max(credit-a.spent, least), time.Now()
	if spec.BySolver {
		limit = max(limit, quickest, min(took, slowest))
	}
	if timeout > 0 {
		limit = max(min(limit, timeout-took), 1)
	}
	ctx, cancel := budget.WithTimeout(ctx, limit, 0)
	defer cancel()
	found := Find(ctx, spec)
	a.spent = min(a.spent+time.Since(start), credit)
	return found
}

// Find tries the parts of a spec from the root down, until ctx ends.
func Find(ctx context.Context, spec Spec) Findings {
	s := &search{ctx: ctx, Spec: spec}
	for _, p := range s.below(&place{Formula: spec.Formula, positive: true}) {
		s.Parts, s.Notes = append(s.Parts, s.text(p.Formula)), append(s.Notes, spec.Name+" holds vacuously: "+s.describe(p))
	}
	s.Notes = slices.Compact(s.Notes)
	return s.Findings
}

type search struct {
	Spec
	Findings
	ctx context.Context
	// occurrences counts the parts that have each text.
	occurrences map[string]int
}

// place is an occurrence of a part.
type place struct {
	*formula.Formula
	parent  *place
	isRight bool
	// positive says that the spec gains if the part holds, and negative that it gains if it does not. Both may be set.
	positive, negative bool
	// neverMet says that the part is the conclusion of an implication whose premise holds nowhere.
	neverMet bool
}

func (p *place) child(isRight bool) *place {
	child := &place{Formula: p.Left, parent: p, isRight: isRight, positive: p.positive, negative: p.negative}
	switch {
	case p.Op == formula.Iff:
		child.positive, child.negative = true, true
	case p.Op == formula.Not || p.Op == formula.Implies && !isRight:
		child.positive, child.negative = p.negative, p.positive
	}
	if isRight {
		child.Formula = p.Right
	}
	return child
}

func (p *place) isConclusion() bool { return p.isRight && p.parent.Op == formula.Implies }

// below returns the largest parts within p that do not matter. A conclusion is the likeliest, so the right side is tried first.
func (s *search) below(p *place) (found []*place) {
	for i := p.Op.Arity() - 1; i >= 0 && p.Op != formula.Alias; i-- {
		if err := context.Cause(s.ctx); err != nil {
			s.Undecided = err
			break
		}
		if child := p.child(i == 1); s.isIdle(child) {
			found = slices.Insert(found, 0, child)
		} else {
			found = append(s.below(child), found...)
		}
	}
	return found
}

// is reports whether f is a constant, which SMV writes as name.
func is(f, constant *formula.Formula, name string) bool {
	return f.Op == constant.Op || f.Op == formula.Alias && f.Name == name
}

// isIdle reports whether a part does not matter, given that its parent does.
func (s *search) isIdle(p *place) bool {
	near := p.around(bounds{no, yes})
	if (!p.parent.positive || near.lower == no) && (!p.parent.negative || near.upper == yes) && p.isTimed() == p.parent.isTimed() {
		return false // The question is that for the parent.
	}
	if is(p.Formula, yes, "TRUE") || is(p.Formula, no, "FALSE") && !p.isConclusion() {
		return false // A constant is not meant to matter, but the premise before it is meant to be met.
	}
	worst := p.replaced(bounds{no, yes})
	if !s.holds(p, worst) {
		if p.isTimed() && s.holds(p, p.replaced(bounds{no, no})) && s.holds(p, p.replaced(bounds{yes, yes})) {
			s.Undecided = fmt.Errorf("`%s` stands under a temporal operator in an equivalence", s.text(p.Formula))
		}
		return false
	}
	if premise := p.parent.Left; p.isConclusion() && !premise.Contains(formula.Op.IsLTL) {
		always := formula.AG
		if s.Formula.Contains(formula.Op.IsLTL) {
			always = formula.Globally
		}
		never := &formula.Formula{Op: always, Left: not(premise)}
		if p.neverMet = worst.Op == always && *worst.Left == *never.Left; !p.neverMet {
			p.neverMet, _ = s.Holds(s.ctx, never)
		}
	}
	return true
}

func (s *search) holds(p *place, f *formula.Formula) bool {
	if f == no || f == yes {
		return f == yes
	}
	holds, err := s.Holds(s.ctx, f)
	if err != nil && s.Undecided == nil {
		s.Undecided = fmt.Errorf("with `%s` replaced: %w", s.text(p.Formula), err)
	}
	return holds && err == nil
}

// isTimed reports whether a temporal operator stands between a part and an equivalence above it.
func (p *place) isTimed() (isTimed bool) {
	for above := p.parent; above != nil && p.positive && p.negative; above = above.parent {
		if isTimed = isTimed || above.Op.IsTemporal(); isTimed && above.Op == formula.Iff {
			return true
		}
	}
	return false
}

func (s *search) text(f *formula.Formula) string {
	if text, ok := s.Texts[f]; ok {
		return text.String()
	}
	return f.String()
}

func (s *search) describe(p *place) string {
	if p.neverMet {
		where := "in any configuration that can be reached"
		if s.Logic != oca.Invariant && s.HasFairness {
			where = "on any fair path"
		} else if s.Logic != oca.Invariant && s.Prunes {
			where = "on any infinite path"
		}
		return fmt.Sprintf("its premise `%s` does not hold %s", s.text(p.parent.Left), where)
	}
	if s.occurrences == nil {
		s.occurrences = map[string]int{}
		s.count(s.Formula)
	}
	// The reader must be able to tell which occurrence is meant.
	part, whole := "`"+s.text(p.Formula)+"`", p
	for whole.parent != nil && s.occurrences[s.text(whole.Formula)] > 1 {
		whole = whole.parent
	}
	if whole != p {
		if strings.Count(s.text(whole.Formula), s.text(p.Formula)) > 1 {
			part = "one " + part
		}
		part += " in `" + s.text(whole.Formula) + "`"
	}
	return part + " could be replaced by anything"
}

func (s *search) count(f *formula.Formula) {
	for ; f != nil; f = f.Left {
		if s.occurrences[s.text(f)]++; f.Op == formula.Alias {
			return
		}
		s.count(f.Right)
		// The links of a chain would take quadratic time.
		for (f.Op == formula.And || f.Op == formula.Or) && f.Left.Op == f.Op {
			f = f.Left
			s.count(f.Right)
		}
	}
}
