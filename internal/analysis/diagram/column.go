package diagram

// One column of a diagram. It is read from the stages themselves, so it is there after jumps too, when Cells is not.

import (
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
	"ocasmt/internal/base/bitvec"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
	"ocasmt/internal/math/sets"
)

// Column calls visit with patches that together have exactly the rows that c is in.
func (d *Diagram) Column(meter *budget.Meter, c system.Config, visit func(plane.Patch)) {
	column, depth := plane.Column(c.Counter), int64(0)
	meet := func(cell plane.Cell) {
		if patch, ok := column.Intersect(cell); ok {
			visit(patch)
		}
	}
	for _, s := range d.stages {
		current := s.first
		for age := range s.lead + s.shape.period {
			if k := arith.Add(depth, age); age >= s.lead {
				pumped{s.shape, k}.cells(current, c, age-s.lead, meet)
			} else if current.hasBig(c.State, c.Counter) {
				meet(plane.Cell{{K: 1, Constant: -k}, {K: -1, Constant: k}})
			}
			current = d.machine.step(meter, current, nil)
		}
		if s.shape.repeats != sets.Infinity {
			depth = arith.Add(depth+s.lead, arith.Mul(s.shape.repeats, s.shape.period))
		}
	}
}

// pumped is the rows first + n·period, for the n that a shape is proved for.
type pumped struct {
	shape
	first int64
}

// moving turns a constraint on the counter into one on the counter minus n·drift.
func (p pumped) moving(c plane.Constraint, drift int64) plane.Constraint {
	slant := arith.Mul(c.V, drift)
	return plane.Constraint{
		V: arith.Mul(c.V, p.period), K: -slant, Modulus: arith.Mul(c.Modulus, p.period),
		Constant: arith.Add(arith.Mul(c.Constant, p.period), arith.Mul(slant, p.first)),
	}
}

// cells calls visit with cells that make up the track of c in those rows, of which r is the first.
func (p pumped) cells(r *row, c system.Config, phase int64, visit func(plane.Cell)) {
	rows := plane.Cell{{K: 1, Constant: -p.first}, {K: 1, Constant: -p.first, Modulus: p.period}}
	if p.repeats != sets.Infinity {
		rows = append(rows, plane.Constraint{K: -1, Constant: arith.Add(p.first, arith.Mul(p.repeats-1, p.period))})
	}
	add := func(values sets.Set, drift int64, side plane.Constraint) {
		for _, cell := range plane.Columns(values) {
			for i := range cell {
				cell[i] = p.moving(cell[i], drift)
			}
			visit(plane.NewCell(append(append(cell, side), rows...)...))
		}
	}
	track := sets.Lasso(r.track(c.State), r.tailStart(), r.period)
	// A part between two cuts moves as a whole, and loses its start if the segment before it shrinks.
	var from, drift int64
	var start plane.Constraint
	for _, cut := range p.cuts {
		at := cut.at(phase, p.period)
		add(track.Intersect(sets.Range(from, at)), drift, start)
		start = p.moving(plane.Constraint{V: 1, Constant: -at}, drift)
		if cut.growth > 0 {
			segment := bitvec.New(cut.growth)
			track.AddTo(segment, at)
			end := p.moving(plane.Constraint{V: -1, Constant: at - 1}, drift+cut.growth)
			add(sets.Repeat(segment, 0, cut.growth, at, sets.Infinity), drift, end)
		}
		from, drift = at, drift+cut.growth
	}
	add(track.Intersect(sets.Range(from, sets.Infinity)), drift, start)
}
