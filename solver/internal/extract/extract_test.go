package extract

import (
	"math/big"
	"os"
	"path/filepath"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/oracle/brute"
	"ocasmt/internal/oracle/random"
	"ocasmt/internal/smt"
	"ocasmt/oca"
	"ocasmt/solver/internal/lia"
)

var operators = []formula.Op{formula.UA, formula.UE, formula.GFA}

func find(t *testing.T, name string) *smt.Solver {
	t.Helper()
	solver, err := smt.Find(name)
	if err != nil {
		t.Fatal(err)
	}
	return solver
}

// pose returns the problem of m's first spec, whose operands must repeat with period 60 from 60 on.
func pose(t *testing.T, m *oca.Model) Problem {
	t.Helper()
	f, evaluator := m.Specs[0].Formula, brute.New(m, brute.Options{})
	p := Problem{Op: f.Op}
	p.Sys, _ = system.Compile(nil, m)
	region := func(f *formula.Formula) system.Region {
		table, r := evaluator.Eval(t.Context(), f), make(system.Region, len(p.Sys))
		for s := range r {
			for c := range int64(120) {
				if table.At(s, c) == brute.True {
					r[s] = r[s].Union(sets.Progression(c, []int64{c + 1, sets.Infinity}[c/60], 60))
				}
			}
		}
		return r
	}
	if p.A = region(f.Left); f.Op == formula.GFA {
		p.B = p.A
	} else {
		p.B = region(f.Right)
	}
	return p
}

func TestRegionAgreesWithBruteForce(t *testing.T) {
	for _, op := range operators {
		for seed := range uint64(5) {
			solver := find(t, []string{"cvc5", "z3", "z3", "z3"}[seed%4])
			m := random.New(seed, 0, random.Options{Lanes: 2, Guards: seed%2 == 1, Resets: seed%3 == 1, DeadEnds: seed == 4}).NonTrivial(op, 0)
			got, want := Region(nil, solver, pose(t, m)), brute.New(m, brute.Options{}).Eval(t.Context(), m.Specs[0].Formula)
			certain := 0
			for s := range got {
				for c := range int64(40) {
					if want.At(s, c) == -brute.Of(got[s].Has(c)) {
						t.Fatalf("seed %d, %v: wrong in state %d at %d", seed, m.Specs[0].Formula, s, c)
					} else if want.At(s, c) != brute.Open {
						certain++
					}
				}
			}
			if certain == 0 {
				t.Errorf("seed %d, %v: brute force is certain of nothing", seed, m.Specs[0].Formula)
			}
		}
	}
}

// Two lanes fall to 0, and a holds on one at even steps and on the other at odd ones.
// Both reach done only from even values, so UE holds there, though E[a U done] does not.
const lanes = `
state start: a
state x0: a
state y0: a
state x1
state y1
init start 0
start -> x0
start -> y1
x0 -> x1 [>0] -1
x1 -> x0 [>0] -1
y0 -> y1 [>0] -1
y1 -> y0 [>0] -1
x0 -> done [=0]
x1 -> lost [=0]
y0 -> done [=0]
y1 -> done [=0]
done -> done
lost -> lost
`

func example(t *testing.T, spec string) Problem {
	t.Helper()
	m, err := oca.Parse("lanes.oca", []byte(lanes+"spec s: "+spec))
	if err != nil {
		t.Fatal(err)
	}
	return pose(t, m)
}

var (
	laneSpecs = []string{"a UE done", "true UA done", "GFA done"}
	even      = sets.Progression(0, sets.Infinity, 2)
)

func TestInitially(t *testing.T) {
	solver := find(t, "z3")
	huge := new(big.Int).Lsh(big.NewInt(1), 200)
	at := func(base *big.Int, n int64) oca.Init { return oca.Init{Value: new(big.Int).Add(base, big.NewInt(n))} }
	multiples := func(m int64) oca.Init { return oca.Init{Guard: &formula.Formula{Op: formula.Test, Modulus: m}} }
	for _, spec := range laneSpecs {
		p := example(t, spec)
		if got := Region(nil, solver, p)[0]; !got.Equal(even) {
			t.Errorf("%s does not hold at just the even values", spec)
		}
		for i, c := range []struct {
			inits       []oca.Init
			every, none bool
		}{
			{[]oca.Init{at(huge, 0), at(new(big.Int), 1_000_000)}, true, false},
			{[]oca.Init{at(huge, 1), at(new(big.Int), 7)}, false, true},
			{[]oca.Init{multiples(4)}, true, false},
			{[]oca.Init{multiples(3)}, false, false},
			{[]oca.Init{multiples(4), at(new(big.Int), 1_000_001)}, false, false},
		} {
			if Initially(nil, solver, p, c.inits, true) != c.every || Initially(nil, solver, p, c.inits, false) != c.none {
				t.Errorf("%s: case %d is wrong", spec, i)
			}
		}
	}
}

