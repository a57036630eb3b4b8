package smv

import (
	"math/big"
	"slices"
	"strings"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
	"ocasmt/oca/smv/internal/flat"
	"ocasmt/oca/smv/internal/search"
)

// This file puts the Starts of a model in the place of its initial configurations, in each representation.
// A state counts as reachable if steps lead there from an initial state, each at any value of the integer.

// forStarts returns the options for a reading with the given starts.
func (opts Options) forStarts(starts []flat.Start) Options {
	if len(starts) < len(opts.At) {
		// This one only tries the reading of the integers from the model's own initial states, and no dead end should end it early.
		opts.Stutter, opts.Prune, opts.Start = true, false, nil
	}
	if i := slices.IndexFunc(starts, func(s flat.Start) bool { return s.Far != nil }); i >= 0 && opts.Representation == Symbolic {
		budget.Stop(startError(starts[i].Text, "a value above 10^18 needs the states listed"))
	} else if i >= 0 && opts.Representation == Auto {
		opts.Representation = Listed
	}
	return opts
}

const noReachableState = "no reachable state has these values"

// stopEmpty stops the computation because a start has no configuration.
func stopEmpty(start flat.Start) {
	message := "no value satisfies this"
	if start.Reachable {
		message = noReachableState
	}
	budget.Stop(startError(start.Text, message))
}

// notInitial returns the note for a configuration of the starts that is not initial.
func notInitial(m *flat.Model, values []int64, counter *big.Int) string {
	var parts []string
	if finite := m.Describe(m.Variables, values); finite != "" {
		parts = append(parts, finite)
	}
	if m.Counter != nil {
		segment := 0
		if m.Segment != nil {
			segment = int(values[m.Segment.Slot])
		}
		parts = append(parts, m.Counter.Name+"="+(&oca.Model{Segments: m.Segments}).Value(segment, counter).String())
	}
	note := "--at leaves the initial states: it starts in " + strings.Join(parts, ", ") + ", which is not one of them"
	if len(flat.Names(m.Variables)) > 1 && slices.ContainsFunc(m.Starts, func(s flat.Start) bool { return s.Reachable }) {
		note += "; a finite variable that it does not name has each value that can be reached"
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
			for slot := range kept {
				if !start.Keeps(slot) {
					kept[slot] = search.Free
				}
			}
			if g.pack(g.model.Variables, kept); !seen[string(g.key)] {
				seen[string(g.key)] = true
				g.search.Fixing(nil, kept, func() {
					g.findInitial(&start.Relation, func(s int, values sets.Set) { isEmpty = !g.addStart(start, s, values) && isEmpty })
				})
			}
		}
		if isEmpty {
			stopEmpty(*start)
		}
	}
	if c, ok := g.startOutside(append(own, make(system.Region, len(g.keys)-len(own))...)); ok {
		g.notes = append(g.notes, notInitial(g.model, g.state(c.State), c.Counter))
	}
}

// addStart makes the values that a start's Relation allows in state s initial, and reports whether any is left.
func (g *graph) addStart(start *flat.Start, s int, values sets.Set) bool {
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

// moveStart makes the Starts of the model, if it has any, the initial configurations of the circuit.
func (s *symbolicModel) moveStart() {
	c, m := s.circuit, *s.flat
	if m.Starts == nil {
		return
	}
	others := c.Manager.Cube(slices.Concat(c.Digits, s.bits(func(v *flat.Variable) bool { return !m.Starts[0].Keeps(v.Slot) })))
	reachable := c.Initial
	if slices.ContainsFunc(m.Starts, func(start flat.Start) bool { return start.Reachable }) {
		reachable = s.reachableStates()
	}
	var all bdd.Node
	for i, start := range m.Starts {
		among := c.Initial
		if start.Reachable {
			among = reachable
		}
		found, _ := c.Configurations(&m.Starts[i].Relation)
		if found = bdd.All(found, among.Exists(others), c.States); found == bdd.False {
			stopEmpty(start)
		}
		all = all.Or(found)
	}
	if outside := all.Minus(c.Initial); outside != bdd.False {
		values, counter := c.Decode(c.Pick(outside))
		m.Notes = append(slices.Clip(m.Notes), notInitial(&m, values, big.NewInt(counter)))
	}
	c.Initial, s.flat = all, &m
}

func (s *symbolicModel) reachableStates() (states bdd.Node) {
	c := s.circuit
	if s.flat.Counter == nil {
		return c.Reach(c.Initial, nil)
	}
	free := c.Manager.Cube(slices.Concat(c.Digits, s.bits(s.isHidden)))
	for frontier := c.Initial; frontier != bdd.False; frontier = c.Post(frontier).Minus(states) {
		frontier = frontier.Exists(free).And(c.States)
		states = states.Or(frontier)
	}
	return states
}
