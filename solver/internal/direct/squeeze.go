package direct

import (
	"slices"

	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// A bound k of a UE b asks for a path for each j < k, so the question has three dimensions: v, k and j.
// With a fixed number of paths it has two, and a diagram answers it. That gives a bound on each side:
//
//   - It is necessary that the first few and the last few j have their paths.
//   - It is enough that the last few do, and that one path serves all the other j of each residue class.
//
// Small counter values with small bounds are simply tried (near.go). The two sides nearly always meet,
// at a small part of the cost of the automata.

// squeeze holds regions between which a UE b lies.
type squeeze struct {
	sys          system.System
	a, b         system.Region
	lower, upper system.Region
}

func newSqueeze(meter *budget.Meter, sys system.System, a, b system.Region) squeeze {
	// One path may serve every j. At least, some path serves j = 0 and some path j = k-1.
	q := squeeze{sys, a, b, fixpoint.EU(meter, sys, a, b), nil}
	q.upper = b.Union(a.Intersect(fixpoint.EF(meter, sys, a.Intersect(sys.Pre(meter, b)))))
	if !q.lower.Equal(q.upper) {
		q.exclude(meter, q.upper)
	}
	return q
}

// open returns the states in which the bounds differ.
func (q squeeze) open() (states []int) {
	for s := range q.sys {
		if !q.lower[s].Equal(q.upper[s]) {
			states = append(states, s)
		}
	}
	return states
}

// part returns the question on states that no step leads out of.
func (q squeeze) part(states []int) squeeze {
	return squeeze{q.sys.Select(states), q.a.Select(states), q.b.Select(states), q.lower.Select(states), q.upper.Select(states)}
}

// round is a number of paths at each end, of classes between, and of words for nearZero.
type round struct{ ends, classes, words int }

var rounds = []round{{3, 2, 1}, {6, 6, 2}, {8, 20, 4}, {20, 12, 8}, {32, 60, 8}}

// tighten returns the bounds after the rounds, and how many came before one that needed more than effort.
// Each works on the states that those still open lead to.
func (q squeeze) tighten(meter *budget.Meter, rounds []round, effort int64) (tight squeeze, played int) {
	q.lower, q.upper = slices.Clone(q.lower), slices.Clone(q.upper)
	for played, r := range rounds {
		states := q.sys.Closure(q.open())
		if len(states) == 0 {
			break
		}
		part := q.part(states)
		finished := part.play(meter, r, effort)
		for at, s := range states {
			q.lower[s], q.upper[s] = part.lower[at], part.upper[at]
		}
		if !finished {
			return q, played
		}
	}
	return q, len(rounds)
}

// include adds configurations that satisfy the formula, and so those that lead to them through a.
func (q *squeeze) include(meter *budget.Meter, enough system.Region) {
	q.lower = fixpoint.EU(meter, q.sys, q.a, q.lower.Union(enough))
}

// exclude keeps only what is necessary. A configuration with one way to b has the answer of its successor.
func (q *squeeze) exclude(meter *budget.Meter, necessary system.Region) {
	forks := q.sys.Forks(meter, fixpoint.EF(meter, q.sys, q.b))
	kept := q.upper.Intersect(necessary.Union(q.lower))
	q.upper = fixpoint.EU(meter, q.sys, kept, q.lower.Union(kept.Intersect(forks)))
}

func (q *squeeze) play(meter *budget.Meter, r round, effort int64) (finished bool) {
	// After k steps, ahead is EX^k b, and each of needs is where some j < k has its path.
	var needs []system.Region
	ahead, short := q.b, q.b
	pre := func(target system.Region) system.Region { return q.sys.Pre(meter, target) }
	for range r.ends {
		ahead = pre(ahead)
		needs = advance(needs, q.a.Intersect(ahead), pre)
		short = short.Union(intersection(needs))
	}
	q.include(meter, short.Union(nearZero(meter, q.sys, q.a, q.b, r.words, effort)))
	if q.lower.Equal(q.upper) {
		return true
	}

	necessary, enough := r.stacks(q.sys, q.a, ahead, needs)
	sides := []func(){
		func() { q.exclude(meter, necessary.union(meter, effort)) },
		func() { q.include(meter, enough.union(meter, effort)) },
	}
	// If the bounds meet where nearZero sees the truth, then the lower one is likely the looser.
	if q.upper.Intersect(system.Uniform(len(q.sys), sets.Range(0, int64(8*r.words)))).SubsetOf(q.lower) {
		slices.Reverse(sides)
	}
	finished = true
	for _, side := range sides {
		finished = (q.lower.Equal(q.upper) || within(side)) && finished
	}
	return finished
}

// stacks returns the two sides. Row i of each layer is about the bound k = i + ends, and needs stands for the j from i on.
func (r round) stacks(sys system.System, a, ahead system.Region, needs []system.Region) (necessary, enough *stack) {
	inA := sys.Restrict(a)
	necessary, enough = newStack(sys, needs), newStack(sys, needs)
	// Below the layers that require a at j = 0, 1, … is one that only goes on to b.
	necessary.add(sys, ahead, 0)
	necessary.chain(inA, sys, ahead, -1, r.ends)
	// The layers form a ring, and a path needs a each time that it passes the first.
	enough.chain(inA, sys, ahead, r.classes-1, r.classes)
	return necessary, enough
}

// set is a set of configurations or of states.
type set[S any] interface {
	SubsetOf(S) bool
	Intersect(S) S
}

// advance returns the needs a step earlier, and one more. It drops each that contains another.
func advance[S set[S]](needs []S, more S, pre func(S) S) []S {
	kept := []S{more}
	for _, need := range needs {
		need = pre(need)
		if !slices.ContainsFunc(kept, func(other S) bool { return other.SubsetOf(need) }) {
			kept = append(slices.DeleteFunc(kept, need.SubsetOf), need)
		}
	}
	return kept
}

func intersection[S set[S]](list []S) S {
	all := list[0]
	for _, s := range list[1:] {
		all = all.Intersect(s)
	}
	return all
}
