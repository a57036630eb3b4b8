package check

import (
	"errors"
	"maps"
	"math/big"
	"slices"
	"strings"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/pass"
	"ocasmt/internal/ts/run"
)

// This file gathers what can be proved of the reachable states where no exact reading has them all.
//
// A reading that joins states, or that of one variable's cone, still gives the exact values of the variables that it keeps.
// Random runs give lower bounds, and a loop that gains for ever proves that the states are infinitely many.

// eachTry is the most that one reading of a cone, or one invariant, may take.
const eachTry = 2 * time.Second

func (s *survey) gather(meter *budget.Meter) {
	c := s.checker
	c.model.System, c.influence = s.system, pass.NewInfluence(meter, s.system)
	c.opts = s.opts.Options
	c.opts.Brief, c.opts.Timeout = true, c.share(eachTry)
	s.whole = newScope(c.influence.With(meter, slices.Concat(s.system.Variables, s.system.Inputs)...), false)
	if s.Reachable.AtLeast && s.whole.integers > 1 {
		_ = try(meter, s.opts.Timeout/8, func(meter *budget.Meter) { s.record(s.ofSystem(meter, s.system, false), false) })
	}
	_ = try(meter, c.opts.Timeout, s.countInitial)
	seen := s.sample(meter)
	if s.DeadEnds.AtLeast && s.DeadEnds.Count.Sign() == 0 {
		s.searchDeadEnds(meter)
	}
	tried := map[string]bool{c.influence.Key(s.whole.cone): true}
	for i, v := range s.system.Variables {
		cone := c.influence.With(meter, v).Union(c.influence.Initial)
		for _, spec := range s.system.Specs {
			cone = cone.Union(c.influence.Of(meter, spec))
		}
		if key := c.influence.Key(cone); !s.Variables[i].Exact && !tried[key] {
			tried[key] = true
			_ = try(meter, c.opts.Timeout, func(meter *budget.Meter) {
				s.recordValues(s.ofSystem(meter, c.influence.Cut(meter, cone, s.system.Specs, false), true).Satisfying)
			})
		}
		if !s.Variables[i].Exact && !s.isTemporal() {
			s.bound(meter, i, seen[v])
		}
		s.Satisfying.raise(s.Variables[i].Count)
		s.Reachable.raise(s.Variables[i].Count)
	}
}

// countInitial takes the census of a system that has the same initial states, and never moves.
func (s *survey) countInitial(meter *budget.Meter) {
	still, b := *s.system, ts.NewBuilder(meter, s.system.Main)
	still.Inputs, still.Step, still.Fairness = nil, ts.Relation{}, nil
	for _, v := range still.Variables {
		still.Step.Require(b.Equal(b.Read(v, 1), b.Read(v, 0)), v.Pos)
	}
	alone := *s
	if alone.opts.Formula = s.opts.Formula && !s.isTemporal(); !alone.opts.Formula {
		still.Specs = nil
	}
	found := alone.ofSystem(meter, &still, true)
	if s.Initial = s.extent(found.Initial, true); !s.isTemporal() {
		s.InitialSatisfying = s.extent(found.InitialSatisfying, true)
		s.Satisfying.raise(s.InitialSatisfying.Count)
	}
	s.Reachable.raise(s.Initial.Count)
	s.recordOpenStarts(found.Initial)
}

// raise records that the states are at least so many, where nil is infinitely many.
func (e *Extent) raise(count *big.Int) {
	if e.AtLeast && (count == nil || count.Cmp(e.Count) > 0) {
		e.Count, e.AtLeast = count, count != nil
	}
}

// condition returns the formula, which is not temporal, as a term.
func (s *survey) condition(b ts.Builder) *ts.Term {
	if !s.opts.Formula {
		return b.Truth(true)
	}
	return s.system.Specs[0].Atoms[0].Condition
}

