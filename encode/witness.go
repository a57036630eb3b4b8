package encode

import (
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
)

// witness is the body of UE with Path written out, and each quantifier moved as far in as it goes.
type witness struct {
	*Encoder
	// middle is (w, m): a holds now, and b on some path m steps later.
	middle Predicate
	// onward is, for each pivot, (i, m, n): lifted n times, it leads in i steps to where middle holds.
	onward func(pivot int) *pa.Definition
}

func (e *Encoder) newWitness(a system.Region, ahead *diagram.Diagram) *witness {
	later := e.rows(e.meter, "ahead", "from counter v, some path has the right side at step k", ahead)
	middle := e.define("middle", "the left side holds at counter w, and the right side on some path m steps later",
		[]pa.Var{w, m}, func(t int) *pa.Formula { return pa.And(Member(a[t], w.Term()), later(t).Call(w.Term(), m.Term())) })
	pivots := e.pivots()
	return &witness{e, middle, memoize(func(at int) *pa.Definition {
		p := pivots[at]
		return &pa.Definition{
			Name:    "onward-" + p.name,
			Comment: "from the pivot, lifted by n periods, some path has the left side at step i and the right side m steps later",
			Params:  []pa.Var{i, m, n},
			Body: e.some(func(t int) *pa.Formula {
				return pa.Exists(pa.And(p.out(t).Call(w.Term(), i.Term()), middle(t).Call(w.Term().Plus(n.Times(p.lift)), m.Term())), w)
			}),
		}
	})}
}

// through covers the paths from s that have a reset before step j, or else those that have none.
func (wit *witness) through(s int, resets bool) *pa.Formula {
	var splits []*pa.Formula
	for at, p := range wit.pivots() {
		if p.reset == resets && p.in(s).Body != pa.False {
			lifts := n.Times(min(p.lift, 1))
			splits = append(splits, pa.Exists(pa.And(
				p.in(s).Call(v.Term().Minus(lifts.Times(p.lift)), j.Term().Minus(i.Term())),
				wit.onward(at).Call(i.Term(), m.Term(), lifts),
			), n, i))
		}
	}
	return pa.Or(splits...)
}

// split covers the paths from s that have no reset before step j.
func (wit *witness) split(s int) *pa.Formula {
	return pa.Or(wit.through(s, false), wit.some(func(t int) *pa.Formula {
		return pa.Exists(pa.And(wit.chains().between(s, t, v.Term(), j.Term()), wit.middle(t).Call(w.Term(), m.Term())), w)
	}))
}

// stepwise is equivalent to split, which costs two quantifiers a pivot, but uses it in only one state
// of each cycle. The other states take a step and refer to their successors. A cycle that meets
// no other needs no pivot at all, but one quantifier for the number of times round.
func (wit *witness) stepwise() func(s int) *pa.Formula {
	threshold, period := wit.guardBounds()
	if threshold >= largeThreshold {
		return wit.split
	}
	high := wit.steps(threshold, 0)
	feedback, cycles := high.FeedbackStates(wit.meter), high.LoneCycles()
	var plain Predicate
	plain = wit.define("plain", witnessComment+", with no reset before step j", []pa.Var{v, j, m}, func(s int) *pa.Formula {
		if !feedback[s] {
			return wit.step(s, high[s], plain)
		}
		if cycles[s] == nil {
			return wit.split(s)
		}
		// Backwards round the cycle: rest is the relation without the step that would complete it.
		rest, enabled := &pa.Definition{Body: pa.False}, sets.All()
		var effect int64
		round := walk(s, cycles)
		for _, t := range slices.Backward(round) {
			edge, after := *cycles[t], rest
			rest = &pa.Definition{Name: nameIn("rest", wit.names, t), Params: []pa.Var{v, j, m}, Body: wit.step(t, high[t], func(to int) *pa.Definition {
				if to == edge.To {
					return after
				}
				return plain(to)
			})}
			enabled, effect = edge.Pre(enabled), arith.Add(effect, edge.Update)
		}
		if effect%period != 0 {
			return wit.split(s)
		}
		// Above the threshold a guard is a floor and a residue, so the first and the last time round stand for all.
		end := v.Term().Plus(n.Times(effect))
		last := end.Add(-effect)
		return pa.Exists(pa.And(
			pa.Or(pa.Equal(n.Term(), pa.Number(0)), pa.And(Member(enabled, v.Term()), pa.AtMost(pa.Number(0), last), Member(enabled, last))),
			rest.Call(end, j.Term().Minus(n.Times(int64(len(round)))), m.Term()),
		), n)
	})
	return func(s int) *pa.Formula { return plain(s).Call(v.Term(), j.Term(), m.Term()) }
}

// walk returns the states of the lone cycle through s, starting there.
func walk(s int, cycles []*system.Edge) []int {
	states := []int{s}
	for t := cycles[s].To; t != s; t = cycles[t].To {
		states = append(states, t)
	}
	return states
}

// step covers the paths from s for which j is 0, that start at a low pivot, or that start with one of
// the edges and go on as next says.
func (wit *witness) step(s int, edges []system.Edge, next Predicate) *pa.Formula {
	cases := []*pa.Formula{pa.And(pa.Equal(j.Term(), pa.Number(0)), wit.middle(s).Call(v.Term(), m.Term()))}
	for at, p := range wit.pivots() {
		if p.state == s && p.lift == 0 && !p.reset {
			cases = append(cases, pa.And(pa.Equal(v.Term(), pa.Number(p.value)), wit.onward(at).Call(j.Term(), m.Term(), pa.Number(0))))
		}
	}
	onward := Step(edges, func(to int, after pa.Term) *pa.Formula { return next(to).Call(after, j.Term().Add(-1), m.Term()) })
	return pa.Or(append(cases, onward)...)
}
