// Package solver checks CTL+Sync specs on a one-counter automaton.
//
// Every formula holds, in each state, on an ultimately periodic set of counter values. A Checker
// walks a formula from the leaves up, and each operator turns the sets of its operands into its own.
// The engines differ only in how they do that for the synchronization operators.
// An answer is proved for all counter values, or it is Unknown.
package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/analysis/listed"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/vacuity"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/smt"
	"ocasmt/oca"
	"ocasmt/oca/periodic"
)

// Check returns a result for each of the model's specs, in order.
func Check(ctx context.Context, m *oca.Model, opts Options) ([]Result, error) {
	checker, err := New(ctx, m, opts)
	if err != nil {
		return nil, err
	}
	results := make([]Result, len(m.Specs))
	for i, spec := range m.Specs {
		results[i] = checker.Check(ctx, spec)
	}
	return results, nil
}

// Checker checks specs on one model, and solves each distinct subformula once.
// It is not safe for concurrent use.
type Checker struct {
	model *oca.Model
	opts  Options
	walk  *walk.Walk
	// sys is the system of a model whose states are listed.
	sys system.System
	// solver is nil if none is to be used.
	solver *smt.Solver
	// unready, if set, is why the model could not be prepared. It makes every verdict unknown.
	unready error
	// unfair, if set, is why the fair paths are not known. It makes every verdict unknown but those of invariants.
	unfair error
	// fairSought says that the fair paths have been looked for.
	fairSought bool
	// notes are those that all verdicts but those of invariants share.
	notes []string
	// own has the model's specs.
	own       map[specKey]oca.Spec
	account   budget.Account
	allowance vacuity.Allowance
	// current is the subformula being worked on, for progress reports.
	current atomic.Pointer[formula.Formula]
}

// New prepares to check specs on m, which must not change afterwards. It fails if the options
// or the model are not valid, if a dead end can be reached and neither opts.Stutter nor opts.Prune is set,
// or if no initial configuration has a fair path and m has more than invariants to check.
func New(ctx context.Context, m *oca.Model, opts Options) (*Checker, error) {
	c := &Checker{model: m, opts: opts, own: map[specKey]oca.Spec{}}
	for _, spec := range slices.Backward(m.Specs) {
		c.own[specKey{spec.Formula, cmp.Or(spec.Logic, oca.CTL)}] = spec
	}
	if err := errors.Join(c.chooseEngine(), validate(m)); err != nil {
		return nil, err
	}
	var refusal error
	c.unready = c.run(ctx, "the search for dead ends", func(meter *budget.Meter) {
		if c.walk = c.newWalk(meter); !opts.Stutter && !opts.Prune {
			refusal = c.findDeadEnd(meter)
		}
	})
	needsFairness := func(spec oca.Spec) bool { return spec.Logic != oca.Invariant }
	if c.unready == nil && refusal == nil && (len(m.Specs) == 0 || slices.ContainsFunc(m.Specs, needsFairness)) {
		refusal = c.findFairPaths(ctx)
	}
	if refusal != nil {
		return nil, refusal
	}
	return c, nil
}

// findFairPaths returns an error if no initial configuration has a fair path.
func (c *Checker) findFairPaths(ctx context.Context) (refusal error) {
	c.fairSought = true
	c.unfair = c.run(ctx, "the search for fair paths", func(meter *budget.Meter) { refusal = c.checkFairPaths(meter) })
	return refusal
}

func (c *Checker) newWalk(meter *budget.Meter) *walk.Walk {
	opts := walk.Options{Prune: c.opts.Prune, Visit: c.current.Store, Listed: c.synchronize}
	if !c.model.IsExcerpt() {
		space := listed.New(meter, c.model)
		c.sys = space.System
		return walk.New(engineSpace{space, c}, c.model, opts)
	}
	source, ok := c.model.Symbolic.(walk.Source)
	if !ok {
		budget.Stop(errors.New("the symbolic part of the model was not made by package smv"))
	}
	return source.NewWalk(meter, c.model, opts)
}

func validate(m *oca.Model) error {
	if len(m.Inits) == 0 && !m.IsExcerpt() {
		return errors.New("the model has no initial configuration")
	}
	exists := func(s int) bool { return s >= 0 && s < len(m.States) }
	for i, init := range m.Inits {
		if !exists(init.State) || init.Value != nil && init.Value.Sign() < 0 {
			return fmt.Errorf("initial configuration %d has a state or a value out of range", i)
		}
	}
	for i, t := range m.Transitions {
		if !exists(t.From) || !exists(t.To) {
			return fmt.Errorf("transition %d has a state out of range", i)
		}
	}
	return nil
}

// Check decides one spec, which need not be one of the model's own.
// If ctx ends first, the verdict is Unknown.
func (c *Checker) Check(ctx context.Context, spec oca.Spec) Result {
	start := time.Now()
	result := Result{Name: spec.Name, Formula: spec.Formula, Logic: cmp.Or(spec.Logic, oca.CTL), Verdict: Unknown}
	ctx, counted := budget.WithCounts(ctx)
	err := c.refuse(ctx, spec)
	if err == nil {
		err = c.run(ctx, spec.Name, func(meter *budget.Meter) { c.decide(meter, spec, &result) })
	}
	if err != nil {
		result.Verdict, result.States, result.Reason = Unknown, nil, err.Error()
	}
	result.Stats = withShape(counted(), result)
	if result.Elapsed = time.Since(start); c.opts.Explain {
		result.Evidence = c.Explain(ctx, result)
	}
	if result.Verdict == Holds && !c.opts.NoVacuity && !c.model.Reduced {
		result.Notes = append(result.Notes, c.vacuous(ctx, spec, time.Since(start))...)
	}
	return result
}