// sample takes random runs, and returns the values that each variable has in those of their states that satisfy the formula.
func (s *survey) sample(meter *budget.Meter) map[*ts.Variable][]*big.Int {
	const runs, length = 16, 200
	reached, initial, dead := map[string]ts.Valuation{}, map[string]ts.Valuation{}, map[string]ts.Valuation{}
	key := func(state ts.Valuation) string {
		var text strings.Builder
		for _, v := range s.system.Variables {
			text.WriteString(state[v].String() + " ")
		}
		return text.String()
	}
	_ = try(meter, s.checker.opts.Timeout, func(meter *budget.Meter) {
		system := s.checker.startsThatCount(meter, s.system)
		for seed := range uint64(runs) {
			r, ending, err := run.Simulate(meter, system, run.Simulation{Steps: length, Seed: seed})
			if err != nil {
				continue
			}
			if ending == run.Faulty {
				r.Fault.Stop()
			}
			steps := slices.Collect(r.Steps())
			for _, step := range steps {
				reached[key(step.State)] = step.State
			}
			initial[key(steps[0].State)] = steps[0].State
			if last := steps[len(steps)-1].State; ending == run.DeadEnd {
				dead[key(last)] = last
			}
			s.findGain(meter, system, steps)
		}
	})
	count := func(states map[string]ts.Valuation) *big.Int { return big.NewInt(int64(len(states))) }
	s.Reachable.raise(count(reached))
	s.Initial.raise(count(initial))
	s.DeadEnds.raise(count(dead))
	if s.isTemporal() {
		return nil
	}
	condition, seen := s.condition(ts.NewBuilder(meter, s.system.Main)), map[*ts.Variable][]*big.Int{}
	fails := func(_ string, state ts.Valuation) bool { return !(&ts.Evaluator{State: state}).Holds(condition) }
	maps.DeleteFunc(reached, fails)
	maps.DeleteFunc(initial, fails)
	s.Satisfying.raise(count(reached))
	s.InitialSatisfying.raise(count(initial))
	for i, v := range s.system.Variables {
		for _, state := range reached {
			seen[v] = append(seen[v], state[v])
		}
		slices.SortFunc(seen[v], (*big.Int).Cmp)
		seen[v] = slices.CompactFunc(seen[v], func(a, b *big.Int) bool { return a.Cmp(b) == 0 })
		if values := &s.Variables[i]; !values.Exact && values.Count != nil {
			values.Count = big.NewInt(int64(len(seen[v])))
		}
	}
	return seen
}

// findGain looks for a stretch of a run that can be repeated for ever, with some integers gaining in each round.
func (s *survey) findGain(meter *budget.Meter, system *ts.System, steps []ts.Step) {
	const mostTries = 12
	tries := 0
	for length := 1; length < len(steps); length++ {
		for from := len(steps) - 1 - length; from >= 0 && tries < mostTries; from -= 1 + length {
			gain, isNew, returns := ts.Valuation{}, false, true
			for i, v := range system.Variables {
				if change := new(big.Int).Sub(steps[from+length].State[v], steps[from].State[v]); change.Sign() != 0 {
					gain[v], returns = change, returns && v.Unbounded
					isNew = isNew || s.Reachable.AtLeast || !s.opts.Formula && s.Variables[i].Count != nil
				}
			}
			if !returns || !isNew {
				continue
			}
			tries++
			once := func(steps []ts.Step) []ts.Block { return []ts.Block{{Steps: steps, Times: big.NewInt(1)}} }
			lasso := &ts.Trace{Prefix: once(steps[:from+1]), Loop: once(steps[from+1 : from+1+length]), LoopGain: gain}
			if from+1+length < len(steps) {
				s.recordGain(meter, system, lasso)
			}
			from -= len(steps) / 4
		}
	}
}

func (s *survey) recordGain(meter *budget.Meter, system *ts.System, lasso *ts.Trace) {
	if _, err := run.Replay(meter, system, lasso, run.Options{}); err != nil {
		return
	}
	s.Reachable.raise(nil)
	for i, v := range system.Variables {
		if lasso.LoopGain[v] != nil && !s.opts.Formula {
			s.Variables[i].Count = nil
		}
	}
}

// searchDeadEnds decides whether there is one, if it can.
func (s *survey) searchDeadEnds(meter *budget.Meter) {
	c := s.checker
	defer func(opts Options) { c.opts = opts }(c.opts)
	c.opts.Stutter, c.opts.Prune = false, false
	var result Result
	err := budget.Catch(func() {
		result = c.decide(meter, trivialSpec, []*scope{newScope(c.influence.With(meter), false, trivialSpec)})
	})
	invalid, _ := errors.AsType[invalidModel](err)
	switch fault := ts.FaultOf(invalid.error); {
	case err == nil && result.Notes == nil:
		s.DeadEnds = Extent{Count: new(big.Int), Condition: "FALSE"}
	case fault != nil && fault.Kind == ts.DeadEnd:
		s.DeadEnds.raise(big.NewInt(1))
	case invalid.error != nil:
		budget.Stop(err)
	}
}
