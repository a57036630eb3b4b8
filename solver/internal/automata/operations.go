package automata

import (
	"slices"

	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
)

func (a *Automaton) complement() *Automaton {
	accept := make([]bool, len(a.accept))
	for q := range accept {
		accept[q] = !a.accept[q]
	}
	return &Automaton{vars: a.vars, next: a.next, accept: accept, minimal: a.minimal}
}

// sink returns a state that no letter leaves and that accepts or not as given, or -1.
func (a *Automaton) sink(accepting bool) int32 {
	for q := range int32(len(a.accept)) {
		if a.accept[q] == accepting && !slices.ContainsFunc(a.row(q), func(r int32) bool { return r != q }) {
			return q
		}
	}
	return -1
}

// rename returns a with the given names for its variables. If two are the same, so are their values.
func (a *Automaton) rename(names []pa.Var) *Automaton {
	if slices.Equal(names, a.vars) {
		return a
	}
	out := &Automaton{vars: slices.Compact(slices.Sorted(slices.Values(names))), accept: a.accept}
	letters := restrict(out.vars, names)
	for q := range int32(len(a.accept)) {
		for _, digits := range letters {
			out.next = append(out.next, a.row(q)[digits])
		}
	}
	if out.minimal = a.minimal; len(out.vars) < len(names) {
		return product(nil, out, out, true) // which drops the states that can no longer be reached
	}
	return out
}

// restrict returns, for each letter over vars, its digits for some of them.
func restrict(vars, some []pa.Var) []int {
	letters := make([]int, 1<<len(vars))
	for at, x := range some {
		for letter, place := 0, slices.Index(vars, x); letter < len(letters); letter++ {
			letters[letter] |= letter >> place & 1 << at
		}
	}
	return letters
}

// product returns the intersection of a and b, or else their union.
func product(meter *budget.Meter, a, b *Automaton, intersect bool) *Automaton {
	if len(b.accept) == 1 {
		a, b = b, a
	}
	if len(a.accept) == 1 {
		if a.accept[0] == intersect {
			return b
		}
		return a
	}
	vars := slices.Concat(a.vars, b.vars)
	slices.Sort(vars)
	out := &Automaton{vars: slices.Compact(vars)}
	lettersA, lettersB := restrict(out.vars, a.vars), restrict(out.vars, b.vars)
	// Once either side has settled the outcome, the other does not matter.
	settledA, settledB, settled := a.sink(!intersect), b.sink(!intersect), int32(-1)
	pairs := [][2]int32{{0, 0}}
	index := newTable(len(a.accept) + len(b.accept))
	index.find(0, 0, nil)
	for q := 0; q < len(pairs); q++ {
		meter.Check()
		out.next = roomFor(out.next, len(lettersA))
		rowA, rowB := a.row(pairs[q][0]), b.row(pairs[q][1])
		for letter, digits := range lettersA {
			x, y, target := rowA[digits], rowB[lettersB[letter]], settled
			if done := x == settledA || y == settledB; !done || settled < 0 {
				fresh := int32(len(pairs))
				if target = index.find(uint64(x)<<32|uint64(y), fresh, nil); target == fresh {
					pairs = append(pairs, [2]int32{x, y})
				}
				if done {
					settled = target
				}
			}
			out.next = append(out.next, target)
		}
		acceptA, acceptB := a.accept[pairs[q][0]], b.accept[pairs[q][1]]
		out.accept = append(out.accept, acceptA && acceptB || !intersect && (acceptA || acceptB))
	}
	return out
}