// Holds gives only the verdict on a spec, or the reason why it is unknown. It adds no state to a symbolic model.
func (c *Checker) Holds(ctx context.Context, spec oca.Spec) (holds bool, err error) {
	if err := c.refuse(ctx, spec); err != nil {
		return false, err
	}
	err = c.run(ctx, spec.Name, func(meter *budget.Meter) {
		failure := c.walk.For(spec.Logic).Counterexample(spec.Formula).Term
		if failure.Op == walk.EU && failure.Left.Op == walk.True {
			holds = !c.walk.Reaches(meter, failure.Right)
		} else {
			holds = !c.walk.HasInitial(meter, c.walk.Not(c.walk.Spec(spec)))
		}
	})
	return holds, err
}

// refuse returns the reason why a spec is not tried, if there is one.
func (c *Checker) refuse(ctx context.Context, spec oca.Spec) error {
	logic := cmp.Or(spec.Logic, oca.CTL)
	isDistance := logic == oca.Compute && spec.Formula != nil && spec.Formula.Op.IsDistance()
	switch {
	case logic != oca.CTL && logic != oca.LTL && logic != oca.Invariant && !isDistance:
		return fmt.Errorf("%s is not checked", strings.ToUpper(string(logic)))
	case spec.Formula != nil && spec.Formula.Op == formula.Unchecked:
		return errors.New("this spec is not checked; the notes say why")
	case c.unready != nil:
		return c.unready
	}
	if _, own := c.ownSpec(spec.Formula, logic); c.model.Reduced && !own {
		return errors.New("the model lacks transitions that its own specs do not need; read it again with this formula among them")
	}
	if logic == oca.Invariant {
		return nil
	}
	if !c.fairSought {
		if refusal := c.findFairPaths(ctx); refusal != nil {
			c.unfair = refusal
		}
	}
	return c.unfair
}

type specKey struct {
	formula *formula.Formula
	logic   oca.Logic
}

// ownSpec returns the spec of the model that has the given formula.
func (c *Checker) ownSpec(f *formula.Formula, logic oca.Logic) (oca.Spec, bool) {
	spec, ok := c.own[specKey{f, logic}]
	return spec, ok
}

func (c *Checker) decide(meter *budget.Meter, spec oca.Spec, result *Result) {
	if spec.Logic == oca.Compute {
		result.Value = c.distance(meter, spec.Formula)
		result.Verdict, result.Engine = Holds, Direct
		return
	}
	root := c.walk.Spec(spec)
	holds, solved := c.askInitially(meter, root)
	if !solved {
		holds, solved = c.verdict(meter, spec, root)
	}
	result.Verdict, result.Engine = Fails, Direct
	if holds {
		result.Verdict = Holds
	}
	if solved {
		result.Engine = SMT
	}
	if !c.opts.Brief {
		if c.model.InitialOmitted() != "" {
			for _, group := range c.walk.Groups(meter, root) {
				result.Groups = append(result.Groups, Group(group))
			}
		}
		result.States = publish(c.walk.List(meter, root))
	}
	if spec.Logic != oca.Invariant {
		result.Notes = slices.Clone(c.notes)
	}
}

// verdict reports whether a spec with the given set holds, and whether an SMT solver proved part of that.
func (c *Checker) verdict(meter *budget.Meter, spec oca.Spec, set *walk.Term) (holds, bySolver bool) {
	// The verdict on AG p needs no set, and a symbolic space may know already what can be reached.
	failure := c.walk.For(spec.Logic).Counterexample(spec.Formula).Term
	if c.opts.Brief && !c.opts.Explain && c.model.IsExcerpt() && failure.Op == walk.EU && failure.Left.Op == walk.True {
		reached := c.walk.Reaches(meter, failure.Right)
		return !reached, c.walk.BySolver(failure.Right)
	}
	_, fails := c.walk.FirstInitial(meter, c.walk.Not(set))
	return !fails, c.walk.BySolver(set)
}

func publish(region system.Region) []periodic.Set {
	states := make([]periodic.Set, len(region))
	for s, values := range region {
		states[s] = periodic.Set(values)
	}
	return states
}

// run calls work within the time and memory that one spec may take, and reports its progress.
func (c *Checker) run(ctx context.Context, name string, work func(*budget.Meter)) error {
	ctx, cancel := budget.WithTimeout(ctx, c.opts.Timeout, 0)
	defer cancel()
	c.current.Store(nil)
	return c.account.Run(ctx, c.opts.Memory, func(meter *budget.Meter) {
		if c.opts.Progress != nil {
			defer c.reportProgress(meter, name)()
		}
		meter.Check()
		work(meter)
	})
}

// reportProgress calls Options.Progress until the function that it returns is called.
func (c *Checker) reportProgress(meter *budget.Meter, name string) (stop func()) {
	start, ticker, done := time.Now(), time.NewTicker(200*time.Millisecond), make(chan struct{})
	go func() {
		defer ticker.Stop()
		for {
			select {
			case <-done:
				return
			case <-ticker.C:
				progress := Progress{Spec: name, Status: meter.Status(), Elapsed: time.Since(start)}
				if f := c.current.Load(); f != nil {
					progress.Subformula = fmt.Sprint(f)
				}
				c.opts.Progress(progress)
			}
		}
	}()
	return func() { done <- struct{}{} }
}
