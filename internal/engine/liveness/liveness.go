// Package liveness decides whether a system with any number of integers has a fair path, by asking a solver.
//
// Multiply turns a question of LTL into that one. Find races a proof by ranks that there is no such path against searches for one.
package liveness

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/probe"
	"ocasmt/internal/engine/strategy"
	"ocasmt/internal/ts"
)

// Path is what is known of the fair paths of a system.
type Path struct {
	// Trace is nil if there is none. If it has no Loop, it is the start of one that is proved to exist, but that no trace was found for.
	Trace  *ts.Trace
	Method string
}

// Find decides whether m has a fair path. If it cannot, it stops the computation.
func Find(meter *budget.Meter, m *probe.Model) Path {
	const headStart, delay = 50 * time.Millisecond, 2 * time.Second
	// The dearer searches wait for a sign that they are needed: that the proof has failed, or that it takes long.
	stuck := make(chan struct{})
	signal := sync.OnceFunc(func() { close(stuck) })
	defer time.AfterFunc(delay, signal).Stop()
	ranking := func(meter *budget.Meter) Path {
		defer signal()
		prove(meter, m)
		return Path{Method: "ranking"}
	}
	dearer := func(meter *budget.Meter) Path {
		select {
		case <-stuck:
		case <-meter.Context().Done():
			budget.Stop(context.Cause(meter.Context()))
		}
		return probe.Patiently(meter, func(p *probe.Patience) (path Path) {
			// Each takes several processes, so they take turns.
			for _, search := range []func(*budget.Meter, *probe.Model) Path{distantLasso, longLasso, recurrent} {
				if p.Try(meter, func(meter *budget.Meter) { path = search(meter, m) }) {
					return path
				}
			}
			budget.Stop(errNoLasso)
			return path
		})
	}
	return budget.First(meter, headStart, func(meter *budget.Meter) Path { return shortLasso(meter, m) }, ranking, dearer)
}

// recurrent returns a run to a state from which some strategy goes on fairly for ever. The path need not repeat itself at all.
func recurrent(meter *budget.Meter, m *probe.Model) Path {
	const shown, longest = 8, 40
	b, alive := ts.NewBuilder(meter, m.System.Main), strategy.Alive(meter, m)
	result, err := m.Safety.Check(meter, b.Not(alive))
	if result.Trace == nil {
		budget.Stop(cmp.Or(err, errNoLasso))
	}
	// The run may be as short as its initial state, so some steps are added that show how it goes on.
	stem, last := withoutLast(result.Trace.Prefix)
	session, path := m.Open(meter), probe.NewPath(b)
	defer session.Close()
	session.Assume(probe.Equations(b, m.System.Variables, last.State)...)
	for length := 1; length <= longest; length++ {
		session.Assume(path.At(m.Step, length-1))
		if length < shown {
			continue
		}
		if example := session.Example(path.At(alive, length)); example != nil {
			trace := &ts.Trace{Prefix: append(stem, once(path.Steps(example, m.System, 0, length))...)}
			return Path{Trace: replayed(meter, m.System, trace).Trace, Method: "strategy"}
		}
	}
	return Path{Trace: result.Trace, Method: "strategy"}
}

// withoutLast splits the last step off a run, whose last block is taken once.
func withoutLast(blocks []ts.Block) ([]ts.Block, ts.Step) {
	steps := blocks[len(blocks)-1].Steps
	return slices.Concat(blocks[:len(blocks)-1], once(steps[:len(steps)-1])), steps[len(steps)-1]
}
