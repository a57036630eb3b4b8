// Package smv reads a model in the SMV language, whose integers come down to one counter, as a one-counter automaton.
//
// The stages are packages: syntax parses, and flat instantiates the modules and checks types, and integers leaves
// at most one integer, which is never negative. Then either search finds the steps out of one state after another,
// or circuit compiles all steps to binary decision diagrams. This package chooses between them,
// makes sure that no error of the model can be reached, and writes the automaton.
package smv

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
	"ocasmt/oca/smv/internal/flat"
	"ocasmt/oca/smv/internal/integers"
)

// Options say how a model is read. The zero value is ready to use.
type Options struct {
	// Formulas, in the syntax of SMV's specs, replace the model's own. They are named f1, f2, and so on.
	Formulas []string
	// Logics says of each formula whether it is read as oca.CTL or as oca.LTL. Those that it lacks are CTL.
	Logics []oca.Logic
	// At replaces the initial configurations by those that its texts describe, as the flag --at does: "mode=idle, jobs <= 5".
	// Errors of the model are then looked for from the new ones.
	At []string
	// Start, if set, may replace the Inits of the automaton, with the same effect. It needs the states listed.
	Start func(*oca.Model) error
	// Stutter lets a dead end step to itself. Without it, one that can be reached is an error.
	Stutter bool
	// Prune lets a path end in a dead end, as NuSMV does.
	Prune bool
	// Signed counts the negative initial values of an integer even if there are infinitely many, as when it has no init.
	Signed bool
	// Representation says how the states are held. The default is Listed; give Auto to check a model of any size.
	Representation Representation
	// InitialStates is how many initial states a symbolic model lists at most. Zero means 1,000.
	InitialStates int
	// Memory is the budget in bytes, or 0 for the default.
	Memory int64
	// Note, if set, is told what the user should know, such as why an LTLSPEC could not be read.
	Note func(string)
}

// Parse reads the model in data. The name of its file is used in errors, which give a line and a column.
//
// The automaton has a state for each valuation of the finite variables that can be reached from an initial one,
// with any value of the integer. The specs print as they were written. A large model may be fit to check only
// the specs that it was read with, as its fields Symbolic, Reduced and Partial say, so give any other formulas in opts.
func Parse(ctx context.Context, file string, data []byte, opts Options) (*oca.Model, error) {
	text, err := source.Decode(file, data)
	if err != nil {
		return nil, err
	}
	if opts.Note == nil {
		opts.Note = func(string) {}
	}
	var (
		flattened *flat.Model
		model     *oca.Model
	)
	err = budget.Run(ctx, opts.Memory, func(meter *budget.Meter) {
		flattened = flatten(meter, text, opts)
		model = read(meter, flattened, opts)
	})
	switch {
	case err != nil && ctx.Err() != nil && flattened != nil:
		return nil, unfinished{err, flattened}
	case errors.Is(err, budget.ErrMemory):
		return nil, fmt.Errorf("%s is too large to read: %w%s", file, err, advice(flattened))
	}
	return model, err
}

// unfinished is the error of a reading that was stopped after it had found the specs.
type unfinished struct {
	error
	model *flat.Model
}

func (u unfinished) Unwrap() error { return u.error }

// Specs returns the specs that could not be checked.
func (u unfinished) Specs() (specs []oca.Spec) {
	for _, spec := range u.model.Specs {
		specs = append(specs, oca.Spec{Name: spec.Name, Formula: spec.Formula, Logic: spec.Logic})
	}
	return specs
}

// Advice returns a clause on what may let the reading finish, or "".
func (u unfinished) Advice() string { return advice(u.model) }

func advice(m *flat.Model) string {
	if m == nil || len(m.Integers) < 2 {
		return ""
	}
	return fmt.Sprintf("; its %d integers, such as %s and %s, may not come down to one counter: give all but one a range",
		len(m.Integers), m.Integers[0].Name, m.Integers[1].Name)
}

func flatten(meter *budget.Meter, text *source.File, opts Options) *flat.Model {
	tree := syntax.Parse(meter, text)
	var (
		formulas []*syntax.Spec
		log      syntax.Log
	)
	for i, formula := range opts.Formulas {
		file := &source.File{Name: "f" + strconv.Itoa(i+1), Text: source.Normalize(formula)}
		section := "CTLSPEC"
		if i < len(opts.Logics) && opts.Logics[i] == oca.LTL {
			section = "LTLSPEC"
		}
		log.Try(func() { formulas = append(formulas, tree.ParseSpec(meter, file, section)) })
	}
	log.Check()
	m := flat.Flatten(meter, tree, formulas)
	for _, start := range opts.At {
		addStart(meter, tree, m, start)
	}
	return m
}

func read(meter *budget.Meter, flattened *flat.Model, opts Options) *oca.Model {
	pos := flattened.Main
	if flattened.Counter != nil {
		pos = flattened.Counter.Pos
	}
	var model *oca.Model
	locate(pos, func() {
		integers.Read(meter, flattened, opts.Signed, func(m *flat.Model) { model = represent(meter, m, opts.forStarts(m.Starts)) })
	})
	for _, note := range model.Notes {
		opts.Note(note)
	}
	return model
}
