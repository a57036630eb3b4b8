package ltl

// The automaton on listed states, made on demand. A state has the obligations, which are the subformulas
// that must hold from this position on; the untils among them that the last step put off; and the facts,
// which are subformulas known to have held at the last position, for the past operators to read.
//
// Given the atoms at this position, each obligation expands by its recurrence into a choice of
// obligations for the next. A fact that speaks of the future is a guess, and is recorded only by taking on
// what makes it true. As the formula has no negations, leaving a fact out is always safe.
// A choice is dropped if another asks no more and knows no less. A run is accepted if no until is put off for ever.

import (
	"cmp"
	"encoding/binary"
	"slices"

	"ocasmt/internal/base/budget"
)

// Automaton accepts the paths that satisfy a formula. Its states are numbered from 0, which is the initial one.
type Automaton struct {
	*Tableau
	meter   *budget.Meter
	states  []choice
	numbers map[string]int
	// untils numbers the untils that some state puts off.
	untils map[*node]int
	// wanted caches the result of factsFor.
	wanted map[*node][]*node
}

// choice is a state, or what a step asks of the next one. Each list is sorted by id.
type choice struct{ obligations, postponed, facts []*node }

// Automaton returns the automaton of t.
func (t *Tableau) Automaton(meter *budget.Meter) *Automaton {
	return &Automaton{
		Tableau: t, meter: meter, states: []choice{{obligations: []*node{t.root}}},
		numbers: map[string]int{}, untils: map[*node]int{}, wanted: map[*node][]*node{},
	}
}

// Conditions returns the number of acceptance conditions that the states so far give rise to.
func (a *Automaton) Conditions() int { return len(a.untils) }

// Unmet returns the acceptance conditions that a state does not meet. An accepted run meets each infinitely often.
func (a *Automaton) Unmet(state int) []int {
	unmet := make([]int, len(a.states[state].postponed))
	for i, n := range a.states[state].postponed {
		unmet[i] = a.untils[n]
	}
	return unmet
}

// Next returns the states that follow a state at a position where the given atoms hold.
func (a *Automaton) Next(state int, holds func(atom int) bool) []int {
	x := expansion{a, holds, state == 0, a.states[state].facts, map[*node][]choice{}}
	choices := []choice{{}}
	for _, n := range a.states[state].obligations {
		choices = x.both(choices, x.of(n))
	}
	var informed []choice
	for _, c := range choices {
		informed = x.either(informed, x.withFacts(c))
	}
	next := make([]int, len(informed))
	for i, c := range informed {
		next[i] = a.number(c)
	}
	return next
}

func (a *Automaton) number(c choice) int {
	var key []byte
	for _, list := range [][]*node{c.obligations, c.postponed, c.facts} {
		key = binary.AppendUvarint(key, uint64(len(list)))
		for _, n := range list {
			key = binary.AppendUvarint(key, uint64(n.id))
		}
	}
	state, ok := a.numbers[string(key)]
	if !ok {
		state = len(a.states)
		a.numbers[string(key)], a.states = state, append(a.states, c)
		for _, n := range c.postponed {
			if _, ok := a.untils[n]; !ok {
				a.untils[n] = len(a.untils)
			}
		}
	}
	return state
}

// factsFor returns the subformulas of which a past operator in n may ask whether they held.
func (a *Automaton) factsFor(n *node) []*node {
	if n == nil || !n.hasPast {
		return nil
	}
	wanted, ok := a.wanted[n]
	if !ok {
		wanted = union(a.factsFor(n.a), a.factsFor(n.b))
		switch n.op {
		case yesterday, weakYesterday:
			wanted = union(wanted, []*node{n.a})
		case since, triggered:
			if n.to > 0 {
				wanted = union(wanted, []*node{a.within(n, 0, earlier(n.to, 1))})
			}
		}
		a.wanted[n] = wanted
	}
	return wanted
}

// expansion works out one step of the automaton.
type expansion struct {
	*Automaton
	holds func(atom int) bool
	first bool
	facts []*node
	known map[*node][]choice
}

// of returns the ways to make n hold at this position.
func (x expansion) of(n *node) []choice {
	choices, ok := x.known[n]
	if !ok {
		x.meter.Check()
		choices = x.expand(n)
		x.known[n] = choices
	}
	return choices
}

func (x expansion) expand(n *node) []choice {
	switch n.op {
	case atom, notAtom:
		return freely(x.holds(n.atom) == (n.op == atom))
	case and:
		return x.both(x.of(n.a), x.of(n.b))
	case or:
		return x.either(x.of(n.a), x.of(n.b))
	case next:
		return []choice{{obligations: conjuncts(n.a)}}
	case yesterday, weakYesterday:
		return freely(x.held(n.a) || x.first && n.op == weakYesterday)
	case until, release, since, triggered:
		return x.unfold(n)
	}
	return freely(n.op == truth)
}

