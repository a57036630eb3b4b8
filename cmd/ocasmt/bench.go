package main

import (
	"cmp"
	"errors"
	"io"
	"os"

	"github.com/urfave/cli/v2"

	"ocasmt/bench"
	"ocasmt/internal/base/atomicfile"
)

func benchCommand() *cli.Command {
	return &cli.Command{
		Name:      "bench",
		Usage:     "run engines and peers side by side",
		ArgsUsage: "[FAMILY | FAMILY-SIZE | MODEL | FOLDER]…",
		Description: `The families are divisibility, pipeline, threshold, drain, primes, race, counter, lanes and timers,
and in SMV pool, fairpool, flush and account.
With no case, each family runs at a small size. With no --engine and no --peer, auto runs against z3, cvc5 and nusmv.
The exit status is 2 for bad usage, 3 if interrupted, else 1 if verdicts disagree, else 0.

Examples:
  ocasmt bench divisibility-8 pipeline-100 --peer nusmv
  ocasmt bench race examples --engine direct --engine smt --peer 'cvc5 --cegqi-nested-qe' --plot cactus.svg`,
		Flags: []cli.Flag{
			&cli.StringSliceFlag{Name: "engine", Usage: "run `ENGINE`: auto, direct or smt; repeatable"},
			&cli.StringSliceFlag{Name: "solver", Usage: "run the engine smt with `SOLVER`: z3, cvc5 or a path; repeatable"},
			&cli.BoolFlag{Name: "literal", Usage: "also run the engine smt as solve --literal does"},
			&cli.StringSliceFlag{Name: "peer", Usage: "run `PEER`: nusmv, spacer, another ocasmt, or a solver's command line, which gets the emitted files; repeatable"},
			&cli.StringFlag{Name: "timeout", Value: "10s", Usage: "stop a run after `TIME`"},
			&cli.StringFlag{Name: "memory", Value: "2GiB", Usage: "stop a run that holds more than `SIZE`"},
			deadlockFlag(),
			&cli.IntFlag{Name: "jobs", Value: 1, Usage: "run `N` cases at once"},
			&cli.IntFlag{Name: "repeat", Value: 1, Usage: "make each run of under a second `N` times, and take the median"},
			&cli.StringFlag{Name: "format", Value: "table", Usage: "write `FORMAT`: table, csv or json"},
			&cli.StringFlag{Name: "plot", Usage: "also write a cactus plot to `FILE`, as SVG"},
		},
		Action: runBench,
	}
}

func runBench(c *cli.Context) error {
	opts, err := benchOptions(c)
	format, formatErr := choice(c, "format", "table", "csv", "json")
	if err := cmp.Or(err, formatErr); err != nil {
		return err
	}
	results, err := bench.Run(c.Context, opts)
	if err != nil && c.Err() != nil {
		note(c, err.Error())
		return cli.Exit("", exitUnknown)
	}
	if err != nil {
		return err
	}
	err = map[string]func(io.Writer) error{"table": results.WriteTable, "csv": results.WriteCSV, "json": results.WriteJSON}[format](c.App.Writer)
	if c.IsSet("plot") {
		err = errors.Join(err, atomicfile.Write(c.String("plot"), results.WriteCactus))
	}
	if err == nil && !results.Agree() {
		return cli.Exit("", exitFails)
	}
	return err
}

func benchOptions(c *cli.Context) (bench.Options, error) {
	program, programErr := os.Executable()
	deadlock, deadlockErr := choice(c, "deadlock", "error", "prune", "stutter")
	timeout, timeoutErr := parseTimeout(c.String("timeout"))
	if timeoutErr == nil && timeout == 0 {
		timeoutErr = errors.New("a benchmark needs a --timeout above 0")
	}
	memory, memoryErr := parseMemory(c.String("memory"))
	opts := bench.Options{
		Program: program, Cases: c.Args().Slice(),
		Engines: c.StringSlice("engine"), Solvers: c.StringSlice("solver"), Peers: c.StringSlice("peer"),
		Timeout: timeout, Memory: memory, Stutter: deadlock == "stutter", Prune: deadlock == "prune",
		Literal: c.Bool("literal"), Jobs: c.Int("jobs"), Repeat: c.Int("repeat"),
		Progress: func(line string) { note(c, line) },
	}
	switch {
	case c.IsSet("engine"):
	case opts.Literal:
		opts.Engines = []string{"smt"}
	case !c.IsSet("peer"):
		opts.Peers = []string{"z3", "cvc5", "nusmv"}
	}
	return opts, cmp.Or(programErr, deadlockErr, timeoutErr, memoryErr, positive(c, "jobs", "repeat"))
}
