package solver

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/base/limits"
	"ocasmt/oca"
)

func checkerOf(t *testing.T, text string, opts Options) *Checker {
	t.Helper()
	m, err := oca.Parse("test.oca", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	c, err := New(t.Context(), m, opts)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// endless has cycles of coprime lengths behind a loop with a choice, so only one diagram of a vast period can describe it.
func endless() string {
	var model strings.Builder
	model.WriteString("root -> root -1\nroot -> root -2\n")
	for _, p := range []int{2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37} {
		fmt.Fprintf(&model, "root -> p%d_0 [=0]\nstate p%d_%d: mark\n", p, p, p-1)
		for i := range p {
			fmt.Fprintf(&model, "p%d_%d -> p%d_%d\n", p, i, p, (i+1)%p)
		}
	}
	return model.String() + "spec meet: FA mark\nspec each: AF mark\n"
}

func TestATimeoutGivesUnknownAndSparesTheNextSpec(t *testing.T) {
	var reports atomic.Int64
	c := checkerOf(t, endless(), Options{Engine: Direct, Timeout: time.Second, Progress: func(p Progress) {
		if p.Spec == "meet" && p.Subformula == "FA mark" {
			reports.Add(1)
		}
	}})
	if r := c.Check(t.Context(), c.model.Specs[0]); r.Verdict != Unknown || r.Reason != "timed out after 1s" || r.States != nil {
		t.Errorf("got %s: %s", r.Verdict, r.Reason)
	}
	if reports.Load() == 0 {
		t.Error("no progress was reported")
	}
	if r := c.Check(t.Context(), c.model.Specs[1]); r.Verdict != Holds || r.Engine != Direct {
		t.Errorf("got %s: %s", r.Verdict, r.Reason)
	}
}

func TestCancellingStopsBothSidesOfARace(t *testing.T) {
	c := checkerOf(t, endless(), Options{Solver: "z3", Timeout: 2 * time.Second})
	ctx, cancel := context.WithTimeoutCause(t.Context(), time.Second, errors.New("interrupted"))
	defer cancel()
	if r := c.Check(ctx, c.model.Specs[0]); r.Verdict != Unknown || r.Reason != "interrupted" {
		t.Errorf("got %s: %s", r.Verdict, r.Reason)
	}
}

func TestTheMemoryBudgetGivesUnknown(t *testing.T) {
	c := checkerOf(t, "a -> a -900000000000\na -> a -700000000000\na -> a [c < 5]\nspec s: EF c = 3\n", Options{Memory: 256 << 20, Stutter: true})
	if r := c.Check(t.Context(), c.model.Specs[0]); r.Verdict != Unknown || r.Reason != "the memory budget is used up (256 MiB)" {
		t.Errorf("got %s: %s", r.Verdict, r.Reason)
	}
}

func TestModelsBuiltByProgramsAreValidated(t *testing.T) {
	states := []oca.State{{Name: "a"}}
	for name, m := range map[string]*oca.Model{
		"no init":    {States: states},
		"bad init":   {States: states, Inits: []oca.Init{{State: 1}}},
		"bad target": {States: states, Inits: []oca.Init{{}}, Transitions: []oca.Transition{{To: 2}}},
	} {
		if _, err := New(t.Context(), m, Options{}); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
	m := &oca.Model{States: states, Inits: []oca.Init{{}}, Transitions: []oca.Transition{{}}, Specs: []oca.Spec{
		{Formula: &formula.Formula{Op: formula.Name, Name: "b"}}, {Formula: &formula.Formula{Op: formula.EF}},
	}}
	results, err := Check(t.Context(), m, Options{})
	if err != nil || results[0].Verdict != Unknown || results[1].Verdict != Unknown {
		t.Errorf("got %+v, %v", results, err)
	}
}

func TestTheLongestChainsAreChecked(t *testing.T) {
	var guard strings.Builder
	for i := range limits.FormulaAtoms - 1 {
		fmt.Fprintf(&guard, " | c = %d", 3*i*i)
	}
	text := "init a 0\na -> a\na -> b [false" + guard.String() + "]\nb -> b\nspec s: EX b" + strings.Repeat(" & a", limits.FormulaAtoms-1)
	m, err := oca.Parse("chain.oca", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	results, err := Check(t.Context(), m, Options{})
	if err != nil || results[0].Verdict != Holds {
		t.Fatal(err, results[0].Reason)
	}
	if values := results[0].States[0]; !values.Contains(big.NewInt(3*999*999)) || values.Contains(big.NewInt(4)) {
		t.Error("the set is not that of the guard")
	}
}
