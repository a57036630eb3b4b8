package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/base/atomicfile"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
)

func exportCommand() *cli.Command {
	return &cli.Command{
		Name:      "export",
		Usage:     "write a model in another format",
		ArgsUsage: "MODEL",
		Description: `The SMV export bounds the counter, so that NuSMV can read it; the file says what that changes.
VMT has an SMV model as it stands, with any number of integers, and its invariants.

Examples:
  ocasmt export examples/replicas.oca --format dot | dot -Tsvg > replicas.svg
  ocasmt export examples/credits.oca --format smv --bits 8 -o credits.smv`,
		Flags: append([]cli.Flag{
			&cli.StringFlag{Name: "format", DefaultText: "the extension of -o, or oca", Usage: "`FORMAT` is oca, dot, smv or vmt"},
			&cli.StringFlag{Name: "after", Usage: "write an SMV model as SMV, as the checker has it after `STAGE`: " + strings.Join(check.Stages(), ", ")},
			&cli.IntFlag{Name: "bits", Value: 16, Usage: "for smv, make the counter a word of `N` bits"},
			&cli.StringFlag{Name: "o", TakesFile: true, Usage: "write to `FILE` instead of standard output"},
			&cli.StringFlag{Name: "timeout", Value: "0", DefaultText: "never", Usage: "give up after `TIME`"},
			memoryFlag(),
		}, specFlags()...),
		Action: export,
	}
}

func exportStage(c *cli.Context) error {
	stage, err := choice(c, "after", check.Stages()...)
	if c.IsSet("at") || c.IsSet("bits") || c.IsSet("format") && c.String("format") != "smv" {
		err = errors.New("--after writes SMV with its own initial states and its integers unbounded, so it takes no --at, --bits or other --format")
	}
	if err != nil {
		return err
	}
	began := time.Now()
	m, opts, err := loadSystem(c, "--after")
	if err != nil {
		return err
	}
	return writeExport(c, began, func(meter *budget.Meter, out io.Writer) error {
		var text string
		err := budget.Catch(func() { text = check.Stage(meter, m.System, opts, stage).SMV(meter) })
		if err == nil {
			_, err = io.WriteString(out, text)
		}
		return err
	})
}

func export(c *cli.Context) error {
	format, err := choice(c, "format", "oca", "dot", "smv", "vmt")
	if err != nil {
		return err
	}
	if c.IsSet("after") {
		return exportStage(c)
	}
	if extension := strings.ToLower(filepath.Ext(c.String("o"))); !c.IsSet("format") && slices.Contains([]string{".dot", ".smv", ".vmt"}, extension) {
		format = extension[1:]
	}
	if c.IsSet("bits") && format != "smv" {
		return errors.New("--bits applies only to --format smv")
	}
	if format == "vmt" {
		return exportVMT(c)
	}
	path, err := modelPath(c)
	if err != nil {
		return err
	}
	began := time.Now()
	m, opts, err := loadFile(c, path)
	if err != nil {
		return err
	}
	printNotes(c, m)
	writeSMV := m.WriteSMV
	if opts.Prune {
		writeSMV = m.WritePrunedSMV
	}
	write := map[string]func(io.Writer) error{
		"oca": m.WriteOCA,
		"dot": m.WriteDOT,
		"smv": func(w io.Writer) error { return writeSMV(w, c.Int("bits")) },
	}[format]
	return writeExport(c, began, func(_ *budget.Meter, w io.Writer) error { return write(w) })
}

// writeExport has write fill the file of -o or standard output, within what is left of the limits.
func writeExport(c *cli.Context, began time.Time, write func(*budget.Meter, io.Writer) error) error {
	var stopped, err error
	metered := func(w io.Writer) (err error) {
		stopped = allowance(c).Run(began, func(meter *budget.Meter) {
			err = write(meter, meter.Writer(w))
			if err != nil && (errors.Is(err, budget.ErrMemory) || errors.Is(err, context.Cause(meter.Context()))) {
				budget.Stop(err)
			}
		})
		return cmp.Or(stopped, err)
	}
	if target := c.String("o"); target == "" || target == "-" {
		err = metered(c.App.Writer)
	} else {
		err = atomicfile.Write(target, metered)
	}
	if stopped != nil {
		note(c, "the export is not complete: "+stopped.Error())
		return cli.Exit("", exitUnknown)
	}
	return err
}
