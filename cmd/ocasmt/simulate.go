package main

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/load"
	"ocasmt/internal/app/simulate"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	runs "ocasmt/internal/ts/run"
)

// The steps of a simulation by default, and with --until.
const (
	usualSteps = 20
	untilSteps = 10_000
)

func simulateCommand() *cli.Command {
	return &cli.Command{
		Name:      "simulate",
		Usage:     "take a random run of a model, or check that a trace is one",
		ArgsUsage: "MODEL",
		Description: `The exit status is 2 for bad input, an error of the model or a dead end. It is 1 if the condition of --until
is not met, or the trace of --replay is not a run, and 3 if that cannot be decided.

Examples:
  ocasmt simulate examples/spooler.smv --steps 10 --seed 7
  ocasmt simulate examples/spooler.smv --until 'jobs > 20' --json > run.json
  ocasmt simulate examples/spooler.smv --replay run.json`,
		Flags: []cli.Flag{
			&cli.IntFlag{Name: "steps", Base: 10, DefaultText: fmt.Sprintf("%d, or %d with --until", usualSteps, untilSteps), Usage: "take at most `N` steps"},
			&cli.Uint64Flag{Name: "seed", Base: 10, Value: 1, Usage: "the same `NUMBER` gives the same run"},
			&cli.StringFlag{Name: "until", Usage: "stop as soon as `CONDITION` holds"},
			&cli.StringFlag{Name: "replay", TakesFile: true, Usage: "check that the trace in `FILE`, which is JSON, is a run of the model"},
			&cli.BoolFlag{Name: "json", Usage: "write JSON"},
			defineFlag(),
			deadlockFlag(),
			&cli.StringFlag{Name: "timeout", Value: "60s", Usage: "give up after `TIME`, such as 500ms or 5m; 0 for never"},
			&cli.StringFlag{Name: "memory", Value: "2GiB", Usage: "give up if more than `SIZE` is needed, such as 512MiB"},
		},
		Action: runSimulation,
	}
}

func runSimulation(c *cli.Context) error {
	for _, flag := range []string{"steps", "seed", "until"} {
		if c.IsSet(flag) && c.IsSet("replay") {
			return fmt.Errorf("--%s cannot go with --replay, which takes no step of its own", flag)
		}
	}
	if c.Int("steps") < 0 {
		return errors.New("--steps cannot be negative")
	}
	path, err := modelPath(c)
	if err != nil {
		return err
	}
	var subject simulate.Subject
	opts, err := reading(c, func(opts load.Options) (err error) {
		subject, err = simulate.Load(c.Context, path, optional(c, "until"), opts)
		return err
	})
	if err != nil {
		return err
	}
	for _, text := range subject.Notes {
		note(c, "note: "+text)
	}
	work := takeSteps
	if c.IsSet("replay") {
		work = replay
	}
	stopped := allowance(c).Run(time.Now(), func(meter *budget.Meter) { err = work(c, meter, subject, opts) })
	if stopped != nil {
		note(c, "ocasmt: "+stopped.Error())
		return cli.Exit("", exitUnknown)
	}
	return err
}

// optional returns the value of a flag, or nil if it is not given.
func optional(c *cli.Context, flag string) *string {
	if !c.IsSet(flag) {
		return nil
	}
	return new(c.String(flag))
}

func takeSteps(c *cli.Context, meter *budget.Meter, subject simulate.Subject, opts check.Options) error {
	wanted := runs.Simulation{Steps: c.Int("steps"), Seed: c.Uint64("seed"), Until: subject.Until, Stutter: opts.Stutter}
	if !c.IsSet("steps") {
		wanted.Steps = map[bool]int{false: usualSteps, true: untilSteps}[wanted.Until != nil]
	}
	outcome, err := subject.Run(meter, wanted)
	if err != nil {
		return err
	}
	err = outcome.Write(c.App.Writer, c.Bool("json"))
	if err != nil || outcome.Problem == nil {
		return err
	}
	printError(c.App.ErrWriter, outcome.Problem)
	switch {
	case outcome.Ending == runs.Stuck:
		return cli.Exit("", exitUnknown)
	case outcome.Ending == runs.Faulty || outcome.Ending == runs.DeadEnd && !opts.Prune:
		return cli.Exit("", exitBadInput)
	case wanted.Until != nil:
		return cli.Exit("", exitFails)
	}
	return nil
}

func replay(c *cli.Context, meter *budget.Meter, subject simulate.Subject, opts check.Options) error {
	verdict, err := subject.Replay(meter, c.String("replay"), opts.Stutter)
	if err != nil {
		return err
	}
	return cmp.Or(verdict.Write(c.App.Writer, c.Bool("json")), error(cli.Exit("", exitStatus(verdict.Verdict))))
}
