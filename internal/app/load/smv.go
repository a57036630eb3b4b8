package load

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
)

// SMV returns the model in data, which is SMV. It heeds the Formulas, Specs, At and Defines of opts, and its limit on memory.
func SMV(ctx context.Context, file string, data []byte, opts Options) (m check.Model, err error) {
	err = budget.Run(ctx, opts.Check.Memory, func(meter *budget.Meter) {
		text, err := source.DecodeWithin(meter, file, data)
		if err != nil {
			budget.Stop(err)
		}
		m.System = elaborate.File(meter, text, elaborate.Options{Formulas: opts.Formulas, At: opts.At, Defines: opts.Defines})
	})
	if err != nil {
		return m, tooLarge(file, err)
	}
	return selected(m, opts.Specs)
}

// Automaton returns the one-counter automaton of a whole model. Its callers deal in sets and verdicts, so a COMPUTE is left unchecked.
func Automaton(ctx context.Context, m check.Model, opts check.Options) (automaton *oca.Model, err error) {
	if m.System == nil {
		return m.Automaton, nil
	}
	s := *m.System
	s.Specs = slices.Clone(s.Specs)
	for i, spec := range s.Specs {
		if spec.Formula.Op.IsDistance() {
			s.Specs[i].Formula, s.Specs[i].Atoms = &formula.Formula{Op: formula.Unchecked, Name: spec.Source.Text}, nil
		}
	}
	err = budget.Run(ctx, opts.Memory, func(meter *budget.Meter) { automaton = check.Read(meter, &s, opts).Model })
	return automaton, tooLarge(m.File(), err)
}

func tooLarge(file string, err error) error {
	if errors.Is(err, budget.ErrMemory) {
		return fmt.Errorf("%s is too large to read: %w", file, err)
	}
	return err
}
