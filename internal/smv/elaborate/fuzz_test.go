package elaborate_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/smv/smvtest"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/pass"
)

// FuzzElaborate asks that any text is refused with a position, or gives a system that an engine can rely on.
func FuzzElaborate(f *testing.F) {
	for _, pattern := range []string{"../../../oca/smv/testdata/*.txt", "../syntax/testdata/*.txt"} {
		for _, c := range smvtest.Cases(f, pattern) {
			f.Add(c.Text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		defer cancel()
		var s *ts.System
		err := budget.Run(ctx, 0, func(meter *budget.Meter) {
			s = elaborate.File(meter, &source.File{Name: "m.smv", Text: text}, elaborate.Options{})
			s = pass.Words(meter, pass.Monitors(meter, s))
		})
		if located := new(source.Error); err == nil {
			checkSystem(t, s)
		} else if ctx.Err() == nil && !errors.Is(err, budget.ErrMemory) && (!errors.As(err, &located) || located.Line == 0) {
			t.Fatal(err)
		}
	})
}

// checkSystem asks that no word is left in s, that it reads only its own variables, and that its conditions are Boolean.
func checkSystem(t *testing.T, s *ts.System) {
	t.Helper()
	declared := map[*ts.Variable]bool{nil: true}
	for _, v := range slices.Concat(s.Variables, s.Inputs) {
		declared[v] = true
	}
	walk := ts.Walker(func(part *ts.Term) bool {
		if part.Type&ts.Word != 0 || !declared[part.Variable] {
			t.Fatalf("%v: a word or a strange variable is left", part.Pos)
		}
		return true
	})
	for _, term := range s.Terms() {
		walk(term)
	}
	for _, r := range s.Relations() {
		r.Assignments = nil
	}
	for _, condition := range s.Terms() {
		if condition.Type&^ts.Boolean != 0 || condition.IsSet {
			t.Fatalf("%v: a condition is %v", condition.Pos, condition.Type)
		}
	}
}
