package walk

import (
	"maps"

	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/oca"
)

// regions evaluates terms in a space, and keeps the answers.
type regions[R any] struct {
	space Space[R]
	terms *Terms
	visit func(*formula.Formula)
	known map[*Term]answer[R]
}

type answer[R any] struct {
	region   R
	bySolver bool
}

func (rs *regions[R]) of(meter *budget.Meter, t *Term) R { return rs.evaluate(meter, t).region }

func (rs *regions[R]) evaluate(meter *budget.Meter, t *Term) answer[R] {
	found, ok := rs.known[t]
	if ok || t == nil {
		return found
	}
	a, b := rs.evaluate(meter, t.Left), rs.evaluate(meter, t.Right)
	inherited := a.bySolver || b.bySolver
	for _, atom := range t.Atoms {
		inherited = rs.evaluate(meter, atom).bySolver || inherited
	}
	for _, c := range t.Constraints {
		often, premise := rs.evaluate(meter, c.Often), rs.evaluate(meter, c.If)
		inherited = inherited || often.bySolver || premise.bySolver
	}
	meter.Check()
	meter.Report("")
	if rs.visit != nil && t.source != nil {
		rs.visit(t.source)
	}
	found = rs.apply(meter, t, a.region, b.region)
	found.bySolver = found.bySolver || inherited
	rs.known[t] = found
	rs.release(t.Left)
	rs.release(t.Right)
	return found
}

// release drops an answer that is cheap to work out again and has no other use.
// Otherwise a condition of thousands of parts, as SMV gives, would keep a region for each.
func (rs *regions[R]) release(t *Term) {
	if t != nil && t.uses == 1 && (t.Op == Atom || t.Op == Not || t.Op == And || t.Op == Or) {
		delete(rs.known, t)
	}
}

func (rs *regions[R]) apply(meter *budget.Meter, t *Term, a, b R) (found answer[R]) {
	switch space := rs.space; t.Op {
	case True:
		found.region = space.Constant(meter, true)
	case Atom:
		found.region = space.Atom(meter, &t.Atom)
	case DeadEnd:
		found.region = space.DeadEnds(meter)
	case Not:
		found.region = space.Not(meter, a)
	case And:
		found.region = space.And(meter, a, b)
	case Or:
		found.region = space.Or(meter, a, b)
	case EX:
		found.region = space.EX(meter, a)
	case EU:
		found.region = space.EU(meter, a, b)
	case AU:
		found.region = space.AU(meter, a, b)
	case BoundedEU, BoundedAU:
		found.region = bounded(meter, space, t, a, b)
	case FairEG:
		found.region = space.FairEG(meter, a, rs.constraints(meter, rs.terms.Constraints))
	case Accepted:
		found.region = space.Accepted(meter, rs.paths(meter, t))
	case UA, UE, GFA:
		if t.Op == GFA {
			b = a
		}
		found.region, found.bySolver = space.Synchronize(meter, syncOps[t.Op], a, b, rs.of(meter, rs.terms.Alive))
	}
	return found
}

func (rs *regions[R]) constraints(meter *budget.Meter, terms []Constraint[*Term]) []Constraint[R] {
	constraints := make([]Constraint[R], len(terms))
	for i, c := range terms {
		constraints[i] = Constraint[R]{rs.of(meter, c.Often), rs.of(meter, c.If), c.Strong}
	}
	return constraints
}

func (rs *regions[R]) paths(meter *budget.Meter, t *Term) Paths[R] {
	paths := Paths[R]{Tableau: t.Tableau, Within: rs.of(meter, t.Left), Constraints: rs.constraints(meter, t.Constraints)}
	for _, atom := range t.Atoms {
		paths.Atoms = append(paths.Atoms, rs.of(meter, atom))
	}
	return paths
}

func (rs *regions[R]) List(meter *budget.Meter, t *Term) system.Region {
	return rs.space.List(meter, rs.of(meter, t))
}

func (rs *regions[R]) Groups(meter *budget.Meter, t *Term) []Group {
	if grouper, ok := rs.space.(Grouper[R]); ok {
		return grouper.Groups(meter, rs.of(meter, t))
	}
	return nil
}

func (rs *regions[R]) FirstInitial(meter *budget.Meter, t *Term) (system.Config, bool) {
	if t.Op == Not { // Asking about a spec's negation must not release the spec.
		return rs.space.FirstInitial(meter, rs.space.Not(meter, rs.of(meter, t.Left)))
	}
	return rs.space.FirstInitial(meter, rs.of(meter, t))
}

func (rs *regions[R]) HasInitial(meter *budget.Meter, t *Term) bool {
	if forward, ok := rs.space.(Forward[R]); ok {
		return forward.HasInitial(meter, rs.of(meter, t))
	}
	_, ok := rs.FirstInitial(meter, t)
	return ok
}

func (rs *regions[R]) IsEmpty(meter *budget.Meter, t *Term) bool {
	return rs.space.Equal(meter, rs.of(meter, t), rs.space.Constant(meter, false))
}

func (rs *regions[R]) Reaches(meter *budget.Meter, t *Term) bool {
	if forward, ok := rs.space.(Forward[R]); ok {
		return forward.Reaches(meter, rs.of(meter, t))
	}
	if rs.IsEmpty(meter, t) {
		return false
	}
	_, ok := rs.FirstInitial(meter, rs.terms.apply(EU, rs.terms.True(), t))
	return ok
}

func (rs *regions[R]) IsKnown(t *Term) bool {
	_, ok := rs.known[t]
	return ok
}

func (rs *regions[R]) BySolver(t *Term) bool {
	if t.Op == Not && !rs.IsKnown(t) {
		t = t.Left
	}
	return rs.known[t].bySolver
}

func (rs *regions[R]) Checkpoint() (restore func()) {
	known := maps.Clone(rs.known)
	return func() { rs.known = known }
}

func (rs *regions[R]) CoverStep(meter *budget.Meter, from system.Config, target *Term) {
	if excerpt, ok := rs.space.(Excerpt[R]); ok {
		excerpt.CoverStep(meter, from, rs.of(meter, target))
	}
}

func (rs *regions[R]) CoverUntil(meter *budget.Meter, from system.Config, a, b *Term) {
	if excerpt, ok := rs.space.(Excerpt[R]); ok {
		excerpt.CoverUntil(meter, from, rs.of(meter, a), rs.of(meter, b))
	}
}

func (rs *regions[R]) CoverLasso(meter *budget.Meter, from system.Config, a *Term, constraints []Constraint[*Term]) {
	if excerpt, ok := rs.space.(Excerpt[R]); ok {
		excerpt.CoverLasso(meter, from, rs.of(meter, a), rs.constraints(meter, constraints))
	}
}

func (rs *regions[R]) CoverAccepted(meter *budget.Meter, from system.Config, t *Term) {
	if excerpt, ok := rs.space.(Excerpt[R]); ok {
		excerpt.CoverAccepted(meter, from, rs.paths(meter, t))
	}
}

func (rs *regions[R]) CoverOffence(meter *budget.Meter, from system.Config, spec oca.Spec) {
	if offences, ok := rs.space.(Offences); ok {
		offences.CoverOffence(meter, from, spec)
	}
}

func (rs *regions[R]) CoverLevels(meter *budget.Meter, from system.Config, depth int64) bool {
	excerpt, ok := rs.space.(Excerpt[R])
	return !ok || excerpt.CoverLevels(meter, from, depth)
}
