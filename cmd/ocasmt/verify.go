package main

import (
	"cmp"
	"errors"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/certify"
	"ocasmt/internal/check"
	"ocasmt/internal/smt"
)

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name:      "verify",
		Usage:     "check certificates against a model, and give the verdicts and sets that they prove",
		ArgsUsage: "MODEL FILE…",
		Description: `Each FILE is checked against the spec of its name. Give the same -f and --deadlock as to certify.
The exit status is 2 for bad input, else 1 if a certificate is rejected, else 3 if one could not be checked,
else 0, whatever the verdicts.

Example:
  ocasmt verify examples/replicas.oca proofs/*.smt2 --solver cvc5`,
		Flags: append(specFlags(), solverFlag(), timeoutFlag(), memoryFlag(),
			&cli.BoolFlag{Name: "json", Usage: "write JSON"},
			&cli.BoolFlag{Name: "brief", Usage: "give the verdicts without the sets"},
			&cli.BoolFlag{Name: "all-states", Usage: "name every state: also in large groups, and for SMV not only the initial ones"},
		),
		Action: verify,
	}
}

func verify(c *cli.Context) error {
	if c.NArg() < 2 {
		return usageError(c, errors.New("verify takes a model, and then the files that certify wrote for it"), true)
	}
	m, opts, err := loadSpecs(c, c.Args().First())
	if err == nil {
		_, err = smt.Find(opts.Solver)
	}
	if err != nil {
		return err
	}
	files := make([]certify.File, c.NArg()-1)
	for i, path := range c.Args().Tail() {
		if files[i], err = certify.Open(path, m.Specs); err != nil {
			return err
		}
	}
	printer, status := newPrinter(c), 0
	printer.Begin(m.File, check.Model{Automaton: m}.Notes()...)
	var unpooled *certify.Pool
	for _, file := range files {
		result, err := unpooled.Verify(c.Context, m, file.Spec, file.Text, opts)
		if errors.Is(err, certify.ErrRejected) {
			status = exitFails
		} else if err != nil {
			status = cmp.Or(status, exitUnknown)
		}
		if err := printer.Print(check.Result{Result: result, Automaton: m}); err != nil {
			return err
		}
	}
	return cmp.Or(printer.Close(), error(cli.Exit("", status)))
}
