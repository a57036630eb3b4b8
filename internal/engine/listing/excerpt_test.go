package listing

import (
	"slices"
	"testing"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/guard"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/tstest"
)

func slots(t testing.TB, text string) *ts.Slots { return tstest.Slots(t, "MODULE main\n"+text) }

// wide has 10^12 inputs and as many successors, which no search can go through.
const wide = `IVAR i : 0..999999999999; VAR x : 0..999999999999; bad : 0..1; n : integer;
	ASSIGN init(n) := 0; next(n) := n < i ? n + 1 : 0; next(bad) := n = 7 & i = 3 ? 2 : 0;
	SPEC AG (x < 5 | n > 2) INVARSPEC next(n) > n`

func TestExcerptHasOnlyTheChosenSteps(t *testing.T) {
	x := NewExcerpt(nil, slots(t, wide), Options{})
	from := x.State([]int64{9, 0})
	var got []string
	for _, i := range x.Step(from, []int64{40}, []int64{4, 0}) {
		step := x.Transitions[i]
		got = append(got, step.Inputs+": "+guard.Describe(guard.Set(step.Guard), "n")+" -> "+x.States[step.To].Name)
	}
	if want := []string{"i=40: n <= 39 -> x=4, bad=0", "i=40: n >= 40 -> x=4, bad=0"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := x.Specs[0].Formula.Left.Left.String(); got != "p1 & c >= 3 | p1_2" {
		t.Errorf("the atom is %s", got)
	}
	if offending := *x.Specs[1].Offending; len(offending) != 1 || !x.Transitions[offending[0]].Reset {
		t.Errorf("got the offending steps %v of %v, want the reset", offending, x.Transitions)
	}
}

func TestSmallEffortGivesUp(t *testing.T) {
	m := slots(t, "VAR a : 0..999; b : 0..999; ASSIGN init(a) := 0; init(b) := 0; next(a) := (a + 1) mod 1000; next(b) := a = 999 ? (b + 1) mod 999 : b;")
	if err := budget.Catch(func() { List(nil, m, Options{}, Effort{Branches: 20_000}) }); !IsTooLarge(err) {
		t.Errorf("got %v", err)
	}
}

// BenchmarkSmallEffort measures what is lost when a model turns out to be large.
func BenchmarkSmallEffort(b *testing.B) {
	for name, text := range map[string]string{
		"chain":   "VAR a : 0..999; b : 0..999; ASSIGN init(a) := 0; init(b) := 0; next(a) := (a + 1) mod 1000; next(b) := a = 999 ? (b + 1) mod 999 : b;",
		"free":    "VAR a : 0..99; b : 0..99;",
		"counter": "VAR n : integer; x : 0..999; IVAR i : 1..99; ASSIGN init(n) := 0; next(n) := n > x ? n - 1 : n + i;",
	} {
		b.Run(name, func(b *testing.B) {
			m := slots(b, text)
			for b.Loop() {
				if budget.Catch(func() { List(nil, m, Options{}, Effort{Branches: 20_000}) }) == nil {
					b.Fatal("the model was listed")
				}
			}
		})
	}
}
