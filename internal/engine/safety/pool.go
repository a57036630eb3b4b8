package safety

// This file passes lemmas from the method that proves them to those that use them.

import (
	"context"
	"runtime"
	"sync"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
)

// knowledge is what has been proved on the way to an answer.
type knowledge struct {
	// The lemmas hold on a run for as long as it has not met the goal, and their conjunction is inductive on such runs.
	lemmas []*ts.Term
	// relevant holds in every state of such a run, if it goes on to meet the goal.
	relevant *ts.Term
}

// pool has the latest knowledge.
type pool struct {
	mutex sync.Mutex
	known knowledge
	// current ends when there is more, and open when no more will come.
	current, open  context.Context
	outdate, close context.CancelFunc
}

func newPool(known knowledge) *pool {
	p := &pool{known: known}
	p.current, p.outdate = context.WithCancel(context.Background())
	p.open, p.close = context.WithCancel(context.Background())
	return p
}

func (p *pool) set(known knowledge) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.known = known
	p.outdate()
	p.current, p.outdate = context.WithCancel(context.Background())
}

func (p *pool) get() (knowledge, context.Context) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.known, p.current
}

const fewCores = 3

// giveWay has a search that has just taken a step, since the given time, rest for as long, if lemmas are still being generated
// and the cores are few. Those decide more questions than one more step does.
func (p *pool) giveWay(meter *budget.Meter, since time.Time) {
	if runtime.GOMAXPROCS(0) > fewCores {
		return
	}
	select {
	case <-time.After(time.Since(since) - 10*time.Millisecond):
	case <-p.open.Done():
	case <-meter.Context().Done():
	}
}

// with runs a method on what is known, and again from its start whenever there is more.
func (p *pool) with(meter *budget.Meter, method func(*budget.Meter, knowledge) finding) (found finding) {
	for {
		known, current := p.get()
		ctx, cancel := context.WithCancel(meter.Context())
		stop := context.AfterFunc(current, cancel)
		err := meter.Within(ctx, func(meter *budget.Meter) { found = method(meter, known) })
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
