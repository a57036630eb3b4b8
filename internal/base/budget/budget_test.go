package budget

import (
	"errors"
	"runtime"
	"testing"
	"testing/synctest"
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
	type methods = []func(*Meter) int
	// buggy notices its bug only after another method has answered.
	started := make(chan struct{})
	buggy := func(m *Meter) int {
		close(started)
		<-m.Context().Done()
		Stop(ErrInternal)
		return 0
	}
	for name, test := range map[string]struct {
		headStart     time.Duration
		methods       methods
		value, winner int
		err           error
	}{
		"the first wins within its head start": {time.Hour, methods{answer(1), answer(2)}, 1, 0, nil},
		"the third overtakes":                  {0, methods{forever, forever, answer(3)}, 3, 2, nil},
		"the second starts early":              {time.Hour, methods{giveUp, answer(2)}, 2, 1, nil},
		"all give up":                          {time.Hour, methods{giveUp, giveUp}, 0, -1, errGaveUp},
		"an answer hides no bug":               {0, methods{buggy, func(*Meter) int { <-started; return 2 }}, 0, -1, ErrInternal},
	} {
		value, winner, err := Race(nil, test.headStart, test.methods...)
		if value != test.value || winner != test.winner || !errors.Is(err, test.err) {
			t.Errorf("%s: got %d from method %d, and %v", name, value, winner, err)
		}
	}
}

func TestAMethodThatIsCrowdedOutOfMemoryGetsASecondTurn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		greedy := func(*Meter) int {
			time.Sleep(time.Second)
			Stop(ErrMemory)
			return 0
		}
		for _, needed := range []int{2, 3} {
			turns := 0
			modest := func(*Meter) int {
				if turns++; turns < needed {
					Stop(ErrMemory)
				}
				return 1
			}
			value, _, err := Race(nil, 0, greedy, modest)
			if answered := value == 1 && err == nil; turns != 2 || answered != (needed == 2) {
				t.Errorf("a method that needs %d turns had %d, and the race gave %d and %v", needed, turns, value, err)
			}
		}
	})
}

func TestAHeapThatOutgrowsTheBudgetStopsTheWork(t *testing.T) {
	var kept [][]byte
	runtime.GC()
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

func reserve(bytes int64) func(*Meter) { return func(m *Meter) { m.Reserve(bytes, 1) } }

func TestTheCallersHeapDoesNotCount(t *testing.T) {
	var account Account
	var callers [][]byte
	for range 2 {
		callers = append(callers, make([]byte, 64<<20))
		if err := errors.Join(Run(t.Context(), 16<<20, reserve(8<<20)), account.Run(t.Context(), 16<<20, reserve(8<<20))); err != nil {
			t.Error(err)
		}
	}
	runtime.KeepAlive(callers)
}

func TestWhatAComputationKeepsCountsAgainstTheNext(t *testing.T) {
	var account Account
	var cache []byte
	runtime.GC()
	if err := account.Run(t.Context(), 32<<20, func(*Meter) { cache = make([]byte, 20<<20) }); err != nil {
		t.Fatal(err)
	}
	if err := account.Run(t.Context(), 32<<20, reserve(20<<20)); !errors.Is(err, ErrMemory) {
		t.Errorf("got %v", err)
	}
	runtime.KeepAlive(cache)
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
