package smv_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/smvtest"
	"ocasmt/internal/text/source"
	"ocasmt/oca/smv"
	"ocasmt/solver"
)

// FuzzParse asks that any text is refused with a position, in any representation, or gives a model that the solver accepts.
func FuzzParse(f *testing.F) {
	examples, _ := filepath.Glob("../../examples/*.smv")
	for _, path := range examples {
		data, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(data), uint8(len(data)))
	}
	for _, path := range []string{"testdata/verdicts*.txt", "testdata/errors*.txt"} {
		for _, c := range smvtest.Cases(f, path) {
			f.Add(c.Text, uint8(len(c.Text)))
		}
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
		defer cancel()
		m, err := smv.Parse(ctx, "m.smv", []byte(text), smv.Options{Representation: []smv.Representation{smv.Listed, smv.Symbolic, smv.Auto}[choice%3]})
		if err == nil {
			_, err = solver.New(ctx, m, solver.Options{})
		} else if located := new(source.Error); errors.As(err, &located) && located.Line > 0 {
			return
		}
		if err != nil && ctx.Err() == nil && !errors.Is(err, budget.ErrMemory) {
			t.Fatal(err)
		}
	})
}
