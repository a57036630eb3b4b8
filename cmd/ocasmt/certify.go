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
			solverFlag(), timeoutFlag(), memoryFlag(),
		),
		Action: certifySpecs,
	}
}

func certifySpecs(c *cli.Context) error {
	dir := cmp.Or(c.String("o"), ".")
	if dir == "-" {
		return errors.New("-o takes a folder: certificates are not written to standard output")
	}
	path, err := modelPath(c)
	if err != nil {
		return err
	}
	source, opts, err := loadSource(c, path)
	if err == nil {
		err = os.MkdirAll(dir, 0o777)
	}
	if err != nil {
		return err
	}
	m, specs, status := certify.NewModel(source, opts), source.Specs(), 0
	for i, file := range emit.FileNames(specs) {
		text, err := m.Find(c.Context, i)
		for _, text := range m.Notes() {
			note(c, "note: "+text)
		}
		if c.Err() != nil {
			note(c, context.Cause(c.Context).Error())
			return cli.Exit("", exitUnknown)
		}
		if errors.As(err, new(certify.Invalid)) {
			return err
		}
		if err != nil {
			note(c, fmt.Sprintf("spec %q gets no certificate: %v", specs[i].Name, err))
			status = exitUnknown
		} else if err := writeFile(c, filepath.Join(dir, file), []byte(text)); err != nil {
			return err
		}
	}
	return cli.Exit("", status)
}
