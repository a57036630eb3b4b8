package certificate

// This file poses a spec on an SMV model as the user wrote it. The witness is an inductive invariant (induction.go) or a
// trace (trace.go). Package logic says what the model's assignments and constraints mean; no pass has touched them.

import (
	"fmt"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
	"ocasmt/oca"
)

// Flags say how a model is read.
type Flags struct {
	// Stutter lets a dead end step to itself, and Prune drops the paths that end. With neither, a dead end is an error.
	Stutter, Prune bool
	// Signed counts all the negative initial values of a model's only integer.
	Signed bool
}

// System is a spec on an SMV model.
type System struct {
	// Condition is p if the spec is an invariant, AG p or G p, where p has no temporal operator. Otherwise it is nil.
	Condition *ts.Term
	// Integer is the model's only integer, if the rule for its negative initial values is in force.
	Integer *ts.Variable

	meter *budget.Meter
	model *ts.System
	spec  ts.Spec
	flags Flags
	b     ts.Builder
	total *logic.Totaliser
	plain logic.System
}

// NewSystem poses spec on m. It stops if neither an invariant nor a trace can be a witness for it.
func NewSystem(meter *budget.Meter, m *ts.System, spec ts.Spec, flags Flags) *System {
	b := ts.NewBuilder(meter, m.Main)
	p := &System{meter: meter, model: m, spec: spec, flags: flags, b: b, total: logic.NewTotaliser(b)}
	f := spec.Formula
	if (f.Op == formula.AG || f.Op == formula.Globally) && !f.Left.Contains(formula.Op.IsTemporal) {
		p.Condition = p.condition(f.Left)
	}
	switch {
	case f.Op == formula.Unchecked:
		budget.Stop(errUnchecked)
	case p.Condition == nil && spec.Logic != oca.LTL:
		budget.Stop(Unsupported("this spec by an invariant or a trace"))
	case m.Starts != nil:
		budget.Stop(Unsupported("--at by an invariant or a trace"))
	}
	integers := slices.DeleteFunc(slices.Concat(m.Variables, m.Inputs), func(v *ts.Variable) bool { return !v.Unbounded })
	if len(integers) == 1 && !integers[0].IsInput && !flags.Signed {
		p.Integer = integers[0]
	}
	p.plain = logic.Of(b, m)
	return p
}

// Within returns the same problem under another budget, for another goroutine.
func (p *System) Within(meter *budget.Meter) *System {
	return NewSystem(meter, p.model, p.spec, p.flags)
}

// condition returns that of a formula without temporal operators.
func (p *System) condition(f *formula.Formula) *ts.Term {
	switch b := p.b; f.Op {
	case formula.True, formula.False:
		return b.Truth(f.Op == formula.True)
	case formula.Not:
		return b.Not(p.condition(f.Left))
	case formula.And:
		return b.And(p.condition(f.Left), p.condition(f.Right))
	case formula.Or:
		return b.Or(p.condition(f.Left), p.condition(f.Right))
	case formula.Implies:
		return b.Implies(p.condition(f.Left), p.condition(f.Right))
	case formula.Iff:
		return b.Equal(p.condition(f.Left), p.condition(f.Right))
	}
	return p.spec.Condition(f)
}

// Atoms returns those of the spec and of the fairness constraints.
func (p *System) Atoms() []ts.Atom {
	return (&ts.System{Specs: []ts.Spec{p.spec}, Fairness: p.model.Fairness}).Atoms()
}

// MayEnd is false if it is plain that the model has no dead end: it has only assignments, and none offers an empty range.
func (p *System) MayEnd() bool {
	found := len(p.model.Step.Constraints)+len(p.model.Always.Constraints) > 0
	walk := ts.Walker(func(t *ts.Term) bool {
		found = found || t.Op == ts.Range && (!t.Args[0].Bounded || !t.Args[1].Bounded || t.Args[0].High > t.Args[1].Low)
		return t.IsSet
	})
	for _, t := range slices.Concat(p.model.Step.Terms(), p.model.Always.Terms()) {
		walk(t)
	}
	return found
}

