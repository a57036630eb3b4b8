package flat_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/text/source"
	"ocasmt/oca/smv/internal/flat"
	"ocasmt/oca/smv/internal/smvtest"
)

// FuzzFlatten asks that any text is refused with a position, or gives a model that a back end can rely on.
func FuzzFlatten(f *testing.F) {
	for _, pattern := range []string{"../../testdata/*.txt", "../syntax/testdata/*.txt"} {
		for _, c := range smvtest.Cases(f, pattern) {
			f.Add(c.Text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		defer cancel()
		var m *flat.Model
		err := budget.Run(ctx, 0, func(meter *budget.Meter) {
			m = flat.Flatten(meter, syntax.Parse(meter, &source.File{Name: "m.smv", Text: text}), nil)
		})
		if located := new(source.Error); err == nil {
			checkModel(t, m)
		} else if ctx.Err() == nil && !errors.Is(err, budget.ErrMemory) && (!errors.As(err, &located) || located.Line == 0) {
			t.Fatal(err)
		}
	})
}

// checkModel asks that no word is left in m, that each variable is read from its own slot, and that conditions are Boolean.
func checkModel(t *testing.T, m *flat.Model) {
	t.Helper()
	n, seen := int64(len(m.Variables)), map[*flat.Expr]bool{}
	var walk func(*flat.Expr)
	walk = func(e *flat.Expr) {
		if seen[e] {
			return
		}
		if seen[e] = true; e.Type&flat.Word != 0 {
			t.Fatalf("%v: a word is left", e.Pos)
		}
		if e.Op == flat.Var && (e.Uses == flat.UsesInput) != (e.Value >= 2*n) ||
			e.Op == flat.Var && (e.Uses == flat.UsesNext) != (e.Value >= n && e.Value < 2*n) {
			t.Fatalf("%v: slot %d of a model with %d variables has the uses %b", e.Pos, e.Value, n, e.Uses)
		}
		for _, arg := range e.Args {
			walk(arg)
		}
	}
	condition := func(e *flat.Expr) {
		if walk(e); e.Type&^flat.Boolean != 0 || e.IsSet {
			t.Fatalf("%v: a condition is %v", e.Pos, e.Type)
		}
	}
	for _, r := range []flat.Relation{m.Initial, m.Step, m.Idle} {
		for _, a := range r.Assignments {
			walk(a.Value)
		}
		for _, c := range r.Constraints {
			condition(c.Condition)
		}
	}
	for _, spec := range m.Specs {
		for _, atom := range spec.Atoms {
			condition(atom.Condition)
		}
	}
	for _, c := range m.Fairness {
		condition(c.Often.Condition)
	}
}
