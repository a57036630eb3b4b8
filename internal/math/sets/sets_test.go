package sets

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
)

// modelled is a set beside the predicate that it should stand for.
type modelled struct {
	set Set
	has func(int64) bool
}

func randomSet(r *rand.Rand, depth int) modelled {
	if depth == 0 {
		from, step := r.Int64N(400)-20, []int64{1, 1, 2, 3, 4, 6, 70}[r.IntN(7)]
		to := []int64{Infinity, from + r.Int64N(8), from + r.Int64N(600)}[r.IntN(3)]
		return modelled{Progression(from, to, step), func(v int64) bool { return v >= max(from, 0) && v < to && (v-from)%step == 0 }}
	}
	a, b := randomSet(r, depth-1), randomSet(r, r.IntN(depth))
	switch r.IntN(9) {
	case 0:
		return modelled{a.set.Union(b.set), func(v int64) bool { return a.has(v) || b.has(v) }}
	case 1:
		return modelled{a.set.Intersect(b.set), func(v int64) bool { return a.has(v) && b.has(v) }}
	case 2:
		return modelled{a.set.Minus(b.set), func(v int64) bool { return a.has(v) && !b.has(v) }}
	case 3:
		return modelled{a.set.Complement(), func(v int64) bool { return v >= 0 && !a.has(v) }}
	case 4:
		d := r.Int64N(140) - 70
		return modelled{a.set.Shift(d), func(v int64) bool { return v >= 0 && a.has(v-d) }}
	case 5:
		end := r.Int64N(900)
		return modelled{a.set.Mirror(end), func(v int64) bool { return v >= 0 && v < end && a.has(end-1-v) }}
	case 6:
		end := r.Int64N(900)
		return modelled{Of(slices.Collect(a.set.Members(0, end))), func(v int64) bool { return v < end && a.has(v) }}
	case 7:
		var union Set
		for run := range a.set.Progressions() {
			union = union.Union(run.Set())
		}
		return modelled{union, a.has}
	default:
		threshold, period := a.set.Threshold()+r.Int64N(300), a.set.Period()*(1+r.Int64N(3))
		word := bitvec.New(threshold + period)
		a.set.AddTo(word, 0)
		return modelled{Lasso(word, threshold, period), a.has}
	}
}

func TestOperationsMatchTheirDefinitions(t *testing.T) {
	const window = 3000 // above every threshold, by more than twice every period
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 1500 {
		m := randomSet(r, 5)
		var want []int64
		has := make([]bool, window)
		for v := range int64(window) {
			if has[v] = m.has(v); has[v] {
				want = append(want, v)
			}
			if m.set.Has(v) != has[v] {
				t.Fatalf("trial %d: Has(%d) = %v", trial, v, !has[v])
			}
		}
		if got := slices.Collect(m.set.Members(0, window)); !slices.Equal(got, want) || m.set.Count(window) != int64(len(want)) {
			t.Fatalf("trial %d: members %v, count %d, want %v", trial, got, m.set.Count(window), want)
		}
		if m.set.IsEmpty() != (len(want) == 0) || m.set.IsAll() != (len(want) == window) {
			t.Fatalf("trial %d: IsEmpty or IsAll is wrong for %v", trial, want)
		}
		period := 1
		for !slices.Equal(has[window-1000:window-period], has[window-1000+period:]) {
			period++
		}
		threshold := window - period
		for threshold > 0 && has[threshold-1] == has[threshold-1+period] {
			threshold--
		}
		if m.set.Period() != int64(period) || m.set.Threshold() != int64(threshold) {
			t.Fatalf("trial %d: threshold %d and period %d, want %d and %d", trial, m.set.Threshold(), m.set.Period(), threshold, period)
		}
		if flipped := Single(r.Int64N(1500)); m.set.Union(flipped).Equal(m.set.Minus(flipped)) || !m.set.Equal(m.set.Shift(77).Shift(-77)) {
			t.Fatalf("trial %d: Equal is wrong", trial)
		}
	}
}

// Words of coprime periods p and q can agree on their first p + q - 2 letters, as these Fibonacci words do.
func TestSetsThatDifferOnlyAfterBothPeriods(t *testing.T) {
	word := bitvec.Vector{0b0100101001001010010}
	a, b := Lasso(word, 0, 5), Lasso(word, 0, 8)
	if got := a.FirstDifference(b); got != 11 {
		t.Errorf("the first difference is at %d", got)
	}
}

func TestLargeConstantsStayCompact(t *testing.T) {
	s := Progression(5, 1e18, 7).Union(Range(1e15, 1e16))
	if len(s.segments) > 5 || !s.Has(7e17+5) || s.Has(7e17+6) || s.Threshold() != 1e18-2 {
		t.Errorf("%d segments, threshold %d", len(s.segments), s.Threshold())
	}
	huge, _ := new(big.Int).SetString("3000000000000000000000000000000000000001", 10)
	if !Progression(1, Infinity, 3).HasBig(huge) || Progression(2, Infinity, 3).HasBig(huge) {
		t.Error("HasBig ignores the residue")
	}
}

func TestRunsAreFoundInGrowingSets(t *testing.T) {
	s := Single(0)
	for range 5000 {
		s = s.Union(s.Shift(2))
	}
	if len(s.segments) > 3 || s.segments[0].period != 2 {
		t.Errorf("%d segments, the first of period %d", len(s.segments), s.segments[0].period)
	}
}

func TestPeriodLimit(t *testing.T) {
	err := budget.Catch(func() { Progression(0, Infinity, 99991).Union(Progression(0, Infinity, 99989)) })
	if !errors.Is(err, ErrPeriod) {
		t.Errorf("got %v", err)
	}
}

func TestGuessFindsTheShortestDescription(t *testing.T) {
	want := Progression(11, Infinity, 6).Union(Single(2))
	word := bitvec.New(64)
	want.AddTo(word, 0)
	if got := Guess(word, 64); !got.Equal(want) {
		t.Errorf("threshold %d, period %d", got.Threshold(), got.Period())
	}
}
