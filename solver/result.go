package solver

import (
	"time"

	"ocasmt/formula"
	"ocasmt/oca"
	"ocasmt/oca/periodic"
)

// Verdict says whether a spec holds in every initial configuration.
type Verdict string

// The verdicts.
const (
	Holds   Verdict = "holds"
	Fails   Verdict = "fails"
	Unknown Verdict = "unknown"
)

// Result is the answer for one spec.
type Result struct {
	Name    string
	Formula *formula.Formula
	Logic   oca.Logic
	Verdict Verdict
	// Value is that of a spec of oca.Compute, which holds once it is worked out: a decimal number, Infinity or Undefined.
	Value string
	// Reason says why the verdict is Unknown.
	Reason string
	// Engine is SMT if a solver proved part of the answer, and Direct otherwise.
	Engine Engine
	// States has, for each of the model's states, the counter values that satisfy the formula.
	// It is nil under Options.Brief, and when the verdict is Unknown.
	States []periodic.Set
	// Groups stands for the initial states of a symbolic model that has too many to list. It is nil where States is.
	Groups []Group
	// Notes has whatever bears on how to read the verdict.
	Notes []string
	// Evidence says why the verdict is right. It is nil without Options.Explain, and when the verdict is Unknown.
	Evidence *Evidence
	Elapsed  time.Duration
	// Stats has what was counted on the way, whatever the verdict.
	Stats Stats
}

// Group is some initial states that have the same set.
type Group struct {
	// Where is a condition on the variables, such as "mode = idle, size in 1..99", or a count of the states that are
	// in no earlier group with the same State. It is empty if the group has all the initial states.
	Where string
	// State has the group's set. It is -1 in a last group, of states with too many different sets to show.
	State int
}
