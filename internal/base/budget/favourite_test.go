package budget

import (
	"testing"
	"time"
)

func TestTheFavouriteWinsARace(t *testing.T) {
	method := func(answer int) func(*Meter) int {
		return func(*Meter) int {
			time.Sleep(time.Duration(1-answer) * 20 * time.Millisecond)
			return answer
		}
	}
	for want, last := range []bool{false, true} {
		f := &Favourite{Last: last, HeadStart: time.Hour}
		err := Run(WithFavourite(t.Context(), f), 0, func(m *Meter) {
			if got, winner, err := Race(m, 0, method(0), method(1)); got != want || winner != want || err != nil {
				t.Errorf("with Last %v, got %d from method %d, and the error %v", last, got, winner, err)
			}
		})
		if err != nil || !f.Raced.Load() {
			t.Errorf("got %v, and Raced is %v", err, f.Raced.Load())
		}
	}
}
