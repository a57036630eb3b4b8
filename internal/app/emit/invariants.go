package emit

// This file writes the invariants of an SMV model for other checkers: as Horn clauses, and as VMT-LIB.
// In both, an error of the model that can be reached breaks every invariant, since no spec holds of such a model.

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/logic"
	"ocasmt/oca"
)

// Obstacle returns why a spec of s cannot be written as an invariant, or nil if it can.
func Obstacle(s *ts.System, spec ts.Spec, opts check.Options) error {
	f := spec.Formula
	onSteps := slices.ContainsFunc(spec.Atoms, func(a ts.Atom) bool { return a.Condition.IsOnSteps() })
	switch {
	case f.Op != formula.AG && f.Op != formula.Globally || spec.Logic != oca.Invariant && spec.Condition(f.Left) == nil:
		return errors.New("it is no INVARSPEC, nor AG or G of a plain condition")
	case spec.Logic != oca.Invariant && (opts.Prune || len(s.Fairness) > 0):
		return errors.New("it speaks only of the paths that are fair and do not end; an INVARSPEC speaks of all")
	case onSteps && opts.Stutter:
		return errors.New("it speaks of steps, and those of --deadlock stutter cannot be written")
	}
	return nil
}

// Invariants writes a system, and those of its specs that have no Obstacle.
type Invariants struct {
	b        ts.Builder
	system   *ts.System
	formulas logic.System
	// init and step have what holds in every state too.
	init, step *ts.Term
	// firstSymbol is the number that stands for the first symbolic constant.
	firstSymbol int64
}

// NewInvariants returns a writer for s. Like its methods, it stops the computation if the meter ends.
func NewInvariants(meter *budget.Meter, s *ts.System, opts check.Options) *Invariants {
	s = check.Started(meter, s, opts)
	b := ts.NewBuilder(meter, s.Main)
	f := logic.Of(b, s)
	w := &Invariants{b: b, system: s, formulas: f, init: b.And(f.Init, f.Invar), step: b.And(f.Trans, b.Prime(f.Invar))}
	// Small numbers serve, unless a symbolic constant may meet a number.
	walk := ts.Walker(func(t *ts.Term) bool {
		if t.Type == ts.Number|ts.Symbol || (t.Op == ts.Equal || t.Op == ts.Less) && t.Args[0].Type|t.Args[1].Type == ts.Number|ts.Symbol {
			w.firstSymbol = ts.FirstSymbol
		}
		return true
	})
	for _, t := range append(s.Terms(), w.init, w.step, f.InitFault, f.StepFault) {
		walk(t)
	}
	return w
}

// Notes returns what the user should know of how the model was read.
func (w *Invariants) Notes() []string { return w.system.Notes }

// numbered returns t with the numbers that the files have for symbolic constants.
func (w *Invariants) numbered(t *ts.Term) *ts.Term {
	return w.b.Rewriter(func(part *ts.Term) *ts.Term {
		if part.Op == ts.Const && part.Type == ts.Symbol {
			return w.b.Symbol(part.Value - ts.FirstSymbol + w.firstSymbol)
		}
		return nil
	})(t)
}

// broken returns the condition that an invariant is FALSE or a fault, and whether it is one on steps.
func (w *Invariants) broken(spec ts.Spec) (condition *ts.Term, onSteps bool) {
	f := spec.Formula.Left
	if condition = spec.Condition(f); condition == nil {
		condition = w.b.Implies(spec.Condition(f.Left), spec.Condition(f.Right))
	}
	return w.b.Not(logic.NewTotaliser(w.b).IsTrue(condition)), condition.IsOnSteps()
}

func comment(text *strings.Builder, format string, args ...any) {
	words := strings.FieldsFunc(fmt.Sprintf(format, args...), func(r rune) bool { return !unicode.IsPrint(r) })
	text.WriteString("; " + strings.Join(words, " ") + "\n")
}

