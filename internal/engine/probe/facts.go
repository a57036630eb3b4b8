package probe

import (
	"context"
	"errors"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
)

// This file learns what cannot be reached. A proof that is stuck on some state or step describes it by literals.
// If no short run satisfies them all, a few of them are to blame, and package safety is asked to exclude those for good.

// Patience is the time that a guess may take. A method that has failed for want of it is tried again with more.
type Patience struct {
	Limit  time.Duration
	ranOut bool
}

// Patiently returns the result of method, which it calls with more and more patience until that is not what stops it.
func Patiently[T any](meter *budget.Meter, method func(*Patience) T) (result T) {
	for limit := 2 * time.Second; ; limit *= 4 {
		p := &Patience{Limit: limit}
		err := budget.Catch(func() { result = method(p) })
		if err == nil || !p.ranOut || meter.Context().Err() != nil || errors.Is(err, budget.ErrInternal) {
			must(err)
			return result
		}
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

// Facts has what is proved of the reachable states and steps of a model. It must be closed.
type Facts struct {
	// States holds in every reachable state, and Steps in every step from one.
	States, Steps *ts.Term

	meter    *budget.Meter
	b        ts.Builder
	model    *Model
	patience *Patience
	// runs, once it is needed, assumes that a short run leads to the current state.
	runs *Session
	// asked has the conditions that package safety has not excluded.
	asked map[*ts.Term]bool
}

// NewFacts returns the facts that are known at first.
func NewFacts(meter *budget.Meter, b ts.Builder, m *Model, patience *Patience) *Facts {
	f := &Facts{States: m.State, Steps: b.And(m.State, m.Step), meter: meter, b: b, model: m, patience: patience, asked: map[*ts.Term]bool{}}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	for _, fact := range m.proved {
		f.add(fact)
	}
	return f
}

// Close ends the solver's process.
func (f *Facts) Close() {
	if f.runs != nil {
		f.runs.Close()
	}
}

func (f *Facts) add(fact *ts.Term) {
	f.Steps = f.b.And(f.Steps, fact)
	if !fact.IsOnSteps() {
		f.States, f.Steps = f.b.And(f.States, fact), f.b.And(f.Steps, f.b.Prime(fact))
	}
}

// Exclude tries to prove that the literals never all hold, and reports whether it has added that to the facts.
func (f *Facts) Exclude(literals []*ts.Term) bool {
	var core []int
	found := false
	f.patience.Ask(f.shortRuns(), func() {
		if f.b.And(literals...).IsOnSteps() {
			defer f.runs.Push(f.model.Step)()
		}
		core, found = f.runs.Core(f.b, literals)
	})
	return found && (f.refute(f.b.And(Pick(literals, core)...)) || f.refute(f.b.And(literals...)))
}

func (f *Facts) refute(condition *ts.Term) (excluded bool) {
	if f.asked[condition] {
		return false
	}
	f.asked[condition] = true
	f.patience.Try(f.meter, func(meter *budget.Meter) {
		result, err := f.model.Safety.Check(meter, f.b.Not(condition))
		must(err)
		if excluded = result.Holds; excluded {
			f.add(result.Invariant)
			f.add(f.b.Not(condition))
			f.model.mutex.Lock()
			defer f.model.mutex.Unlock()
			f.model.proved = append(f.model.proved, result.Invariant, f.b.Not(condition))
		}
	})
	return excluded
}

func (f *Facts) shortRuns() *Session {
	const length = 10
	if f.runs == nil {
		// The run is in the frames from -length to 0, and may start afresh in any of them.
		path := NewPath(f.b)
		f.runs = f.model.Open(f.meter)
		f.runs.Assume(path.At(f.model.Init, -length))
		for frame := -length; frame < 0; frame++ {
			f.runs.Assume(f.b.Or(path.At(f.model.Step, frame), path.At(f.model.Init, frame+1)))
		}
	}
	return f.runs
}
