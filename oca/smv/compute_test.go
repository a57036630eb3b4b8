package smv_test

import (
	"regexp"
	"slices"
	"testing"

	"ocasmt/internal/smv/smvtest"
	"ocasmt/oca/smv"
	"ocasmt/solver"
)

func TestDistances(t *testing.T) {
	expected := regexp.MustCompile(`-- is (\w+)`)
	for _, c := range smvtest.Cases(t, "testdata/distances.txt") {
		var want []string
		for _, match := range expected.FindAllStringSubmatch(c.Text, -1) {
			want = append(want, match[1])
		}
		for _, representation := range []smv.Representation{smv.Listed, smv.Symbolic} {
			opts := smv.CheckOptions{Options: solver.Options{Prune: true, Explain: true}, Signed: true, Representation: representation}
			results, err := smv.Check(t.Context(), "m.smv", []byte(c.Text), opts)
			var got []string
			for _, r := range results {
				got = append(got, r.Value+r.Reason)
			}
			if err != nil || !slices.Equal(got, want) {
				t.Errorf("%s, %s: got %q and the error %v, want %q", c.Name, representation, got, err, want)
			}
		}
	}
}
