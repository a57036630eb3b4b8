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
