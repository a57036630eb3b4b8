package solver

// Evidence is found from the root of a formula down, once the sets of its subformulas are known.
// At each operator the sets say which way to go: which operand decides a connective, or in which
// region a run must stay. evidence_runs.go has the operators of CTL, and evidence_levels.go the others.

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
)

// Evidence says why a formula holds or fails in one configuration.
type Evidence struct {
	Formula *formula.Formula
	Holds   bool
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
	// Because has the evidence for operands: where Path ends, or else in the same configuration.
	Because []*Evidence
	// Parts says that the reason is runs that part where Path ends, or at once. Because then has a step for each, with no Formula.
	Parts bool
	// Missing says why there is no evidence where there should be some. The verdict stands.
	Missing string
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

const (
	// nestedTime is allowed for all the evidence below the outermost operators.
	nestedTime = 3 * time.Second
	// maxReasons bounds the temporal operators that are explained for one spec.
	maxReasons = 100
	// quoteWidth is the length past which a formula is cut short inside a sentence.
	quoteWidth = 80
)

var errNested = errors.New("the time for nested evidence ran out")

// Explain returns the evidence for a result of c, or nil if its verdict is Unknown. It is for the first
// initial configuration in which the formula fails, or for the first of all if there is none.
// It may use the part of Options.Timeout that the verdict left.
func (c *Checker) Explain(ctx context.Context, r Result) *Evidence {
	if r.Verdict != Holds && r.Verdict != Fails {
		return nil
	}
	holds := r.Verdict == Holds
	ctx, cancel := budget.WithTimeout(ctx, c.opts.Timeout, r.Elapsed)
	defer cancel()
	if c.opts.Engine == SMT {
		defer c.lendDirectMethods()()
	}
	evidence := &Evidence{Formula: r.Formula, Holds: holds}
	err := c.run(ctx, r.Name, func(meter *budget.Meter) {
		x := &explainer{Checker: c, meter: meter, temporal: map[*formula.Formula]bool{}}
		evidence = x.why(r.Formula, holds, x.start(r.Formula, holds))
		if c.opts.Nested {
			x.finish()
		}
	})
	if err != nil && evidence.Counter == nil {
		evidence.Missing = err.Error()
	}
	return evidence
}

// lendDirectMethods lets evidence use the quickest engine for the sets that the verdict did not need.
// The function that it returns forgets those sets, so that later verdicts are still the solver's.
func (c *Checker) lendDirectMethods() (restore func()) {
	forget := c.walk.Checkpoint()
	c.opts.Engine = Auto
	return func() {
		c.opts.Engine = SMT
		forget()
	}
}

type explainer struct {
	*Checker
	meter    *budget.Meter
	temporal map[*formula.Formula]bool
	// later has the nested evidence that is still to be found. The outermost comes first, as the verdict rests on it.
	later   []func()
	reasons int
}

// start returns the first initial configuration in which f has the value of the verdict.
func (x *explainer) start(f *formula.Formula, holds bool) system.Config {
	if inits := x.model.Inits; holds || len(inits) == 1 && inits[0].Value != nil {
		f, holds = always, true // The sets are not needed, and the verdict may have done without them.
	}
	at, ok := x.region(signed(f, holds)).FirstInitial(x.model.Inits)
	if !ok {
		budget.Stop(errors.New("the model has no initial configuration"))
	}
	return at
}

func (x *explainer) finish() {
	ctx, cancel := context.WithTimeoutCause(x.meter.Context(), nestedTime, errNested)
	defer cancel()
	// Each piece of evidence records its own failure.
	_ = x.meter.Within(ctx, func(meter *budget.Meter) {
		x.meter = meter
		for len(x.later) > 0 {
			next := x.later[0]
			x.later = x.later[1:]
			next()
		}
	})
}

// why explains that f has the given value in a configuration.
func (x *explainer) why(f *formula.Formula, holds bool, at system.Config) *Evidence {
	for x.isTemporal(f) && f.Op == formula.Not {
		f, holds = f.Left, !holds
	}
	e := &Evidence{Formula: f, Holds: holds, State: at.State, Counter: at.Counter}
	if !x.isTemporal(f) {
		return e
	}
	err := budget.Catch(func() {
		x.meter.Check()
		if !f.Op.IsTemporal() {
			e.Because = x.operandsOf(f, holds, at)
			return
		}
		if x.reasons++; x.reasons > maxReasons {
			budget.Stop(fmt.Errorf("only %d operators are explained", maxReasons))
		}
		if f.Op.IsSync() {
			x.explainLevels(e)
		} else {
			x.explainRuns(e, f.Op)
		}
	})
	if err != nil {
		e.Missing = err.Error()
	}
	return e
}

// operandsOf explains the operands that give a connective its value: one if one is enough, and the simpler of two.
func (x *explainer) operandsOf(f *formula.Formula, holds bool, at system.Config) []*Evidence {
	operands := []*formula.Formula{f.Left, f.Right}
	values := []bool{x.region(f.Left).Has(at), x.region(f.Right).Has(at)}
	if f.Op != formula.Iff && holds == (f.Op != formula.And) {
		first := values[0] == (holds != (f.Op == formula.Implies))
		if !first || values[1] == holds && x.isTemporal(f.Left) && !x.isTemporal(f.Right) {
			operands, values = operands[1:], values[1:]
		}
		operands = operands[:1]
	}
	var because []*Evidence
	for i, operand := range operands {
		because = append(because, flatten(x.why(operand, values[i], at))...)
	}
	return because
}

// flatten replaces the evidence for a connective by that for its operands.
func flatten(e *Evidence) []*Evidence {
	if !e.Formula.Op.IsTemporal() && len(e.Because) > 0 {
		return e.Because
	}
	return []*Evidence{e}
}

// nest has e go on, in a configuration, into those of the formulas that have temporal operators. They all hold there.
func (x *explainer) nest(e *Evidence, at system.Config, formulas ...*formula.Formula) {
	x.later = append(x.later, func() {
		for _, f := range formulas {
			if x.isTemporal(f) {
				e.Because = append(e.Because, flatten(x.why(f, true, at))...)
			}
		}
	})
}

func (x *explainer) isTemporal(f *formula.Formula) bool {
	if f == nil || f.Op == formula.Alias {
		return false
	}
	temporal, ok := x.temporal[f]
	if !ok {
		temporal = f.Op.IsTemporal() || x.isTemporal(f.Left) || x.isTemporal(f.Right)
		x.temporal[f] = temporal
	}
	return temporal
}

func (x *explainer) region(f *formula.Formula) system.Region {
	return x.walk.List(x.meter, x.walk.Of(f))
}

func (e *Evidence) config() system.Config { return system.Config{State: e.State, Counter: e.Counter} }

var always = &formula.Formula{Op: formula.True}

func build(op formula.Op, left, right *formula.Formula) *formula.Formula {
	return &formula.Formula{Op: op, Left: left, Right: right}
}

// signed returns f or its negation.
func signed(f *formula.Formula, holds bool) *formula.Formula {
	switch {
	case holds:
		return f
	case f.Op == formula.Not:
		return f.Left
	}
	return build(formula.Not, f, nil)
}

// says returns "`f` holds", or "`g` fails" if f is !g.
func says(f *formula.Formula) string {
	if f.Op == formula.Not {
		return quote(f.Left) + " fails"
	}
	return quote(f) + " holds"
}

func quote(f *formula.Formula) string {
	text := []rune(f.String())
	if len(text) > quoteWidth {
		text = append(text[:quoteWidth-1], '…')
	}
	return "`" + string(text) + "`"
}
