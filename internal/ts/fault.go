package ts

import (
	"errors"

	"ocasmt/internal/base/budget"
)

// Fault is an error that a model makes when it runs. It counts only if it can be reached.
type Fault struct {
	Pos     Pos
	Message string
	Kind    FaultKind
}

// FaultKind says whose fault it is.
type FaultKind uint8

// The kinds of fault. The first four are the model's.
const (
	// OfModel is an error by the rules of the language.
	OfModel FaultKind = iota
	// DeadEnd is a state without a step.
	DeadEnd
	// NoFairPath says that no initial state has one.
	NoFairPath
	// NoStart says that there is no initial state, or that a Start is empty.
	NoStart
	// Assumption checks what a pass has taken for granted. If it is reached, the pass was wrong to.
	Assumption
	// BelowZero is a step of the counter below 0.
	BelowZero
	// Unsupported is a use of an integer that one counter cannot follow.
	Unsupported
)

// Parts of the messages of faults, which all readings share.
const (
	TooLarge       = "the result is beyond the limit of 10^18"
	DivisionByZero = "division by zero"
	// OneCounter says what may be done with the integer.
	OneCounter = "a counter can only be compared with, stepped by or set to a finite value, or taken mod one"
)

// DeadEndAt returns the fault of a dead end, given a constraint that helps to leave it without a step.
func DeadEndAt(pos Pos) *Fault {
	return &Fault{pos, "a dead end can be reached: no next state satisfies this and the other constraints; " +
		"--deadlock prune drops the paths that end, as NuSMV does, and --deadlock stutter lets it step to itself", DeadEnd}
}

// NoInitialState returns the fault of a system that has none, given a constraint that helps to rule them out.
func NoInitialState(pos Pos) *Fault {
	return &Fault{pos, "there is no initial state: no values satisfy this together with the other initial conditions", NoStart}
}

// Reached is the error for a fault that can be reached.
type Reached struct {
	Fault *Fault
	// Located has the place and the message.
	Located error
	// Run leads to the fault, if it is known. Way says so in words, on lines of their own.
	Run *Trace
	Way string
}

func (r *Reached) Error() string { return r.Located.Error() + r.Way }

// Unwrap returns the located error.
func (r *Reached) Unwrap() error { return r.Located }

// Reached returns the error for f, with no run yet.
func (f *Fault) Reached() *Reached { return &Reached{Fault: f, Located: f.Pos.Errorf("%s", f.Message)} }

// Stop stops the computation because f is reached.
func (f *Fault) Stop() { budget.Stop(f.Reached()) }

// StopInitially stops the computation because an initial state has the fault f.
func (f *Fault) StopInitially() {
	budget.Stop(&Reached{Fault: f, Located: f.Pos.Errorf("%s, in an initial state", f.Message)})
}

// FaultOf returns the fault that err says is reached, or nil.
func FaultOf(err error) *Fault {
	if reached, ok := errors.AsType[*Reached](err); ok {
		return reached.Fault
	}
	return nil
}

// IsOfModel reports whether err says that something is wrong with the model, and not with a way to check it.
func IsOfModel(err error) bool {
	fault := FaultOf(err)
	return fault != nil && fault.Kind <= NoStart
}
