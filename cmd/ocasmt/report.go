package main

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/report"
	"ocasmt/internal/base/atomicfile"
)

func reportCommand() *cli.Command {
	return &cli.Command{
		Name:      "report",
		Usage:     "write the results, their evidence and pictures as one HTML page",
		ArgsUsage: "MODEL",
		Description: `The page needs no network. The exit status is 0 if it was written, whatever the verdicts.

Example:
  ocasmt report examples/replicas.oca -o replicas.html`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "o", Aliases: []string{"output"}, Usage: "write to `FILE`, or to standard output if it is -"},
		}, specFlags(), engineFlags()),
		Action: writeReport,
	}
}

func writeReport(c *cli.Context) error {
	path := c.String("o")
	if path == "" {
		return usageError(c, errors.New("say where the page goes with -o FILE.html, or -o - for standard output"), true)
	}
	if sameFile(path, c.Args().First()) {
		return fmt.Errorf("-o %s would overwrite the model", path)
	}
	model, err := modelPath(c)
	if err != nil {
		return err
	}
	m, opts, err := loadSource(c, model)
	if err != nil {
		return err
	}
	progress := newProgressLine(c.App.ErrWriter)
	opts.Progress = progress.callback()
	page, err := report.Build(c.Context, m, opts)
	if progress.clear(); err != nil {
		return err
	}
	for _, text := range map[bool][]string{false: m.Notes(), true: page.Notes}[page.IsSMV] {
		note(c, "note: "+text)
	}
	if path == "-" {
		return page.Write(c.App.Writer)
	}
	return atomicfile.Write(path, page.Write)
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}
