package main

import (
	"cmp"
	"errors"
	"slices"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/load"
	"ocasmt/internal/app/output"
	"ocasmt/internal/check"
	"ocasmt/solver"
)

func solveCommand() *cli.Command {
	return &cli.Command{
		Name:      "solve",
		Usage:     "check a model's specs, and give the counter values that satisfy each",
		ArgsUsage: "MODEL…",
		Description: `The exit status is 2 for bad input, else 3 if a verdict is unknown, else 1 if a spec fails, else 0.
Of several models, a bad one does not stop the rest.

Examples:
  ocasmt solve examples/replicas.oca
  ocasmt solve examples/replicas.oca -f 'FA poll' --at start:1000000 --explain
  ocasmt solve examples/queue.smv --ltl 'G (shedding -> F !shedding)'`,
		Flags: slices.Concat(specFlags(), engineFlags(), []cli.Flag{
			&cli.BoolFlag{Name: "json", Usage: "write JSON"},
			&cli.BoolFlag{Name: "brief", Usage: "give the verdicts without the sets"},
			&cli.BoolFlag{Name: "explain", Usage: "add a run or a bound to each verdict that rests on one"},
			&cli.StringFlag{Name: "traces", TakesFile: true, Usage: "write each run of an SMV model that a verdict rests on to a file in `DIR`"},
			&cli.StringFlag{Name: "trace-format", Value: "json", Usage: "`FORMAT` of those files: json, nusmv, xml, vcd or csv"},
			&cli.BoolFlag{Name: "stats", Usage: "add to each result its time, and what the methods counted"},
			&cli.BoolFlag{Name: "all-states", Usage: "name every state: also in large groups, and for SMV not only the initial ones"},
		}),
		Action: solve,
	}
}

func solve(c *cli.Context) error {
	if _, err := checkOptions(c); err != nil {
		return err
	}
	if _, err := traceFormat(c); err != nil {
		return err
	}
	if !c.Args().Present() {
		return noModel(c)
	}
	printer, status, rejected := printerFor(c, c.NArg() > 1), 0, false
	for _, path := range c.Args().Slice() {
		worst, err := solveFile(c, path, printer)
		if errors.Is(err, errOutput) {
			return err
		}
		if status = max(status, worst); err != nil {
			printError(c.App.ErrWriter, err)
			printer.Reject(path, err)
			rejected = true
		}
	}
	if rejected {
		status = exitBadInput
	}
	return cmp.Or(printer.Close(), error(cli.Exit("", status)))
}

// solveFile prints the results for one model, and returns the exit status that their verdicts call for, and the model's errors.
func solveFile(c *cli.Context, path string, printer output.Printer) (status int, err error) {
	m, opts, err := loadSource(c, path)
	if unread, ok := errors.AsType[*load.Unread](err); ok {
		printer.Begin(unread.File, unread.Error())
		return exitUnknown, nil
	}
	if err != nil {
		return 0, err
	}
	writeTrace, err := traceWriter(c, path, m)
	if err != nil {
		return 0, err
	}
	progress := newProgressLine(c.App.ErrWriter)
	opts.Progress = progress.callback()
	printer.Begin(m.File())
	var faults []error
	for result, fault := range check.All(c.Context, m, opts) {
		progress.clear()
		faults = append(faults, fault, writeTrace(result, fault))
		if fault != nil {
			continue
		}
		if !c.Bool("explain") {
			result = result.Unexplained()
		}
		if err := printer.Print(result); err != nil {
			return 0, err
		}
		status = max(status, exitStatus(result.Verdict))
	}
	return status, errors.Join(faults...)
}

// newPrinter returns the printer that the flags ask for, for one model.
func newPrinter(c *cli.Context) output.Printer { return printerFor(c, false) }

func printerFor(c *cli.Context, severalFiles bool) output.Printer {
	opts := output.Options{
		AllStates: c.Bool("all-states"), Files: severalFiles, Note: func(text string) { note(c, text) }, Allowance: allowance(c),
	}
	opts.Stats = c.Bool("stats")
	if c.Bool("json") {
		return output.NewJSON(c.App.Writer, opts)
	}
	return output.NewText(c.App.Writer, opts)
}

// allowance returns what the flags let output take.
func allowance(c *cli.Context) output.Allowance {
	opts, _ := checkOptions(c) // A bad flag is reported before there is any output.
	return output.Allowance{Context: c.Context, Timeout: opts.Timeout, Memory: opts.Memory}
}

func exitStatus(verdict solver.Verdict) int {
	switch verdict {
	case solver.Holds:
		return 0
	case solver.Fails:
		return exitFails
	}
	return exitUnknown
}
