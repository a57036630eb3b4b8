package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/crosscheck"
	"ocasmt/internal/app/load"
)

// randomTimeout is the default for generated models, of which there are many.
const randomTimeout = 2 * time.Second

func crosscheckCommand() *cli.Command {
	return &cli.Command{
		Name:      "crosscheck",
		Usage:     "compare the engines with one another, with brute force and with certificates",
		ArgsUsage: "MODEL… | --random N",
		Description: `Each spec and each synchronization subformula is compared. A disagreement is shrunk and saved as a file.
The exit status is 2 for bad input, else 1 if there is a disagreement, else 3 if interrupted, else 0.
With --random, the timeout defaults to 2s.

Examples:
  ocasmt crosscheck examples/replicas.oca
  ocasmt crosscheck --random 100 --seed 7
  ocasmt crosscheck --random 500 --smv --without smt,certificate`,
		Flags: slices.Concat(specFlags(), []cli.Flag{
			&cli.IntFlag{Name: "random", DefaultText: "none", Usage: "generate `N` models with non-trivial answers"},
			&cli.Uint64Flag{Name: "seed", Value: 1, Usage: "`SEED` decides which models --random generates"},
			&cli.BoolFlag{Name: "smv", Usage: "have --random generate SMV models, half of them with integers"},
			&cli.StringSliceFlag{Name: "without", Usage: "leave out the `JUDGES` smt, prover, certificate or symbolic, separated by commas"},
			&cli.BoolFlag{Name: "literal", Usage: "run the SMT engine as solve --literal does"},
			&cli.BoolFlag{Name: "verbose", Usage: "report on every generated model, and print those that are unknown"},
			&cli.BoolFlag{Name: "json", Usage: "write JSON"},
			&cli.IntFlag{Name: "jobs", Value: runtime.GOMAXPROCS(0), DefaultText: "all cores", Usage: "compare `N` models at once"},
			&cli.StringFlag{Name: "o", Value: ".", Usage: "save disagreements in `DIR`"},
			solverFlag(), timeoutFlag(), memoryFlag(),
		}),
		Action: runCrosscheck,
	}
}

func runCrosscheck(c *cli.Context) error {
	opts, err := checkOptions(c)
	if err != nil {
		return err
	}
	campaign, err := chooseCampaign(c)
	if err != nil {
		return err
	}
	if c.IsSet("random") && !c.IsSet("timeout") {
		opts.Timeout = randomTimeout
	}
	panel, err := crosscheck.NewPanel(opts, c.StringSlice("without"), func(text string) { note(c, text) })
	if err != nil {
		return err
	}
	var printer crosscheck.Printer = crosscheck.Text{Writer: c.App.Writer}
	if c.Bool("json") {
		printer = crosscheck.NewJSON(c.App.Writer)
	}
	var summary crosscheck.Summary
	progress := newProgressLine(c.App.ErrWriter)
	err = panel.Run(c.Context, campaign, func(r crosscheck.Report) (err error) {
		summary.Add(r)
		if !c.IsSet("random") || c.Bool("verbose") || c.Bool("json") || r.Outcome() == crosscheck.Disagree {
			progress.clear()
			err = printer.Print(r, c.IsSet("random") && r.Outcome() == crosscheck.Unknown)
		}
		if progress.columns != nil {
			progress.draw(fmt.Sprintf("%d of %d models", summary.Models, campaign.Count))
		}
		return err
	})
	if progress.clear(); err != nil && c.Err() == nil {
		return err
	}
	status := 0
	if err != nil {
		note(c, fmt.Sprintf("%v after %d of %d models", err, summary.Models, campaign.Count))
		status = exitUnknown
	}
	if summary.Disagree > 0 {
		status = exitFails
	}
	return cmp.Or(printer.Close(summary), error(cli.Exit("", status)))
}

func chooseCampaign(c *cli.Context) (crosscheck.Campaign, error) {
	campaign := crosscheck.Campaign{Count: c.Int("random"), Jobs: c.Int("jobs"), Folder: c.String("o")}
	switch random := c.IsSet("random"); {
	case random == c.Args().Present():
		return campaign, usageError(c, errors.New("give either models or --random N"), true)
	case random && slices.ContainsFunc([]string{"f", "ltl", "spec", "at"}, c.IsSet):
		return campaign, errors.New("-f, --ltl, --spec and --at apply to models, not to --random")
	case !random && (c.IsSet("seed") || c.Bool("smv")):
		return campaign, errors.New("--seed and --smv need --random")
	case random:
		campaign.Subject = func(ctx context.Context, i int) (crosscheck.Subject, error) {
			if c.Bool("smv") {
				return crosscheck.GenerateSMV(ctx, c.Uint64("seed"), i)
			}
			return crosscheck.Generate(c.Uint64("seed"), i), nil
		}
		return campaign, positive(c, "random", "jobs")
	}
	var subjects []crosscheck.Subject
	for _, path := range c.Args().Slice() {
		var s crosscheck.Subject
		_, err := reading(c, func(opts load.Options) (err error) {
			s, err = crosscheck.FromFile(c.Context, path, opts)
			return err
		})
		if err != nil {
			return campaign, err
		}
		if len(s.Model.Specs) == 0 {
			return campaign, fmt.Errorf("%s has no spec to compare; add one, or give a formula with -f", s.Model.File)
		}
		subjects = append(subjects, s)
	}
	campaign.Count = len(subjects)
	campaign.Subject = func(_ context.Context, i int) (crosscheck.Subject, error) { return subjects[i], nil }
	return campaign, positive(c, "jobs")
}

// positive checks flags that are counts.
func positive(c *cli.Context, flags ...string) error {
	for _, flag := range flags {
		if c.Int(flag) < 1 {
			return fmt.Errorf("--%s must be at least 1, not %d", flag, c.Int(flag))
		}
	}
	return nil
}
