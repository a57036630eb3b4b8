package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/output"
	"ocasmt/oca"
	"ocasmt/solver"
)

func solveCommand() *cli.Command {
	return &cli.Command{
		Name:      "solve",
		Usage:     "check a model's specs, and give the counter values that satisfy each",
		ArgsUsage: "MODEL",
		Description: `The exit status is 2 for bad input, else 3 if a verdict is unknown, else 1 if a spec fails, else 0.

Examples:
  ocasmt solve examples/replicas.oca
  ocasmt solve examples/replicas.oca -f 'FA poll' --at start:1000000 --explain`,
		Flags: slices.Concat(specFlags(), engineFlags(), []cli.Flag{
			&cli.BoolFlag{Name: "json", Usage: "write JSON"},
			&cli.BoolFlag{Name: "brief", Usage: "give the verdicts without the sets"},
			&cli.BoolFlag{Name: "explain", Usage: "add a witness, a counterexample or a bound to each verdict that rests on one"},
			&cli.BoolFlag{Name: "all-states", Usage: "name every state: also in large groups, and for SMV not only the initial ones"},
		}),
		Action: solve,
	}
}

func solve(c *cli.Context) error {
	m, opts, err := loadSpecs(c)
	if err != nil {
		return err
	}
	progress := newProgressLine(c.App.ErrWriter)
	opts.Progress = progress.callback()
	checker, err := solver.New(c.Context, m, opts)
	if progress.clear(); err != nil {
		return err
	}
	printer, status := newPrinter(c, m), 0
	for _, spec := range m.Specs {
		result := checker.Check(c.Context, spec)
		progress.clear()
		if err := printer.Print(result); err != nil {
			return err
		}
		status = max(status, exitStatus(result.Verdict))
	}
	if err := printer.Close(); err != nil {
		return err
	}
	return cli.Exit("", status)
}

func newPrinter(c *cli.Context, m *oca.Model) output.Printer {
	if !c.Bool("json") {
		printer := output.NewText(c.App.Writer, m, c.Bool("all-states"))
		printer.Evidence = textEvidence(m)
		return printer
	}
	if m.DefaultInit {
		note(c, output.DefaultInit(m))
	}
	printer := output.NewJSON(c.App.Writer, m, c.Bool("all-states"), func(text string) { note(c, text) })
	printer.Evidence = jsonEvidence(c, m)
	return printer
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