// project returns an automaton for "there is an x such that a accepts".
func (a *Automaton) project(meter *budget.Meter, x pa.Var) *Automaton {
	place := slices.Index(a.vars, x)
	if place < 0 {
		return a
	}
	bit := 1 << place
	out := &Automaton{vars: slices.Delete(slices.Clone(a.vars), place, place+1)}
	dead, full, empty := a.sink(false), a.sink(true), int32(-1)
	// Subset q is members[starts[q]:starts[q+1]]. The one being built is at the end, and has the current stamp.
	stamps, stamp := make([]int, len(a.accept)), 1
	// The digits of x may begin before the others do.
	members, hash := []int32{0}, mix(1)
	stamps[0] = stamp
	for at := 0; at < len(members); at++ {
		for _, to := range [2]int32{a.row(members[at])[0], a.row(members[at])[bit]} {
			if to != dead && stamps[to] != stamp {
				stamps[to], hash, members = stamp, hash+mix(uint64(to)+1), append(members, to)
			}
		}
	}
	starts, index := []int{0, len(members)}, newTable(len(a.accept))
	index.find(hash, 0, nil)
	same := func(q int32) bool {
		subset := members[starts[q]:starts[q+1]]
		return len(subset) == len(members)-starts[len(starts)-1] &&
			!slices.ContainsFunc(subset, func(r int32) bool { return stamps[r] != stamp })
	}
	for q := 0; q+1 < len(starts); q++ {
		meter.Check()
		members, out.next = roomFor(members, len(stamps)), roomFor(out.next, out.letters())
		subset := members[starts[q]:starts[q+1]]
		for letter := range out.letters() {
			digits, end := letter&(bit-1)|letter&^(bit-1)<<1, len(members)
			var hash uint64
			stamp++
			for _, from := range subset {
				at := int(from)<<len(a.vars) + digits
				for _, to := range [2]int32{a.next[at], a.next[at+bit]} {
					if to != dead && stamps[to] != stamp {
						stamps[to], hash, members = stamp, hash+mix(uint64(to)+1), append(members, to)
					}
				}
			}
			if full >= 0 && stamps[full] == stamp {
				stamp++
				stamps[full], hash, members = stamp, mix(uint64(full)+1), append(members[:end], full)
			}
			fresh, target := int32(len(starts)-1), empty
			if len(members) > end || empty < 0 {
				target = index.find(hash, fresh, same)
			}
			if len(members) == end {
				empty = target
			}
			if out.next = append(out.next, target); target == fresh {
				starts = append(starts, len(members))
			} else {
				members = members[:end]
			}
		}
		out.accept = append(out.accept, slices.ContainsFunc(subset, func(r int32) bool { return a.accept[r] }))
	}
	return out
}

// minimize merges the states that accept the same words, by Moore's refinement. The number of
// its rounds is the length of a distinguishing word, which for numbers in binary is short.
func (a *Automaton) minimize(meter *budget.Meter) *Automaton {
	if a.minimal {
		return a
	}
	n := len(a.accept)
	class, refined := make([]int32, n), make([]int32, n)
	for q, accepts := range a.accept {
		if accepts != a.accept[0] {
			class[q] = 1
		}
	}
	var leaders []int32
	var q int32
	same := func(c int32) bool {
		row := a.row(q)
		for letter, to := range a.row(leaders[c]) {
			if class[to] != class[row[letter]] {
				return false
			}
		}
		return class[leaders[c]] == class[q]
	}
	index := newTable(n)
	for count := 0; ; count = len(leaders) {
		leaders = leaders[:0]
		index.clear()
		for q = 0; int(q) < n; q++ {
			if q&1023 == 0 {
				meter.Check()
			}
			hash := uint64(class[q])
			for _, to := range a.row(q) {
				hash = hash*multiplier + uint64(class[to])
			}
			fresh := int32(len(leaders))
			if refined[q] = index.find(hash, fresh, same); refined[q] == fresh {
				leaders = append(leaders, q)
			}
		}
		if class, refined = refined, class; len(leaders) == count || len(leaders) == n {
			break
		}
	}
	out := &Automaton{vars: a.vars, next: make([]int32, 0, len(leaders)*a.letters()), accept: make([]bool, len(leaders)), minimal: true}
	for c, leader := range leaders {
		out.accept[c] = a.accept[leader]
		for _, to := range a.row(leader) {
			out.next = append(out.next, class[to])
		}
	}
	return out
}

// roomFor makes room for n more, by doubling. Append grows a large slice in much smaller steps.
func roomFor(list []int32, n int) []int32 {
	if cap(list)-len(list) >= n {
		return list
	}
	return slices.Grow(list, len(list)+n)
}
