package smv_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/smv/smvtest"
	"ocasmt/internal/ts"
	"ocasmt/oca"
	"ocasmt/oca/smv"
	"ocasmt/solver"
)

func parse(t *testing.T, text string, opts smv.Options) *oca.Model {
	t.Helper()
	m, err := smv.Parse(t.Context(), "m.smv", []byte(text), opts)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func verdicts(t *testing.T, m *oca.Model) []string {
	t.Helper()
	results, err := solver.Check(t.Context(), m, solver.Options{Stutter: true})
	if err != nil {
		t.Fatal(err)
	}
	var list []string
	for _, r := range results {
		list = append(list, string(r.Verdict))
	}
	return list
}

func TestVerdicts(t *testing.T) {
	for _, c := range smvtest.Cases(t, "testdata/verdicts*.txt") {
		t.Run(c.Name, func(t *testing.T) {
			want := c.Verdicts()
			if got := verdicts(t, parse(t, c.Text, smv.Options{})); len(want) == 0 || !slices.Equal(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
		})
	}
}

func TestErrors(t *testing.T) {
	for _, c := range smvtest.Cases(t, "testdata/errors*.txt") {
		t.Run(c.Name, func(t *testing.T) {
			_, listed := smv.Parse(t.Context(), "m.smv", []byte(c.Text), smv.Options{})
			if c.CheckErrors(t, listed); errors.Is(listed, limits.ErrListing) || strings.Contains(c.Name, "only a listing") {
				return
			}
			// Diagrams may find another instance of the error, and so word it differently.
			for _, representation := range []smv.Representation{smv.Symbolic, smv.Auto} {
				_, err := smv.Parse(t.Context(), "m.smv", []byte(c.Text), smv.Options{Representation: representation})
				sameLine := func(a, b *oca.Error) bool { return a.Line == b.Line }
				if !slices.EqualFunc(oca.Errors(err), oca.Errors(listed), sameLine) || ts.IsOfModel(err) != ts.IsOfModel(listed) {
					t.Errorf("%s: got %v, want %v", representation, err, listed)
				}
			}
		})
	}
}
