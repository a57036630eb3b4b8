package bdd

import (
	"cmp"
	"slices"

	"ocasmt/internal/base/budget"
)

// This file looks for a better order by sifting (Rudell, 1993): each group of variables in turn, the largest first,
// is moved up and down through the order, and left where there were the fewest nodes.

// A group moves on in one direction until there are more nodes than the best by one part in growthShare.
const growthShare = 8

type group struct{ vars []Var }

type sifter struct {
	*swapper
	meter *budget.Meter
	// groups has those that may move, from the top.
	groups []*group
}

// sift reorders the nodes, which are all live, with about the given work at most. It returns the work that it took,
// and leaves the hash tables to reindex.
func (m *Manager) sift(live []*root, work int64) int64 {
	const bytesPerNode = 48
	m.meter.Reserve(int64(len(m.nodes)), bytesPerNode)
	s := &sifter{swapper: newSwapper(m, live), meter: m.meter}
	passes := [][]Var{m.families, m.groups}
	for i, leaders := range passes {
		s.pass(m.order[m.pinned:], leaders, work*int64(i+1)/int64(len(passes)))
	}
	m.setOrder(m.order)
	s.store(m, live)
	return s.work
}

// pass sifts each run of variables in order that have the same leader, until the work is spent.
func (s *sifter) pass(order, leaders []Var, work int64) {
	s.groups = nil
	for i, v := range order {
		if i == 0 || leaders[v] != leaders[order[i-1]] {
			s.groups = append(s.groups, &group{})
		}
		last := s.groups[len(s.groups)-1]
		last.vars = append(last.vars, v)
	}
	largest := slices.Clone(s.groups)
	slices.SortStableFunc(largest, func(a, b *group) int { return cmp.Compare(s.count(b), s.count(a)) })
	for _, g := range largest {
		if s.work > work || s.count(g) == 0 || s.stopped() {
			break
		}
		s.place(slices.Index(s.groups, g))
	}
	for _, g := range s.groups {
		order = order[copy(order, g.vars):]
	}
}

// stopped reports whether the budget is spent. Sifting then ends in good order, and the next operation stops.
func (s *sifter) stopped() bool { return budget.Catch(s.meter.Check) != nil }

func (s *sifter) count(g *group) (nodes int) {
	for _, v := range g.vars {
		nodes += len(s.byVar[v])
	}
	return nodes
}

// place moves the group at an index to its best place, trying the nearer end of the order first.
func (s *sifter) place(at int) {
	start, best, fewest := at, at, s.size
	moveTo := func(goal int) {
		for ; at < goal; at++ {
			s.exchange(at)
		}
		for ; at > goal; at-- {
			s.exchange(at - 1)
		}
	}
	directions := []int{-1, 1}
	if at > len(s.groups)/2 {
		slices.Reverse(directions)
	}
	for _, direction := range directions {
		moveTo(start)
		for next := at + direction; next >= 0 && next < len(s.groups) && s.size <= fewest+fewest/growthShare && !s.stopped(); next += direction {
			if moveTo(next); s.size < fewest {
				best, fewest = at, s.size
			}
		}
	}
	moveTo(best)
}

// exchange swaps the group at an index with the next.
func (s *sifter) exchange(at int) {
	upper, lower := s.groups[at], s.groups[at+1]
	for _, x := range slices.Backward(upper.vars) {
		for _, y := range lower.vars {
			s.swap(x, y)
		}
	}
	s.groups[at], s.groups[at+1] = lower, upper
}
