package evidence

import (
	"context"
	"errors"
	"fmt"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
	"ocasmt/oca"
)

const (
	// nestedTime is allowed for all nested evidence on levels, which can take far longer than the verdict did.
	nestedTime = 3 * time.Second
	// maxReasons bounds the temporal operators that are explained for one spec.
	maxReasons = 100
	// quoteWidth is the length past which a formula is cut short inside a sentence.
	quoteWidth = 80
)

var errNested = errors.New("the time for nested evidence ran out")

// Subject is a model whose specs have been checked.
type Subject struct {
	Model *oca.Model
	Walk  *walk.Walk
	// System is that of the model, unless it is symbolic.
	System system.System
	// LeastSteps is that of solver.Options.
	LeastSteps bool
}

// Explain returns the evidence for the verdict on a spec. If nested is set, it goes on into the operands at the ends of runs.
// Under fairness constraints a failure that a run shows always ends in a fair loop: in nested evidence, or else in the run itself.
func (s Subject) Explain(meter *budget.Meter, spec oca.Spec, holds, nested bool) *Evidence {
	x := s.explainer(meter, spec.Logic)
	at := x.start(spec, holds)
	e := &Evidence{Formula: spec.Formula, Holds: holds, State: at.State, Counter: at.Counter}
	switch {
	case spec.Logic == oca.LTL || x.terms.IsPath(spec.Formula):
		e.try(x.explainLinear)
	case spec.Offending != nil && !holds:
		e.try(func(e *Evidence) { x.explainOffence(e, spec) })
	default:
		e = x.why(spec.Formula, holds, at)
	}
	needsLoop := !holds && len(x.terms.Constraints) > 0
	if x.runsOnly = !nested; nested || needsLoop {
		x.finish()
	}
	if needsLoop {
		x.closeLoop(e, !nested)
	}
	return e
}

// try calls explain, and records its failure.
func (e *Evidence) try(explain func(*Evidence)) {
	if err := budget.Catch(func() { explain(e) }); err != nil {
		e.Missing = err.Error()
	}
}

type explainer struct {
	Subject
	meter *budget.Meter
	// terms has the spec's meaning of a fair path.
	terms *walk.Terms
	// compiled is the size that a symbolic model had when System was made from it.
	compiled int
	temporal map[*formula.Formula]bool
	// later has the nested evidence that is still to be found. The outermost comes first, as the verdict rests on it.
	later []func()
	// isNested says that the outermost evidence is found. If runsOnly is set, nested evidence on levels is not wanted.
	isNested, runsOnly bool
	// spent is the time that nested evidence on levels has taken.
	spent   time.Duration
	reasons int
}

func (s Subject) explainer(meter *budget.Meter, logic oca.Logic) *explainer {
	return &explainer{Subject: s, meter: meter, terms: s.Walk.For(logic), temporal: map[*formula.Formula]bool{}}
}

// start returns the first initial configuration that has a fair path, and in which the spec has the value of the verdict.
func (x *explainer) start(spec oca.Spec, holds bool) system.Config {
	// The spec's sets may not be needed, and the verdict may have done without them.
	region := x.terms.Alive
	if inits := x.Model.Inits; !holds && (len(inits) != 1 || inits[0].Value == nil || x.Model.IsExcerpt()) {
		region = x.terms.Not(x.Walk.Spec(spec))
	}
	at, ok := x.Walk.FirstInitial(x.meter, region)
	if !ok {
		budget.Stop(errors.New("the model has no initial configuration"))
	}
	return at
}

// finish finds the nested evidence. Each piece records its own failure.
func (x *explainer) finish() {
	for x.isNested = true; len(x.later) > 0; {
		next := x.later[0]
		x.later = x.later[1:]
		next()
	}
}

// onLevels calls explain, which works on levels. In nested evidence it has only so much time.
func (x *explainer) onLevels(limit time.Duration, explain func()) {
	if !x.isNested {
		explain()
		return
	}
	if x.runsOnly {
		return
	}
	start, before := time.Now(), x.spent
	err := x.within(min(limit, nestedTime-before), errNested, explain)
	x.spent = before + time.Since(start)
	if err != nil {
		budget.Stop(err)
	}
}

// within calls explain, and returns the error that stops it, which is late if it takes longer than limit.
func (x *explainer) within(limit time.Duration, late error, explain func()) error {
	outer := x.meter
	defer func() { x.meter = outer }()
	ctx, cancel := context.WithTimeoutCause(outer.Context(), limit, late)
	defer cancel()
	return outer.Within(ctx, func(meter *budget.Meter) {
		x.meter = meter
		explain()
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
	e.try(func(e *Evidence) {
		x.meter.Check()
		if !f.Op.IsTemporal() {
			e.Because = x.operandsOf(f, holds, at)
			return
		}
		switch x.reasons++; {
		case x.reasons > maxReasons:
			budget.Stop(fmt.Errorf("only %d operators are explained", maxReasons))
		case f.Op.IsSync():
			x.onLevels(nestedTime, func() { x.explainLevels(e) })
		case f.Op.IsBounded():
			x.explainBounded(e)
		default:
			x.explainRuns(e, f.Op)
		}
	})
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
	return x.list(x.terms.Of(f))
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
