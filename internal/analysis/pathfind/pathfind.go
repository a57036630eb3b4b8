// Package pathfind finds runs of a system, with their loops compressed, so that neither the size of
// a run nor the time to find it grows with the counter or with the constants in the guards.
//
// Reach searches backwards from the target, breadth first, on whole sets of counter values. A short
// run is found that way, and is a shortest one. When the search goes on for long, the cycles that its
// runs repeat are each taken any number of times in one move (acceleration, as in Boigelot and Wolper,
// "Symbolic verification with periodic sets", 1994). It expects that a run exists, which the fixpoints tell.
// A run whose loops nest deeply has no short form, and then it stops with ErrTooLong.
package pathfind

import (
	"errors"
	"math/big"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// ErrTooLong is the error of a search that finds no run with a short description.
var ErrTooLong = errors.New("no run with a short description was found")

// maxSteps bounds the steps that are written out in a run, not counting their repetitions.
const maxSteps = 1 << 22

// Block is a sequence of steps that is taken Times times in a row.
type Block struct {
	// Transitions has indices into the model's transitions, or system.Stutter.
	Transitions []int
	Times       *big.Int
}

// Run is a finite run. It leads to End, from a start that the caller knows.
type Run struct {
	Blocks []Block
	End    system.Config
}

// Length returns the number of steps.
func (r Run) Length() *big.Int {
	length := new(big.Int)
	for _, b := range r.Blocks {
		length.Add(length, new(big.Int).Mul(b.Times, big.NewInt(int64(len(b.Transitions)))))
	}
	return length
}

// Next returns a run of one step from a configuration into target.
func Next(sys system.System, from system.Config, target system.Region) Run {
	for _, step := range Steps(sys, from) {
		if target.Has(step.End) {
			return step
		}
	}
	budget.Stop(errNoRun)
	return Run{}
}

// Steps returns the runs of one step from a configuration.
func Steps(sys system.System, from system.Config) []Run {
	var steps []Run
	for _, e := range sys[from.State] {
		if e.Guard.HasBig(from.Counter) {
			steps = append(steps, publish(from, []move{once(&arc{Edge: e})}))
		}
	}
	return steps
}

var errNoRun = errors.New("there is no such run")

// arc is an edge with its source. Arcs are compared by address.
type arc struct {
	system.Edge
	from, id int
}

func (a *arc) after(c system.Config) system.Config {
	counter := big.NewInt(a.Update)
	if !a.Reset {
		counter.Add(counter, c.Counter)
	}
	return system.Config{State: a.To, Counter: counter}
}

// graph is the part of a system that a search may use.
type graph struct {
	meter   *budget.Meter
	out, in [][]*arc
}

// newGraph keeps the edges that the control graph reaches from start, each at the values that enabled gives it.
func newGraph(meter *budget.Meter, sys system.System, start int, enabled func(from int, e system.Edge) sets.Set) *graph {
	g := &graph{meter, make([][]*arc, len(sys)), make([][]*arc, len(sys))}
	seen, queue, arcs := make([]bool, len(sys)), []int{start}, 0
	seen[start] = true
	for i := 0; i < len(queue); i++ {
		meter.Check()
		s := queue[i]
		for _, e := range sys[s] {
			if e.Guard = enabled(s, e); e.Guard.IsEmpty() {
				continue
			}
			a := &arc{e, s, arcs}
			arcs++
			g.out[s], g.in[e.To] = append(g.out[s], a), append(g.in[e.To], a)
			if !seen[e.To] {
				seen[e.To], queue = true, append(queue, e.To)
			}
		}
	}
	return g
}

// move is a block of arcs. One that is taken more than once is a cycle without a reset.
type move struct {
	arcs  []*arc
	times *big.Int
}

var one = big.NewInt(1)

func once(arcs ...*arc) move { return move{arcs, one} }

func (m move) repeats() bool { return m.times.Cmp(one) != 0 }

func (m move) after(c system.Config) system.Config {
	end := c
	for _, a := range m.arcs {
		end = a.after(end)
	}
	if m.repeats() {
		gain := new(big.Int).Sub(end.Counter, c.Counter)
		end.Counter = gain.Add(c.Counter, gain.Mul(gain, m.times))
	}
	return end
}

func publish(from system.Config, moves []move) Run {
	run := Run{Blocks: blocks(moves), End: from}
	for _, m := range moves {
		run.End = m.after(run.End)
	}
	return run
}

func blocks(moves []move) (list []Block) {
	for _, m := range moves {
		block := Block{make([]int, len(m.arcs)), new(big.Int).Set(m.times)}
		for i, a := range m.arcs {
			block.Transitions[i] = a.Transition
		}
		list = append(list, block)
	}
	return list
}

func config(state int, v int64) system.Config {
	return system.Config{State: state, Counter: big.NewInt(v)}
}
