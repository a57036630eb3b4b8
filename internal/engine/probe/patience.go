package probe

// This file keeps a guess that leads nowhere from taking all the time, without making the answer depend on the machine's speed.

import (
	"context"
	"errors"
	"time"

	"ocasmt/internal/base/budget"
)

// Patience is the time that a guess may take. A method that has failed for want of it is tried again with more.
type Patience struct {
	Limit  time.Duration
	ranOut bool
	began  time.Time
}

const firstLimit = 2 * time.Second

// Patiently returns the result of method, which it calls with more and more patience until that is not what stops it.
func Patiently[T any](meter *budget.Meter, method func(*Patience) T) (result T) {
	for limit := firstLimit; ; limit *= 4 {
		p := &Patience{Limit: limit, began: time.Now()}
		err := budget.Catch(func() { result = method(p) })
		if err == nil || !p.ranOut || meter.Context().Err() != nil || errors.Is(err, budget.ErrInternal) {
			must(err)
			return result
		}
	}
}

// Reconsider stops a method that has gone on for long without a guess for which it lacked the patience, so that it starts again with more.
func (p *Patience) Reconsider() {
	if p.ranOut && time.Since(p.began) > 3*p.Limit {
		budget.Stop(errors.New("a guess needed more time"))
	}
}

// Try calls f, and reports whether it came to its end within the limit.
func (p *Patience) Try(meter *budget.Meter, f func(*budget.Meter)) bool {
	ctx, cancel := context.WithTimeout(meter.Context(), p.Limit)
	defer cancel()
	return p.within(ctx, meter, f)
}

// Attempt is Try if brief is set, and otherwise sets no limit.
func (p *Patience) Attempt(meter *budget.Meter, brief bool, f func(*budget.Meter)) bool {
	if brief {
		return p.Try(meter, f)
	}
	return p.within(meter.Context(), meter, f)
}

func (p *Patience) within(ctx context.Context, meter *budget.Meter, f func(*budget.Meter)) bool {
	err := meter.Within(ctx, f)
	if meter.Context().Err() != nil {
		budget.Stop(context.Cause(meter.Context()))
	}
	if errors.Is(err, budget.ErrInternal) {
		budget.Stop(err)
	}
	p.ranOut = p.ranOut || err != nil && ctx.Err() != nil
	return err == nil
}

// Ask calls f, which puts questions to s, and reports whether each was answered within a part of the limit.
func (p *Patience) Ask(s *Session, f func()) bool {
	answered := s.Briefly(p.Limit/2, f)
	p.ranOut = p.ranOut || !answered
	return answered
}
