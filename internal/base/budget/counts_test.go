package budget

import (
	"maps"
	"testing"
)

func TestCountsAddUpAcrossMeters(t *testing.T) {
	ctx, counted := WithCounts(t.Context())
	err := Run(ctx, 0, func(m *Meter) {
		First(m, 0, func(m *Meter) bool {
			m.Count("steps", 2)
			m.Peak("depth", 7)
			return true
		})
		m.Count("steps", 3)
		m.Peak("depth", 4)
	})
	var unmetered *Meter
	unmetered.Count("steps", 1)
	if got := counted(); err != nil || !maps.Equal(got, map[string]int64{"steps": 5, "depth": 7}) {
		t.Errorf("got %v and %v", got, err)
	}
}
