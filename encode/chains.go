package encode

// The formulas for the paths that meet no pivot, as chains of segments. The argument is in bands.go.

import (
	"fmt"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/once"
	"ocasmt/internal/math/plane"
	pa "ocasmt/internal/math/presburger"
	"ocasmt/internal/math/sets"
)

// chains builds the relations (v, w, k) for the paths that meet no pivot.
type chains struct {
	*Encoder
	nodes   [][]*node
	home    []int
	effects once.Map[*node, [][]plane.Cell]
	// segments is by the nodes at the two ends, and rests by the first node and the last state.
	segments once.Map[[2]*node, *pa.Definition]
	rests    once.Map[nodeAndState, *pa.Definition]
}

type nodeAndState struct {
	*node
	last int
}

// outside returns the configurations that are in no node.
func (c *chains) outside() system.Region {
	pivots := system.Uniform(len(c.nodes), sets.All())
	for s, nodes := range c.nodes {
		for _, x := range nodes {
			pivots[s] = pivots[s].Minus(x.values)
		}
	}
	return pivots
}

// between says that a chain of so many steps leads from (s, start) to (t, w).
func (c *chains) between(s, t int, start, steps pa.Term) *pa.Formula {
	var cases []*pa.Formula
	for _, x := range c.nodes[s] {
		cases = append(cases, c.from(x, t).Call(start, w.Term(), steps))
	}
	return pa.Or(cases...)
}

// from returns the chains from node x to state t.
func (c *chains) from(x *node, t int) *pa.Definition {
	return c.rests.Get(nodeAndState{x, t}, func() *pa.Definition {
		c.meter.Check()
		var cases []*pa.Formula
		for _, y := range x.component {
			if y.state == t {
				cases = append(cases, c.segment(x, y).Call(v.Term(), w.Term(), k.Term()))
			}
			rest := k.Term().Minus(i.Term()).Add(-1)
			var onward []*pa.Formula
			for _, step := range y.next {
				onward = append(onward, c.from(step.to, t).Call(u.Term().Add(step.update), w.Term(), rest))
			}
			for _, edge := range c.sys[y.state] {
				if !edge.Reset && c.home[edge.To] != c.home[y.state] {
					onward = append(onward, pa.And(Member(edge.Guard, u.Term()), c.between(edge.To, t, u.Term().Add(edge.Update), rest)))
				}
			}
			if f := pa.Or(onward...); f != pa.False {
				cases = append(cases, pa.Exists(pa.And(c.segment(x, y).Call(v.Term(), u.Term(), i.Term()), f), u, i))
			}
		}
		return &pa.Definition{
			Name:    nameIn(c.nameOf("Chain", x), c.names, t),
			Comment: "a path of k steps from counter v to counter w that meets no pivot: a segment, and perhaps a step to another such path",
			Params:  []pa.Var{v, w, k}, Body: pa.Or(cases...),
		}
	})
}

// segment returns the paths from x to y within their component.
func (c *chains) segment(x, y *node) *pa.Definition {
	return c.segments.Get([2]*node{x, y}, func() *pa.Definition {
		cells := c.effects.Get(y, func() [][]plane.Cell {
			return diagram.Sweep(c.meter, effectsTo(y.loops, y.place), diagram.Options{}).Cells(c.meter)
		})
		effect := w.Term().Minus(v.Term()).Plus(k.Times(y.loops.Stride()))
		return &pa.Definition{
			Name:    c.nameOf(c.nameOf("Segment", x), y),
			Comment: "a path of k steps from counter v to counter w that stays in one band of the guards and one component of the graph",
			Params:  []pa.Var{v, w, k}, Body: pa.And(Member(x.values, v.Term()), Member(y.values, w.Term()),
				pa.AtMost(pa.Number(0), effect), inCells(cells[x.place], effect, k.Term())),
		}
	})
}

// nameOf adds a node's state and least value to a name.
func (c *chains) nameOf(name string, x *node) string {
	return fmt.Sprintf("%s.%d", nameIn(name, c.names, x.state), x.values.Next(0))
}
