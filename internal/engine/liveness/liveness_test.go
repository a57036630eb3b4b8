package liveness

import (
	"errors"
	"math/big"
	"testing"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/probe"
	"ocasmt/internal/smt"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
)

// on calls a method with the model of a text, and returns the error that it stops with.
func on(t *testing.T, text string, method func(*budget.Meter, *probe.Model)) error {
	t.Helper()
	solver, err := smt.Find("")
	if err != nil {
		t.Fatal(err)
	}
	return budget.Run(t.Context(), 0, func(meter *budget.Meter) {
		s := elaborate.File(meter, &source.File{Name: "m.smv", Text: "MODULE main VAR x : integer; y : integer; " + text}, elaborate.Options{})
		method(meter, probe.NewModel(meter, s, solver))
	})
}

func TestALoopOfAThousandStepsIsFound(t *testing.T) {
	const clock = "ASSIGN init(x) := 0; init(y) := 0; next(x) := x = 999 ? 0 : x + 1; next(y) := y + 2;"
	err := on(t, clock, func(meter *budget.Meter, m *probe.Model) {
		gain := longLasso(meter, m).Trace.LoopGain[m.System.Variables[1]]
		if gain == nil || new(big.Int).Mod(gain, big.NewInt(2000)).Sign() != 0 {
			t.Errorf("y gains %v in a round", gain)
		}
	})
	if err != nil {
		t.Error(err)
	}
}

func TestALoopMustBePossibleInEveryRound(t *testing.T) {
	for text, want := range map[string]bool{
		"TRANS next(x) = x + 1 & x != 1000000":               false,
		"TRANS next(x) = x + 1 & x / 1000 < 5":               false,
		"TRANS next(x) = x + 1 & x mod 1000 != 999":          false,
		"TRANS next(x) = x + 1 & x mod 2 < 2":                true,
		"TRANS next(x) = x - 1 & next(y) = min(x, y) - 1":    true,
		"TRANS next(x) = x + 1 FAIRNESS x < 1000":            false,
		"TRANS next(x) = x + 1 COMPASSION (x > 1000, FALSE)": false,
		"TRANS next(x) = x + 1 COMPASSION (x < 2, FALSE)":    true,
	} {
		err := on(t, "INIT x = 0 & y = 0 "+text, func(meter *budget.Meter, m *probe.Model) {
			if _, found := unroll(meter, m, size{3, 3}, false); found != want {
				t.Errorf("%s: found is %v", text, found)
			}
		})
		if err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestCountingRoundsProvesOnlyWhatIsSo(t *testing.T) {
	for fairness, want := range map[string]error{"x < 2": nil, "x mod 2 = 0": errNoRank} {
		err := on(t, "ASSIGN init(x) := 0; next(x) := x + 1; FAIRNESS "+fairness, func(meter *budget.Meter, m *probe.Model) {
			p := &proof{Builder: ts.NewBuilder(meter, m.System.Main), meter: meter, model: m, patience: &probe.Patience{Limit: time.Hour}}
			p.facts = probe.NewFacts(meter, p.Builder, m, p.patience, nil)
			p.count(tail{steps: p.Truth(true), fairness: m.Fairness})
		})
		if !errors.Is(err, want) {
			t.Errorf("FAIRNESS %s: got %v, want %v", fairness, err, want)
		}
	}
}
