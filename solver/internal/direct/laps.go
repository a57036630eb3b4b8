package direct

import (
	"cmp"
	"fmt"
	"slices"

	"ocasmt/encode"
	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/solver/internal/automata"
)

// Path has a pivot for each counter value below the guards' threshold, which is too many once a
// guard says c < 100. This file finds the same relations with no regard to the size of constants.
// "Some path of j steps leads into a set" is the least relation that has the set at j = 0 and is
// closed under a step. It is built from below, by steps and by any number of laps of a simple
// cycle, so once it is closed it is exact. That need not happen, if laps are nested; then it gives up.

const (
	mostRounds  = 8
	mostLaps    = 48
	mostLapWork = 1 << 14
	mostStates  = 30000
)

// The steps before and after the middle of a path, and a number of laps.
const j, m, n pa.Var = "j", "m", "n"

// lap is a way round a cycle, after which the counter is in the same residue class of its guards.
type lap struct {
	enabled        sets.Set
	effect, length int64
}

type closure struct {
	meter    *budget.Meter
	sys      system.System
	compiler *automata.Compiler
	laps     [][]lap
}

// witnessByLaps returns what encode's Witness does, or stops with diagram.ErrEffort.
func witnessByLaps(meter *budget.Meter, compiler *automata.Compiler, sys system.System, a, b system.Region) encode.Predicate {
	c := closure{meter, sys, compiler, findLaps(meter, sys)}
	ahead := c.leadingInto(func(s int) *pa.Formula { return encode.Member(b[s], v.Term()) })
	witness := c.leadingInto(func(s int) *pa.Formula {
		return pa.And(encode.Member(a[s], v.Term()), ahead[s].Call(v.Term(), m.Term(), pa.Number(0)))
	})
	return func(s int) *pa.Definition { return witness[s] }
}

// leadingInto returns the relations (v, j, m): some path of j steps leads to where target holds of (v, m).
func (c closure) leadingInto(target func(s int) *pa.Formula) []*pa.Definition {
	found := make([]*pa.Definition, len(c.sys))
	for s := range found {
		found[s] = &pa.Definition{Params: []pa.Var{v, j, m}, Body: pa.And(pa.Equal(j.Term(), pa.Number(0)), target(s))}
	}
	grow := func(s int, more *pa.Formula) bool {
		known := found[s].Call(v.Term(), j.Term(), m.Term())
		larger := &pa.Definition{Params: found[s].Params, Body: pa.Or(known, more)}
		automaton := c.compiler.Define(c.meter, larger)
		if automaton.Size() > mostStates {
			budget.Stop(diagram.ErrEffort)
		}
		if automaton.Equal(c.meter, c.compiler.Define(c.meter, found[s])) {
			return false
		}
		found[s] = larger
		return true
	}
	for _, states := range c.sys.Components() {
		for round, changed := 0, true; changed; round++ {
			if round == mostRounds {
				budget.Stop(diagram.ErrEffort)
			}
			c.meter.Report(fmt.Sprintf("round %d of laps", round+1))
			changed = false
			for _, s := range states {
				if !grow(s, c.steps(s, found)) && round > 0 {
					continue
				}
				changed = true
				for _, l := range c.laps[s] {
					grow(s, l.repeated(found[s]))
				}
			}
		}
	}
	return found
}

func (c closure) steps(s int, found []*pa.Definition) *pa.Formula {
	return encode.Step(c.sys[s], func(to int, after pa.Term) *pa.Formula { return found[to].Call(after, j.Term().Add(-1), m.Term()) })
}

// repeated says that n+1 laps lead into the relation. If the first and the last start in the same
// progression of enabled values, then so do all between.
func (l lap) repeated(relation *pa.Definition) *pa.Formula {
	last := v.Term().Plus(n.Times(l.effect))
	var within []*pa.Formula
	for run := range l.enabled.Progressions() {
		if values := run.Set(); l.effect%run.Step == 0 {
			within = append(within, pa.And(encode.Member(values, v.Term()), encode.Member(values, last)))
		}
	}
	return pa.Exists(pa.And(
		pa.Or(within...), pa.AtMost(pa.Number(0), last),
		relation.Call(last.Add(l.effect), j.Term().Minus(n.Times(l.length)).Add(-l.length), m.Term()),
	), n)
}

// findLaps returns the shortest simple cycles, each at its first state.
func findLaps(meter *budget.Meter, sys system.System) [][]lap {
	type walk struct {
		start int
		edges []system.Edge
	}
	var queue []walk
	for s := range sys {
		queue = append(queue, walk{start: s})
	}
	laps, count := make([][]lap, len(sys)), 0
	for at := 0; at < min(len(queue), mostLapWork) && count < mostLaps; at++ {
		meter.Check()
		w, here := queue[at], queue[at].start
		if len(w.edges) > 0 {
			here = w.edges[len(w.edges)-1].To
		}
		for _, e := range sys[here] {
			edges := append(slices.Clip(w.edges), e)
			if e.To == w.start {
				if l := lapOf(edges); !l.enabled.IsEmpty() {
					laps[w.start], count = append(laps[w.start], l), count+1
				}
			} else if e.To > w.start && !slices.ContainsFunc(w.edges, func(f system.Edge) bool { return f.To == e.To }) {
				queue = append(queue, walk{w.start, edges})
			}
		}
	}
	for _, list := range laps {
		// Waiting in place goes first: it smooths the relation, which keeps the others small.
		slices.SortStableFunc(list, func(a, b lap) int { return cmp.Compare(arith.Abs(a.effect), arith.Abs(b.effect)) })
	}
	return laps
}

func lapOf(cycle []system.Edge) lap {
	l := lap{enabled: sets.All(), length: int64(len(cycle))}
	resets := false
	for _, e := range slices.Backward(cycle) {
		if l.enabled = e.Pre(l.enabled); !resets {
			l.effect, resets = arith.Add(l.effect, e.Update), e.Reset
		}
	}
	if resets { // the lap ends at the value l.effect, so it repeats only from there
		return lap{l.enabled.Intersect(sets.Single(l.effect)), 0, l.length}
	}
	once := l
	for period := once.enabled.Period(); l.effect%period != 0 && l.length < mostLapWork; {
		l = lap{l.enabled.Intersect(once.enabled.Shift(-l.effect)), arith.Add(l.effect, once.effect), l.length + once.length}
	}
	return l
}
