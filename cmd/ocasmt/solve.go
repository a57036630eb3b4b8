package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/load"
	"ocasmt/internal/app/output"
	"ocasmt/internal/app/policy"
	"ocasmt/internal/base/atomicfile"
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
  ocasmt solve examples/queue.smv --ltl 'G (shedding -> F !shedding)'
  ocasmt solve examples/*.smv --brief --strict --junit results.xml`,
		Flags: slices.Concat(specFlags(), engineFlags(), []cli.Flag{
			&cli.BoolFlag{Name: "json", Usage: "write JSON"},
			&cli.BoolFlag{Name: "brief", Usage: "give the verdicts without the sets"},
			&cli.BoolFlag{Name: "explain", Usage: "add a run or a bound to each verdict that rests on one"},
			&cli.StringFlag{Name: "traces", TakesFile: true, Usage: "write each run of an SMV model that a verdict rests on to a file in `DIR`"},
			&cli.StringFlag{Name: "trace-format", Value: "json", Usage: "`FORMAT` of those files: json, nusmv, xml, vcd or csv"},
			&cli.BoolFlag{Name: "stats", Usage: "add to each result its time, and what the methods counted"},
			&cli.BoolFlag{Name: "all-states", Usage: "name every state: also in large groups, and for SMV not only the initial ones"},
			&cli.StringSliceFlag{Name: "skip", KeepSpace: true, Usage: "leave out the spec called `NAME`; repeatable"},
			&cli.StringSliceFlag{Name: "expect-fail", KeepSpace: true, Usage: "for the exit status, the spec called `NAME` is right if it fails; repeatable"},
			&cli.BoolFlag{Name: "strict", Usage: "give exit status 1 if a spec holds vacuously"},
			&cli.StringFlag{Name: "junit", TakesFile: true, Usage: "write the results to `FILE` as JUnit XML too"},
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
	run := &solving{Context: c, printer: printerFor(c, c.NArg() > 1)}
	run.policy = policy.Policy{Skip: c.StringSlice("skip"), ExpectFail: c.StringSlice("expect-fail"), Strict: c.Bool("strict")}
	if c.IsSet("junit") {
		run.junit = &output.JUnit{}
	}
	if err := checkReportPath(c); err != nil {
		return err
	}
	for _, path := range c.Args().Slice() {
		run.junit.Begin(path)
		if err := run.solveFile(path); errors.Is(err, errOutput) {
			return err
		} else if err != nil {
			run.reject(path, err)
		}
	}
	// Of several models, each may have only some of the specs that are named.
	if err := run.policy.Unmatched(); err != nil && c.NArg() > 1 && !run.missed {
		run.reject("", err)
	}
	if run.rejected {
		run.status = exitBadInput
	}
	err := run.printer.Close()
	if run.junit != nil {
		err = cmp.Or(err, atomicfile.Write(c.String("junit"), run.junit.Write))
	}
	return cmp.Or(err, error(cli.Exit("", run.status)))
}

// checkReportPath keeps --junit from taking a model for its file.
func checkReportPath(c *cli.Context) error {
	switch extension := strings.ToLower(filepath.Ext(c.String("junit"))); {
	case c.IsSet("junit") && (c.String("junit") == "" || c.String("junit") == "-"):
		return errors.New("--junit needs the name of a file")
	case extension == ".smv" || extension == ".oca":
		return fmt.Errorf("--junit would write XML to %s, which is named as a model is", c.String("junit"))
	}
	return nil
}

// solving is one run of solve.
type solving struct {
	*cli.Context
	printer output.Printer
	policy  policy.Policy
	// junit is nil without --junit.
	junit *output.JUnit
	// status is the exit status that the results call for. rejected says that some input is bad, and missed that a model was not read.
	status           int
	rejected, missed bool
}

func (run *solving) reject(path string, err error) {
	printError(run.App.ErrWriter, err)
	run.printer.Reject(path, err)
	run.junit.Reject(err)
	run.rejected = true
}

// solveFile prints the results for one model, and returns its errors.
func (run *solving) solveFile(path string) error {
	c := run.Context
	whole, opts, err := loadSource(c, path)
	run.missed = run.missed || err != nil
	if unread, ok := errors.AsType[*load.Unread](err); ok {
		run.printer.Begin(unread.File, unread.Error())
		run.junit.Reject(unread)
		run.status = exitUnknown
		return nil
	}
	if err != nil {
		return err
	}
	m, skipped := run.policy.Select(whole)
	run.junit.Expect(whole, skipped)
	if err := run.policy.Unmatched(); err != nil && c.NArg() == 1 {
		return err
	}
	if len(m.Specs()) == 0 {
		run.printer.Begin(m.File(), m.File()+": every spec is skipped, so nothing is checked")
		return nil
	}
	writeTrace, err := traceWriter(c, path, m)
	if err != nil {
		return err
	}
	progress := newProgressLine(c.App.ErrWriter)
	opts.Progress = progress.callback()
	run.printer.Begin(m.File())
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
		outcome, why := run.policy.Judge(&result)
		if err := run.printer.Print(result); err != nil {
			return err
		}
		run.junit.Record(result, outcome, why, output.Options{Allowance: allowance(c)})
		run.status = max(run.status, outcomeStatus[outcome])
	}
	return errors.Join(faults...)
}

var outcomeStatus = [...]int{policy.Passed: 0, policy.Failed: exitFails, policy.Undecided: exitUnknown}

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
