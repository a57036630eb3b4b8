// Package smv reads and checks models in the SMV language.
//
// Check answers the specs of any model, as the command does. Parse returns the one-counter automaton of a model whose
// integers come down to one counter, for package solver to check or package oca to write.
package smv

import (
	"cmp"
	"context"

	"ocasmt/internal/app/load"
	"ocasmt/internal/check"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/oca"
	"ocasmt/solver"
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
	// Defines replace definitions of the module main, as the flag -D does: "SIZE=8".
	Defines []string
	// Start, if set, may replace the Inits of the automaton, with the same effect. It needs the states listed.
	Start func(*oca.Model) error
	// Stutter lets a dead end step to itself. Without it, one that can be reached is an error.
	Stutter bool
	// Prune lets a path end in a dead end, as NuSMV does.
	Prune bool
	// Signed counts the negative initial values of a model's only integer even if there are infinitely many, as when it has no init.
	Signed bool
	// Representation says how the states are held. The default is Listed; give Auto to check a model of any size.
	Representation Representation
	// InitialStates is how many initial states are listed at most, if not all states are. Zero means 1,000.
	InitialStates int
	// Memory is the budget in bytes, or 0 for the default.
	Memory int64
	// Note, if set, is told what the user should know, such as why an LTLSPEC could not be read.
	Note func(string)
}

// Representation says how the control states of a model are held. The integer is unbounded in each.
type Representation string

// The representations.
const (
	// Listed writes out every state and transition, as an export needs them.
	Listed Representation = "listed"
	// Symbolic holds sets of states as binary decision diagrams. See oca.Model.Symbolic.
	Symbolic Representation = "symbolic"
	// Auto lists a model that is small, or whose diagrams are not.
	Auto Representation = "auto"
)

// Parse reads the model in data. The name of its file is used in errors, which give a line and a column.
//
// The automaton has a state for each valuation of the finite variables that can be reached from an initial one,
// with any value of the integer. The specs print as they were written. A large model may be fit to check only
// the specs that it was read with, as its fields Symbolic, Reduced and Partial say, so give any other formulas in opts.
func Parse(ctx context.Context, file string, data []byte, opts Options) (*oca.Model, error) {
	reading := load.Options{At: opts.At, Defines: opts.Defines, Check: check.Options{
		Options: solver.Options{Stutter: opts.Stutter, Prune: opts.Prune, Memory: opts.Memory},
		Signed:  opts.Signed, Start: opts.Start, InitialStates: opts.InitialStates,
		Representation: check.Representation(cmp.Or(opts.Representation, Listed)),
	}}
	for i, text := range opts.Formulas {
		f := elaborate.Formula{Text: text}
		if i < len(opts.Logics) && opts.Logics[i] == oca.LTL {
			f.Logic = oca.LTL
		}
		reading.Formulas = append(reading.Formulas, f)
	}
	source, err := load.SMV(ctx, file, data, reading)
	if err != nil {
		return nil, err
	}
	m, err := load.Automaton(ctx, source, reading.Check)
	if err != nil {
		return nil, err
	}
	for i := 0; opts.Note != nil && i < len(m.Notes); i++ {
		opts.Note(m.Notes[i])
	}
	return m, nil
}
