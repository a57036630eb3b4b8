// Package crosscheck compares three judges of each Sync subformula: the direct engine, the SMT engine
// and brute force. The engines' sets must be equal, and must match brute force wherever that is conclusive.
// An engine that answers "unknown" neither agrees nor disagrees.
package crosscheck

import (
	"context"
	"math/big"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/oracle/brute"
	"ocasmt/oca"
	"ocasmt/solver"
)

// Outcome is the result of a comparison.
type Outcome string

// The outcomes.
const (
	Agree    Outcome = "agree"
	Disagree Outcome = "disagree"
	// Unknown means that nothing differs, but a judge gave no answer.
	Unknown Outcome = "unknown"
)

// Comparison is what the judges say of one formula.
type Comparison struct {
	Spec        oca.Spec
	Direct, SMT Answer
	// Brute force was conclusive for Conclusive of the Points in its window.
	Conclusive, Points int
	// Difference is a point on which two judges disagree, if there is one.
	Difference *Difference
}

// Answer is an engine's result. It is the zero value if the engine was not asked.
type Answer solver.Result

// decided reports whether the engine gave its sets.
func (a Answer) decided() bool { return a.States != nil }

// shape returns the greatest threshold and the greatest period over the states.
func (a Answer) shape() (threshold, period int64) {
	for _, set := range a.States {
		threshold, period = max(threshold, set.Threshold()), max(period, set.Period())
	}
	return threshold, period
}

func (a Answer) at(state int, counter int64) brute.Truth {
	if !a.decided() {
		return brute.Open
	}
	return brute.Of(a.States[state].Contains(big.NewInt(counter)))
}

// Difference is a configuration, with each judge's value there.
type Difference struct {
	State              string
	Counter            int64
	Direct, SMT, Brute brute.Truth
}

// Outcome sums up the comparison.
func (c Comparison) Outcome() Outcome {
	switch {
	case c.Difference != nil:
		return Disagree
	case !c.Direct.decided(), c.SMT.Verdict == solver.Unknown, !c.SMT.decided() && c.Conclusive == 0:
		return Unknown
	default:
		return Agree
	}
}

// Panel is the three judges.
type Panel struct {
	// Options go to both engines, and the timeout applies to brute force too. Engine and Brief are ignored.
	Options solver.Options
	// NoSMT leaves out the SMT engine.
	NoSMT bool

	// tamper, if set, alters the engines' results, for tests.
	tamper func(solver.Engine, *solver.Result)
}

// Compare judges each of m's specs and each of their Sync subformulas, inner ones first.
func (p Panel) Compare(ctx context.Context, m *oca.Model) ([]Comparison, error) {
	direct, err := p.engine(ctx, solver.Direct, m)
	if err != nil {
		return nil, err
	}
	smt := func(oca.Spec) Answer { return Answer{} }
	if !p.NoSMT {
		if smt, err = p.engine(ctx, solver.SMT, m); err != nil {
			return nil, err
		}
	}
	evaluator := brute.New(m, brute.Options{})
	var comparisons []Comparison
	for _, spec := range subjects(m.Specs) {
		c := Comparison{Spec: spec, Direct: direct(spec)}
		if spec.Formula.Op.IsSync() {
			c.SMT = smt(spec)
		}
		c.judge(m, p.bruteForce(ctx, evaluator, spec.Formula), evaluator.Window())
		if ctx.Err() != nil {
			return comparisons, context.Cause(ctx)
		}
		comparisons = append(comparisons, c)
	}
	return comparisons, nil
}

// engine returns a function that asks one engine. It does not wait twice for a subformula that went undecided.
func (p Panel) engine(ctx context.Context, engine solver.Engine, m *oca.Model) (func(oca.Spec) Answer, error) {
	opts := p.Options
	opts.Engine, opts.Brief = engine, false
	checker, err := solver.New(ctx, m, opts)
	if err != nil {
		return nil, err
	}
	undecided := map[string]bool{}
	return func(spec oca.Spec) Answer {
		for _, inner := range subjects([]oca.Spec{spec}) {
			if undecided[inner.Formula.String()] {
				return Answer{Verdict: solver.Unknown, Reason: "a subformula is unknown"}
			}
		}
		result := checker.Check(ctx, spec)
		undecided[spec.Formula.String()] = result.Verdict == solver.Unknown
		if p.tamper != nil {
			p.tamper(engine, &result)
		}
		return Answer(result)
	}, nil
}

func (p Panel) bruteForce(ctx context.Context, evaluator *brute.Evaluator, f *formula.Formula) brute.Table {
	ctx, cancel := budget.WithTimeout(ctx, p.Options.Timeout, 0)
	defer cancel()
	return evaluator.Eval(ctx, f)
}

// subjects lists the distinct formulas to compare, each under the name of the first spec that has it.
func subjects(specs []oca.Spec) []oca.Spec {
	var found []oca.Spec
	visited, listed := map[*formula.Formula]bool{}, map[string]bool{}
	var visit func(spec oca.Spec, f *formula.Formula)
	visit = func(spec oca.Spec, f *formula.Formula) {
		if f == nil || visited[f] && f != spec.Formula {
			return
		}
		visited[f] = true
		visit(spec, f.Left)
		visit(spec, f.Right)
		if (f.Op.IsSync() || f == spec.Formula) && !listed[f.String()] {
			listed[f.String()] = true
			found = append(found, oca.Spec{Name: spec.Name, Formula: f})
		}
	}
	for _, spec := range specs {
		visit(spec, spec.Formula)
	}
	return found
}

// judge counts the conclusive points, and looks for a difference.
func (c *Comparison) judge(m *oca.Model, table brute.Table, window int64) {
	look := func(s int, v int64) {
		d := Difference{m.States[s].Name, v, c.Direct.at(s, v), c.SMT.at(s, v), table.At(s, v)}
		if c.Difference == nil && min(d.Direct, d.SMT, d.Brute) == brute.False && max(d.Direct, d.SMT, d.Brute) == brute.True {
			c.Difference = &d
		}
	}
	for s := range m.States {
		for v := range window {
			c.Points++
			if table.At(s, v) != brute.Open {
				c.Conclusive++
			}
			look(s, v)
			look(s, 1<<60+v) // some answers of brute force hold for all large values
		}
		if c.Direct.decided() && c.SMT.decided() && !c.Direct.States[s].Equal(c.SMT.States[s]) {
			look(s, firstDifference(sets.Set(c.Direct.States[s]), sets.Set(c.SMT.States[s])))
			if c.Difference == nil {
				// The sets differ, though no value was found to show it.
				c.Difference = &Difference{State: m.States[s].Name, Counter: -1}
			}
		}
	}
}

// firstDifference returns the least value in just one of the sets, or 0 if their common period is too large to tell.
func firstDifference(a, b sets.Set) (v int64) {
	if budget.Catch(func() { v = max(0, a.Minus(b).Union(b.Minus(a)).Next(0)) }) != nil {
		return 0
	}
	return v
}
