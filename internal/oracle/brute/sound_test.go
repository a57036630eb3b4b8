package brute_test

import (
	"testing"

	"ocasmt/internal/oracle/brute"
	"ocasmt/internal/oracle/random"
)

// A search that is far too small must leave points open, and never contradict a large one.
func TestSmallBoundsNeverContradictLargeOnes(t *testing.T) {
	const values = 20
	var points, small, large int
	for stream := range uint64(300) {
		g := random.Mixed(1, stream)
		m := g.Model()
		f := g.Rooted(random.Sync[stream%10], int(stream%3))
		want := brute.New(m, brute.Options{Window: 32}).Eval(t.Context(), f)
		got := brute.New(m, brute.Options{Window: 1 + int64(stream%7), Depth: 1 + int(stream%23)}).Eval(t.Context(), f)
		for s := range m.States {
			for v := range int64(values) {
				points++
				small += int(got.At(s, v) * got.At(s, v))
				large += int(want.At(s, v) * want.At(s, v))
				if got.At(s, v)*want.At(s, v) < 0 {
					t.Fatalf("stream %d at s%d:%d: %v with small bounds, %v with large ones", stream, s, v, got.At(s, v), want.At(s, v))
				}
			}
		}
	}
	t.Logf("of %d points, small bounds decide %d and large ones %d", points, small, large)
	if small < points/4 || small >= large || large < points*9/10 {
		t.Errorf("of %d points, small bounds decide %d and large ones %d", points, small, large)
	}
}

// So too with fairness, pruning and LTL, where a formula of LTL must also mean the same as its kin in CTL.
func TestFairPathsWithSmallAndLargeBounds(t *testing.T) {
	decided := 0
	for stream := range uint64(150) {
		g := random.Mixed(2, stream)
		g.Shape = random.Shape(stream % uint64(random.Shapes))
		m, f := g.Model(), g.LTL()
		m.Fairness = g.Fairness(int(stream % 3))
		small := brute.New(m, brute.Options{Window: 1 + int64(stream%7), Prune: g.DeadEnds})
		large := brute.New(m, brute.Options{Window: 20, Prune: g.DeadEnds})
		pairs := [][2]brute.Table{{small.Eval(t.Context(), f), large.Eval(t.Context(), f)}}
		for ltl, ctl := range map[string]string{
			"G (p -> F q)": "AG (p -> AF q)", "p W q": "A[p W q]", "X G F q": "AX AG AF q", "p U [1, 3] q": "A[p BU 1..3 q]", "q V p": "A[q R p]",
		} {
			a, errA := m.ParseLTL(ltl)
			b, errB := m.ParseFormula(ctl)
			if errA != nil || errB != nil {
				t.Fatal(errA, errB)
			}
			pairs = append(pairs, [2]brute.Table{large.Eval(t.Context(), a), large.Eval(t.Context(), b)})
		}
		for i, pair := range pairs {
			for n := range 12 * len(m.States) {
				s, v := n%len(m.States), int64(n/len(m.States))
				product := pair[0].At(s, v) * pair[1].At(s, v)
				if decided += int(product); product < 0 {
					t.Fatalf("stream %d, pair %d: the values differ at s%d:%d", stream, i, s, v)
				}
			}
		}
	}
	if decided < 50_000 {
		t.Errorf("only %d points were compared", decided)
	}
}
