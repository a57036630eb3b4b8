package listing

import (
	"math/big"
	"slices"
	"strings"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/search"
	"ocasmt/oca"
)

// This file puts the Starts of a system in the place of its initial configurations.
// A Reachable one ranges over the states that steps lead to from an initial state, each at any value of the integer.

// NotInitial returns the note for a configuration of the starts that is not initial.
func NotInitial(m *ts.Slots, values []int64, counter *big.Int) string {
	var parts []string
	if finite := m.Describe(m.Finite, values); finite != "" {
		parts = append(parts, finite)
	}
	if m.Counter != nil {
		segment := 0
		if m.Segment != nil {
			segment = int(values[m.Slot(m.Segment, 0)])
		}
		parts = append(parts, m.Counter.Name+"="+(&oca.Model{Segments: m.Segments}).Value(segment, counter).String())
	}
	note := "--at leaves the initial states: it starts in " + strings.Join(parts, ", ") + ", which is not one of them"
	if len(ts.Names(m.Finite)) > 1 && slices.ContainsFunc(m.Starts, func(s ts.Start) bool { return s.Reachable }) {
		note += "; a finite variable that it does not name has each value that steps lead to"
		if m.Counter != nil {
			note += " at any values of " + m.Counter.Name + ", so a start need not be reachable"
		}
	}
	return note
}

// moveStart makes the Starts the initial configurations of a graph whose reachable states have been found.
// The states that are new have yet to be explored.
func (g *graph) moveStart() {
	own, reachable := g.initial, len(g.keys)
	g.initial = nil
	for i := range g.model.Starts {
		start, seen, isEmpty := &g.model.Starts[i], map[string]bool{}, true
		for from := range reachable {
			if !start.Reachable && (from >= len(own) || own[from].IsEmpty()) {
				continue
			}
			kept := slices.Clone(g.state(from))
			for slot, v := range g.model.Finite {
				if !start.Kept[v] {
					kept[slot] = search.Free
				}
			}
			if g.pack(g.model.Finite, kept); !seen[string(g.key)] {
				seen[string(g.key)] = true
				g.search.Fixing(nil, kept, func() {
					g.findInitial(&start.Relation, func(s int, values sets.Set) { isEmpty = !g.addStart(start, s, values) && isEmpty })
				})
			}
		}
		if isEmpty {
			start.RefuseEmpty()
		}
	}
	if c, ok := g.startOutside(append(own, make(system.Region, len(g.keys)-len(own))...)); ok {
		g.notes = append(g.notes, NotInitial(g.model, g.state(c.State), c.Counter))
	}
}

// addStart makes the values that a start's Relation allows in state s initial, and reports whether any is left.
func (g *graph) addStart(start *ts.Start, s int, values sets.Set) bool {
	if start.Far == nil {
		g.addInitial(s, values)
		return true
	}
	state, counter, ok := (&oca.Model{Segments: g.model.Segments}).Locate(s, start.Far)
	if ok = ok && state == s && values.HasBig(counter); ok {
		g.far = append(g.far, farStart{system.Config{State: s, Counter: counter}, values})
	}
	return ok
}

// startOutside returns an initial configuration that own lacks, if there is one.
func (g *graph) startOutside(own system.Region) (system.Config, bool) {
	for s, values := range g.initial {
		if values = values.Minus(own[s]); !values.IsEmpty() {
			return system.Config{State: s, Counter: big.NewInt(values.Next(0))}, true
		}
	}
	for _, start := range g.far {
		if !own.Has(start.Config) {
			return start.Config, true
		}
	}
	return system.Config{}, false
}

// farStart is an initial configuration whose counter is too large for a set to have it alone. It is one of values.
type farStart struct {
	system.Config
	values sets.Set
}
