// Package walk evaluates formulas from the leaves up, on any representation of sets of configurations.
//
// A formula is first translated to a Term over a few core operators, which a Space implements.
// Fairness, the pruning of dead ends, the bounded operators and LTL are all dealt with here.
// Equal terms are one object, which is evaluated once.
//
// A configuration is alive if a fair path starts there. Only alive ones lead to alive ones, so the value
// of a formula elsewhere does not matter until the end, where a spec is made to hold there.
package walk

import (
	"iter"

	"ocasmt/formula"
	"ocasmt/internal/analysis/ltl"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/oca"
)

// Options control a walk.
type Options struct {
	// Prune counts a path that comes to a dead end as not fair.
	Prune bool
	// Visit, if set, is told of each subformula as work on it starts.
	Visit func(*formula.Formula)
	// Atoms has the subformulas that are not looked into. The space is asked about each by the name that it has here.
	Atoms map[*formula.Formula]string
	// Listed is for a symbolic space, which may list a quotient of its model.
	Listed Synchronizer
}

// Synchronizer is the Synchronize of Space, on a system whose states are listed.
type Synchronizer func(meter *budget.Meter, sys system.System, op formula.Op, a, b, alive system.Region) (region system.Region, bySolver bool)

// Walk evaluates terms on one model. It is not safe for concurrent use. Its methods may call budget.Stop.
type Walk struct {
	// Terms translates formulas with the model's fairness, and Unfair without.
	*Terms
	Unfair *Terms
	evaluator
}

// evaluator is the part of a walk that depends on the representation of regions.
type evaluator interface {
	// List returns the counter values that t has in each of the states that the model lists.
	List(meter *budget.Meter, t *Term) system.Region
	// Groups is that of a Grouper. It returns nil for any other space.
	Groups(meter *budget.Meter, t *Term) []Group
	// FirstInitial returns the first initial configuration in t.
	FirstInitial(meter *budget.Meter, t *Term) (system.Config, bool)
	// HasInitial reports whether there is one, and adds no state to the model.
	HasInitial(meter *budget.Meter, t *Term) bool
	// IsEmpty reports whether t has no configuration.
	IsEmpty(meter *budget.Meter, t *Term) bool
	// Reaches reports whether some path from an initial configuration comes to t.
	Reaches(meter *budget.Meter, t *Term) bool
	// Layers yields a function for each step of a run that shows a term of BoundedEU to hold, or one of BoundedAU to fail.
	// Given where the run is, that returns the region into which it must step, having listed such a step.
	Layers(meter *budget.Meter, t *Term) iter.Seq[func(system.Config) system.Region]
	// IsKnown reports whether the region of t is at hand.
	IsKnown(t *Term) bool
	// BySolver reports whether an SMT solver proved part of the region of t, which is known.
	BySolver(t *Term) bool
	// Checkpoint returns a function that forgets the regions that are found from now on.
	Checkpoint() (restore func())

	// The methods of Excerpt, which do nothing if the whole model is listed.
	// The term of CoverAccepted has the operator Accepted.
	CoverStep(meter *budget.Meter, from system.Config, target *Term)
	CoverUntil(meter *budget.Meter, from system.Config, a, b *Term)
	CoverLasso(meter *budget.Meter, from system.Config, a *Term, constraints []Constraint[*Term])
	CoverAccepted(meter *budget.Meter, from system.Config, t *Term)
	CoverOffence(meter *budget.Meter, from system.Config, spec oca.Spec)
	CoverLevels(meter *budget.Meter, from system.Config, depth int64) bool
}

// New returns a walk on the space of a model.
func New[R any](space Space[R], m *oca.Model, opts Options) *Walk {
	pool := &pool{byShape: map[shape]*Term{}, survey: ltl.Survey{}, atoms: opts.Atoms}
	w := &Walk{Terms: newTerms(pool), Unfair: newTerms(pool)}
	for _, fairness := range m.Fairness {
		c := Constraint[*Term]{Often: w.Unfair.Of(fairness.Often), Strong: fairness.If != nil}
		if c.Strong {
			c.If = w.Unfair.Of(fairness.If)
		}
		w.Constraints = append(w.Constraints, c)
	}
	if opts.Prune {
		w.Alive = w.Not(w.DeadEnds())
	}
	if opts.Prune || len(w.Constraints) > 0 {
		w.Alive = w.EG(w.Alive)
	}
	w.evaluator = &regions[R]{space: space, terms: w.Terms, visit: opts.Visit, known: map[*Term]answer[R]{}}
	return w
}

// For returns the translation that a spec of the given logic is read with.
func (w *Walk) For(logic oca.Logic) *Terms {
	if logic == oca.Invariant {
		return w.Unfair
	}
	return w.Terms
}

// Spec returns the set of a spec: where its formula holds, or no fair path starts.
// A formula with operators of LTL holds where all fair paths satisfy it.
func (w *Walk) Spec(spec oca.Spec) *Term {
	ts := w.For(spec.Logic)
	return ts.Or(ts.Not(ts.Counterexample(spec.Formula).Term), ts.Not(ts.Alive))
}

// Region returns that of t, in a walk on a Space[R].
func Region[R any](meter *budget.Meter, w *Walk, t *Term) R {
	return w.evaluator.(*regions[R]).of(meter, t)
}
