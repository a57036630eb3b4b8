package main

// The flags that several commands share, and the model and the options that they stand for.
// A command takes the groups that apply to it; a flag that it lacks has its default.

import (
	"cmp"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/load"
	"ocasmt/internal/app/output"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
	"ocasmt/solver"
)

// specFlags choose what is asked of a model.
func specFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringSliceFlag{Name: "f", KeepSpace: true, Usage: "check `FORMULA` instead of the model's specs; repeatable, named f1, f2, …"},
		&cli.StringSliceFlag{Name: "spec", KeepSpace: true, Usage: "take only the spec called `NAME`; repeatable"},
		&cli.StringSliceFlag{Name: "at", KeepSpace: true, Usage: "start at `STATE:VALUE` instead of the model's initial configurations; repeatable"},
		deadlockFlag(),
	}
}

// engineFlags choose how specs are decided.
func engineFlags() []cli.Flag {
	engine := &cli.StringFlag{Name: "engine", Value: "auto", Usage: "`ENGINE` is direct (no solver), smt (through the solver) or auto"}
	return []cli.Flag{engine, solverFlag(), timeoutFlag(), memoryFlag()}
}

func deadlockFlag() cli.Flag {
	return &cli.StringFlag{Name: "deadlock", Value: "error", Usage: "`MODE` for a reachable dead end: error, prune to drop the paths that end as NuSMV does, or stutter to let it step to itself"}
}

func solverFlag() cli.Flag {
	return &cli.StringFlag{Name: "solver", DefaultText: "z3", Usage: "`SOLVER` is z3, cvc5 or the path of a program"}
}

func timeoutFlag() cli.Flag {
	return &cli.StringFlag{Name: "timeout", Value: "60s", Usage: "give up on a spec after `TIME`, such as 500ms or 5m; 0 for never"}
}

func memoryFlag() cli.Flag {
	return &cli.StringFlag{Name: "memory", Value: "2GiB", Usage: "give up on a spec that needs more than `SIZE`, such as 512MiB"}
}

// checkOptions returns the options that the flags ask for.
func checkOptions(c *cli.Context) (solver.Options, error) {
	engine, engineErr := choice(c, "engine", "auto", "direct", "smt")
	deadlock, deadlockErr := choice(c, "deadlock", "error", "prune", "stutter")
	timeout, timeoutErr := parseTimeout(cmp.Or(c.String("timeout"), "60s"))
	memory, memoryErr := parseMemory(c.String("memory"))
	return solver.Options{
		Engine: solver.Engine(engine), Solver: c.String("solver"), Timeout: timeout, Memory: memory,
		Stutter: deadlock == "stutter", Prune: deadlock == "prune",
		Brief: c.Bool("brief"), Explain: c.Bool("explain"), Nested: !c.Bool("json"),
	}, cmp.Or(engineErr, deadlockErr, timeoutErr, memoryErr)
}

// choice returns the value of a flag that has a few possible ones, of which the first is the default.
func choice(c *cli.Context, flag string, values ...string) (string, error) {
	value := cmp.Or(c.String(flag), values[0])
	if !slices.Contains(values, value) {
		last := len(values) - 1
		return "", fmt.Errorf("--%s must be %s or %s, not %q", flag, strings.Join(values[:last], ", "), values[last], value)
	}
	return value, nil
}

// parseTimeout reads a duration, in which a bare number is seconds.
func parseTimeout(text string) (time.Duration, error) {
	timeout, err := time.ParseDuration(text)
	if err != nil {
		timeout, err = time.ParseDuration(text + "s")
	}
	if err != nil || timeout < 0 {
		return 0, fmt.Errorf("--timeout must be a time such as 60s, 500ms or 5m, not %q", text)
	}
	return timeout, nil
}

// parseMemory reads a size. K, M, G and T are powers of 1024, with or without "B" or "iB".
func parseMemory(text string) (int64, error) {
	if text == "" {
		return budget.DefaultMemory, nil
	}
	number := strings.TrimRight(text, "KMGTkmgtiIbB ")
	unit := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(strings.TrimSpace(text[len(number):])), "B"), "I")
	power := slices.Index([]string{"", "K", "M", "G", "T"}, unit)
	size, err := strconv.ParseFloat(number, 64)
	if size *= float64(int64(1) << (10 * max(power, 0))); err == nil && power >= 0 && size >= 1<<20 && size <= 1<<60 {
		return int64(size), nil
	}
	return 0, fmt.Errorf("--memory must be a size of at least 1MiB, such as 512MiB or 4GiB, not %q", text)
}

// loadModel reads the one model that a command is given, with the flags applied. It must have a spec.
func loadModel(c *cli.Context) (*oca.Model, solver.Options, error) {
	m, opts, err := loadSpecs(c)
	if err == nil && m.DefaultInit {
		note(c, output.DefaultInit(m))
	}
	return m, opts, err
}

// loadSpecs is loadModel without the note on a missing init line.
func loadSpecs(c *cli.Context) (*oca.Model, solver.Options, error) {
	path, err := modelPath(c)
	if err != nil {
		return nil, solver.Options{}, err
	}
	m, opts, err := loadFile(c, path)
	if err == nil && len(m.Specs) == 0 {
		err = &source.Error{File: m.File, Message: "the model has no spec to check; add one, or give a formula with -f"}
	}
	return m, opts, err
}

func modelPath(c *cli.Context) (string, error) {
	switch c.NArg() {
	case 0:
		return "", usageError(c, errors.New("no model is given: name a file, or - for standard input"), true)
	case 1:
		return c.Args().First(), nil
	}
	return "", fmt.Errorf("%s takes one model, but is given %q; a formula goes after -f, in quotes", c.Command.Name, c.Args().Slice())
}

// loadFile reads the model at path, with the flags applied, and holds the process to its memory budget.
func loadFile(c *cli.Context, path string) (*oca.Model, solver.Options, error) {
	opts, err := checkOptions(c)
	if err != nil {
		return nil, opts, err
	}
	debug.SetMemoryLimit(opts.Memory)
	m, err := load.File(c.Context, path, load.Options{
		Formulas: c.StringSlice("f"), Specs: c.StringSlice("spec"), At: c.StringSlice("at"),
		Stutter: opts.Stutter, Prune: opts.Prune, Memory: opts.Memory, Note: func(text string) { note(c, text) },
	})
	return m, opts, err
}

// note writes a line to standard error.
func note(c *cli.Context, text string) { _, _ = fmt.Fprintln(c.App.ErrWriter, text) }
