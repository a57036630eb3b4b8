package safety

// This file passes lemmas from the method that proves them to those that use them.

import (
	"context"
	"slices"
	"sync"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
)

// pool has lemmas whose conjunction is inductive.
type pool struct {
	mutex  sync.Mutex
	lemmas []*ts.Term
	// current ends when there are more lemmas, and open when no more will come.
	current, open  context.Context
	outdate, close context.CancelFunc
}

func newPool(lemmas []*ts.Term) *pool {
	p := &pool{lemmas: lemmas}
	p.current, p.outdate = context.WithCancel(context.Background())
	p.open, p.close = context.WithCancel(context.Background())
	return p
}

func (p *pool) add(lemmas []*ts.Term) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.lemmas = slices.Concat(p.lemmas, lemmas)
	p.outdate()
	p.current, p.outdate = context.WithCancel(context.Background())
}

func (p *pool) get() ([]*ts.Term, context.Context) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.lemmas, p.current
}

// with runs a method on the lemmas that there are, and again from its start whenever there are more.
func (p *pool) with(meter *budget.Meter, method func(*budget.Meter, []*ts.Term) finding) (found finding) {
	for {
		lemmas, current := p.get()
		ctx, cancel := context.WithCancel(meter.Context())
		stop := context.AfterFunc(current, cancel)
		err := meter.Within(ctx, func(meter *budget.Meter) { found = method(meter, lemmas) })
		stop()
		cancel()
		if err == nil {
			return found
		}
		select {
		case <-current.Done():
		case <-p.open.Done():
		case <-meter.Context().Done():
		}
		if current.Err() == nil || meter.Context().Err() != nil {
			budget.Stop(err)
		}
	}
}
