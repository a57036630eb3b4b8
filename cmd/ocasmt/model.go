package main

// How a command gets its model.

import (
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/load"
	"ocasmt/internal/app/output"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
	"ocasmt/oca/smv"
	"ocasmt/solver"
)

// loadModel reads the one model that a command is given, which must have a spec, and writes its notes to standard error.
func loadModel(c *cli.Context) (*oca.Model, solver.Options, error) {
	path, err := modelPath(c)
	if err != nil {
		return nil, solver.Options{}, err
	}
	m, opts, err := loadSpecs(c, path)
	if err == nil {
		printNotes(c, m)
	}
	return m, opts, err
}

func printNotes(c *cli.Context, m *oca.Model) {
	for _, text := range output.Notes(m) {
		note(c, "note: "+text)
	}
}

func modelPath(c *cli.Context) (string, error) {
	switch c.NArg() {
	case 0:
		return "", noModel(c)
	case 1:
		return c.Args().First(), nil
	}
	return "", fmt.Errorf("%s takes one model, but is given %q; a formula goes after -f, in quotes", c.Command.Name, c.Args().Slice())
}

func noModel(c *cli.Context) error {
	return usageError(c, errors.New("no model is given: name a file, or - for standard input"), true)
}

// loadSpecs is loadFile for a model that must have a spec.
func loadSpecs(c *cli.Context, path string) (*oca.Model, solver.Options, error) {
	m, opts, err := loadFile(c, path)
	if err == nil && len(m.Specs) == 0 {
		err = &source.Error{File: m.File, Message: "the model has no spec to check; add one, or give a formula with -f or --ltl"}
	}
	return m, opts, err
}

// loadFile reads the model at path, with the flags applied, and holds the process to its memory budget.
func loadFile(c *cli.Context, path string) (*oca.Model, solver.Options, error) {
	opts, err := checkOptions(c)
	if err != nil {
		return nil, opts, err
	}
	debug.SetMemoryLimit(opts.Memory)
	reading, progress := loadOptions(c, opts), newProgressLine(c.App.ErrWriter)
	reading.Progress = progress.showReading
	m, err := load.File(c.Context, path, reading)
	if progress.clear(); err == nil && len(m.States)+len(m.Transitions) > largeModel {
		collectAt(30) // The model is most of the heap, and at the usual pace the process would hold it several times over.
	}
	return m, opts, err
}

func loadOptions(c *cli.Context, opts solver.Options) load.Options {
	reading := load.Options{
		Specs: c.StringSlice("spec"), At: c.StringSlice("at"), Timeout: opts.Timeout,
		SMV: smv.Options{Stutter: opts.Stutter, Prune: opts.Prune, Memory: opts.Memory, Signed: c.Bool("signed")},
	}
	chooseStates(c, &reading)
	if flag, ok := c.Generic("f").(formulaFlag); ok {
		reading.Formulas = *flag.list
	}
	return reading
}

// chooseStates says how the states of an SMV model are held.
func chooseStates(c *cli.Context, reading *load.Options) {
	reading.SMV.Representation, _ = representation(c) // checkOptions has reported a bad value.
	reading.PreferListed = c.Bool("all-states")
	switch {
	case c.Bool("brief"):
		reading.SMV.InitialStates = 1
	case c.Bool("json"):
		reading.SMV.InitialStates = initialStatesInJSON
	}
	switch {
	case c.String("states") == "": // The command has no such flag.
		reading.ListedFor = c.Command.Name
	case c.String("engine") == "smt":
		reading.ListedFor = "--engine smt"
	}
}

// initialStatesInJSON is how many initial states of a symbolic model get a set of their own in JSON.
const initialStatesInJSON = 200_000

// largeModel is the number of states and transitions from which memory matters more than time.
const largeModel = 50_000
