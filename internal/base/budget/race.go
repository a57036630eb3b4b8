package budget

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
)

// ErrInternal is wrapped by the error of a computation that has found a bug in itself.
var ErrInternal = errors.New("internal error")

// Race runs methods that compute the same value, and returns the first answer with the index of its method.
// It is the only place where the clock chooses among methods.
//
// The methods start in order: each when the one before has had its head start, or when one has stopped.
// Once one answers, the others are stopped. If none does, the error has all their reasons.
// They share the memory, so one that runs out of it while others run gets another turn, alone, if those all fail.
// An ErrInternal ends the race and is returned even if there is an answer, since the methods share code.
func Race[T any](m *Meter, headStart time.Duration, methods ...func(*Meter) T) (value T, winner int, err error) {
	ctx, finish := context.WithCancel(m.Context())
	defer finish()
	order, headStart := startingOrder(ctx, len(methods), headStart)
	values, errs, ended := make([]T, len(methods)), make([]error, len(methods)), make(chan int)
	run := func(i int, last bool) {
		// The earlier methods must run out of memory first, so that the last can go on.
		work := func(inner *Meter) { inner.Check(); values[i] = methods[i](inner) }
		if !last {
			errs[i] = m.Limited(ctx, m.Memory()-m.Memory()/8, work)
		} else {
			errs[i] = m.Within(ctx, work)
		}
		ended <- i
	}
	winner = -1
	for started, running := 0, 0; ; {
		var nextStart <-chan time.Time
		// Second turns are at the end of order.
		if started < len(order) && (started < len(methods) || running == 0) && ctx.Err() == nil {
			go run(order[started], started >= len(methods)-1)
			started, running, nextStart = started+1, running+1, time.After(headStart)
		}
		if running == 0 {
			break
		}
		select {
		case <-nextStart:
		case i := <-ended:
			if running--; errors.Is(errs[i], ErrInternal) {
				err = errs[i]
				finish()
			} else if errs[i] == nil && winner < 0 {
				winner = i
				finish()
			} else if running > 0 && errors.Is(errs[i], ErrMemory) {
				order = append(order, i)
			}
		}
	}
	switch {
	case err != nil:
		return value, -1, err
	case winner >= 0:
		return values[winner], winner, nil
	case m.Context().Err() != nil:
		return value, -1, context.Cause(m.Context())
	}
	return value, -1, joinReasons(errs)
}

// First is Race for a caller that needs only the value. It stops the computation if there is none.
func First[T any](m *Meter, headStart time.Duration, methods ...func(*Meter) T) T {
	value, _, err := Race(m, headStart, methods...)
	if err != nil {
		Stop(err)
	}
	return value
}

// joinReasons puts the distinct errors on one line.
func joinReasons(errs []error) error {
	joined := errs[0]
	for _, err := range errs[1:] {
		if !strings.Contains(joined.Error(), err.Error()) {
			joined = fmt.Errorf("%w; %w", joined, err)
		}
	}
	return joined
}
