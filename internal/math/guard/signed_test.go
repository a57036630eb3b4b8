package guard

import (
	"math/rand/v2"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/math/sets"
)

func TestDescribeSigned(t *testing.T) {
	for want, halves := range map[string][2]sets.Set{
		"true":              {sets.All(), sets.All()},
		"n >= 0":            {sets.All(), {}},
		"n >= -50":          {sets.All(), sets.Range(0, 51)},
		"n >= -2 & n <= 3":  {sets.Range(0, 4), sets.Range(0, 3)},
		"n % 3 = 0":         {sets.Progression(0, sets.Infinity, 3), sets.Progression(0, sets.Infinity, 3)},
		"n % 3 = -1":        {{}, sets.Progression(1, sets.Infinity, 3)},
		"n < 0 & n % 3 = 0": {{}, sets.Progression(0, sets.Infinity, 3)},
	} {
		if got := DescribeSigned(halves[0], halves[1], "n"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// holdsAt evaluates a guard at any integer. Go's remainder has the sign that SMV's has.
func holdsAt(f *formula.Formula, v int64) bool {
	switch f.Op {
	case formula.And:
		return holdsAt(f.Left, v) && holdsAt(f.Right, v)
	case formula.Or:
		return holdsAt(f.Left, v) || holdsAt(f.Right, v)
	case formula.Not:
		return !holdsAt(f.Left, v)
	case formula.Implies:
		return !holdsAt(f.Left, v) || holdsAt(f.Right, v)
	case formula.Iff:
		return holdsAt(f.Left, v) == holdsAt(f.Right, v)
	case formula.Test:
		if f.Modulus != 0 {
			v %= f.Modulus
		}
		return [...]bool{v == f.Value, v != f.Value, v < f.Value, v <= f.Value, v > f.Value, v >= f.Value}[f.Relation]
	}
	return f.Op == formula.True
}

func TestSignedGuardsAreExact(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() (s sets.Set) {
		for range random.IntN(3) {
			from := random.Int64N(6)
			s = s.Union(sets.Progression(from, []int64{from + 1, from + 9, sets.Infinity}[random.IntN(3)], 1+random.Int64N(3)))
		}
		return s
	}
	for range 2000 {
		natural, negative := draw(), draw().Minus(sets.Single(0))
		f := signedFormula(nil, natural, negative)
		for v := range int64(40) {
			if holdsAt(f, v) != natural.Has(v) || v > 0 && holdsAt(f, -v) != negative.Has(v) {
				t.Fatalf("%v is wrong at ±%d for %v and %v", f, v, Formula(natural), Formula(negative))
			}
		}
	}
}
