package main

// The flags that several commands share, and the options that they stand for.
// A command takes the groups that apply to it; a flag that it lacks has its default.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/check"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/oca"
	"ocasmt/solver"
)

// specFlags choose what is asked of a model.
func specFlags() []cli.Flag {
	formulas := new([]elaborate.Formula)
	return []cli.Flag{
		&cli.GenericFlag{Name: "f", Value: formulaFlag{formulas, oca.CTL}, Usage: "check `FORMULA` instead of the model's specs; repeatable, named f1, f2, …"},
		&cli.GenericFlag{Name: "ltl", Value: formulaFlag{formulas, oca.LTL}, Usage: "as -f, for a `FORMULA` of LTL"},
		&cli.StringSliceFlag{Name: "spec", KeepSpace: true, Usage: "take only the spec called `NAME`; repeatable"},
		&cli.StringSliceFlag{Name: "at", KeepSpace: true, Usage: "start at `STATE:VALUE` instead of the model's initial configurations; repeatable"},
		defineFlag(),
		signedFlag(),
		deadlockFlag(),
	}
}

// formulaFlag is -f or --ltl. Both add to one list, so that the formulas keep the order in which they are given.
type formulaFlag struct {
	list  *[]elaborate.Formula
	logic oca.Logic
}

func (f formulaFlag) Set(text string) error {
	*f.list = append(*f.list, elaborate.Formula{Text: text, Logic: f.logic})
	return nil
}

func (formulaFlag) String() string { return "" }

// engineFlags choose how specs are decided.
func engineFlags() []cli.Flag {
	literal := &cli.BoolFlag{Name: "literal", Usage: "with --engine smt, ask about the paper's formulas as printed, with no shortcuts"}
	return []cli.Flag{statesFlag(), engineFlag(), literal, solverFlag(), timeoutFlag(), memoryFlag()}
}

func defineFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "D", KeepSpace: true, Usage: "replace a DEFINE of an SMV model's main, as `NAME=VALUE`; repeatable"}
}

func signedFlag() cli.Flag {
	return &cli.BoolFlag{Name: "signed", Usage: "let an SMV integer start at any negative value that the model allows, as when it has no init"}
}

func statesFlag() cli.Flag {
	return &cli.StringFlag{Name: "states", Value: "auto", Usage: "`MODE` for the states of an SMV model: listed one by one, symbolic, or auto"}
}

func engineFlag() cli.Flag {
	return &cli.StringFlag{Name: "engine", Value: "auto", Usage: "`ENGINE` is direct (no solver), smt (through the solver) or auto"}
}

func deadlockFlag() cli.Flag {
	return &cli.StringFlag{Name: "deadlock", Value: "error", Usage: "`MODE` for a reachable dead end: error, prune to drop the paths that end as NuSMV does, or stutter to let it step to itself"}
}

func solverFlag() cli.Flag {
	return &cli.StringFlag{Name: "solver", DefaultText: "z3", Usage: "`SOLVER` is z3, cvc5 or the path of a program"}
}

func timeoutFlag() cli.Flag {
	return &cli.StringFlag{Name: "timeout", Value: "60s", Usage: "give up on reading the model, or on a spec, after `TIME`, such as 500ms or 5m; 0 for never"}
}

func memoryFlag() cli.Flag {
	return &cli.StringFlag{Name: "memory", Value: "2GiB", Usage: "give up on a spec that needs more than `SIZE`, such as 512MiB"}
}

// checkOptions returns the options that the flags ask for.
func checkOptions(c *cli.Context) (solver.Options, error) {
	engine, engineErr := choice(c, "engine", "auto", "direct", "smt")
	deadlock, deadlockErr := choice(c, "deadlock", "error", "prune", "stutter")
	if engineErr == nil && c.Bool("literal") && engine != "smt" && c.String("engine") != "" {
		engineErr = errors.New("--literal needs --engine smt")
	}
	_, statesErr := representation(c)
	timeout, timeoutErr := parseTimeout(cmp.Or(c.String("timeout"), "60s"))
	memory, memoryErr := parseMemory(c.String("memory"))
	return solver.Options{
		Engine: solver.Engine(engine), Solver: c.String("solver"), Timeout: timeout, Memory: min(memory, limits.Heap()),
		Stutter: deadlock == "stutter", Prune: deadlock == "prune",
		Literal: c.Bool("literal"), Brief: c.Bool("brief"), Explain: c.Bool("explain") || c.String("traces") != "", Nested: !c.Bool("json"),
	}, cmp.Or(engineErr, deadlockErr, statesErr, timeoutErr, memoryErr)
}

// representation returns what --states asks for.
func representation(c *cli.Context) (check.Representation, error) {
	states, err := choice(c, "states", "auto", "listed", "symbolic")
	if states == "symbolic" && c.String("engine") == "smt" {
		err = errors.New("--engine smt needs listed states, so it cannot go with --states symbolic")
	}
	return check.Representation(states), err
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

// note writes a line to standard error.
func note(c *cli.Context, text string) { _, _ = fmt.Fprintln(c.App.ErrWriter, text) }
