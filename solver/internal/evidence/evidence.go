// Package evidence says why a verdict is right.
//
// Evidence is found from the root of a formula down, once the sets of its subformulas are known.
// At each operator the sets say which way to go: which operand decides a connective, or in which
// region a run must stay. Every run is replayed by package replay before it is given out.
package evidence

import (
	"math/big"

	"ocasmt/formula"
)

// Evidence says why a formula holds or fails in one configuration.
type Evidence struct {
	Formula *formula.Formula
	Holds   bool
	// IsLinear says that Formula is read as LTL, and holds if all runs satisfy it. So it and its negation can both fail.
	IsLinear bool
	// State, an index into the model's states, and Counter are the configuration.
	State   int
	Counter *big.Int
	// Reason is the explanation in words, with formulas between backquotes. It is empty for
	// a formula without temporal operators, and for one that Because explains alone.
	Reason string
	// Path is a run from the configuration, and nil if the reason is not a run. If Loop is not
	// empty, it follows for ever. Every run has been replayed against the model.
	Path, Loop []Block
	// Fair says where in Loop each of the model's fairness constraints is met. It is nil if there is no loop.
	Fair []Meeting
	// Bound is the least k of a UA or a UE, if that is the reason.
	Bound *big.Int
	// Serving has, for a true UE, runs of Bound steps that between them serve each depth below Bound.
	Serving []ServingRun
	// Because has the evidence for operands: where Path ends, or else in the same configuration.
	Because []*Evidence
	// Parts says that the reason is runs that part where Path ends, or at once. Because then has a step for each, with no Formula.
	Parts bool
	// Missing says why there is no evidence where there should be some. The verdict stands.
	Missing string
}

// ServingRun is a run that shows part of a UE b. It ends where b holds, and serves the depths at which it has a.
// If Growth is not nil, it stands for a family of runs, one for each depth of Serves, which is then one progression.
// The first takes Path, and each next one takes block i Growth[i] more times than the one before.
type ServingRun struct {
	Path   []Block
	Growth []*big.Int
	Serves []Progression
	// Reason says in words where a holds.
	Reason string
}

// Progression is the depths First, First+Step, … up to Last, which is one of them.
type Progression struct{ First, Step, Last *big.Int }

// Last returns the path of the last run of a family.
func (r ServingRun) Last() []Block {
	depths := r.Serves[0]
	others := new(big.Int).Sub(depths.Last, depths.First)
	return grown(r.Path, r.Growth, others.Quo(others, depths.Step))
}

// Meeting is the place in a loop where a fairness constraint is met.
type Meeting struct {
	// Constraint is an index into the model's Fairness.
	Constraint int
	// The place is the configuration before transition Step of Loop[Block], in repetition Round of that block. All count from 0.
	Block, Step int
	Round       *big.Int
	// Vacuous says that there is no such place, as the constraint is strong and its If never holds in the loop.
	Vacuous bool
}

// Block is a sequence of steps that is taken Times times in a row.
type Block struct {
	// Transitions has indices into the model's transitions, and -1 for the step of a dead end to itself.
	Transitions []int
	Times       *big.Int
}
