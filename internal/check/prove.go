package check

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/prover"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/pass"
	"ocasmt/internal/ts/pass/integers"
	"ocasmt/internal/ts/run"
	"ocasmt/oca"
	"ocasmt/solver"
)

// This file gives a spec to a solver, on its cone as the user wrote it.

// proofs is what a solver works on for a scope.
type proofs struct {
	system *ts.System
	prover *prover.Prover
}

// findSolver looks for the solver. It is an error only if one that was asked for is missing.
func (c *Checker) findSolver() error {
	switch c.opts.Engine {
	case solver.Direct:
		c.noSolver = errors.New("--engine direct starts none")
		return nil
	case solver.Auto, solver.SMT, "":
		c.solver, c.noSolver = smt.Find(c.opts.Solver)
		if c.opts.Solver != "" || c.opts.Engine == solver.SMT {
			return c.noSolver
		}
		return nil
	}
	return fmt.Errorf("unknown engine %q: use auto, direct or smt", c.opts.Engine)
}

// multiplies reports whether a scope has a product or a quotient of two wide values.
func (c *Checker) multiplies(meter *budget.Meter, s *scope) bool {
	const wideBits = 8
	isWide := func(t *ts.Term) bool {
		return t.Op != ts.Const && (t.Word.Width > wideBits || t.Type == ts.Number && (!t.Bounded || t.High-t.Low >= 1<<wideBits))
	}
	if s.multiplies == nil {
		found := false
		walk := ts.Walker(func(t *ts.Term) bool {
			found = found || t.Op >= ts.Mul && t.Op <= ts.Mod && (isWide(t.Args[0]) || isWide(t.Args[1])) && (t.Type == ts.Word || t.Args[1].Op != ts.Const)
			return !found
		})
		for _, t := range c.system(meter, s).Terms() {
			walk(t)
		}
		s.multiplies = &found
	}
	return *s.multiplies
}

// prove decides a spec with a solver, or stops the computation.
func (c *Checker) prove(meter *budget.Meter, spec ts.Spec, s *scope, start time.Time) (a answer) {
	c.limited(meter, start, 0, func(meter *budget.Meter) {
		if s.proofs == nil {
			s.proofs = c.newProofs(meter, s)
		}
		proved, err := s.proofs.prover.Check(meter, spec)
		problem, isInvalid := errors.AsType[*ts.Reached](err)
		switch {
		case isInvalid:
			a.invalid = upToFault(meter, s.proofs.system, *problem)
			if kind := problem.Fault.Kind; kind == ts.NoFairPath || kind == ts.OfModel && hasFault(spec) && s.proofs.prover.Errors(meter) == nil {
				a.invalid = SpecError{a.invalid}
			}
		case err != nil:
			budget.Stop(err)
		default:
			a.Result = c.proven(meter, spec, s, proved)
		}
	})
	return a
}

// upToFault returns a solver's error of the model as the exact engines give one: its run ends before a step that is a fault.
func upToFault(meter *budget.Meter, s *ts.System, reached ts.Reached) *ts.Reached {
	if reached.Run == nil {
		return &reached
	}
	if faulty, err := run.Replay(meter, s, reached.Run, run.Options{EndsInFault: true}); err == nil {
		reached.Run = nil
		if before := faulty.UpToFault(); before != nil {
			reached.Run = before.Trace
		}
	}
	return &reached
}

func hasFault(spec ts.Spec) bool {
	return slices.ContainsFunc(spec.Atoms, func(atom ts.Atom) bool { return atom.Condition.IsPartial() })
}

func (c *Checker) newProofs(meter *budget.Meter, s *scope) *proofs {
	// An invariant must be true of the real model, so no variable may be stale.
	system := c.influence.Cut(meter, s.cone.Union(c.influence.Initial), s.specs, false)
	system = pass.FromStart(meter, c.startsThatCount(meter, system))
	opts := prover.Options{Solver: c.solver, Exact: c.exactOn}
	if c.opts.Stutter {
		opts.DeadEnds = prover.Stutter
	} else if c.opts.Prune {
		opts.DeadEnds = prover.Prune
	}
	return &proofs{system, prover.New(system, opts)}
}

// startsThatCount returns a part of the model without the negative initial values that do not count.
func (c *Checker) startsThatCount(meter *budget.Meter, system *ts.System) *ts.System {
	if c.opts.Signed || hasSeveralIntegers(c.model.System) {
		return system
	}
	return integers.WithoutUnintendedStarts(meter, system)
}

func (c *Checker) proven(meter *budget.Meter, spec ts.Spec, s *scope, proved prover.Answer) Result {
	r := Result{Method: proved.Method, ModelNotes: s.proofs.system.Notes, run: proved.Trace, searched: s}
	r.Result = solver.Result{Name: spec.Name, Formula: spec.Formula, Logic: spec.Logic, Verdict: solver.Fails, Engine: solver.SMT, Notes: proved.Notes}
	if proved.Holds {
		r.Verdict = solver.Holds
	}
	if c.opts.Explain && proved.Invariant != nil {
		// The verdict stands without it.
		_ = budget.Catch(func() {
			r.Invariant, r.Depth = s.proofs.system.Expression(meter, proved.Invariant), proved.Depth
			for _, lemma := range proved.Invariant.Conjuncts() {
				r.Lemmas = append(r.Lemmas, s.proofs.system.Expression(meter, lemma))
			}
		})
	}
	return r
}

// exactOn is the Exact of prover.Options.
func (c *Checker) exactOn(meter *budget.Meter, s *ts.System, spec ts.Spec) (holds bool, err error) {
	opts := Options{Options: solver.Options{Engine: solver.Direct, Memory: c.opts.Memory, Prune: true, Brief: true, NoVacuity: true}, Signed: true, InitialStates: 1}
	only := *s
	only.Specs = []ts.Spec{spec}
	var m *oca.Model
	if err := budget.Catch(func() { m = Read(meter, &only, opts).Model }); err != nil {
		return false, err
	}
	results, err := solver.Check(meter.Context(), m, opts.Options)
	if err == nil && results[0].Verdict == solver.Unknown {
		err = errors.New(results[0].Reason)
	}
	return err == nil && results[0].Verdict == solver.Holds, err
}
