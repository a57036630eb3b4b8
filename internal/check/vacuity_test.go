package check

import (
	"slices"
	"testing"

	"ocasmt/internal/oracle/random"
	"ocasmt/internal/ts/tstest"
	"ocasmt/solver"
)

func TestVacuityIsTheSameOnAReadingAsWhenEachQuestionIsReadAnew(t *testing.T) {
	vacuous := 0
	for seed := range uint64(40) {
		text := random.New(seed, 2, random.Options{}).SMV(seed%2 == 0)
		opts := Options{Options: solver.Options{Engine: solver.Direct, Stutter: true, Brief: true}, Strict: true}
		opts.Representation = []Representation{Listed, Symbolic}[seed/2%2]
		m := Model{System: tstest.System(t, text)}
		c, err := New(t.Context(), m, opts)
		for i := 0; err == nil && i < len(m.Specs()); i++ {
			var got Result
			if got, err = c.Check(t.Context(), i); got.Verdict != solver.Holds {
				continue
			}
			anew := got
			anew.reading = nil
			if c.noteVacuity(t.Context(), i, &anew); !slices.Equal(got.Vacuous, anew.Vacuous) {
				t.Errorf("%s has the parts %q, but %q when read anew\n%s", got.Name, got.Vacuous, anew.Vacuous, text)
			}
			vacuous += len(got.Vacuous)
		}
	}
	if vacuous < 20 {
		t.Errorf("only %d parts were found", vacuous)
	}
}
