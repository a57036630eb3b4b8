package encode

import (
	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	pa "ocasmt/internal/math/presburger"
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

// split is the relation in state s: a case for each pivot, and one for the paths that meet none.
func (wit *witness) split(s int) *pa.Formula {
	var splits []*pa.Formula
	for at, p := range wit.pivots() {
		if p.in(s).Body != pa.False {
			lifts := n.Times(min(p.lift, 1))
			splits = append(splits, pa.Exists(pa.And(
				p.in(s).Call(v.Term().Minus(lifts.Times(p.lift)), j.Term().Minus(i.Term())),
				wit.onward(at).Call(i.Term(), m.Term(), lifts),
			), n, i))
		}
	}
	return pa.Or(pa.Or(splits...), wit.some(func(t int) *pa.Formula {
		return pa.Exists(pa.And(wit.chains().between(s, t, v.Term(), j.Term()), wit.middle(t).Call(w.Term(), m.Term())), w)
	}))
}
