// Package encode translates CTL+Sync into Presburger arithmetic, as in Section 4 of Almagor, Assa
// and Boker, "Synchronized CTL over One-Counter Automata" (FSTTCS 2023).
//
// path.go has the relation Path, and operators.go has the paper's formulas over it. shortcuts.go has
// equivalent formulas with fewer quantifiers. The same terms go to the SMT solvers, to the automata
// that decide UE in process, and into emitted files.
//
// An Encoder is built from this module's internal types, so it is for the engines alone. Other programs get
// the formula of a spec, as text, from the method SMTLIB of solver.Checker.
package encode

import (
	"fmt"
	"slices"
	"sync"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/once"
	"ocasmt/internal/math/plane"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
)

// The variables: counter values, then depths, then a number of periods.
const (
	v, w, u    pa.Var = "v", "w", "u"
	k, j, i, m pa.Var = "k", "j", "i", "m"
	n          pa.Var = "n"
)

// Predicate gives a relation for each state. With one parameter, it is the paper's P_{s,φ}(v).
// It builds each relation when that is first asked for, and is safe for concurrent use.
type Predicate func(state int) *pa.Definition

// Encoder builds the formulas for one system.
type Encoder struct {
	meter  *budget.Meter
	sys    system.System
	names  []string
	pivots func() []pivot
	chains func() *chains
	paths  []Predicate
}

// New returns an encoder for sys. The names of the states, which may be nil, appear in those of the relations.
func New(meter *budget.Meter, sys system.System, names []string) *Encoder {
	e := &Encoder{meter: meter, sys: sys, names: names, paths: make([]Predicate, len(sys))}
	e.pivots, e.chains = sync.OnceValue(e.findPivots), sync.OnceValue(e.findChains)
	for s := range sys {
		e.paths[s] = memoize(func(t int) *pa.Definition { return e.path(s, t) })
	}
	return e
}

func memoize(build Predicate) Predicate {
	var known once.Map[int, *pa.Definition]
	return func(s int) *pa.Definition { return known.Get(s, func() *pa.Definition { return build(s) }) }
}

func nameIn(name string, names []string, s int) string {
	if names == nil {
		return fmt.Sprintf("%s.s%d", name, s)
	}
	return name + "." + names[s]
}

// define returns the predicate with the given body in each state.
func (e *Encoder) define(name, comment string, params []pa.Var, body func(s int) *pa.Formula) Predicate {
	return memoize(func(s int) *pa.Definition {
		e.meter.Check()
		return &pa.Definition{Name: nameIn(name, e.names, s), Comment: comment, Params: params, Body: body(s)}
	})
}

// some and every join a formula for each state.
func (e *Encoder) some(f func(s int) *pa.Formula) *pa.Formula  { return pa.Or(e.each(f)...) }
func (e *Encoder) every(f func(s int) *pa.Formula) *pa.Formula { return pa.And(e.each(f)...) }

func (e *Encoder) each(f func(s int) *pa.Formula) []*pa.Formula {
	parts := make([]*pa.Formula, len(e.sys))
	for s := range parts {
		parts[s] = f(s)
	}
	return parts
}

// Periodic returns the predicate that holds in region. The paper's lemma for this step mistreats
// the values around the threshold; here the set is spelled out as arithmetic progressions.
func Periodic(name string, stateNames []string, region system.Region) Predicate {
	return memoize(func(s int) *pa.Definition {
		return &pa.Definition{
			Name: nameIn(name, stateNames, s), Comment: "an ultimately periodic set of counter values",
			Params: []pa.Var{v}, Body: Member(region[s], v.Term()),
		}
	})
}

// Member returns "t is in set", for a term that is not negative.
func Member(set sets.Set, t pa.Term) *pa.Formula {
	inside, outside := plane.Columns(set), plane.Columns(set.Complement())
	if len(outside)+1 < len(inside) {
		return pa.Not(inCells(outside, t, pa.Term{}))
	}
	return inCells(inside, t, pa.Term{})
}

// Step returns "one of the edges is enabled at v, and then holds of the state and the value that it leads to".
func Step(edges []system.Edge, then func(to int, after pa.Term) *pa.Formula) *pa.Formula {
	steps := make([]*pa.Formula, len(edges))
	for at, edge := range edges {
		after := v.Term().Add(edge.Update)
		if edge.Reset {
			after = pa.Number(edge.Update)
		}
		steps[at] = pa.And(Member(edge.Guard, v.Term()), then(edge.To, after))
	}
	return pa.Or(steps...)
}

// inCells says that a point is in one of the cells. Each has its bounds first, since Z3 can stall on the other order.
func inCells(cells []plane.Cell, counter, depth pa.Term) *pa.Formula {
	union := make([]*pa.Formula, len(cells))
	for at, cell := range cells {
		var parts, congruences []*pa.Formula
		for place, c := range cell {
			t := counter.Times(c.V).Plus(depth.Times(c.K)).Add(c.Constant)
			switch opposite := slices.Index(cell, plane.Constraint{V: -c.V, K: -c.K, Constant: -c.Constant}); {
			case c.Modulus > 0:
				congruences = append(congruences, pa.Divisible(c.Modulus, t))
			case opposite < 0:
				parts = append(parts, pa.AtMost(pa.Number(0), t))
			case opposite > place:
				parts = append(parts, pa.Equal(t, pa.Number(0)))
			}
		}
		union[at] = pa.And(append(parts, congruences...)...)
	}
	return pa.Or(union...)
}

// rows returns the relation "v is in row k" of a diagram. It has no quantifier.
func (e *Encoder) rows(meter *budget.Meter, name, comment string, d *diagram.Diagram) Predicate {
	return e.relation(name, comment, d.Cells(meter))
}

// relation returns the relation (v, k) that has the given cells in each state.
func (e *Encoder) relation(name, comment string, cells [][]plane.Cell) Predicate {
	return e.define(name, comment, []pa.Var{v, k}, func(s int) *pa.Formula { return inCells(cells[s], v.Term(), k.Term()) })
}

// diagram is rows for the diagram of a rule.
func (e *Encoder) diagram(meter *budget.Meter, name, comment string, rule diagram.Rule) Predicate {
	return e.rows(meter, name, comment, diagram.Sweep(meter, rule, diagram.Options{}))
}
