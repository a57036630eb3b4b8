package main

// emit --horn and export --format vmt, which write an SMV model as it stands, with any number of integers.

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/emit"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/ts"
)

// loadInvariants reads a command's model, and leaves out the specs that are no invariants, with a note for each.
// The flag is the one that needs them.
func loadInvariants(c *cli.Context, flag string) (m check.Model, opts check.Options, err error) {
	m, opts, err = loadSystem(c, flag)
	if err != nil {
		return m, opts, err
	}
	var invariants []ts.Spec
	for _, spec := range m.System.Specs {
		if obstacle := emit.Obstacle(m.System, spec, opts); obstacle != nil {
			note(c, fmt.Sprintf("spec %q is left out: %v", spec.Name, obstacle))
		} else {
			invariants = append(invariants, spec)
		}
	}
	m.System.Specs = invariants
	return m, opts, nil
}

func emitHorn(c *cli.Context) error {
	m, opts, err := loadInvariants(c, "--horn")
	if err != nil {
		return err
	}
	if len(m.System.Specs) == 0 {
		return errors.New("--horn writes invariants, and there is none; add an INVARSPEC, or give one with -f 'AG …'")
	}
	written := false
	return emitEach(c, m.Specs(), func(i int) (text []byte, err error) {
		err = allowance(c).Run(time.Now(), func(meter *budget.Meter) {
			w := emit.NewInvariants(meter, m.System, opts)
			if !written {
				printAll(c, w.Notes())
			}
			text, written = []byte(w.Horn(m.System.Specs[i])), true
		})
		return text, err
	})
}

func exportVMT(c *cli.Context) error {
	began := time.Now()
	m, opts, err := loadInvariants(c, "--format vmt")
	if err != nil {
		return err
	}
	return writeExport(c, began, func(meter *budget.Meter, out io.Writer) error {
		w := emit.NewInvariants(meter, m.System, opts)
		printAll(c, w.Notes())
		_, err := io.WriteString(out, w.VMT(m.System.Specs))
		return err
	})
}

func printAll(c *cli.Context, notes []string) {
	for _, text := range notes {
		note(c, "note: "+text)
	}
}
