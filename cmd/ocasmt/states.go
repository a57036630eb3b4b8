package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/load"
	"ocasmt/internal/app/states"
	"ocasmt/internal/check"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/oca"
)

func statesCommand() *cli.Command {
	return &cli.Command{
		Name:      "states",
		Usage:     "count the reachable states, and give the values of each variable and the dead ends",
		ArgsUsage: "MODEL",
		Description: `The model needs no spec. The exit status is 2 for bad input, 3 if the count is not known, and else 0.

Examples:
  ocasmt states examples/queue.smv
  ocasmt states examples/queue.smv -f 'AF shedding' --json`,
		Flags: []cli.Flag{
			&cli.GenericFlag{Name: "f", Value: formulaFlag{new([]elaborate.Formula), oca.CTL}, Usage: "take only the states that satisfy `FORMULA`, and give them as a condition"},
			&cli.BoolFlag{Name: "json", Usage: "write JSON"},
			&cli.StringFlag{Name: "deadlock", Value: "stutter", Usage: "`MODE` in which the formula reads a dead end: stutter or prune"},
			defineFlag(), signedFlag(), statesFlag(), engineFlag(), solverFlag(),
			&cli.StringFlag{Name: "timeout", Value: "60s", Usage: "give what has been proved after `TIME`, such as 500ms or 5m; 0 for never"},
			memoryFlag(),
		},
		Action: showStates,
	}
}

func showStates(c *cli.Context) error {
	path, err := modelPath(c)
	if err != nil {
		return err
	}
	if _, err := choice(c, "deadlock", "stutter", "prune"); err != nil {
		return err
	}
	var (
		m      check.Model
		report states.Report
	)
	opts, err := reading(c, func(reading load.Options) (err error) {
		if len(reading.Formulas) > 1 {
			return errors.New("states takes one formula; join them with &")
		}
		if m, err = load.Model(c.Context, path, reading); err == nil && len(reading.Formulas) == 1 {
			report.Formula = m.Specs()[0].Formula.String()
		}
		return err
	})
	if err != nil {
		return err
	}
	if report.States, err = check.ReachableStates(c.Context, m, check.StatesOptions{Options: opts, Formula: report.Formula != ""}); err != nil {
		return err
	}
	write := report.Text
	if c.Bool("json") {
		write = report.JSON
	}
	if err := write(c.App.Writer); err != nil || !report.Satisfying.AtLeast {
		return err
	}
	return cli.Exit("", exitUnknown)
}
