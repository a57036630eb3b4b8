package direct

import (
	"cmp"
	"fmt"
	"slices"

	"ocasmt/encode"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/budget"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
	"ocasmt/solver/internal/automata"
)

// This method is for UE with large constants in guards, where the automata of Path grow too large.
// "Some path of j steps leads into a set" is the least relation that has the set at j = 0 and is closed
// under a step. It is built from below, by steps and by accelerating simple cycles, so once it is closed
// it is exact. That need not happen if cycles are nested, and then the method gives up.

const (
	mostRounds = 8
	mostCycles = 48
	mostWalks  = 1 << 14
	mostStates = 30000
)

// The steps before and after the middle of a path, and a number of iterations.
const j, m, n pa.Var = "j", "m", "n"

// cycle is a simple cycle, repeated until the counter is back in the same residue class of its guards.
type cycle struct {
	enabled        sets.Set
	effect, length int64
}

type closure struct {
	meter    *budget.Meter
	sys      system.System
	compiler *automata.Compiler
	cycles   [][]cycle
}

// witnessByAcceleration returns what encode's Witness does, or gives up.
func witnessByAcceleration(meter *budget.Meter, compiler *automata.Compiler, sys system.System, a, b system.Region) encode.Predicate {
	c := closure{meter, sys, compiler, findCycles(meter, sys)}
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
			budget.Stop(errUnsuited)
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
				budget.Stop(errUnsuited)
			}
			c.meter.Report(fmt.Sprintf("round %d of acceleration", round+1))
			changed = false
			for _, s := range states {
				if !grow(s, c.steps(s, found)) && round > 0 {
					continue
				}
				changed = true
				for _, loop := range c.cycles[s] {
					grow(s, loop.repeated(found[s]))
				}
			}
		}
	}
	return found
}

func (c closure) steps(s int, found []*pa.Definition) *pa.Formula {
	return encode.Step(c.sys[s], func(to int, after pa.Term) *pa.Formula { return found[to].Call(after, j.Term().Add(-1), m.Term()) })
}

// repeated says that n+1 iterations lead into the relation. If the first and the last start in the same
// progression of enabled values, then so do all between.
func (loop cycle) repeated(relation *pa.Definition) *pa.Formula {
	last := v.Term().Plus(n.Times(loop.effect))
	var within []*pa.Formula
	for run := range loop.enabled.Progressions() {
		if values := run.Set(); loop.effect%run.Step == 0 {
			within = append(within, pa.And(encode.Member(values, v.Term()), encode.Member(values, last)))
		}
	}
	return pa.Exists(pa.And(
		pa.Or(within...), pa.AtMost(pa.Number(0), last),
		relation.Call(last.Add(loop.effect), j.Term().Minus(n.Times(loop.length)).Add(-loop.length), m.Term()),
	), n)
}

// findCycles returns the shortest simple cycles, each at its first state.
func findCycles(meter *budget.Meter, sys system.System) [][]cycle {
	type walk struct {
		start int
		edges []system.Edge
	}
	var queue []walk
	for s := range sys {
		queue = append(queue, walk{start: s})
	}
	cycles, count := make([][]cycle, len(sys)), 0
	for at := 0; at < min(len(queue), mostWalks) && count < mostCycles; at++ {
		meter.Check()
		w, here := queue[at], queue[at].start
		if len(w.edges) > 0 {
			here = w.edges[len(w.edges)-1].To
		}
		for _, e := range sys[here] {
			edges := append(slices.Clip(w.edges), e)
			if e.To == w.start {
				if loop := cycleOf(edges); !loop.enabled.IsEmpty() {
					cycles[w.start], count = append(cycles[w.start], loop), count+1
				}
			} else if e.To > w.start && !slices.ContainsFunc(w.edges, func(f system.Edge) bool { return f.To == e.To }) {
				queue = append(queue, walk{w.start, edges})
			}
		}
	}
	for _, list := range cycles {
		// Waiting in place goes first: it smooths the relation, which keeps the others small.
		slices.SortStableFunc(list, func(a, b cycle) int { return cmp.Compare(arith.Abs(a.effect), arith.Abs(b.effect)) })
	}
	return cycles
}

func cycleOf(edges []system.Edge) cycle {
	loop := cycle{enabled: sets.All(), length: int64(len(edges))}
	resets := false
	for _, e := range slices.Backward(edges) {
		if loop.enabled = e.Pre(loop.enabled); !resets {
			loop.effect, resets = arith.Add(loop.effect, e.Update), e.Reset
		}
	}
	if resets { // the cycle ends at the value loop.effect, so it repeats only from there
		return cycle{loop.enabled.Intersect(sets.Single(loop.effect)), 0, loop.length}
	}
	once := loop
	for period := once.enabled.Period(); loop.effect%period != 0 && loop.length < mostWalks; {
		loop = cycle{loop.enabled.Intersect(once.enabled.Shift(-loop.effect)), arith.Add(loop.effect, once.effect), loop.length + once.length}
	}
	return loop
}
