package walk

import (
	"ocasmt/formula"
	"ocasmt/internal/analysis/ltl"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/oca"
)

// Space is a model with a representation R of its regions, which are sets of configurations.
//
// In a space every configuration has a successor: a dead end steps to itself. A space knows nothing of
// the model's fairness constraints but what it is passed. No method changes its operands.
// One that cannot answer calls budget.Stop, and the space must still be usable after that.
type Space[R any] interface {
	// Constant returns all configurations, or none.
	Constant(meter *budget.Meter, value bool) R
	// Atom returns the configurations that satisfy a formula.Name or a formula.Test.
	Atom(meter *budget.Meter, atom *formula.Formula) R
	// DeadEnds returns the configurations in which no transition of the model is enabled.
	DeadEnds(meter *budget.Meter) R

	Not(meter *budget.Meter, a R) R
	And(meter *budget.Meter, a, b R) R
	Or(meter *budget.Meter, a, b R) R
	Equal(meter *budget.Meter, a, b R) bool

	// EX, EU and AU are the operators of CTL, over all paths.
	EX(meter *budget.Meter, a R) R
	EU(meter *budget.Meter, a, b R) R
	AU(meter *budget.Meter, a, b R) R

	// FairEG returns the configurations with a path that stays in a and meets the constraints, of which there is at least one.
	FairEG(meter *budget.Meter, a R, constraints []Constraint[R]) R
	// Accepted returns the configurations that have such a path.
	Accepted(meter *budget.Meter, paths Paths[R]) R
	// Synchronize returns where a UA b, a UE b or GFA b holds, in the system without the configurations outside alive.
	// For GFA, a is b. Each configuration in alive has a successor in it, and no other has. Outside alive any answer will do.
	// The flag says that an SMT solver proved the answer.
	Synchronize(meter *budget.Meter, op formula.Op, a, b, alive R) (region R, bySolver bool)

	// FirstInitial returns the first initial configuration in a. A symbolic space adds its state to the model, if need be.
	FirstInitial(meter *budget.Meter, a R) (system.Config, bool)
	// List returns the counter values that a has in each of the states that the model lists now.
	List(meter *budget.Meter, a R) system.Region
}

// Constraint is a fairness constraint. A path meets it if it is in Often infinitely often or,
// for a strong constraint, if it is in If only finitely often. If means nothing in a weak one.
type Constraint[R any] struct {
	Often, If R
	Strong    bool
}

// Paths describes the paths that stay in Within, meet the Constraints, if any, and satisfy the formula of Tableau.
type Paths[R any] struct {
	Tableau *ltl.Tableau
	// Atoms has the region of each of the tableau's atoms.
	Atoms       []R
	Within      R
	Constraints []Constraint[R]
}

// Excerpt is implemented by a space whose model lists only some of its states and transitions.
// Evidence is searched for in the model, so each method first adds to it what one run from a configuration needs.
// That configuration is in a listed state, and has such a run. States and transitions are only ever appended.
// The step of a dead end to itself is not listed.
type Excerpt[R any] interface {
	// CoverStep lists a step into target.
	CoverStep(meter *budget.Meter, from system.Config, target R)
	// CoverUntil lists a path that stays in a until it is in b.
	CoverUntil(meter *budget.Meter, from system.Config, a, b R)
	// CoverLasso lists an infinite path that stays in a and meets the constraints, if any.
	CoverLasso(meter *budget.Meter, from system.Config, a R, constraints []Constraint[R])
	// CoverAccepted lists one of the paths.
	CoverAccepted(meter *budget.Meter, from system.Config, paths Paths[R])
	// CoverLevels lists every step of every path, up to the given depth or, if that is negative, to any depth.
	// It reports false if they are too many.
	CoverLevels(meter *budget.Meter, from system.Config, depth int64) bool
}

// Offences is implemented by an Excerpt whose model has invariants that speak of steps.
type Offences interface {
	// CoverOffence lists a step from a configuration that breaks the spec, and adds it to spec.Offending.
	CoverOffence(meter *budget.Meter, from system.Config, spec oca.Spec)
}

// Forward is implemented by a space that can tell what is reachable more quickly than by EU.
type Forward[R any] interface {
	// Reaches reports whether some path from an initial configuration comes to a.
	Reaches(meter *budget.Meter, a R) bool
	// HasInitial reports whether a has an initial configuration, and lists none.
	HasInitial(meter *budget.Meter, a R) bool
}

// Grouper is implemented by a space that may have too many initial states to list.
type Grouper[R any] interface {
	// Groups divides the initial states by their sets in a.
	Groups(meter *budget.Meter, a R) []Group
}

// Group is solver.Group.
type Group struct {
	Where string
	State int
}

// Source has the space of a model that is an excerpt. It is what the Symbolic field of that model implements.
type Source interface {
	// NewWalk returns New(space, m, opts) for a space of its own. It may call budget.Stop.
	NewWalk(meter *budget.Meter, m *oca.Model, opts Options) *Walk
}