// Read reads a witness, and returns its proof that the spec holds, or else fails. It stops with ErrRejected if that is malformed.
func (p *System) Read(text string) (proof Proof, holds bool) {
	w := &writer{System: p, witness: readValues(p.meter, text, p.model.Variables)}
	holds = w.witness.invariant != nil
	w.declarations.WriteString(declare("k", integer) + declare("j", integer) + "(assert (and (>= k 0) (>= j 0)))\n")
	w.isInitial = w.define("initial", p.b.And(p.plain.Init, p.plain.Invar))
	w.isStep = w.define("step", p.step())
	if holds {
		w.induction()
	} else {
		w.trace()
	}
	if !p.flags.Stutter && !p.flags.Prune && p.MayEnd() {
		w.notes = append(w.notes, "the certificate does not show that no dead end can be reached")
	}
	return Proof{w.notes, p.meter, w.witness.definitions(), w.declarations.String(), slices.Values(w.obligations)}, holds
}

// step returns the condition for a step that is no error.
func (p *System) step() *ts.Term { return p.b.And(p.plain.Trans, p.b.Prime(p.plain.Invar)) }

// writer collects the obligations of one witness. They must hold for all natural numbers k and j, and all free frames.
type writer struct {
	*System
	witness           *values
	isInitial, isStep predicate
	declarations      strings.Builder
	obligations       []obligation
	notes             []string
	frames            int
}

// frame has a term for each variable of a state, and for each input of the step that leaves it.
type frame func(*ts.Variable) string

// predicate says that a condition holds in a frame. One that reads the next state takes that frame too.
type predicate func(frames ...frame) string

func (w *writer) require(term, meaning string, args ...any) {
	if w.meter.Check(); term != "true" {
		w.obligations = append(w.obligations, obligation{fmt.Sprintf(meaning, args...), term})
	}
}

// free returns a new frame, whose values may be any.
func (w *writer) free() frame {
	w.frames++
	role := fmt.Sprint("free", w.frames)
	for _, v := range slices.Concat(w.model.Variables, w.model.Inputs) {
		w.declarations.WriteString(declare(Name(role, v), logic.Sort(v)))
	}
	return func(v *ts.Variable) string { return Name(role, v) }
}

// abbreviate gives a condition a name, which it returns.
func (w *writer) abbreviate(name, condition string) string {
	fmt.Fprintf(&w.declarations, "(define-fun %s () Bool %s)\n", name, condition)
	return name
}

// mostChoices is the number of ites above which a condition is written out wherever it is used.
const mostChoices = 8

// define makes a function of a total condition, whose parameters are the variables that it reads.
func (w *writer) define(name string, condition *ts.Term) predicate {
	var reads []*ts.Term
	var params []string
	seen := map[string]bool{}
	param := func(read *ts.Term) string { return Name([]string{Now, "next"}[read.Time], read.Variable) }
	body := logic.Text(condition, func(read *ts.Term) string {
		name := param(read)
		if !seen[name] {
			seen[name], reads, params = true, append(reads, read), append(params, Apply(name, logic.Sort(read.Variable)))
		}
		return name
	})
	if reads == nil {
		return func(...frame) string { return body }
	}
	// Z3 4.8 takes time exponential in the number of ites to define a function that has parameters.
	if strings.Count(body, "(ite ") > mostChoices {
		return func(frames ...frame) string {
			bindings := make([]string, len(reads))
			for i, read := range reads {
				bindings[i] = Apply(param(read), frames[read.Time](read.Variable))
			}
			return Apply("let", "("+strings.Join(bindings, " ")+")", body)
		}
	}
	fmt.Fprintf(&w.declarations, "(define-fun %s (%s) Bool %s)\n", name, strings.Join(params, " "), body)
	return applied(name, reads)
}

// applied returns the predicate of a function whose parameters stand for the given variables.
func applied(function string, reads []*ts.Term) predicate {
	return func(frames ...frame) string {
		if reads == nil {
			return function
		}
		args := make([]string, len(reads))
		for i, read := range reads {
			args[i] = frames[read.Time](read.Variable)
		}
		return Apply(function, args...)
	}
}
