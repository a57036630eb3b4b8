package check

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"ocasmt/internal/engine/listing"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
	"ocasmt/oca"
	"ocasmt/solver"
)

// This file has what goes into a check, and what comes out.

// Model is what a file holds: a System if it is SMV, and else an Automaton.
type Model struct {
	System    *ts.System
	Automaton *oca.Model
	// Omitted names the specs of the file that have been taken out.
	Omitted []string
}

// Without returns m without the named specs.
func (m Model) Without(names map[string]bool) Model {
	m.Omitted = slices.Concat(m.Omitted, slices.Sorted(maps.Keys(names)))
	if m.System == nil {
		m.Automaton = new(*m.Automaton)
		m.Automaton.Specs = slices.DeleteFunc(slices.Clone(m.Automaton.Specs), func(spec oca.Spec) bool { return names[spec.Name] })
	} else {
		m.System = new(*m.System)
		m.System.Specs = slices.DeleteFunc(slices.Clone(m.System.Specs), func(spec ts.Spec) bool { return names[spec.Name] })
	}
	return m
}

// File names the source in messages.
func (m Model) File() string {
	if m.System == nil {
		return m.Automaton.File
	}
	return m.System.Main.File.Name
}

// Specs returns the name, the logic and the formula of each spec.
func (m Model) Specs() []oca.Spec {
	if m.System == nil {
		return m.Automaton.Specs
	}
	specs := make([]oca.Spec, len(m.System.Specs))
	for i, spec := range m.System.Specs {
		specs[i] = oca.Spec{Name: spec.Name, Formula: spec.Formula, Logic: spec.Logic}
	}
	return specs
}

// Notes returns what bears on how to read all the verdicts for m.
func (m Model) Notes() []string {
	if m.System != nil {
		return m.System.Notes
	}
	if !m.Automaton.DefaultInit {
		return m.Automaton.Notes
	}
	start := fmt.Sprintf("the model has no init line, so it starts in its first state, %s, at c = 0", lexer.Name(m.Automaton.States[0].Name))
	return append([]string{start}, m.Automaton.Notes...)
}

// Options control a check. The zero value is ready to use.
type Options struct {
	solver.Options
	// Signed counts the negative initial values of a model's only integer even if there are infinitely many.
	Signed         bool
	Representation Representation
	// InitialStates is how many initial states are listed at most, if not all states are. Zero means 1,000.
	InitialStates int
	// AllStates asks for a set for each state that is listed, and not only for the initial ones.
	AllStates bool
	// SolverOnly leaves out the exact engines, so that a solver's methods can be compared with them.
	SolverOnly bool
	// Strict gives each question of vacuity the whole Timeout.
	Strict bool
	// Start is that of listing.Options. Only Read takes it.
	Start func(*oca.Model) error

	// everyInteger has Read leave none out.
	everyInteger bool
}

// Result is the answer for one spec.
type Result struct {
	solver.Result
	// Automaton has the states that States, Groups and Evidence speak of. It is nil if there are none.
	Automaton *oca.Model
	// ModelNotes has the notes on the model that no earlier result has had.
	ModelNotes []string
	// Vacuous has the text of each largest part that was found not to matter for a spec that holds.
	// MayBeVacuous is set under Options.Strict if that could not be decided for some part.
	Vacuous      []string
	MayBeVacuous bool

	// Method names what decided the spec, if a solver did so on the model's own variables. There are no sets then.
	Method string
	// Invariant is set under Options.Explain if that method has proved one. It is a condition in SMV that implies the spec.
	// If it holds in Depth states in a row, it holds in the next.
	Invariant string
	Depth     int
	// Lemmas has the conjuncts of Invariant.
	Lemmas []string

	// Spec is the one that was checked, if the model is a System.
	Spec *ts.Spec
	// Under Options.Explain, Trace is the run of such a model that the verdict rests on, if there is one. It has every variable,
	// has been replayed, and has no budget of its own. NoTrace says why the runs could not be lifted to all variables.
	Trace   *run.Run
	Runs    *Runs
	NoTrace error

	// listing is what Automaton was made as, for an SMV model.
	listing *listing.Automaton
	reading *reading
	// run is the one that a solver has found, if any, over the variables of the cone.
	run *ts.Trace
	// searched is the scope in which errors of the model have been ruled out, if any.
	searched *scope
}

// Unknown returns the result for a spec that is not decided.
func Unknown(spec oca.Spec, reason string) Result {
	return Result{Result: solver.Result{Name: spec.Name, Formula: spec.Formula, Logic: cmp.Or(spec.Logic, oca.CTL), Verdict: solver.Unknown, Reason: reason}}
}

// Unexplained returns the result without what Options.Explain has added to it.
func (r Result) Unexplained() Result {
	r.Evidence, r.Trace, r.Runs, r.NoTrace, r.Invariant, r.Lemmas = nil, nil, nil, nil, "", nil
	return r
}

// Moving returns Automaton as Evidence should show it: without the variables that it has only for their initial values.
func (r Result) Moving() *oca.Model {
	if r.listing == nil {
		return r.Automaton
	}
	return r.listing.Moving()
}

// AsWritten returns the logic and the text of the spec. For a PSLSPEC, Logic and Formula are those of its translation.
func (r Result) AsWritten() (logic oca.Logic, text string) {
	if r.Spec != nil && r.Spec.Source != nil && r.Spec.Source.CheckedAs != "" {
		return "pslspec", r.Spec.Source.Text
	}
	return cmp.Or(r.Logic, oca.CTL), r.Formula.String()
}

var errNotChecked = errors.New("this spec is not checked; the notes say why")
