package smv

import (
	"cmp"
	"context"
	"errors"
	"io"

	"ocasmt/formula"
	"ocasmt/internal/app/load"
	"ocasmt/internal/app/output"
	"ocasmt/internal/check"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/oca"
	"ocasmt/solver"
)

// Formula is a spec in the syntax of SMV, which is read as one of the module main.
type Formula struct {
	Text string
	// Logic is oca.LTL, oca.Invariant, or else CTL.
	Logic oca.Logic
}

// ParseFormula reads a formula for the model in data, and checks its names and types. Its leaves have the operator
// formula.Alias, and print as they were written. To check it, give it in CheckOptions.Formulas.
func ParseFormula(ctx context.Context, file string, data []byte, f Formula) (*formula.Formula, error) {
	m, err := load.SMV(ctx, file, data, load.Options{Formulas: []elaborate.Formula{elaborate.Formula(f)}})
	if err != nil {
		return nil, err
	}
	return m.System.Specs[0].Formula, nil
}

// CheckOptions say what is asked of a model, and how it is checked. The zero value asks what the command does without flags,
// but with no limit on time.
type CheckOptions struct {
	solver.Options
	// Formulas replace the model's specs. They are named f1, f2, and so on.
	Formulas []Formula
	// Specs, if there are any, name the only specs to check.
	Specs []string
	// At, Defines and Signed are those of Options.
	At, Defines []string
	Signed      bool
	// Representation defaults to Auto.
	Representation Representation
}

// Result is the answer for one spec.
type Result struct {
	solver.Result
	// Model has the states that States and Groups speak of. It is nil if there are no sets, as when a solver has decided the spec.
	Model *oca.Model
	// Method names how a solver did so, such as "k-induction".
	Method string
	// Invariant is set under Explain if that method has proved one. It is a condition in SMV that implies the spec.
	Invariant string
	// ModelNotes has the notes on the model that no earlier result has had.
	ModelNotes []string

	file  string
	whole check.Result
}

// Check returns a result for each spec of the model in data, whatever its size and however many integers it has.
// The error is for bad input, or for an error of the model that can be reached. If that lies in one spec, the others have their results.
func Check(ctx context.Context, file string, data []byte, opts CheckOptions) (results []Result, err error) {
	reading := load.Options{Specs: opts.Specs, At: opts.At, Defines: opts.Defines, Check: check.Options{
		Options: opts.Options, Signed: opts.Signed, Representation: check.Representation(opts.Representation),
	}}
	for _, f := range opts.Formulas {
		reading.Formulas = append(reading.Formulas, elaborate.Formula(f))
	}
	m, err := load.SMV(ctx, file, data, reading)
	if err != nil {
		return nil, err
	}
	var faults []error
	for r, fault := range check.All(ctx, m, reading.Check) {
		if fault != nil {
			faults = append(faults, fault)
			continue
		}
		results = append(results, Result{r.Result, r.Automaton, r.Method, r.Invariant, r.ModelNotes, file, r})
	}
	return results, errors.Join(faults...)
}

// WriteText writes results of one call of Check as the command does.
func WriteText(w io.Writer, results ...Result) error {
	return write(output.NewText(w, output.Options{}), results)
}

// WriteJSON writes results of one call of Check as the command does under --json.
func WriteJSON(w io.Writer, results ...Result) error {
	return write(output.NewJSON(w, output.Options{Note: func(string) {}}), results)
}

func write(printer output.Printer, results []Result) (err error) {
	for i, r := range results {
		if i == 0 {
			printer.Begin(r.file)
		}
		r.whole.Result, r.whole.ModelNotes = r.Result, r.ModelNotes
		err = cmp.Or(err, printer.Print(r.whole))
	}
	return cmp.Or(err, printer.Close())
}
