package main

// What --traces and --trace-format ask for.

import (
	"errors"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/output"
	"ocasmt/internal/check"
	"ocasmt/internal/ts/traces"
)

func traceFormat(c *cli.Context) (traces.Format, error) {
	var names []string
	for _, format := range traces.Formats {
		names = append(names, format.Name)
	}
	name, err := choice(c, "trace-format", names...)
	if err != nil {
		return traces.Format{}, err
	}
	if c.String("traces") == "" && (c.IsSet("traces") || c.IsSet("trace-format")) {
		return traces.Format{}, errors.New("say where the traces go, with --traces DIR")
	}
	return traces.Formats[slices.Index(names, name)], nil
}

// traceWriter returns a function that writes the trace of a result of the model at path, or of its error, if that is asked for.
func traceWriter(c *cli.Context, path string, m check.Model) (func(check.Result, error) error, error) {
	dir, paths := c.String("traces"), c.Args().Slice()
	if dir == "" {
		return func(check.Result, error) error { return nil }, nil
	}
	if len(paths) > 1 {
		dir = filepath.Join(dir, output.Subfolder(paths, slices.Index(paths, path)))
	}
	format, _ := traceFormat(c) // A bad one has been reported.
	files, err := output.NewTraceFiles(m, dir, format, allowance(c))
	return files.Write, err
}
