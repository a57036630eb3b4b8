package run

// This file cuts the rounds of a repeated step into cells, on each of which one round stands for all.
//
// A step of a block comes back in each round of that block and, in the loop, in each lap of the loop. Its variables are
// affine functions of the two. A cell is a progression of rounds times a progression of laps. A term is steady on a cell
// if it is an affine function there too, or a fault all over it; so a steady condition has one value on the whole cell.
// slope.go proves a term steady, or else says where to cut the cell. The values all come from the ts.Evaluator,
// at the cell's first position.

import (
	"math/big"
	"slices"

	"ocasmt/internal/ts"
)

// maxCells bounds the cuts for one condition at one step.
const maxCells = 1 << 18

// The two axes of a cell.
const (
	rounds = iota
	laps
)

// progression has count numbers, from first on. A count of nil is infinite.
type progression struct{ first, stride, count *big.Int }

func only(n *big.Int) progression { return progression{n, one, one} }

func (p progression) at(i *big.Int) *big.Int { return add(p.first, mul(i, p.stride)) }

func (p progression) isSingle() bool { return p.count != nil && p.count.Cmp(one) == 0 }

// cell has some of the occurrences of one step of a block.
type cell struct {
	block *block
	step  int
	axes  [2]progression
}

// cut divides a cell along an axis: before its member at or, if that is nil, into so many residue classes.
type cut struct {
	axis        int
	at, classes *big.Int
}

// pieces returns the parts of c, the latest first.
func (c cell) pieces(by *cut) (parts []cell) {
	p := c.axes[by.axis]
	// piece adds the members from the given one on, of which there is one in every so many.
	piece := func(from, every, count *big.Int) {
		if count != nil {
			count = add(quo(sub(sub(count, from), one), every), one)
		}
		c.axes[by.axis] = progression{p.at(from), mul(p.stride, every), count}
		parts = append(parts, c)
	}
	if by.at != nil {
		piece(by.at, one, p.count)
		piece(zero, one, by.at)
		return parts
	}
	classes := by.classes
	if p.count != nil {
		classes = least(classes, p.count)
	}
	if classes.Cmp(number(maxCells)) > 0 {
		unproved("a remainder takes more than %d values as a block repeats", maxCells)
	}
	for i := int(classes.Int64()) - 1; i >= 0; i-- {
		piece(number(i), by.classes, p.count)
	}
	return parts
}

// cells returns all occurrences of the steps of b in the given laps. The step out of its last round leads elsewhere
// than those out of the others, so it has a cell of its own.
func (b *block) cells(inLaps progression) (all []cell) {
	last, lastRound := len(b.Steps)-1, sub(b.Times, one)
	for step := range last {
		all = append(all, cell{b, step, [2]progression{{zero, one, b.Times}, inLaps}})
	}
	if lastRound.Sign() > 0 {
		all = append(all, cell{b, last, [2]progression{{zero, one, lastRound}, inLaps}})
	}
	return append(all, cell{b, last, [2]progression{only(lastRound), inLaps}})
}

// allLaps returns the laps in which b is taken.
func (b *block) allLaps() progression {
	if b.inLoop {
		return progression{zero, one, nil}
	}
	return only(zero)
}

// position returns that of a step of b in a round and a lap.
func (r *Run) position(b *block, step int, round, lap *big.Int) *big.Int {
	return add(add(b.start, number(step)), add(mul(round, number(len(b.Steps))), mul(lap, r.loopLength)))
}

// start returns the first position of c.
func (r *Run) start(c cell) *big.Int {
	return r.position(c.block, c.step, c.axes[rounds].first, c.axes[laps].first)
}

// probe looks at a cell from its first position.
type probe struct {
	cell
	*ts.Evaluator
	position *big.Int
	// gains has what the variables gain along each axis, and is nil for one with a single member.
	gains  [2]ts.Valuation
	slopes map[*ts.Term]finding
}

func (r *Run) probe(c cell) *probe {
	p := &probe{cell: c, position: r.start(c)}
	p.Evaluator = r.Evaluator(p.position)
	for axis, gain := range []ts.Valuation{c.block.Gain, r.Trace.LoopGain} {
		if !c.axes[axis].isSingle() {
			p.gains[axis] = gain
		}
	}
	return p
}

// isStill reports whether all positions of the cell have the same values.
func (p *probe) isStill() bool { return len(p.gains[rounds])+len(p.gains[laps]) == 0 }

// divide calls visit with the cell of p and then, as long as that asks for cuts, with their pieces, in the order of their starts.
func (r *Run) divide(p *probe, visit func(*probe) *cut) {
	var waiting []cell // the latest first
	for count := 0; ; count++ {
		if by := visit(p); by != nil {
			for _, piece := range p.pieces(by) {
				at, _ := slices.BinarySearchFunc(waiting, r.start(piece), func(c cell, start *big.Int) int { return start.Cmp(r.start(c)) })
				waiting = slices.Insert(waiting, at, piece)
			}
		}
		if len(waiting) == 0 {
			return
		}
		if count+len(waiting) > maxCells {
			unproved("the rounds of a block fall into more than %d cases, as they do if its arithmetic is not linear", maxCells)
		}
		p, waiting = r.probe(waiting[len(waiting)-1]), waiting[:len(waiting)-1]
	}
}
