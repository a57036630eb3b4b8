// Package emit writes a spec as an SMT-LIB benchmark that is satisfiable exactly when the spec holds.
package emit

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"ocasmt/encode"
	"ocasmt/formula"
	"ocasmt/internal/budget"
	"ocasmt/internal/guard"
	pa "ocasmt/internal/presburger"
	"ocasmt/internal/sets"
	"ocasmt/internal/smtlib"
	"ocasmt/internal/system"
	"ocasmt/oca"
	"ocasmt/solver"
)

const header = `(set-info :smt-lib-version 2.6)
(set-logic LIA)
(set-info :source |
Generator: ocasmt
Application: model checking synchronized CTL over a one-counter automaton
Publications: Almagor, Assa and Boker, Synchronized CTL over One-Counter Automata, FSTTCS 2023, Section 4
|)
(set-info :license "unspecified")
(set-info :category "crafted")
(set-info :status unknown)
`

const guide = `
This is sat exactly when the spec holds in every initial configuration.

Level k is the set of configurations that are reached in exactly k steps.
(Path.S.T v w k) says that k steps lead from state S with counter v to state T with counter w.
(NAME.S v) says that a subformula holds in state S with counter v. The subformulas are:
`

// Emitter writes the specs of one model.
type Emitter struct {
	model   *oca.Model
	opts    solver.Options
	checker *solver.Checker
}

// New returns an emitter. It refuses the models that solver.New does. Of the options,
// it heeds those for time, memory and dead ends.
func New(ctx context.Context, m *oca.Model, opts solver.Options) (*Emitter, error) {
	opts = solver.Options{Engine: solver.Direct, Timeout: opts.Timeout, Memory: opts.Memory, Stutter: opts.Stutter}
	checker, err := solver.New(ctx, m, opts)
	if err != nil {
		return nil, err
	}
	return &Emitter{m, opts, checker}, nil
}

// Text returns the benchmark for a spec. It fails only when time or memory runs out, or a limit is passed.
func (e *Emitter) Text(ctx context.Context, spec oca.Spec) (text []byte, err error) {
	if e.opts.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, e.opts.Timeout, fmt.Errorf("timed out after %v", e.opts.Timeout))
		defer cancel()
	}
	err = budget.Run(ctx, e.opts.Memory, func(meter *budget.Meter) { text = e.write(meter, spec) })
	return text, err
}

func (e *Emitter) write(meter *budget.Meter, spec oca.Spec) []byte {
	names := make([]string, len(e.model.States))
	for s, state := range e.model.States {
		names[s] = state.Name
	}
	sys, _ := system.Compile(meter, e.model)
	holds, parts := encode.New(meter, sys, names).Formula(spec.Formula, func(f *formula.Formula) system.Region {
		return e.region(meter, f)
	})

	script := smtlib.New(meter, smtlib.Strict)
	script.Command(header)
	script.Comment("Model: " + filepath.Base(e.model.File))
	script.Comment(fmt.Sprintf("Spec %s: %v", spec.Name, spec.Formula))
	script.Comment(guide)
	for _, part := range parts {
		meter.Check()
		script.Comment(fmt.Sprintf("  %-8s %.200s", part.Name, part.Formula.String()))
	}
	for _, init := range e.model.Inits {
		script.Define(holds(init.State))
	}
	for i, init := range e.model.Inits {
		start := pa.Var(fmt.Sprint("v", i+1))
		there := holds(init.State).Call(start.Term())
		script.Command("")
		if init.Value != nil {
			script.Comment(fmt.Sprintf("The spec holds in the initial configuration %s:%v.", names[init.State], init.Value))
			script.Fix(start, init.Value)
			script.Assert(there)
		} else {
			script.Comment(fmt.Sprintf("The spec holds in %s at every initial value of the counter.", names[init.State]))
			script.Assert(pa.Forall(pa.Implies(encode.Member(guard.Set(init.Guard), start.Term()), there), start))
		}
	}
	script.Command("\n(check-sat)\n(exit)")
	return script.Take()
}

// region returns the configurations that satisfy f.
func (e *Emitter) region(meter *budget.Meter, f *formula.Formula) system.Region {
	result := e.checker.Check(meter.Context(), oca.Spec{Formula: f})
	if result.Verdict == solver.Unknown {
		budget.Stop(errors.New(result.Reason))
	}
	region := make(system.Region, len(result.States))
	for s, values := range result.States {
		region[s] = sets.Set(values)
	}
	return region
}
