package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/certify"
	"ocasmt/internal/app/emit"
	"ocasmt/solver"
)

func certifyCommand() *cli.Command {
	return &cli.Command{
		Name:      "certify",
		Usage:     "write a proof of each spec's answer, which verify or any SMT solver can check",
		ArgsUsage: "MODEL",
		Description: `Each certificate goes to DIR/NAME.smt2, and the paths are printed. A failing spec gets one too.
The exit status is 2 for bad input, else 3 if a spec gets no certificate, else 0.

Example:
  ocasmt certify examples/replicas.oca -o proofs`,
		Flags: append(specFlags(),
			&cli.StringFlag{Name: "o", TakesFile: true, DefaultText: "the current one", Usage: "write the files in the folder `DIR`"},
			timeoutFlag(), memoryFlag(),
		),
		Action: certifySpecs,
	}
}

func certifySpecs(c *cli.Context) error {
	dir := cmp.Or(c.String("o"), ".")
	if dir == "-" {
		return errors.New("-o takes a folder: certificates are not written to standard output")
	}
	m, opts, err := loadModel(c)
	if err == nil { // a dead end is bad input here as it is for solve
		_, err = solver.New(c.Context, m, opts)
	}
	if err == nil {
		err = os.MkdirAll(dir, 0o777)
	}
	if err != nil {
		return err
	}
	status := 0
	for i, file := range emit.FileNames(m.Specs) {
		text, err := certify.Find(c.Context, m, m.Specs[i], opts)
		if c.Err() != nil {
			note(c, context.Cause(c.Context).Error())
			return cli.Exit("", exitUnknown)
		}
		if err != nil {
			note(c, fmt.Sprintf("spec %q gets no certificate: %v", m.Specs[i].Name, err))
			status = exitUnknown
		} else if err := writeFile(c, filepath.Join(dir, file), []byte(text)); err != nil {
			return err
		}
	}
	return cli.Exit("", status)
}
