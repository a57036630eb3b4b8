package direct

import (
	"context"
	"errors"
	"time"

	"ocasmt/internal/base/budget"
)

// method computes a value, or stops if it cannot.
type method[T any] func(*budget.Meter) T

// firstTurn is how long each method may take in the first round.
const firstTurn = 60 * time.Millisecond

var (
	errUnsuited = errors.New("no method suits this model")
	errTurnOver = errors.New("the method's turn is over")
)

// firstToFinish lets methods that compute the same value take ever longer turns, and drops those that stop.
// So the clock decides which one answers, but not the answer. Unlike in a race,
// a method that needs much memory is not even started if an earlier one is quick.
func firstToFinish[T any](meter *budget.Meter, methods []method[T]) (value T) {
	for turn := firstTurn; len(methods) > 0; turn *= 3 {
		var unfinished []method[T]
		for i, try := range methods {
			if i == len(methods)-1 && len(unfinished) == 0 {
				return try(meter)
			}
			ctx, cancel := context.WithTimeoutCause(meter.Context(), turn, errTurnOver)
			// A method must run out of memory first, so that the others can go on.
			err := meter.Limited(ctx, meter.Memory()/2, func(meter *budget.Meter) { value = try(meter) })
			cancel()
			switch {
			case err == nil:
				return value
			case errors.Is(err, errNoBound):
				budget.Stop(err)
			case errors.Is(err, errTurnOver):
				unfinished = append(unfinished, try)
			}
			if meter.Context().Err() != nil {
				budget.Stop(context.Cause(meter.Context()))
			}
		}
		methods = unfinished
	}
	budget.Stop(errUnsuited)
	return value
}
