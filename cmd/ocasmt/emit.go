package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/emit"
	"ocasmt/internal/base/atomicfile"
	"ocasmt/oca"
	"ocasmt/solver"
)

func emitCommand() *cli.Command {
	return &cli.Command{
		Name:      "emit",
		Usage:     "write each spec as an SMT-LIB file that is sat exactly when the spec holds",
		ArgsUsage: "MODEL",
		Description: `One spec goes to standard output. Several, or any with -o, go to DIR/NAME.smt2, and the paths are printed.
A file has today's date, or that of SOURCE_DATE_EPOCH.

Examples:
  ocasmt emit examples/replicas.oca -f 'FA poll' | z3 -in
  ocasmt emit examples/replicas.oca -o smt
  ocasmt emit --horn model.smv --spec safe | z3 -in`,
		Flags: append(specFlags(),
			&cli.StringFlag{Name: "o", TakesFile: true, DefaultText: "the current one", Usage: "write the files in the folder `DIR`"},
			&cli.BoolFlag{Name: "horn", Usage: "write the invariants of an SMV model, with any number of integers, as Horn clauses"},
			timeoutFlag(), memoryFlag(),
		),
		Action: emitSpecs,
	}
}

func emitSpecs(c *cli.Context) error {
	if c.Bool("horn") {
		return emitHorn(c)
	}
	date, err := sourceDate()
	if err != nil {
		return err
	}
	m, opts, err := loadModel(c)
	if err != nil {
		return err
	}
	opts.Engine, opts.Date = solver.Direct, date
	checker, err := solver.New(c.Context, m, opts)
	if err != nil {
		return err
	}
	return emitEach(c, m.Specs, func(i int) ([]byte, error) { return checker.SMTLIB(c.Context, m.Specs[i]) })
}

// emitEach writes the text of each spec where the flags say.
func emitEach(c *cli.Context, specs []oca.Spec, textOf func(i int) ([]byte, error)) error {
	dir := c.String("o")
	toFiles := dir != "-" && (dir != "" || len(specs) > 1)
	if !toFiles && len(specs) > 1 {
		return fmt.Errorf("standard output takes one spec, and there are %d: choose one with --spec, or a folder with -o", len(specs))
	}
	if toFiles {
		if err := os.MkdirAll(cmp.Or(dir, "."), 0o777); err != nil {
			return err
		}
	}
	var status error
	for i, file := range emit.FileNames(specs) {
		text, err := textOf(i)
		switch {
		case c.Err() != nil:
			note(c, context.Cause(c.Context).Error())
			return cli.Exit("", exitUnknown)
		case err != nil:
			note(c, fmt.Sprintf("spec %q is not written: %v", specs[i].Name, err))
			status = cli.Exit("", exitUnknown)
			continue
		case toFiles:
			err = writeFile(c, filepath.Join(dir, file), text)
		default:
			_, err = c.App.Writer.Write(text)
		}
		if err != nil {
			return err
		}
	}
	return status
}

// sourceDate returns the time in SOURCE_DATE_EPOCH, by which builds are made reproducible, or zero if that is not set.
func sourceDate() (time.Time, error) {
	const endOfYear9999 = 253402300799
	text := os.Getenv("SOURCE_DATE_EPOCH")
	if text == "" {
		return time.Time{}, nil
	}
	seconds, err := strconv.ParseUint(text, 10, 64)
	if err != nil || seconds > endOfYear9999 {
		return time.Time{}, fmt.Errorf("SOURCE_DATE_EPOCH must be a number of seconds since 1970, not %q", text)
	}
	return time.Unix(int64(seconds), 0), nil
}

// writeFile writes text to path, and prints the path.
func writeFile(c *cli.Context, path string, text []byte) error {
	err := atomicfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	})
	if err == nil {
		_, err = fmt.Fprintln(c.App.Writer, path)
	}
	return err
}
