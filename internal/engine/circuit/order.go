package circuit

import (
	"slices"

	"ocasmt/internal/ts"
)

// This file chooses the first order of the bits from the structure of the model. Sifting may improve it later.
//
// Wide variables that are copied, added or compared to each other form a block, in which their bits of equal weight
// are neighbours. Otherwise such an operation takes exponentially many nodes. Any other variable is a block by itself,
// or with an input that it copies. Blocks of wide words come last, below the variables that choose what happens to them.

// wide is the number of bits from which a variable is worth interleaving with another.
const wide = 5

// bit is one bit of a field.
type bit struct {
	field *field
	index int
}

// block is a node of a union-find forest. It starts as one variable or word.
type block struct {
	parent *block
	// columns has the bits of each weight, from the least significant.
	columns [][]bit
}

func (b *block) root() *block {
	for b.parent != nil {
		b = b.parent
	}
	return b
}

// isCrowded reports whether the variables of b are better kept apart. With their bits interleaved, a diagram
// may have to remember a carry for each of them; with one after the other, the value of one or two.
func (b *block) isCrowded() bool {
	const widestApart = 8
	width := len(b.columns)
	return width > 0 && width <= widestApart && len(b.columns[0]) > width
}

// join merges the blocks of a and b, either of which may be nil, and returns the result.
func join(a, b *block) *block {
	if a == nil || b == nil {
		if a == nil {
			return b
		}
		return a
	}
	if a, b = a.root(), b.root(); a == b {
		return a
	}
	if len(a.columns) == 0 || len(b.columns) == 0 {
		return a // A variable with one value has no bits to place.
	}
	if len(a.columns[0]) < len(b.columns[0]) {
		a, b = b, a
	}
	for weight, column := range b.columns {
		if weight == len(a.columns) {
			a.columns = append(a.columns, nil)
		}
		a.columns[weight] = append(a.columns[weight], column...)
	}
	b.parent = a
	return a
}

// origin is the wide variable that a value comes from, if any. For one bit of a word, it has its weight.
type origin struct {
	block  *block
	weight int
}

type layout struct {
	*encoding
	blocks  map[*field]*block
	origins map[*ts.Term]origin
}

// order returns all bits from the top, and how many of the first must stay there.
func (e *encoding) order() (bits []bit, pinned int) {
	n := len(e.model.Finite)
	fields := slices.Concat(e.fields[n:], e.fields[:n])
	if e.counter != nil {
		fields = slices.Insert(fields, 0, e.counter)
	}
	l, alone := &layout{e, makeBlocks(fields), map[*ts.Term]origin{}}, makeBlocks(fields)
	l.tie()
	e.tieInputs(l.blocks)
	e.tieInputs(alone)
	isData := func(f *field) bool { return f.whole.Word.Width >= wide }
	control := slices.DeleteFunc(slices.Clone(fields), isData)
	fields = append(control, slices.DeleteFunc(fields, func(f *field) bool { return !isData(f) })...)
	placed := map[*block]bool{}
	for _, f := range fields {
		b := l.blocks[f].root()
		if b.isCrowded() {
			b = alone[f].root()
		}
		if placed[b] {
			continue
		}
		placed[b] = true
		for _, column := range slices.Backward(b.columns) {
			bits = append(bits, column...)
		}
		if f == e.counter {
			pinned = len(bits)
		}
	}
	return bits, pinned
}

// makeBlocks returns a block for each variable or word.
func makeBlocks(fields []*field) map[*field]*block {
	blocks, words := map[*field]*block{}, map[*ts.Variable]*block{}
	for _, f := range fields {
		b := &block{columns: make([][]bit, f.width)}
		if f.Role == ts.Bit {
			if words[f.whole] == nil {
				words[f.whole] = &block{columns: make([][]bit, f.whole.Word.Width)}
			}
			b = words[f.whole]
		}
		for i := range f.width {
			b.columns[f.bit+i] = []bit{{f, i}}
		}
		blocks[f] = b
	}
	return blocks
}

// tie joins the blocks of the wide variables that meet in the model's expressions.
func (l *layout) tie() {
	m := l.model
	for _, r := range []*ts.Relation{&m.Init, &m.Step} {
		for _, a := range r.Assignments {
			join(l.originOf(l.fields[m.Slot(a.Variable, 0)]).block, l.trace(a.Value).block)
		}
		for _, c := range r.Constraints {
			l.trace(c.Condition)
		}
	}
	for _, atom := range m.Atoms() {
		l.trace(atom.Condition)
	}
}

// tieInputs joins the block of each variable that copies an input with the input's.
func (e *encoding) tieInputs(blocks map[*field]*block) {
	tie := func(v *ts.Variable, value *ts.Term) {
		if slot, ok := e.slotOf(value); ok && value.Variable.IsInput && !v.Unbounded {
			join(blocks[e.field(slot)], blocks[e.field(e.model.Slot(v, 0))])
		}
	}
	for _, a := range e.model.Step.Assignments {
		tie(a.Variable, a.Value)
	}
	b := ts.NewBuilder(e.vars.Manager.Meter(), e.model.Main)
	for _, c := range e.model.Step.Constraints {
		if v, value := b.Definition(c.Condition); v != nil {
			tie(v, value)
		}
	}
}

func (l *layout) originOf(f *field) origin {
	if b := l.blocks[f]; len(b.columns) >= wide && f.width > 0 {
		return origin{b, f.bit}
	}
	return origin{}
}

// trace returns the origin of e, and joins the blocks of the origins that meet in it.
func (l *layout) trace(e *ts.Term) origin {
	switch e.Op {
	case ts.Const, ts.Fail:
		return origin{}
	case ts.Var:
		if slot, ok := l.slotOf(e); ok {
			return l.originOf(l.field(slot))
		}
		return l.originOf(l.counter)
	}
	s, ok := l.origins[e]
	if ok {
		return s
	}
	// A comparison of numbers is no number, nor is a condition on several bits of one word.
	isTest := (e.Op == ts.Equal || e.Op == ts.Less) && e.Args[0].Type != ts.Boolean
	for i, arg := range e.Args {
		from := l.trace(arg)
		if from.block == nil || e.Op == ts.Case && !e.IsValue(i) {
			continue
		}
		if s.block != nil && s.block.root() == from.block.root() && s.weight != from.weight && (e.Op == ts.And || e.Op == ts.Or) {
			isTest = true
		}
		s = origin{join(s.block, from.block), max(s.weight, from.weight)}
	}
	if isTest {
		s = origin{}
	}
	l.origins[e] = s
	return s
}
