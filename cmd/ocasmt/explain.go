package main

// What --explain adds to the two printers of solve.

import (
	"encoding/json"
	"io"

	"github.com/urfave/cli/v2"

	"ocasmt/internal/app/explain"
	"ocasmt/oca"
	"ocasmt/solver"
)

func textEvidence(m *oca.Model) func(io.Writer, solver.Result) {
	return func(w io.Writer, r solver.Result) {
		if r.Evidence != nil {
			_, _ = io.WriteString(w, explain.Text(m, r.Evidence)) // The printer reports a failed write.
		}
	}
}

func jsonEvidence(c *cli.Context, m *oca.Model) func(solver.Result) json.RawMessage {
	return func(r solver.Result) json.RawMessage {
		if r.Evidence == nil {
			return nil
		}
		evidence, missing := explain.JSON(m, r.Evidence)
		if missing != "" {
			note(c, r.Name+": "+explain.Missing(missing))
		}
		return evidence
	}
}
