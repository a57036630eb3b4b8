package direct

import (
	"errors"
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
	"ocasmt/internal/math/sets"
)

// split works on a rule part by part. A state's rows depend only on the states that it leads to,
// so a component is swept with just those. The states that come before every cycle, the forks,
// are not swept at all: their rows are an intersection of their successors' cells, which search.go
// explores. So the period of the whole, the product of those of the parts, is never walked through.
type split struct {
	meter *budget.Meter
	rule  diagram.Rule
	// components has the strongly connected components, each before those that it leads to.
	components [][]int
	home       []int
	fork       []bool
	cells      map[int][]plane.Cell
}

func newSplit(meter *budget.Meter, rule diagram.Rule) *split {
	n := len(rule.Sys)
	p := &split{meter, rule, rule.Sys.Components(), make([]int, n), slices.Repeat([]bool{true}, n), map[int][]plane.Cell{}}
	slices.Reverse(p.components)
	for at, states := range p.components {
		for _, s := range states {
			p.home[s] = at
			if len(states) > 1 || slices.ContainsFunc(rule.Sys[s], func(e system.Edge) bool { return e.To == s }) {
				p.fork[s] = false
			}
			for _, e := range rule.Sys[s] {
				p.fork[e.To] = p.fork[e.To] && p.fork[s]
			}
		}
	}
	return p
}

// cellsOf returns the cells of a state that is not a fork.
func (p *split) cellsOf(s int, effort int64) []plane.Cell {
	if _, ok := p.cells[s]; !ok {
		states, rule := partOf(p.rule, s)
		for at, cells := range diagram.Sweep(p.meter, rule, diagram.Options{Effort: effort}).Cells(p.meter) {
			if p.home[states[at]] == p.home[s] {
				p.cells[states[at]] = cells
			}
		}
	}
	return p.cells[s]
}

// solve returns the configurations that are in some row, or in infinitely many.
func (p *split) solve(recurring bool) system.Region {
	answer, done := make(system.Region, len(p.fork)), make([]bool, len(p.fork))
	for _, component := range p.components {
		s := component[0]
		// Which of the search and the sweep is cheaper is not known, so they take turns.
		for effort := int64(16 * firstEffort); !done[s]; effort *= 4 {
			done[s] = p.fork[s] && within(func() { answer[s] = p.counters(s, recurring, effort) })
			if !done[s] {
				within(func() {
					states, rule := partOf(p.rule, s)
					if !p.fork[s] {
						effort = 0
					}
					for at, values := range readOff(p.meter, rule, recurring, effort) {
						answer[states[at]], done[states[at]] = values, true
					}
				})
			}
		}
	}
	return answer
}

// within calls f, and reports whether it finished within the effort that it was allowed.
func within(f func()) bool {
	err := budget.Catch(f)
	if err != nil && !errors.Is(err, diagram.ErrEffort) && !errors.Is(err, plane.ErrIntricate) {
		budget.Stop(err)
	}
	return err == nil
}

// counters returns the values of a fork that are in some row, or in infinitely many.
func (p *split) counters(s int, recurring bool, effort int64) sets.Set {
	var found sets.Set
	hopeless := func(patch plane.Patch) bool {
		return recurring && !patch.IsEndless() || !found.IsEmpty() && patch.Counters().SubsetOf(found)
	}
	p.search(s, plane.Quadrant(), effort, hopeless, func(patch plane.Patch) { found = found.Union(patch.Counters()) })
	return found
}
