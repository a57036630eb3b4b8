package liveness

// This file has k-liveness (Claessen and Sörensson, FMCAD 2012), which leaves all the work to package safety.

import (
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/safety"
	"ocasmt/internal/ts"
)

// count is the last resort. It proves that no run keeps to the tail for more than a few rounds of fairness.
func (p *proof) count(t tail) []tail {
	var goals []*ts.Term
	for _, c := range t.fairness {
		if c.If.Is(true) {
			goals = append(goals, c.Often)
		}
	}
	for _, rounds := range []int{1, 3, 9} {
		m := &monitor{Builder: p.Builder, Product: Product{System: p.model.System.Clone()}}
		end := int64(rounds * (len(goals) + 1))
		met, set := m.timer(end)
		advances := p.Less(met, p.Number(end))
		for i := range int(end) {
			if j := i % (len(goals) + 1); j < len(goals) {
				advances = p.And(advances, p.Implies(p.Equal(met, p.Number(int64(i))), goals[j]))
			}
		}
		set(p.Case(p.Not(t.steps), p.Number(0), advances, p.Arithmetic(ts.Add, met, p.Number(1)), met))
		m.insist(p.Truth(true), p.facts.States)
		var result safety.Result
		var err error
		answered := p.patience.Try(p.meter, func(meter *budget.Meter) {
			result, err = safety.New(m.System, p.model.Solver).Check(meter, p.Less(met, p.Number(end)))
			if err != nil {
				budget.Stop(err)
			}
		})
		if !answered {
			break
		}
		if result.Holds {
			return nil
		}
	}
	budget.Stop(errNoRank)
	return nil
}
