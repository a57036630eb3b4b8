package integers

import (
	"math/rand/v2"
	"strings"
	"testing"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/tstest"
)

// The reader of the rewritten model is left out here, so a trial range is refuted only by the probe.
// Package smv compares the verdicts with brute force.
func TestReadings(t *testing.T) {
	const pair = "IVAR go : boolean; VAR a : integer; b : integer; INIT a = 0 & b = 0 ASSIGN "
	for text, want := range map[string]string{
		pair + "next(a) := a + 1; next(b) := b; SPEC AG a > b":                                      "a; b",
		pair + "next(a) := a + 1; next(b) := min(b + 1, 9); SPEC AG a > b":                          "a; b",
		pair + "next(a) := a + 1; next(b) := go ? b + 2 : b; SPEC AG a > b":                         "(a - b); ",
		pair + "next(a) := a + 1; next(b) := go ? b + 2 : b; SPEC AG a > 7":                         "a; ",
		pair + "next(a) := a + 1; next(b) := go ? b + 1 : b; SPEC AG (a mod 4 = 0 | b > a mod 6)":   "b; (a mod 12)",
		pair + "next(a) := a + 1; next(b) := go ? a : a + 1; SPEC AG (a > 7 -> b > 6)":              "a; (a - b)",
		pair + "next(a) := a + 1; next(b) := go ? b + 1 : b; SPEC AG (a > 7 -> b > 6)":              "a and b are two counters",
		"VAR n : integer; ASSIGN init(n) := 1; next(n) := 2 * n mod 11; SPEC AG n != 0":             "; n",
		"VAR n : integer; ASSIGN init(n) := -1; next(n) := n + 1; SPEC AG n != 9223372036854775807": "n; segment",
	} {
		var got string
		err := budget.Catch(func() {
			Read(nil, tstest.Lowered(tstest.System(t, "MODULE main "+text)), false, func(m *ts.System) {
				var finite []string
				for _, v := range ts.NewSlots(m).Finite {
					finite = append(finite, v.Name)
				}
				got = strings.Join(ts.Names(m.Integers()), ", ") + "; " + strings.Join(finite, ", ")
			})
		})
		if err == nil && got != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %q and %v, want %q", text, got, err, want)
		}
	}
}

func TestIntervalsLoseNoValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() (value int64, values interval) {
		value = random.Int64N(41) - 20
		values = interval{value - random.Int64N(9), value + random.Int64N(9)}
		switch random.IntN(6) {
		case 0:
			values.low = -infinity
		case 1:
			values.high = infinity
		}
		return value, values
	}
	for range 5000 {
		x, xs := draw()
		y, ys := draw()
		for _, op := range []ts.Op{ts.Add, ts.Sub, ts.Mul, ts.Div, ts.Mod} {
			b := ts.NewBuilder(nil, ts.Pos{})
			if result := b.Arithmetic(op, b.Number(x), b.Number(y)); result.Op == ts.Const && !(interval{result.Value, result.Value}).within(hullOf(op, xs, ys)) {
				t.Fatalf("operator %d: %v and %v give %v, which lacks %d", op, xs, ys, hullOf(op, xs, ys), result.Value)
			}
		}
		if y != 0 && !(interval{x, x}).within(xs.times(y).over(y)) {
			t.Fatalf("%v times %d and back is %v", xs, y, xs.times(y).over(y))
		}
	}
}
