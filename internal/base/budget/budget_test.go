package budget

import (
	"context"
	"errors"
	"testing"
	"time"
)

var errGaveUp = errors.New("gave up")

func answer(n int) func(*Meter) int { return func(*Meter) int { return n } }

func giveUp(*Meter) int {
	Stop(errGaveUp)
	return 0
}

func forever(m *Meter) int {
	for {
		m.Check()
		time.Sleep(time.Millisecond)
	}
}

func TestRace(t *testing.T) {
	for name, test := range map[string]struct {
		headStart           time.Duration
		first, second       func(*Meter) int
		value               int
		firstErr, secondErr error
	}{
		"the first wins within its head start": {time.Hour, answer(1), answer(2), 1, nil, context.Canceled},
		"the second overtakes":                 {0, forever, answer(2), 2, context.Canceled, nil},
		"the second starts early":              {time.Hour, giveUp, answer(2), 2, errGaveUp, nil},
		"both give up":                         {time.Hour, giveUp, giveUp, 0, errGaveUp, errGaveUp},
	} {
		value, firstErr, secondErr := Race(nil, test.headStart, test.first, test.second)
		if value != test.value || !errors.Is(firstErr, test.firstErr) || !errors.Is(secondErr, test.secondErr) {
			t.Errorf("%s: got %d, %v and %v", name, value, firstErr, secondErr)
		}
	}
}

func TestAHeapThatOutgrowsTheBudgetStopsTheWork(t *testing.T) {
	var kept [][]byte
	err := Run(t.Context(), 32<<20, func(m *Meter) {
		for range 64 {
			kept = append(kept, make([]byte, 1<<20))
		}
		forever(m)
	})
	if !errors.Is(err, ErrMemory) || len(kept) != 64 {
		t.Errorf("got %v", err)
	}
}

func TestEachStopsAllWhenOneStops(t *testing.T) {
	err := Run(t.Context(), 0, func(m *Meter) {
		m.Each(100, func(m *Meter, i int) {
			if i == 0 {
				giveUp(m)
			}
			forever(m)
		})
	})
	if !errors.Is(err, errGaveUp) {
		t.Errorf("got %v", err)
	}
}
