// Package tstest makes systems for tests.
package tstest

import (
	"testing"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/pass"
)

// System returns the system of a model, which must have no error in its text.
func System(t testing.TB, text string) (s *ts.System) {
	t.Helper()
	err := budget.Catch(func() { s = elaborate.File(nil, &source.File{Name: "m.smv", Text: text}, elaborate.Options{}) })
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return s
}

// Lowered returns s after the passes that come before that of the integers.
func Lowered(s *ts.System) *ts.System {
	return pass.Relations(nil, pass.Words(nil, pass.Monitors(nil, s)))
}

// Slots returns a model whose integer, if it has one, can be the counter as it stands, as the exact engines take it.
func Slots(t testing.TB, text string) *ts.Slots {
	t.Helper()
	return ts.NewSlots(Lowered(System(t, text)))
}
