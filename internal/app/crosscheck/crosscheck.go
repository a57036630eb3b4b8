// Package crosscheck puts each spec, and each of its synchronization subformulas, to several judges: the direct engine, with
// its methods in either order; the SMT engine; the symbolic representation of an SMV model; a verified certificate; and
// brute force. An SMV model is also checked cone by cone, by a solver alone, and by the evaluator. Certificates and brute force owe
// nothing to the engines, and the evaluator nothing to the passes either. All answers must be equal wherever they are conclusive.
// A judge that answers "unknown" neither agrees nor disagrees, but one that finds an error in itself disagrees.
package crosscheck

import (
	"context"
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/app/certify"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/oracle/brute"
	"ocasmt/internal/ts"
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
	// Cone is the direct engine on each spec's own cone, and Prover has a solver decide that cone as it stands.
	Cone      Judge = "cone"
	Prover    Judge = "prover"
	Evaluator Judge = "evaluator"
)

// exactJudges has all but brute force. Those that take an automaton come first.
var exactJudges = []Judge{Direct, Reversed, SMT, Symbolic, Certificate, Cone, Prover, Evaluator}

// optionalJudges has those that can be left out.
var optionalJudges = []Judge{SMT, Symbolic, Certificate, Prover}

func (j Judge) takesSystem() bool { return j == Cone || j == Prover || j == Evaluator }

// secondary reports whether the judge uses much the same methods as the direct engine, or incomplete ones, so that its "unknown" is no news.
func (j Judge) secondary() bool { return j == Reversed || j == Certificate || j.takesSystem() }

// adds reports whether the judge can add anything to the direct engine's answer.
func (j Judge) adds(direct Answer) bool {
	return !j.secondary() || j.takesSystem() || direct.decided() && (j != Reversed || direct.raced)
}

// Subject is a model to compare the judges on.
type Subject struct {
	// Model has its states listed.
	Model *oca.Model
	// System is set for an SMV model, and Signed is then that of check.Options.
	System *ts.System
	Signed bool
	// Stutter and Prune say how dead ends are read, as in solver.Options.
	Stutter, Prune bool
	// ReadSymbolic, if set, reads the same model with the symbolic representation, where its format has one.
	ReadSymbolic func(context.Context) (*oca.Model, error)
	// Generated says that the model is known to be valid, so that a judge who refuses it is at fault.
	Generated bool
	// SMV is the text of a generated SMV model.
	SMV string

	// unlisted says that System does not come down to one counter. Model then has only its name and its specs.
	unlisted bool
	// brief has the SMT engine give verdicts without sets, for which it has methods of its own.
	brief bool
}

// Panel is the judges.
type Panel struct {
	// Options give the solver, Literal, and the time and the memory for each judge and formula.
	Options solver.Options
	// Without has the judges to leave out, among SMT, Symbolic, Certificate and Prover.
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
		if slices.Contains(p.Without, judge) || s.unlisted && !judge.takesSystem() {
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
	var evaluator *brute.Evaluator
	if !s.unlisted {
		evaluator = brute.New(s.Model, brute.Options{Prune: s.Prune})
	}
	var comparisons []Comparison
	for _, q := range questions(s.Model.Specs) {
		if s.unlisted && !q.whole {
			continue
		}
		c := Comparison{Spec: q.Spec, whole: q.whole, Answers: map[Judge]Answer{}}
		for _, judge := range exactJudges {
			if ask := askers[judge]; ask != nil && judge.adds(c.Answers[Direct]) {
				c.Answers[judge] = ask(q)
			}
		}
		if evaluator != nil {
			c.compareSets(s.Model, p.bruteForce(ctx, evaluator, q.Spec), evaluator.Window())
		}
		c.comparePoints(s)
		c.compareVerdicts()
		if ctx.Err() != nil {
			return comparisons, context.Cause(ctx)
		}
		comparisons = append(comparisons, c)
	}
	return comparisons, nil
}

// impatient does not wait a second time for a subformula that went undecided.
func (p Panel) impatient(judge Judge, ask asker) asker {
	undecided := map[*formula.Formula]bool{}
	return func(q question) Answer {
		for _, inner := range questions([]oca.Spec{q.Spec}) {
			if !inner.whole && undecided[inner.Formula] {
				return unknown("a subformula is unknown")
			}
		}
		answer := ask.guarded(q)
		undecided[q.Formula] = answer.Verdict == solver.Unknown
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
	type identity struct {
		formula     *formula.Formula
		isInvariant bool
	}
	// Equal formulas become one. Two atoms of SMV may print alike and yet differ, so they are equal only if their meanings are.
	shared, shapes := map[*formula.Formula]*formula.Formula{nil: nil}, map[formula.Formula]*formula.Formula{}
	var share func(f *formula.Formula) *formula.Formula
	share = func(f *formula.Formula) *formula.Formula {
		if _, known := shared[f]; !known {
			shape := *f
			if shape.Left, shape.Right = share(f.Left), share(f.Right); shapes[shape] == nil || f.Op == formula.Alias && f.Left == nil {
				shapes[shape] = f
			}
			shared[f] = shapes[shape]
		}
		return shared[f]
	}
	visited, listed := map[*formula.Formula]bool{nil: true}, map[identity]int{}
	add := func(q question) {
		key := identity{share(q.Formula), q.Logic == oca.Invariant}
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
