package integers

import (
	"encoding/binary"
	"errors"
	"slices"

	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/search"
)

// This file refutes a trial range by a best-first search through single configurations. It only saves time: it proves no range.

// patience is how many branches the search may take without getting any farther.
const patience = 20_000

// probe looks for a run of m that refutes an assumption, and if it finds one, stops the computation with that fault.
// It goes on from wherever an integer on trial has strayed farthest, so most wrong ranges cost far less than a whole reading.
func (r *reader) probe(s *ts.System) {
	if r.onTrial == nil || s.Starts != nil {
		return
	}
	m := ts.NewSlots(s)
	p := &prober{reader: r, search: search.New(r.meter, m), seen: map[string]bool{}}
	for _, v := range r.onTrial {
		p.slots = append(p.slots, slices.IndexFunc(m.Finite, func(finite *ts.Variable) bool { return finite.Meaning != nil && finite.Meaning.Variable == v.integer }))
		p.waiting = append(p.waiting, make([][]configuration, max(int(v.distance)+1-len(p.waiting), 0))...)
	}
	p.search.Allow(patience)
	err := budget.Catch(func() {
		p.search.Initial(&m.Init, func(state []int64, values sets.Set) { p.add(state, values.Next(0)) })
		for p.expandFarthest() {
			r.meter.Check()
		}
	})
	if r.meter.Check(); r.remedy(err) != nil || errors.Is(err, budget.ErrInternal) {
		budget.Stop(err)
	}
}

type configuration struct {
	state   []int64
	counter int64
}

type prober struct {
	*reader
	search *search.Search
	// slots has that of each variable on trial.
	slots []int
	seen  map[string]bool
	// waiting has a queue of configurations for each distance from the initial values. None above farthest has any,
	// and none above record ever had.
	waiting          [][]configuration
	farthest, record int
}

func (p *prober) add(state []int64, counter int64) {
	key := binary.AppendVarint(nil, counter)
	for _, value := range state {
		key = binary.AppendVarint(key, value)
	}
	if p.search.Charge(int64(1 + len(state)/4)); p.seen[string(key)] {
		return
	}
	var distance int
	for i, v := range p.onTrial {
		distance = max(distance, int(state[p.slots[i]]-v.initial.high), int(v.initial.low-state[p.slots[i]]))
	}
	if distance > p.record {
		p.record = distance
		p.search.Allow(patience)
	}
	p.seen[string(key)], p.farthest = true, max(p.farthest, distance)
	p.waiting[distance] = append(p.waiting[distance], configuration{slices.Clone(state), counter})
}

// expandFarthest adds the successors of one configuration, and reports whether there was any left to take.
func (p *prober) expandFarthest() bool {
	for len(p.waiting[p.farthest]) == 0 {
		if p.farthest == 0 {
			return false
		}
		p.farthest--
	}
	c := p.waiting[p.farthest][0]
	p.waiting[p.farthest] = p.waiting[p.farthest][1:]
	var successors []configuration
	outcome := p.search.StepsAt(c.state, c.counter, func(step search.Step) {
		for _, move := range step.Moves {
			counter := move.Update
			if !move.Reset {
				counter = arith.Add(counter, c.counter)
			}
			successors = append(successors, configuration{slices.Clone(step.Next), counter})
		}
	})
	for _, fault := range outcome.Faults {
		if fault.Values.Has(c.counter) {
			fault.Stop()
		}
	}
	for _, next := range successors {
		p.add(next.state, next.counter)
	}
	return true
}
