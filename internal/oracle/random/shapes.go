package random

// The designs of models. Each calls on other methods of the engines: those for wide rows, long periods or several bands.

import (
	"cmp"

	"ocasmt/formula"
)

// Shape is the design of the part of a model between its start and its finish.
type Shape int

// The shapes.
const (
	// Race has short cycles of different slopes, which all begin with the start's counter value.
	Race Shape = iota
	// Timers is a race in which each cycle begins with a value of its own, up to Options.Constant.
	Timers
	// LongCycles is a race of cycles of up to 40 states.
	LongCycles
	// LongSteps has few states, and updates of up to Options.Constant.
	LongSteps
	// Hill has paths that climb, up to a constant or as far as they like, and then descend.
	Hill
	// Clocked is a small controller beside a clock, which lets the counter move only in some of its phases.
	Clocked
	// Bands has other transitions below, between and above two thresholds.
	Bands
	// Dense has a few states with many choices, so that fairness matters.
	Dense
	// Shapes is the number of shapes.
	Shapes
)

// build leads from start to the finish.
func (b *builder) build(start int, finish []int) {
	switch b.Shape {
	case LongSteps:
		b.longSteps(start, finish)
	case Clocked:
		b.clocked(start, finish)
	case Bands:
		b.bands(start, finish)
	case Dense:
		b.dense(start, finish)
	default:
		for range b.between(2, max(2, cmp.Or(b.Lanes, 3))) {
			b.racer(start, finish)
		}
	}
}

// racer adds one lane, and the way into it.
func (b *builder) racer(start int, finish []int) {
	length := pick(b.Generator, 1, 2, 2, 3, 3, 4)
	if b.Shape == LongCycles {
		length = pick(b.Generator, length, b.between(5, 13), b.between(5, 40))
	}
	lane := b.lane(length, finish)
	switch {
	case b.Shape == Timers && !b.oneIn(5):
		b.add(start, lane, nil, b.constant(1)).Reset = true
	case b.Shape == Hill && !b.oneIn(4):
		b.add(start, b.climb(lane), nil, 0)
	default:
		b.add(start, lane, nil, 0)
	}
}

// ring adds a cycle whose first transition has the update, and each of whose transitions has the guard.
func (b *builder) ring(length int, guard *formula.Formula, update int64) []int {
	ring := b.states(length)
	for i, s := range ring {
		b.add(s, ring[(i+1)%length], guard, update)
		update = 0
	}
	return ring
}

// climb adds a cycle that gains counter and then leaves for next, and returns its first state.
func (b *builder) climb(next int) int {
	top := b.constant(1)
	below, above := test(0, formula.Less, top), test(0, formula.GreaterEqual, top)
	ring := b.ring(b.between(1, 3), pick(b.Generator, below, below, nil), b.scale(1))
	leave := pick(b.Generator, above, above, above, nil)
	for _, s := range ring {
		b.add(s, next, leave, 0)
	}
	return ring[0]
}

func (b *builder) longSteps(start int, finish []int) {
	for range b.between(1, 3) {
		step := b.constant(2)
		ring := b.ring(b.between(1, 2), nil, -step)
		b.add(start, ring[0], nil, pick(b.Generator, 0, 0, b.constant(1)))
		b.add(ring[0], pick(b.Generator, finish...), test(0, formula.Less, step), 0)
		if b.oneIn(2) {
			b.add(ring[0], pick(b.Generator, start, ring[0]), pick(b.Generator, nil, b.test()), pick[int64](b.Generator, -1, -1, 1)*b.constant(1))
		}
	}
}

func (b *builder) clocked(start int, finish []int) {
	modes, phases := b.between(2, 3), pick(b.Generator, b.between(2, 7), b.between(2, 24))
	grid := b.states(modes * phases)
	positive, zero := test(0, formula.Greater, 0), test(0, formula.Equal, 0)
	for mode := range modes {
		update, every := b.scale(pick[int64](b.Generator, -1, -1, -1, 1)), b.between(1, phases)
		other, switchAt, when := b.rand.IntN(modes), b.rand.IntN(phases), pick(b.Generator, nil, positive, b.test())
		b.add(start, grid[mode*phases], nil, 0)
		for phase := range phases {
			from, next := grid[mode*phases+phase], (phase+1)%phases
			if phase%every == 0 {
				b.add(from, grid[mode*phases+next], test(0, formula.Greater, max(0, -update-1)), update)
				b.maybeReset(b.add(from, pick(b.Generator, finish[0], grid[other*phases+next]), zero, 0), 3)
			} else {
				b.add(from, grid[mode*phases+next], nil, 0)
			}
			if phase == switchAt {
				b.add(from, grid[other*phases+next], when, 0)
			}
		}
	}
}

func (b *builder) bands(start int, finish []int) {
	low := b.constant(1)
	high := low + b.constant(1)
	between := func(from, to int64) *formula.Formula {
		return apply(formula.And, test(0, formula.GreaterEqual, from), test(0, formula.Less, to))
	}
	states := b.states(b.between(2, 4))
	b.add(start, states[0], nil, 0)
	b.add(start, states[1], nil, 0)
	for _, s := range states {
		b.maybeReset(b.add(s, pick(b.Generator, finish...), test(0, formula.Equal, 0), 0), 3)
		for _, band := range []*formula.Formula{between(1, low), between(low, high), test(0, formula.GreaterEqual, high)} {
			for range pick(b.Generator, 1, 1, 1, 2) {
				b.add(s, pick(b.Generator, states...), band, b.scale(pick[int64](b.Generator, -1, -1, -1, 0, 1)))
			}
		}
	}
}

func (b *builder) dense(start int, finish []int) {
	states := append(b.states(b.between(2, 4)), start)
	for _, s := range states {
		for range b.between(1, 3) {
			guard := pick(b.Generator, nil, nil, test(0, formula.Greater, 0), b.test())
			b.maybeReset(b.add(s, pick(b.Generator, states...), guard, b.scale(pick[int64](b.Generator, -1, -1, 0, 1))), 8)
		}
		if b.oneIn(2) {
			b.add(s, pick(b.Generator, finish...), test(0, formula.Equal, 0), 0)
		}
	}
	b.add(finish[0], pick(b.Generator, states...), nil, pick[int64](b.Generator, 0, 1))
}