// legend says what the symbols and the numbers stand for.
func (w *Invariants) legend(text *strings.Builder, frames *logic.Unrolling) {
	comment(text, "A symbol that ends in _0 is a variable now, and one that ends in _1 is the same in the next state.")
	for _, v := range slices.Concat(w.system.Variables, w.system.Inputs) {
		comment(text, "%s is %s", frames.Symbol(v, 0), v.Name)
	}
	for i, name := range w.system.Symbols {
		comment(text, "%d stands for %s", w.firstSymbol+int64(i), name)
	}
}

// Horn returns clauses in the format of CHC-COMP that are satisfiable exactly when an invariant holds.
func (w *Invariants) Horn(spec ts.Spec) string {
	b, s, f := w.b, w.system, w.formulas
	bad, onSteps := w.broken(spec)
	if onSteps {
		bad = b.And(bad, w.step)
	}
	var text strings.Builder
	frames := logic.NewUnrolling(s.Variables, s.Inputs)
	comment(&text, "These clauses are sat exactly when %s holds in %s.", spec.Name, s.Main.File.Name)
	w.legend(&text, frames)
	text.WriteString("(set-logic HORN)\n")
	text.WriteString(frames.Horn(s.Variables, w.numbered(b.Or(w.init, f.InitFault)), w.numbered(w.step), w.numbered(b.Or(bad, f.InitFault, f.StepFault))))
	text.WriteString("(check-sat)\n(exit)\n")
	return text.String()
}

// VMT returns the system and some of its invariants as VMT-LIB (Cimatti, Griggio and Tonetta, 2022).
// A property there is about a state, so a flag records that a step has broken one, or has been an error.
func (w *Invariants) VMT(specs []ts.Spec) string {
	b, s, f := w.b, w.system, w.formulas
	variables, init, step, failed := slices.Clone(s.Variables), w.init, w.step, b.Truth(false)
	flag := func() *ts.Term {
		v := &ts.Variable{Type: ts.Boolean, High: 1}
		variables, init = append(variables, v), b.And(init, b.Not(b.Read(v, 0)))
		return b.Read(v, 0)
	}
	var broken []*ts.Term
	for _, spec := range specs {
		bad, onSteps := w.broken(spec)
		if onSteps {
			recorded := flag()
			step, bad = b.And(step, b.Equal(b.Prime(recorded), bad)), recorded
		}
		broken = append(broken, bad)
	}
	if !b.Or(f.InitFault, f.StepFault).Is(false) {
		failed = flag()
		init = b.Or(init, b.And(f.InitFault, failed))
		step = b.Or(b.And(step, b.Not(b.Prime(failed))), b.And(f.StepFault, b.Prime(failed)))
	}
	var text strings.Builder
	frames := logic.NewUnrolling(variables, s.Inputs)
	comment(&text, "%s, with its invariants. Any variable that is not listed records that a step has broken one, or was an error of the model.", s.Main.File.Name)
	w.legend(&text, frames)
	text.WriteString(frames.Declare(0))
	for i, v := range variables {
		now, next, sort := frames.Symbol(v, 0), frames.Symbol(v, 1), logic.Sort(v)
		fmt.Fprintf(&text, "(declare-fun %s () %s)\n(define-fun state%d () %[2]s (! %[4]s :next %[1]s))\n", next, sort, i, now)
	}
	define := func(name string, t *ts.Term, annotation string) {
		fmt.Fprintf(&text, "(define-fun %s () Bool (! %s %s))\n", name, frames.At(w.numbered(t), 0), annotation)
	}
	define("init", init, ":init true")
	define("trans", step, ":trans true")
	for i, spec := range specs {
		comment(&text, "Property %d is %s.", i, spec.Name)
		define(fmt.Sprint("property", i), b.Not(b.Or(failed, broken[i])), fmt.Sprint(":invar-property ", i))
	}
	text.WriteString("(assert true)\n")
	return text.String()
}
