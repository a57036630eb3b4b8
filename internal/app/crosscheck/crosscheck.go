// Package crosscheck puts each spec, and each of its synchronization subformulas, to several judges: the direct engine, with
// its methods in either order; the SMT engine; the symbolic representation of an SMV model; a verified certificate; and
// brute force. The last two owe nothing to the engines. All sets must be equal, and must match brute force wherever that is conclusive.
// A judge that answers "unknown" neither agrees nor disagrees, but one that finds an error in itself disagrees.
package crosscheck

import (
	"context"
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/app/certify"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/oracle/brute"
	"ocasmt/oca"
	"ocasmt/solver"
)

// Judge names a way to answer.
type Judge string

// The judges.
const (
	Direct Judge = "direct"
	// Reversed is the direct engine with the methods of each race started in reverse order.
	Reversed    Judge = "reversed"
	SMT         Judge = "smt"
	Symbolic    Judge = "symbolic"
	Certificate Judge = "certificate"
	BruteForce  Judge = "brute force"
)

// exactJudges has those that give whole sets.
var exactJudges = []Judge{Direct, Reversed, SMT, Symbolic, Certificate}

// secondary reports whether the judge uses much the same methods as the direct engine, so that its "unknown" is no news.
func (j Judge) secondary() bool { return j == Reversed || j == Certificate }

// adds reports whether the judge can add anything to the direct engine's answer.
func (j Judge) adds(direct Answer) bool {
	return !j.secondary() || direct.decided() && (j != Reversed || direct.raced)
}

// Subject is a model to compare the judges on.
type Subject struct {
	// Model has its states listed.
	Model *oca.Model
	// Stutter and Prune say how dead ends are read, as in solver.Options.
	Stutter, Prune bool
	// ReadSymbolic, if set, reads the same model with the symbolic representation, where its format has one.
	ReadSymbolic func(context.Context) (*oca.Model, error)
	// Generated says that the model is known to be valid, so that a judge who refuses it is at fault.
	Generated bool
	// SMV is the text of a generated SMV model.
	SMV string

	// brief has the SMT engine give verdicts without sets, for which it has methods of its own.
	brief bool
}

// Panel is the judges.
type Panel struct {
	// Options give the solver, Literal, and the time and the memory for each judge and formula.
	Options solver.Options
	// Without has the judges to leave out, among SMT, Symbolic and Certificate.
	Without []Judge

	// pool, if set, keeps solvers running from one certificate to the next.
	pool *certify.Pool
	// tamper, if set, alters the judges' results, for tests.
	tamper func(Judge, *solver.Result)
}

// Compare judges each of the specs and each of their synchronization subformulas, inner ones first.
func (p Panel) Compare(ctx context.Context, s Subject) ([]Comparison, error) {
	opts := p.Options
	opts.Stutter, opts.Prune = s.Stutter, s.Prune
	askers := map[Judge]asker{}
	for _, judge := range exactJudges {
		if slices.Contains(p.Without, judge) {
			continue
		}
		ask, err := p.prepare(ctx, judge, s, opts)
		if err != nil {
			if judge != Symbolic && !s.Generated || ctx.Err() != nil {
				return nil, err
			}
			ask = refusal(err, s.Generated)
		}
		askers[judge] = p.impatient(judge, ask)
	}
	evaluator := brute.New(s.Model, brute.Options{Prune: s.Prune})
	var comparisons []Comparison
	for _, q := range questions(s.Model.Specs) {
		c := Comparison{Spec: q.Spec, whole: q.whole, Answers: map[Judge]Answer{}}
		for _, judge := range exactJudges {
			if ask := askers[judge]; ask != nil && judge.adds(c.Answers[Direct]) {
				c.Answers[judge] = ask(q)
			}
		}
		c.compare(s.Model, p.bruteForce(ctx, evaluator, q.Spec), evaluator.Window())
		if ctx.Err() != nil {
			return comparisons, context.Cause(ctx)
		}
		comparisons = append(comparisons, c)
	}
	return comparisons, nil
}

// impatient does not wait a second time for a subformula that went undecided.
func (p Panel) impatient(judge Judge, ask asker) asker {
	undecided := map[string]bool{}
	return func(q question) Answer {
		for _, inner := range questions([]oca.Spec{q.Spec}) {
			if !inner.whole && undecided[inner.Formula.String()] {
				return unknown("a subformula is unknown")
			}
		}
		answer := ask.guarded(q)
		undecided[q.Formula.String()] = answer.Verdict == solver.Unknown
		if p.tamper != nil && answer.asked() {
			p.tamper(judge, &answer.Result)
		}
		return answer
	}
}

func (p Panel) bruteForce(ctx context.Context, evaluator *brute.Evaluator, spec oca.Spec) brute.Table {
	ctx, cancel := budget.WithTimeout(ctx, p.Options.Timeout, 0)
	defer cancel()
	return evaluator.EvalSpec(ctx, spec)
}

// question is a spec, or one of its subformulas under its name.
type question struct {
	oca.Spec
	// whole says that a spec has this very formula.
	whole bool
}

// questions lists the distinct formulas to compare, each under the name of the first spec that has it.
func questions(specs []oca.Spec) []question {
	var found []question
	visited, listed := map[*formula.Formula]bool{nil: true}, map[string]int{}
	add := func(q question) {
		key := q.Formula.String()
		if q.Logic == oca.Invariant {
			key = "invariant: " + key
		}
		if i, known := listed[key]; !known {
			listed[key], found = len(found), append(found, q)
		} else if q.whole && !found[i].whole {
			found[i] = q
		}
	}
	var visit func(name string, f *formula.Formula)
	visit = func(name string, f *formula.Formula) {
		if visited[f] {
			return
		}
		visited[f] = true
		visit(name, f.Left)
		if visit(name, f.Right); f.Op.IsSync() {
			add(question{Spec: oca.Spec{Name: name, Formula: f}})
		}
	}
	for _, spec := range specs {
		visit(spec.Name, spec.Formula)
		add(question{spec, true})
	}
	return found
}