func TestPrintedFormulas(t *testing.T) {
	m, err := oca.Parse("drain.oca", []byte("s -> s [c >= 2] -2\ns -> done [=0]\ndone -> done\nspec s: true"))
	if err != nil {
		t.Fatal(err)
	}
	sys, _ := system.Compile(nil, m)
	for _, op := range operators {
		jb := job{nil, find(t, "z3"), Problem{sys, op, system.Region{sets.Range(0, 41), {}}, system.Region{{}, sets.All()}, true}}
		want := even
		if op != formula.GFA {
			want = even.Intersect(jb.A[0])
		}
		if !Region(nil, jb.solver, jb.Problem).Equal(system.Region{want, sets.All()}) {
			t.Errorf("operator %d: wrong region", op)
		}
		inits := []oca.Init{{Value: big.NewInt(40)}, {State: 1}}
		p := jb.printed()
		if !jb.printedInitially(inits, true) || !jb.wholeInitially(p, inits, true) || jb.wholeInitially(p, inits, false) || jb.wholeInitially(p, []oca.Init{{}}, true) {
			t.Errorf("operator %d: wrong verdict", op)
		}
	}
}

func TestPiecesOfThePrintedFormulasAgreeWithTheShortcuts(t *testing.T) {
	for _, op := range operators {
		for seed := range uint64(3) {
			m := random.New(seed, 0, random.Options{Lanes: 2, Guards: seed == 1, Resets: seed == 2}).NonTrivial(op, 0)
			jb := job{nil, find(t, "z3"), pose(t, m)}
			want := Region(nil, jb.solver, jb.Problem)
			jb.Literal = true
			if got := jb.inPieces(jb.printed(), system.Uniform(len(want), sets.All())); !got.Equal(want) {
				t.Errorf("seed %d, %v: got %v, want %v", seed, m.Specs[0].Formula, got, want)
			}
		}
	}
}

func TestElimination(t *testing.T) {
	e := newEliminator(job{solver: find(t, "cvc5")})
	defer e.close()
	sum := func(a, b int64) *pa.Formula { return pa.Exists(pa.Equal(v.Term(), j.Times(a).Plus(k.Times(b))), j, k) }
	gaps := sets.Range(1, 3).Union(sets.Single(4)).Union(sets.Single(7))
	for i, c := range []struct {
		f    *pa.Formula
		want sets.Set
	}{
		{sum(3, 5), gaps.Complement()},
		{pa.Not(pa.Or(sum(3, 5), pa.Less(v.Term(), pa.Number(2)))), gaps.Minus(sets.Single(1))},
		{pa.Not(pa.And(sum(2, 4), pa.Not(sum(3, 5)))), even.Intersect(gaps).Complement()},
		{pa.Exists(pa.And(pa.Equal(k.Times(3), v.Term()), pa.Forall(pa.Not(pa.Equal(j.Times(2), k.Term())), j)), k), sets.Progression(3, sets.Infinity, 6)},
		{pa.Forall(pa.Exists(pa.And(pa.Less(j.Term(), k.Term()), pa.Divisible(4, k.Times(2).Plus(v.Term()))), k), j), even},
	} {
		var got sets.Set
		for _, part := range e.cubes(c.f) {
			got = got.Union(part.Values())
		}
		if !got.Equal(c.want) {
			t.Errorf("formula %d: got %v, want %v", i, got, c.want)
		}
	}
}

// The first samples of each of these sets suggest another.
func TestPeriodicSetRefinesItsGuess(t *testing.T) {
	session := lia.Open(nil, find(t, "z3"), lia.Quantified)
	defer session.Close()
	for i, want := range []sets.Set{
		sets.Progression(11, sets.Infinity, 13),
		sets.Progression(0, 1_000_000, 3).Union(sets.Progression(1_000_001, sets.Infinity, 2)),
		sets.Single(1000).Complement(),
	} {
		f := pa.Exists(pa.And(pa.Equal(k.Term(), v.Times(2)), member(want)), k)
		if !periodicSet(nil, session, f).Equal(want) {
			t.Errorf("set %d is wrong", i)
		}
	}
}

func TestASolverThatAlwaysSaysSatGivesNoVerdict(t *testing.T) {
	path := filepath.Join(t.TempDir(), "z3")
	const script = `#!/bin/sh
while read -r line; do case $line in
	'(check-sat'*) echo sat;;
	'(get-value'*) echo "${line#* }" | sed -E 's/[^ ()]+/(& 1)/g; s/.$//';;
	'(echo '*) line=${line#* }; echo "${line%?}";;
esac; done`
	if err := os.WriteFile(path, []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	for _, spec := range laneSpecs {
		p := example(t, spec)
		for _, p.Literal = range []bool{false, true} {
			for _, init := range []oca.Init{{Value: big.NewInt(700)}, {}} {
				if err := budget.Catch(func() { Initially(nil, find(t, path), p, []oca.Init{init}, true) }); err == nil {
					t.Errorf("%s, literal %v: got a verdict", spec, p.Literal)
				}
			}
		}
	}
}
