package main

import (
	"cmp"
	"errors"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/certify"
	"ocasmt/internal/smt"
)

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name:      "verify",
		Usage:     "check certificates against a model, and give the verdicts and sets that they prove",
		ArgsUsage: "MODEL FILE…",
		Description: `Each FILE is checked against the spec of its name. Give the same -f, --deadlock and --signed as to certify.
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
	source, opts, err := loadSource(c, c.Args().First())
	if err == nil {
		_, err = smt.Find(opts.Solver)
	}
	if err != nil {
		return err
	}
	files := make([]certify.File, c.NArg()-1)
	for i, path := range c.Args().Tail() {
		if files[i], err = certify.Open(path, source.Specs()); err != nil {
			return err
		}
	}
	printer, status := newPrinter(c), 0
	printer.Begin(source.File())
	m := certify.NewModel(source, opts)
	for _, file := range files {
		result, err := m.Verify(c.Context, nil, file.Spec, file.Text)
		if errors.As(err, new(certify.Invalid)) {
			return err
		}
		if errors.Is(err, certify.ErrRejected) {
			status = exitFails
		} else if err != nil {
			status = cmp.Or(status, exitUnknown)
		}
		result.ModelNotes = m.Notes()
		if err := printer.Print(result); err != nil {
			return err
		}
	}
	return cmp.Or(printer.Close(), error(cli.Exit("", status)))
}
