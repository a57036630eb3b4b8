package solver

import "time"

// Engine says how the synchronization operators are decided.
type Engine string

// The engines.
const (
	// Auto uses the direct methods, and races a solver against them if one is installed and they are slow.
	Auto Engine = "auto"
	// Direct starts no solver.
	Direct Engine = "direct"
	// SMT has a solver decide the Presburger formulas of the paper's Section 4.
	SMT Engine = "smt"
)

// Options control a check. The zero value is ready to use.
type Options struct {
	// Engine defaults to Auto.
	Engine Engine
	// Solver is "z3", "cvc5" or the path of a program. It defaults to the first of those two that is installed.
	Solver string
	// Timeout limits the time for each spec. Zero means no limit.
	Timeout time.Duration
	// Memory limits the checker's memory, and each solver's, in bytes. Zero means 2 GiB. The checker's is what the heap
	// grows by during its calls: the caller's own data does not count, unless another goroutine allocates it meanwhile.
	Memory int64
	// Stutter lets a reachable dead end step to itself, where it would be an error.
	Stutter bool
	// Prune counts a path that ends as not fair, as NuSMV does, where a reachable dead end would be an error.
	Prune bool
	// Literal has the SMT engine ask about the formulas of Section 4 as printed, with none of the shortcuts.
	Literal bool
	// Brief asks for verdicts without the sets, which can be cheaper.
	Brief bool
	// NoVacuity does without the notes on the parts of a spec that do not matter, which otherwise get a little time.
	NoVacuity bool
	// Explain asks for evidence.
	Explain bool
	// Nested has evidence go on into the operands at the end of a run, and give a bound as a function of the counter.
	Nested bool
	// LeastSteps has an infinite run of a finite model go to the least successor until it is on a cycle, as NuSMV's runs do.
	// It applies to listed states without fairness constraints. Otherwise the run is a short one.
	LeastSteps bool
	// Date is the one that Checker.SMTLIB writes in a file. Zero means today.
	Date time.Time
	// Progress, if set, is called a few times a second, from another goroutine, while a spec is checked.
	Progress func(Progress)
}

// Progress describes work under way.
type Progress struct {
	Spec       string
	Subformula string
	// Status says how far the method has come, such as "row 4096".
	Status  string
	Elapsed time.Duration
}
