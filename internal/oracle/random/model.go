// Package random generates models and formulas for testing. The same seed gives the same output.
//
// In a uniformly random automaton, hardly any answer has a period above 1. So by default they are built from lanes:
// cycles of different slopes, which race to zero and then leave for a few states at the finish. Shape lists the other designs.
// Where a candidate is dropped because its answer is dull, brute force must be what says so, or a broken engine could hide its faults.
package random

import (
	"cmp"
	"fmt"
	"math/big"
	"math/rand/v2"

	"ocasmt/formula"
	"ocasmt/oca"
)

// Options say what may occur. The zero value gives the paper's automata: guards =0 and >0, and updates of at most 1.
type Options struct {
	// Guards allows any guard, and any counter test in formulas.
	Guards bool
	// Updates allows updates of up to 3.
	Updates bool
	// Resets allows transitions that set the counter.
	Resets bool
	// DeadEnds allows configurations with no enabled transition.
	DeadEnds bool
	// Constant bounds the numbers that tests compare with and that resets assign. It defaults to 7.
	Constant int
	// Lanes is the greatest number of lanes, at least 2, and defaults to 3. A lane has up to four states.
	Lanes int
	// Shape is the design of the models.
	Shape Shape
	// LongestBound is how far some of the bounded operators of CTL reach. Most stay within 200 steps.
	LongestBound int
}

// Generator is a stream of models and formulas.
type Generator struct {
	Options
	rand *rand.Rand
	// atoms, if set, draws the atoms of formulas, for a model that has not the labels p and q.
	atoms func() *formula.Formula
}

// New returns the generator for a seed. Different streams of one seed are independent.
func New(seed, stream uint64, opts Options) *Generator {
	return &Generator{Options: opts, rand: rand.New(rand.NewPCG(seed, stream))}
}

// Mixed returns a generator whose options are drawn too. Over a third of them give the paper's automata.
func Mixed(seed, stream uint64) *Generator {
	g := New(seed, stream, Options{})
	if !g.oneIn(3) {
		g.Options = Options{Guards: g.oneIn(2), Updates: g.oneIn(2), Resets: g.oneIn(3), DeadEnds: g.oneIn(4)}
	}
	return g
}

func (g *Generator) oneIn(n int) bool { return g.rand.IntN(n) == 0 }

func (g *Generator) between(low, high int) int { return low + g.rand.IntN(high-low+1) }

func (g *Generator) constant(least int) int64 { return int64(g.between(least, cmp.Or(g.Constant, 7))) }

func pick[T any](g *Generator, items ...T) T { return items[g.rand.IntN(len(items))] }

// Model returns a model without specs. Its states are s0, s1, …, four at least, and the labels p and q both occur.
func (g *Generator) Model() *oca.Model {
	b := &builder{Generator: g, model: &oca.Model{File: "random.oca", Counter: "c"}}
	start := b.states(1)[0]
	finish := b.states(g.between(1, 3))
	for i, s := range finish {
		b.add(s, finish[(i+1)%len(finish)], nil, pick[int64](g, 0, 0, 0, 1))
	}
	b.build(start, finish)
	for len(b.model.States) < 4 {
		b.add(b.states(1)[0], start, nil, 0)
	}
	for range pick(g, 0, 0, 1, 1, 2, 3) {
		b.shortcut()
	}
	b.label(finish)
	b.model.Inits = []oca.Init{{State: start, Value: big.NewInt(int64(g.rand.IntN(12)))}}
	return b.model
}

type builder struct {
	*Generator
	model *oca.Model
}

func (b *builder) states(n int) []int {
	added := make([]int, n)
	for i := range added {
		added[i] = len(b.model.States)
		b.model.States = append(b.model.States, oca.State{Name: fmt.Sprint("s", added[i])})
	}
	return added
}

func (b *builder) add(from, to int, guard *formula.Formula, update int64) *oca.Transition {
	line := len(b.model.Transitions) + 1
	b.model.Transitions = append(b.model.Transitions, oca.Transition{From: from, To: to, Guard: guard, Update: update, Line: line})
	return &b.model.Transitions[line-1]
}

// lane adds a cycle that mostly loses counter, with exits where it runs out, and returns its first state.
func (b *builder) lane(length int, finish []int) int {
	lane := b.states(length)
	exit := pick(b.Generator, finish...)
	for i, s := range lane {
		update := pick[int64](b.Generator, -1, -1, -1, -1, 0, 0, 0, 1)
		if i == 0 && !b.oneIn(8) {
			update = -1
		}
		update = b.scale(update)
		floor := max(1, -update)
		b.add(s, lane[(i+1)%len(lane)], test(0, formula.Greater, floor-1), update)
		if b.DeadEnds && b.oneIn(4) {
			continue
		}
		spent := test(0, formula.Less, floor)
		if floor == 1 {
			spent = test(0, formula.Equal, 0)
		}
		to := pick(b.Generator, exit, exit, pick(b.Generator, finish...), pick(b.Generator, lane...))
		b.maybeReset(b.add(s, to, spent, pick[int64](b.Generator, 0, 0, 0, 0, 0, 1)), 4)
	}
	return lane[0]
}

// shortcut adds a transition between any two states.
func (b *builder) shortcut() {
	from, to := b.rand.IntN(len(b.model.States)), b.rand.IntN(len(b.model.States))
	guard, update := test(0, formula.Greater, 0), b.scale(pick[int64](b.Generator, -1, -1, 0, 1))
	switch {
	case b.Guards:
		guard = b.Guard()
	case b.oneIn(4):
		guard, update = test(0, formula.Equal, 0), max(update, 0)
	}
	b.maybeReset(b.add(from, to, guard, update), 2)
}

func (b *builder) scale(update int64) int64 {
	if b.Updates {
		return update * pick[int64](b.Generator, 1, 1, 2, 3)
	}
	return update
}

func (b *builder) maybeReset(t *oca.Transition, odds int) {
	if b.Resets && b.oneIn(odds) {
		t.Reset, t.Update = true, b.constant(0)
	}
}

// label puts p on most states and q on a few, mostly at the finish, so that "p until q" is a close call.
func (b *builder) label(finish []int) {
	states := b.model.States
	goal, rarity := pick(b.Generator, finish...), pick(b.Generator, 3, 6, 100)
	density := pick(b.Generator, 2, 3, 8)
	for s := range states {
		if s == 0 || !b.oneIn(density) {
			states[s].Labels = append(states[s].Labels, "p")
		}
		if s == goal || s > 0 && b.oneIn(rarity) {
			states[s].Labels = append(states[s].Labels, "q")
		}
	}
}
