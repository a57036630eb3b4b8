package budget

import (
	"context"
	"slices"
	"sync/atomic"
	"time"
)

// Favourite fixes which method of each race goes first, and gives it a long head start.
// Without one, a wrong method can hide behind a right one that happens to be quicker.
type Favourite struct {
	// Last has the methods start in reverse order.
	Last      bool
	HeadStart time.Duration
	// Raced is set by each race of two methods or more.
	Raced atomic.Bool
}

type favouriteKey struct{}

// WithFavourite returns a context in which races follow f.
func WithFavourite(ctx context.Context, f *Favourite) context.Context {
	return context.WithValue(ctx, favouriteKey{}, f)
}

// startingOrder returns the indices of a race's methods in the order in which they start, and the head start of each.
func startingOrder(ctx context.Context, methods int, headStart time.Duration) ([]int, time.Duration) {
	order := make([]int, methods)
	for i := range order {
		order[i] = i
	}
	f, ok := ctx.Value(favouriteKey{}).(*Favourite)
	if !ok || methods < 2 {
		return order, headStart
	}
	if f.Raced.Store(true); f.Last {
		slices.Reverse(order)
	}
	return order, f.HeadStart
}
