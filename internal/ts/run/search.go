package run

import (
	"math/big"
	"slices"

	"ocasmt/internal/ts"
)

// This file searches for values of the unknowns. It takes a goal that is not met yet, and tries a value for one of its
// unknowns. If that fails, it divides what is left of the domain, so that the estimates can rule out whole parts.

// unknown is an input, or a variable in the state that is entered.
type unknown struct {
	*ts.Variable
	domain interval
	// goals are those that read it.
	goals []*goal
	// rank is 0 if it is free, and else the place of its assignment.
	rank int
}

// isWide reports whether u has too many values left to try them all.
func (u *unknown) isWide() bool {
	const few = 64
	if u.Values != nil {
		return u.Count(u.domain.low.Int64(), u.domain.high.Int64()) > few
	}
	return !u.domain.isFinite() || sub(u.domain.high, u.domain.low).Cmp(number(few)) > 0
}

// sooner returns the unknown to decide first. Either may be nil.
func sooner(x, y *unknown) *unknown {
	if x == nil || y != nil && x != y && (y.rank < x.rank || y.rank == x.rank && x.isWide() && !y.isWide()) {
		return y
	}
	return x
}

// search reports whether the goals can be met, of which those before the given one are. If so, it leaves the unknowns decided.
func (s *Solver) search(from int) bool {
	if !s.propagate() {
		return false
	}
	isOpen := func(g *goal) bool {
		_, isMet := s.judge(g)
		return !isMet
	}
	for from < len(s.goals) && !isOpen(s.goals[from]) {
		from++
	}
	// The latest option goes first, so that no disjunction is met twice. Then comes the goal that failed last,
	// so that choices which have nothing to do with it are not all tried in vain.
	candidates := slices.Clone(s.assumed)
	slices.Reverse(candidates)
	if s.culprit != nil {
		candidates = append(candidates, s.culprit)
	}
	candidates = append(candidates, s.goals[from:min(from+1, len(s.goals))]...)
	at := slices.IndexFunc(candidates, isOpen)
	if at < 0 {
		return s.finish()
	}
	u := s.estimate(candidates[at].node).open
	if u == nil || !s.narrowBy(candidates[at]) {
		return false
	}
	if u.isWide() && s.disjunction != nil {
		return s.tryOptions(*s.disjunction, from)
	}
	return s.tryValues(u, from)
}

// spend counts one try, and reports whether the search may go on.
func (s *Solver) spend() bool {
	s.meter.Check()
	s.triesLeft--
	s.isIncomplete = s.isIncomplete || s.triesLeft < 0
	return s.triesLeft >= 0
}

// tryOptions assumes each option of a disjunction in turn.
func (s *Solver) tryOptions(d disjunction, from int) bool {
	if s.Random != nil {
		s.Random.Shuffle(len(d.options), func(i, j int) { d.options[i], d.options[j] = d.options[j], d.options[i] })
	}
	for _, option := range d.options {
		mark, g := len(s.trail), &goal{node: option, value: d.value, demand: wantValue}
		s.assumed = append(s.assumed, g)
		s.enqueue(g)
		if s.spend() && s.search(from) {
			return true
		}
		g.demand, s.assumed = wantNothing, s.assumed[:len(s.assumed)-1]
		s.undo(mark)
	}
	return false
}

func (s *Solver) tryValues(u *unknown, from int) bool {
	waiting, isWide := []interval{u.domain}, u.isWide()
	for tries := 0; len(waiting) > 0 && s.spend(); tries++ {
		if isWide && tries > s.patience {
			s.isIncomplete = true
			return false
		}
		mark, domain := len(s.trail), waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		if s.restrict(u, domain) && s.propagate() {
			value := s.choose(u)
			waiting = append(waiting, s.around(u.domain, value, tries)...)
			if s.restrict(u, point(value)) && s.search(from) {
				return true
			}
		}
		s.undo(mark)
	}
	return false
}

// around divides a domain without one value into parts. The last is to be tried first.
func (s *Solver) around(domain interval, value *big.Int, tries int) []interval {
	// reach returns how far the nearer part goes towards an end: half way or, with no end, further at each try.
	reach := func(end *big.Int) *big.Int {
		if isInfinite(end) {
			return add(value, new(big.Int).Lsh(end, uint(4+min(tries, 1000))))
		}
		return add(value, quo(sub(end, value), number(2)))
	}
	down, up := reach(domain.low), reach(domain.high)
	parts := slices.DeleteFunc([]interval{
		{domain.low, sub(down, one)}, {add(up, one), domain.high}, {down, sub(value, one)}, {add(value, one), up},
	}, interval.isEmpty)
	if s.Random != nil {
		s.Random.Shuffle(len(parts), func(i, j int) { parts[i], parts[j] = parts[j], parts[i] })
	}
	// A part with no end may never be used up, so it waits for the others.
	return slices.Concat(slices.DeleteFunc(slices.Clone(parts), interval.isFinite), slices.DeleteFunc(parts, func(x interval) bool { return !x.isFinite() }))
}

// choose returns a value in the domain of u: a random one, or else the nearest to the one it has had, or to 0.
func (s *Solver) choose(u *unknown) *big.Int {
	value, domain := zero, u.domain
	if before := s.near[u.Variable]; before != nil {
		value = before
	}
	value = domain.nearest(value)
	if u.Values != nil {
		i, _ := slices.BinarySearch(u.Values, value.Int64())
		if s.Random != nil {
			i, _ = slices.BinarySearch(u.Values, domain.low.Int64())
			i += s.Random.IntN(int(u.Count(domain.low.Int64(), domain.high.Int64())))
		}
		return big.NewInt(u.Values[i])
	}
	if s.Random == nil {
		return value
	}
	if !domain.isFinite() {
		// An integer stays near, where a reader can follow it. It starts below 0 only if it must.
		const reach = 10
		domain = domain.meet(point(value).plus(interval{number(-reach), number(reach)}))
		if s.state == nil && value.Sign() >= 0 {
			domain.low = value
		}
	}
	count, random := add(sub(domain.high, domain.low), one), new(big.Int)
	for random.BitLen() < count.BitLen()+32 {
		random.Or(random.Lsh(random, 32), big.NewInt(int64(s.Random.Uint32())))
	}
	return add(domain.low, rem(random, count))
}
