package bench

// Spacer, the engine for Horn clauses in Z3, gets each invariant of an SMV model from "ocasmt emit --horn".

import (
	"context"
	"fmt"

	"ocasmt/internal/app/emit"
	"ocasmt/internal/app/load"
	"ocasmt/internal/check"
	"ocasmt/oca"
	"ocasmt/solver"
)

func spacerPeer(ctx context.Context, command []string, c *benchCase, r *run) error {
	opts := check.Options{Options: solver.Options{Timeout: c.opts.Timeout, Stutter: c.opts.Stutter, Prune: c.opts.Prune, Memory: c.opts.Memory}}
	m, err := load.Model(ctx, c.path, load.Options{Check: opts})
	if err != nil {
		return err
	}
	all := m.Specs()
	var invariants []oca.Spec
	for i, spec := range all {
		if m.System != nil && emit.Obstacle(m.System, m.System.Specs[i], opts) == nil {
			invariants = append(invariants, spec)
		}
	}
	if len(invariants) == 0 {
		return outcome{unsupported, "Spacer checks only invariants of SMV models"}
	}
	files, err := c.emit(ctx, invariants, "horn", "--horn")
	if err != nil {
		return outcome{unknown, "ocasmt emit: " + err.Error()}
	}
	if r.partial = len(invariants) < len(all); r.partial {
		r.Note = fmt.Sprintf("only the %d of %d specs that are invariants", len(invariants), len(all))
	}
	return r.ask(ctx, c.opts, command, invariants, files)
}
