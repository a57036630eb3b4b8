package encode

import (
	"math/big"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/math/smtlib"
	"ocasmt/internal/oracle/brute"
	"ocasmt/internal/smt"
)

// From an even counter the one path ends in done, and from an odd one it stays in drain with 1.
const drain = "drain -> drain [c >= 2] -2\ndrain -> drain [c = 1]\ndrain -> done [=0]\ndone -> done\n"

func TestFormulaHoldsWhereItShould(t *testing.T) {
	solver, err := smt.Find("z3")
	if err != nil {
		t.Fatal(err)
	}
	session := solver.Open(smt.Config{Logic: "LIA", OneShot: true})
	defer session.Close()
	for spec, want := range map[string]string{ // in drain, with the counters 0 to 3
		"FA done":               "+-+-",
		"c != 2 UA done":        "+---",
		"c != 0 UE done":        "----",
		"drain UE c = 1":        "-+-+",
		"GE drain":              "-+-+",
		"GFA done & !FE c = 2":  "+---",
		"FGA drain | FE c = 2":  "-+++",
		"AX FA c = 1 -> c = 1":  "+++-",
		"AG FA done <-> c >= 2": "-++-",
		"AF FA done":            "+-+-",
	} {
		model, sys := compile(t, drain+"spec s: "+spec)
		oracle := brute.New(model, brute.Options{})
		// The sets of these specs repeat with period 2 from 4 on.
		holds, parts := New(nil, sys, []string{"drain", "done"}).Formula(model.Specs[0].Formula, func(f *formula.Formula) system.Region {
			table, region := oracle.Eval(t.Context(), f), make(system.Region, len(sys))
			for s := range region {
				for c, end := range []int64{1, 2, 3, 4, sets.Infinity, sets.Infinity} {
					if table.At(s, int64(c)) == brute.True {
						region[s] = region[s].Union(sets.Progression(int64(c), end, 2))
					}
				}
			}
			return region
		})
		claims := pa.True
		for _, part := range parts {
			if part.Claim != nil {
				claims = pa.And(claims, part.Claim)
			}
		}
		if (claims != pa.True) != (spec == "AF FA done") {
			t.Errorf("%s: only a set under AF needs a claim", spec)
		}
		got := ""
		for value := range int64(len(want)) {
			script := smtlib.New(nil, smtlib.Mod)
			script.Fix(v, big.NewInt(value))
			script.Assert(pa.And(claims, holds(0).Call(v.Term())))
			session.Reset()
			session.Send(string(script.Take()))
			answer, err := session.Check(nil)
			if err != nil {
				t.Fatal(err)
			}
			got += map[smt.Answer]string{smt.Sat: "+", smt.Unsat: "-", smt.Unknown: "?"}[answer]
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", spec, got, want)
		}
	}
}
