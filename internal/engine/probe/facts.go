package probe

// This file learns what cannot be reached.
//
// It starts with the general lemmas of package safety. Later, a proof that is stuck on some state describes it by literals. If no short run satisfies them all,
// a few of them are to blame, and that package is asked to exclude those for good.

import (
	"math"
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/safety"
	"ocasmt/internal/ts"
)

// Facts has what is proved of the reachable states and steps of a model. It must be closed.
type Facts struct {
	// States holds in every reachable state, and Steps in every step from one.
	States, Steps *ts.Term

	meter      *budget.Meter
	b          ts.Builder
	model      *Model
	patience   *Patience
	predicates []*ts.Term
	// runs is opened when it is first needed.
	runs *Runs
	// asked has the conditions that have been put to package safety.
	asked map[*ts.Term]bool
	// delays counts those that it has not answered in time.
	delays int
}

// NewFacts returns what has been learnt of m so far. The predicates are those by which states are described.
func NewFacts(meter *budget.Meter, b ts.Builder, m *Model, patience *Patience, predicates []*ts.Term) *Facts {
	f := &Facts{meter: meter, b: b, model: m, patience: patience, predicates: predicates, asked: map[*ts.Term]bool{}}
	f.States, f.Steps = m.State, b.And(m.State, m.Step)
	m.mutex.Lock()
	known := m.proved
	m.mutex.Unlock()
	for _, fact := range known {
		f.assume(fact)
	}
	f.addLemmas(safety.General)
	return f
}

// Close ends the solver's process.
func (f *Facts) Close() {
	if f.runs != nil {
		f.runs.Close()
	}
}

func (f *Facts) assume(fact *ts.Term) {
	f.Steps = f.b.And(f.Steps, fact)
	if !fact.IsOnSteps() {
		f.States, f.Steps = f.b.And(f.States, fact), f.b.And(f.Steps, f.b.Prime(fact))
	}
}

func (f *Facts) learn(fact *ts.Term) {
	f.assume(fact)
	f.model.mutex.Lock()
	defer f.model.mutex.Unlock()
	f.model.proved = append(f.model.proved, fact)
}

func (f *Facts) addLemmas(detail safety.Detail) {
	tried := &f.model.lemmaTime[detail]
	if tried.Load() >= int64(f.patience.Limit) {
		return
	}
	f.patience.Try(f.meter, func(meter *budget.Meter) {
		lemmas, err := f.model.Safety.Lemmas(meter, detail)
		must(err)
		f.learn(lemmas)
		tried.Store(math.MaxInt64)
	})
	tried.Store(max(tried.Load(), int64(f.patience.Limit)))
}

// Exclude tries to prove that a state, or with some conditions a step, cannot be reached. It reports whether the facts now say so.
func (f *Facts) Exclude(e *ts.Evaluator, conditions ...*ts.Term) bool {
	const shortRun, mostDelays = 8, 2
	b := f.b
	if f.runs == nil {
		f.runs = f.model.OpenRuns(f.meter, b, shortRun)
		if f.addLemmas(safety.ByControl); f.patience.Limit > firstLimit {
			f.addLemmas(safety.PairsByControl)
		}
	}
	if !e.Holds(f.States) {
		return true
	}
	literals := slices.Concat(Literals(b, e, f.predicates), conditions)
	if len(conditions) > 0 {
		literals = append(literals, f.model.Step)
	}
	var core []int
	found, delays := false, f.delays
	if delays < mostDelays {
		f.patience.Ask(f.runs.Session, func() { core, found = f.runs.Core(b, literals) })
	}
	return found && (f.refute(b.And(Pick(literals, core)...)) || f.delays == delays && f.refute(b.And(literals...)))
}

func (f *Facts) refute(condition *ts.Term) bool {
	if f.asked[condition] {
		return false
	}
	f.asked[condition] = true
	var result safety.Result
	answered := f.patience.Try(f.meter, func(meter *budget.Meter) {
		var err error
		result, err = f.model.Safety.Check(meter, f.b.Not(condition))
		must(err)
	})
	if !answered {
		f.delays++
	} else if result.Holds {
		f.learn(result.Invariant)
		f.learn(f.b.Not(condition))
	}
	return answered && result.Holds
}
