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
	// Reason says why the verdict is Unknown.
	Reason string
	// Engine is SMT if a solver proved part of the answer, and Direct otherwise.
	Engine Engine
	// States has, for each of the model's states, the counter values that satisfy the formula.
	// It is nil under Options.Brief, and when the verdict is Unknown.
	States []periodic.Set
	// Notes has whatever bears on how to read the verdict.
	Notes []string
	// Evidence says why the verdict is right. It is nil without Options.Explain, and when the verdict is Unknown.
	Evidence *Evidence
	Elapsed  time.Duration
}
