package output

import (
	"math/big"
	"testing"

	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/oca/periodic"
)

func TestDescribeFollowsTheSegments(t *testing.T) {
	huge := new(big.Int).Lsh(big.NewInt(1), 63)
	signed := []oca.Segment{{Origin: big.NewInt(0)}, {Origin: big.NewInt(-1), Downward: true}}
	far := []oca.Segment{{Origin: big.NewInt(0), Length: 100}, {Origin: big.NewInt(100), Length: 5}, {Origin: huge}}
	for _, c := range []struct {
		segments []oca.Segment
		counters []sets.Set
		want     string
	}{
		{signed, []sets.Set{sets.All(), sets.All()}, "every value"},
		{signed, []sets.Set{sets.All(), {}}, "n >= 0"},
		{signed, []sets.Set{{}, sets.All()}, "n <= -1"},
		{signed, []sets.Set{sets.All(), sets.Range(0, 7)}, "n >= -7"},
		{far, []sets.Set{sets.Range(3, sets.Infinity), sets.All(), sets.Range(2, sets.Infinity)}, "n >= 3 & n <= 104 | n >= 9223372036854775810"},
		{far, []sets.Set{sets.Range(0, 7), {}, sets.Range(1, 2)}, "n <= 6 | n = 9223372036854775809"},
	} {
		var counters []periodic.Set
		for _, set := range c.counters {
			counters = append(counters, periodic.Set(set))
		}
		m := &oca.Model{Counter: "n", Segments: c.segments, States: []oca.State{{}, {Repeats: 1}}}
		if got := Describe(nil, m, 1, counters); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}
