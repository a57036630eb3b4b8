package run

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"ocasmt/internal/ts"
)

func spell(s *ts.System, step ts.Step) string {
	var items []string
	for _, v := range append(s.Variables[:len(s.Variables):len(s.Variables)], s.Inputs...) {
		if value := valueIn(step, v); value != nil {
			items = append(items, s.SpellValue(v, value))
		}
	}
	return strings.Join(items, " ")
}

func TestSolverFindsNumbersFarAway(t *testing.T) {
	const declarations = "IVAR i : integer; VAR x : integer; y : integer; w : unsigned word[64]; "
	for text, want := range map[string]string{
		"TRANS next(x) + next(y) = 1000000 & next(x) - next(y) = 10":                                "500005 499995 0ud64_0 0",
		"TRANS next(x) = x + 3 * i & next(x) > 1000":                                                "1003 7 0ud64_0 332",
		"TRANS next(x) / 1000000 = 77 & next(x) mod 10 = 3":                                         "77000003 7 0ud64_0 0",
		"TRANS next(x) < next(y) & next(x) - next(y) = 3 | next(x) = -123456789":                    "-123456789 7 0ud64_0 0",
		"TRANS i > 0 & (next(x) > 9 | next(y) > 9) & next(x) + next(y) = i | next(x) = next(x) + 1": "10 7 0ud64_0 17",
		"TRANS next(w) + 0ud64_5 = 0ud64_3":                                                         "7 7 0ud64_18446744073709551614 0",
		"ASSIGN next(x) := {x - 9, x + 9}; next(y) := next(x) * x; INVAR y > 0":                     "16 112 0ud64_0 0",
		"TRANS next(x) = x - i & i > 7 & next(x) >= 0":                                              ErrNone.Error(),
		"TRANS next(x) * next(x) = 2 * next(y) * next(y) & next(y) = 1 & next(x) > 0":               ErrNone.Error(),
	} {
		s := system(t, declarations+text)
		move, err := Steps(nil, s).From(values(s, 7, 7, 0), NoFault)
		got := spell(s, ts.Step{State: move.Next, Inputs: move.Inputs})
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestSolverAgreesWithTryingAll(t *testing.T) {
	d, outcomes := dice{rand.New(rand.NewPCG(3, 3))}, map[string]int{}
	for trial := range 150 {
		value := strings.ReplaceAll(d.number(1), "next(x)", "next(y)")
		text := "ASSIGN next(x) := " + d.pick(value, "{1, "+value+"}", "y .. "+value, "next(y) / (x - y)", "-3 .. 3") + "; TRANS " +
			d.condition(2) + d.pick(" & ", " | ") + d.condition(1) + d.pick("", " & 9 / next(y) > 1")
		s := system(t, "VAR x : {-3, -2, -1, 0, 1, 2, 3, 9}; y : -35..35; "+text)
		state, exists := values(s, d.Int64N(4), d.Int64N(9)-4), map[Faults]bool{}
		for _, x := range s.Variables[0].Values {
			for y := int64(-35); y <= 35; y++ {
				if ok, fault := s.IsStep(state, nil, values(s, x, y)); ok && fault == nil {
					exists[NoFault], exists[MayFault] = true, true
				} else if ok {
					exists[MustFault], exists[MayFault] = true, true
				}
			}
		}
		solver := Steps(nil, s)
		if trial%2 == 0 {
			solver.Random = d.Rand
		}
		for _, faults := range []Faults{NoFault, MayFault, MustFault} {
			_, err := solver.From(state, faults)
			if (err == nil) != exists[faults] || faults != MustFault && errors.Is(err, ErrGaveUp) {
				t.Fatalf("%s from %s with faults %d: got %v", text, spell(s, ts.Step{State: state}), faults, err)
			}
			outcomes[fmt.Sprint(faults, err == nil)]++
		}
	}
	for outcome, count := range outcomes {
		if count < 10 || len(outcomes) < 6 {
			t.Errorf("the test is too weak at %s: %v", outcome, outcomes)
		}
	}
}

func TestRandomChoicesReachEveryStep(t *testing.T) {
	s := system(t, "IVAR go : boolean; VAR n : integer; m : {a, b}; TRANS next(n) = n + 1 & go | next(n) = n - 1 | next(n) = 0 & next(m) = a")
	solver, seen := Steps(nil, s), map[string]bool{}
	solver.Random = rand.New(rand.NewPCG(4, 4))
	for range 200 {
		move, err := solver.From(values(s, 1000, ts.FirstSymbol), NoFault)
		if err != nil {
			t.Fatal(err)
		}
		seen[spell(s, ts.Step{State: move.Next, Inputs: move.Inputs})] = true
	}
	if len(seen) != 8 {
		t.Errorf("got %v", seen)
	}
}

func TestOnlyADeadEndStutters(t *testing.T) {
	s := system(t, "VAR n : integer; INIT n = 0 TRANS next(n) = n + 1 & n < 1000")
	for stop, want := range map[int64]bool{1000: true, 999: false} {
		trace := &ts.Trace{Prefix: []ts.Block{blockOf(stop, values(s, 1), values(s, 0))}, Loop: []ts.Block{blockOf(1, nil, values(s, stop))}}
		if _, err := Replay(nil, s, trace, Options{Stutter: true}); (err == nil) != want {
			t.Errorf("at %d: got %v", stop, err)
		}
		if _, err := Replay(nil, s, trace, Options{}); err == nil {
			t.Errorf("%d stutters unasked", stop)
		}
	}
}
