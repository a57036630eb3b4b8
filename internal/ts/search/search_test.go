package search_test

import (
	"fmt"
	"slices"
	"testing"

	"ocasmt/internal/math/guard"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts/search"
	"ocasmt/internal/ts/tstest"
)

// The input has 10^12 values, of which only two kinds matter.
const text = `MODULE main IVAR i : 0..999999999999; VAR x : 0..1; n : integer;
	ASSIGN next(x) := case n = 7 : 2; i > 5 : 1; TRUE : 0; esac; next(n) := i > 5 ? 9 : n - 2;`

func newSearch(t *testing.T) *search.Search { return search.New(nil, tstest.Slots(t, text)) }

func collect(lines *[]string) func(search.Step) {
	return func(step search.Step) {
		for _, move := range step.Moves {
			*lines = append(*lines, fmt.Sprint(step.Inputs, step.Next, " ", guard.Describe(move.Guard, "n"), " ", move.Update, move.Reset))
		}
	}
}

func TestStepsForAllValuesAtOnce(t *testing.T) {
	var got []string
	outcome := newSearch(t).Steps([]int64{0}, sets.All(), collect(&got))
	for _, fault := range outcome.Faults {
		got = append(got, guard.Describe(fault.Values, "n")+": "+fault.Message)
	}
	want := []string{
		"[0] [0] n > 1 & n != 7 -2 false",
		"[6] [1] n != 7 9 true",
		"n = 7: x would become 2, which is outside its range 0..1",
		"n <= 1: n would go below 0",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestStepsAtOneValueWithTheNextStateFixed(t *testing.T) {
	var got []string
	s := newSearch(t)
	s.Fixing(nil, []int64{1}, func() { s.StepsAt([]int64{0}, 40, collect(&got)) })
	if want := []string{"[6] [1] n = 40 9 true"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