// unfold applies the recurrence of a binary temporal operator: b | a & rest, or its dual.
func (x expansion) unfold(n *node) []choice {
	if n.to == 0 {
		return x.of(n.b)
	}
	rest := x.within(n, max(0, n.from-1), earlier(n.to, 1))
	goOn := []choice{{obligations: []*node{rest}}}
	switch {
	case n.op == since || n.op == triggered:
		goOn = freely(x.held(rest) || x.first && n.op == triggered)
	case n.op == until && rest == n:
		goOn[0].postponed = []*node{n}
	}
	outer, inner := x.either, x.both
	if n.op == release || n.op == triggered {
		outer, inner = inner, outer
	}
	if goOn = inner(x.of(n.a), goOn); n.from > 0 {
		return goOn
	}
	return outer(x.of(n.b), goOn)
}

func (x expansion) held(n *node) bool {
	return slices.ContainsFunc(x.facts, func(fact *node) bool { return tightens(fact, n) })
}

// withFacts returns the ways to record, beside c, the facts that its obligations may ask for.
func (x expansion) withFacts(c choice) []choice {
	var wanted []*node
	for _, n := range c.obligations {
		wanted = union(wanted, x.factsFor(n))
	}
	choices := []choice{c}
	for _, n := range wanted {
		for _, fact := range x.versions(n) {
			record := x.both(x.of(fact), []choice{{facts: []*node{fact}}})
			choices = x.both(choices, x.either(freely(true), record))
		}
	}
	return choices
}

// versions returns the facts to try for n. A bounded one is tried with the bounds that can be the best known:
// its own, 0, and one more than was known of the last position.
func (x expansion) versions(n *node) []*node {
	versions := []*node{n}
	if n.op != since && n.op != triggered || n.to == forever {
		return versions
	}
	versions = append(versions, x.within(n, 0, 0))
	for _, fact := range x.facts {
		if fact.op == n.op && fact.a == n.a && fact.b == n.b && fact.to < n.to {
			versions = append(versions, x.within(n, 0, fact.to+1))
		}
	}
	return versions
}

func freely(holds bool) []choice {
	if holds {
		return []choice{{}}
	}
	return nil
}

// either returns the choices of two lists, less those that another is as good as.
func (x expansion) either(first, second []choice) []choice {
	kept := slices.Clone(first)
	for _, c := range second {
		kept = x.offer(kept, c)
	}
	return kept
}

// both returns the ways to make a choice from each of two lists.
func (x expansion) both(first, second []choice) (kept []choice) {
	for _, c := range first {
		for _, d := range second {
			kept = x.offer(kept, choice{
				strongest(c.obligations, d.obligations, implies),
				union(c.postponed, d.postponed),
				strongest(c.facts, d.facts, tightens),
			})
		}
	}
	return kept
}

func (x expansion) offer(kept []choice, c choice) []choice {
	x.meter.Check()
	if slices.ContainsFunc(kept, func(k choice) bool { return k.isAsGoodAs(c) }) {
		return kept
	}
	return append(slices.DeleteFunc(kept, c.isAsGoodAs), c)
}

func (c choice) isAsGoodAs(d choice) bool {
	return covers(d.obligations, c.obligations, implies) && covers(d.postponed, c.postponed, tightens) && covers(c.facts, d.facts, tightens)
}

// covers reports whether each of weak follows from one of strong.
func covers(strong, weak []*node, entails func(m, n *node) bool) bool {
	for _, n := range weak {
		if !slices.ContainsFunc(strong, func(m *node) bool { return entails(m, n) }) {
			return false
		}
	}
	return true
}

// strongest returns the members of two lists, less those that follow from one of the other list.
func strongest(a, b []*node, entails func(m, n *node) bool) []*node {
	if len(a) == 0 || len(b) == 0 {
		return union(a, b)
	}
	beside := func(list, other []*node) []*node {
		return slices.DeleteFunc(slices.Clone(list), func(n *node) bool {
			return slices.ContainsFunc(other, func(m *node) bool { return m != n && entails(m, n) })
		})
	}
	return union(beside(a, b), beside(b, a))
}

// tightens reports whether m is n, or differs from it only by an upper bound that says more.
func tightens(m, n *node) bool {
	switch {
	case m == n:
		return true
	case m.op != n.op || m.a != n.a || m.b != n.b || m.from != n.from:
		return false
	case m.op == until || m.op == since:
		return m.to < n.to
	}
	return (m.op == release || m.op == triggered) && m.to > n.to
}

// implies reports whether the expansion of m does all that the expansion of n does.
func implies(m, n *node) bool {
	return tightens(m, n) || m.op == release && m.from == 0 && implies(m.b, n)
}

func conjuncts(n *node) []*node {
	if n.op == and {
		return union(conjuncts(n.a), conjuncts(n.b))
	}
	return []*node{n}
}

func union(a, b []*node) []*node {
	if len(a) == 0 {
		return b
	} else if len(b) == 0 {
		return a
	}
	all := slices.Concat(a, b)
	slices.SortFunc(all, func(m, n *node) int { return cmp.Compare(m.id, n.id) })
	return slices.Compact(all)
}
