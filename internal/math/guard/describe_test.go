package guard

import (
	"math/rand/v2"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/math/sets"
)

func parsed(t testing.TB, text string) sets.Set {
	t.Helper()
	f, err := formula.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return Set(f)
}

func TestShortestGuardsAreKept(t *testing.T) {
	for _, text := range []string{
		"true", "false", "c = 0", "c >= 1", "c <= 2", "c != 3", "c < 1000",
		"c = 0 | c >= 4 & c % 3 = 1",
		"c % 3 != 1", "c % 3 != 0", "c % 10 < 3", "c % 10 >= 7", "c % 1000 < 600", "c % 10 >= 3 & c % 10 < 7",
		"c <= 1000000 & c % 7 = 2",
		"c <= 1000000000000000000 & c % 7 != 2",
		"c >= 1000000000000000000",
		"c = 3 | c = 4", "c >= 3 & c <= 7", "c != 3 & c != 7", "c != 4 & c % 2 = 0",
		"c % 2 = 0 | c % 3 = 0", "c % 3 != 0 & c % 5 != 0",
		"c % 2 = 0 | c >= 10 & c % 3 = 1",
		"c <= 40 & c % 2 = 0", "c < 100 | c % 2 = 0", "c >= 10 & c <= 40 & c % 5 = 0",
		"c <= 1000 | c <= 5000 & c % 2 = 0",
		"c % 2097152 = 0", "c % 2097152 != 5", "c % 2 = 1 | c % 2097152 = 0",
		"c % 1009 = 5 | c % 1013 = 7",
	} {
		if got := Describe(parsed(t, text), "c"); got != text {
			t.Errorf("%s is described as %.200s", text, got)
		}
	}
}

func TestDescribeNamesTheCounter(t *testing.T) {
	if got := Describe(parsed(t, "c > 3 & c % 2 = 0 & c < 90"), "q.c"); got != "q.c >= 4 & q.c <= 88 & q.c % 2 = 0" {
		t.Error(got)
	}
}

func randomSet(r *rand.Rand, depth int) sets.Set {
	if depth > 0 {
		ops := []formula.Op{formula.And, formula.Or, formula.Or, formula.Implies, formula.Iff}
		return Connect(ops[r.IntN(len(ops))], randomSet(r, depth-1), randomSet(r, r.IntN(depth)))
	}
	relation := formula.Relation(r.IntN(6))
	switch r.IntN(5) {
	case 0:
		word := bitvec.Vector{r.Uint64(), r.Uint64() & r.Uint64()}
		return sets.Lasso(word, r.Int64N(100), 1+r.Int64N(12))
	case 1, 2:
		modulus := []int64{2, 3, 4, 5, 6, 10, 12, 70}[r.IntN(8)]
		return Set(test(modulus, relation, r.Int64N(modulus)))
	}
	return Set(test(0, relation, r.Int64N([]int64{8, 100, 10000, 1e18}[r.IntN(4)])))
}

func TestFormulaDenotesItsSet(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		s := randomSet(r, r.IntN(4))
		if f := Formula(s); !Set(f).Equal(s) || !parsed(t, f.String()).Equal(s) {
			t.Fatalf("%v is another set than it describes", f)
		}
	}
}

func TestPiecesWithPeriodsTooLargeToCombine(t *testing.T) {
	const text = "c < 1000000000000000 & c % 99991 = 1 | c >= 1000000000000000 & c % 99989 = 2"
	s := parsed(t, text)
	if f := Formula(s); tests(f) != 4 || !Set(f).Equal(s) {
		t.Errorf("%s is described as %v", text, f)
	}
}

func BenchmarkDescribeLargePeriod(b *testing.B) {
	s := parsed(b, "c > 5 & (c % 8 = 1 | c % 2097152 = 0)")
	for b.Loop() {
		Describe(s, "c")
	}
}
