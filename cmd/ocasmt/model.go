package main

// How a command gets its model.

import (
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/load"
	"ocasmt/internal/check"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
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
	printAll(c, check.Model{Automaton: m}.Notes())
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

// loadSource reads the model at path as it stands, with the flags applied. It must have a spec.
func loadSource(c *cli.Context, path string) (m check.Model, opts check.Options, err error) {
	opts, err = reading(c, func(reading load.Options) (err error) {
		m, err = load.Model(c.Context, path, reading)
		return err
	})
	if err == nil && len(m.Specs()) == 0 {
		err = noSpec(m.File())
	}
	if err == nil && m.Automaton != nil {
		paceFor(m.Automaton)
	}
	return m, opts, err
}

// loadSystem reads the one model that a command is given, which must be SMV for the sake of a flag.
func loadSystem(c *cli.Context, flag string) (m check.Model, opts check.Options, err error) {
	path, err := modelPath(c)
	if err != nil {
		return m, opts, err
	}
	opts, err = reading(c, func(reading load.Options) (err error) {
		m, err = load.Model(c.Context, path, reading)
		return err
	})
	if err != nil {
		return m, opts, err
	}
	if m.System == nil {
		return m, opts, fmt.Errorf("%s takes a model in SMV, and %s is an automaton", flag, m.File())
	}
	return m, opts, nil
}

func noSpec(file string) error {
	return &source.Error{File: file, Message: "the model has no spec to check; add one, or give a formula with -f or --ltl"}
}

// loadSpecs is loadFile for a model that must have a spec.
func loadSpecs(c *cli.Context, path string) (*oca.Model, solver.Options, error) {
	m, opts, err := loadFile(c, path)
	if err == nil && len(m.Specs) == 0 {
		err = noSpec(m.File)
	}
	return m, opts, err
}

// loadFile reads the whole model at path as one automaton, with the flags applied.
func loadFile(c *cli.Context, path string) (m *oca.Model, _ solver.Options, err error) {
	opts, err := reading(c, func(reading load.Options) (err error) {
		m, err = load.File(c.Context, path, reading)
		return err
	})
	if err == nil {
		paceFor(m)
	}
	return m, opts.Options, err
}

// reading calls read with the options that the flags ask for, and holds the process to its memory budget.
func reading(c *cli.Context, read func(load.Options) error) (check.Options, error) {
	engine, err := checkOptions(c)
	if err != nil {
		return check.Options{}, err
	}
	debug.SetMemoryLimit(engine.Memory)
	opts, progress := loadOptions(c, engine), newProgressLine(c.App.ErrWriter)
	opts.Progress = progress.showReading
	defer progress.clear()
	return opts.Check, read(opts)
}

// paceFor collects garbage sooner if m is most of the heap. At the usual pace, the process would hold it several times over.
func paceFor(m *oca.Model) {
	if len(m.States)+len(m.Transitions) > largeModel {
		collectAt(30)
	}
}

func loadOptions(c *cli.Context, engine solver.Options) load.Options {
	opts := load.Options{
		Specs: c.StringSlice("spec"), At: c.StringSlice("at"), Defines: c.StringSlice("D"),
		Check: check.Options{Options: engine, Signed: c.Bool("signed"), AllStates: c.Bool("all-states"), Strict: c.Bool("strict")},
	}
	if flag, ok := c.Generic("f").(formulaFlag); ok {
		opts.Formulas = *flag.list
	}
	opts.Check.Representation, _ = representation(c) // checkOptions has reported a bad value.
	switch {
	case c.Bool("brief"):
		opts.Check.InitialStates = 1
	case c.Bool("json"):
		opts.Check.InitialStates = initialStatesInJSON
	}
	switch {
	case c.String("states") == "": // The command has no such flag.
		opts.ListedFor = c.Command.Name
	case c.String("engine") == "smt":
		opts.ListedFor = "--engine smt"
	}
	return opts
}

// initialStatesInJSON is how many initial states of a symbolic model get a set of their own in JSON.
const initialStatesInJSON = 200_000

// largeModel is the number of states and transitions from which memory matters more than time.
const largeModel = 50_000
