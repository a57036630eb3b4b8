// Package check decides the specs of a model. It is the one place that picks passes and engines, and shares out time.
//
// A spec of an SMV model is checked on its cone of influence (scope.go). The passes of read.go try to bring that down to
// one counter, and the result is then listed or compiled to BDDs (representation.go) and decided exactly (exact.go).
// Where that fails or is slow, a solver takes the cone as it stands (decide.go, prove.go).
package check

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"ocasmt/internal/analysis/vacuity"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/internal/ts/pass"
	"ocasmt/oca"
	"ocasmt/solver"
)

// Checker checks the specs of one model. Those that have the same cone share their work. It is not safe for concurrent use.
type Checker struct {
	model   Model
	opts    Options
	account budget.Account
	// solver is nil if none may be used, and noSolver then says why.
	solver   *smt.Solver
	noSolver error
	// automaton checks a model that is one.
	automaton *solver.Checker

	influence *pass.Influence
	// scopes has, for each spec, those in which it may be checked exactly. cones finds a scope by the key of its cone.
	scopes [][]*scope
	cones  map[string]*scope
	// searched has the variables whose errors have been looked for. unsure says why some could not be ruled out.
	searched pass.Cone
	unsure   error
	// unfair is the error of a model without a fair path, once that is known.
	unfair error

	// allowance is the time for vacuity.
	allowance vacuity.Allowance
	// told has the notes on the model that a result has had.
	told map[string]bool
	// subformula is the one being worked on, for progress reports.
	subformula atomic.Pointer[string]
}

// New prepares to check the specs of m. It fails if the options are not valid, and for an automaton as solver.New does.
func New(ctx context.Context, m Model, opts Options) (*Checker, error) {
	c := &Checker{model: m, opts: opts, told: map[string]bool{}, cones: map[string]*scope{}, searched: pass.Cone{}}
	if m.System == nil {
		var err error
		opts.NoVacuity = true // Check sees to that.
		c.automaton, err = solver.New(ctx, m.Automaton, opts.Options)
		return c, err
	}
	return c, cmp.Or(opts.Representation.validate(), c.findSolver())
}

// SpecError is an error of the model that only some specs have: a fault in one's own conditions, or the lack of a fair path.
type SpecError struct{ error }

// Unwrap returns the located error.
func (e SpecError) Unwrap() error { return e.error }

// All yields the result of each spec in turn, or an error in its place. After an error that all specs have, it ends.
func All(ctx context.Context, m Model, opts Options) iter.Seq2[Result, error] {
	return func(yield func(Result, error) bool) {
		c, err := New(ctx, m, opts)
		if err != nil {
			yield(Result{}, err)
			return
		}
		for i := range m.Specs() {
			if c.unfair != nil && m.System.Specs[i].Logic != oca.Invariant {
				continue
			}
			result, err := c.Check(ctx, i)
			if !yield(result, err) || err != nil && !errors.As(err, new(SpecError)) {
				return
			}
		}
	}
}

// Check decides spec i of the model. If ctx ends first, the verdict is unknown.
// The error is one of the model. Unless it is a SpecError, every other spec has it too.
func (c *Checker) Check(ctx context.Context, i int) (result Result, err error) {
	if c.automaton != nil {
		m := c.model.Automaton
		result = Result{Result: c.automaton.Check(ctx, m.Specs[i]), Automaton: m}
	} else if result, err = c.checkSystem(ctx, i); err != nil {
		return Result{}, err
	}
	if result.Verdict == solver.Holds && !c.opts.NoVacuity {
		c.noteVacuity(ctx, i, &result)
	}
	notes := slices.Concat(c.model.Notes(), result.ModelNotes)
	result.ModelNotes = nil
	if result.Automaton != nil && c.automaton == nil {
		notes = slices.Concat(notes, result.Automaton.Notes)
	}
	for _, note := range notes {
		if !c.told[note] {
			c.told[note], result.ModelNotes = true, append(result.ModelNotes, note)
		}
	}
	return result, nil
}

func (c *Checker) checkSystem(ctx context.Context, i int) (Result, error) {
	start, spec := time.Now(), c.model.System.Specs[i]
	if c.unfair != nil && spec.Logic != oca.Invariant {
		return Result{}, c.unfair
	}
	ctx, stop := c.watch(ctx, spec.Name)
	defer stop()
	ctx, counted := budget.WithCounts(ctx)
	var result Result
	err := c.account.Run(ctx, c.opts.Memory, func(meter *budget.Meter) {
		result = c.decide(meter, spec, c.scopesOf(meter, i))
		c.searchForErrors(meter, &result)
		if c.opts.Explain {
			scopes := c.scopesOf(meter, i)
			result.Spec = &spec
			c.addRuns(meter, &result, scopes[len(scopes)-1], start)
		}
	})
	if invalid, ok := errors.AsType[invalidModel](err); ok {
		return Result{}, c.traced(ctx, invalid.error)
	}
	if err != nil {
		result = Unknown(oca.Spec{Name: spec.Name, Formula: spec.Formula, Logic: spec.Logic}, err.Error())
	}
	counts := counted()
	maps.Copy(counts, result.Stats)
	result.Spec, result.Elapsed, result.Stats = &spec, time.Since(start), counts
	if spec.Problem != "" && spec.Logic != oca.LTL {
		result.Reason = "this spec is not checked: " + spec.Problem
	}
	return result, nil
}

const progressInterval = 200 * time.Millisecond

// watch calls Options.Progress for the work under the context that it returns, until stop is called.
func (c *Checker) watch(ctx context.Context, name string) (_ context.Context, stop func()) {
	if c.opts.Progress == nil {
		return ctx, func() {}
	}
	c.subformula.Store(new(string))
	return budget.Watch(ctx, progressInterval, func(status string, elapsed time.Duration) {
		c.opts.Progress(solver.Progress{Spec: name, Subformula: *c.subformula.Load(), Status: status, Elapsed: elapsed})
	})
}
