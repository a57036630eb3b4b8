package listing

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/trace"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
)

// This file decides whether a fault or a dead end can really be reached, and if so says how.

// Locate calls f, and gives pos to an error about a set of values that is past a limit, which has no place of its own.
func Locate(pos ts.Pos, f func()) {
	if err := budget.Catch(f); errors.Is(err, sets.ErrPeriod) || errors.Is(err, sets.ErrThreshold) {
		pos.Stopf("%v", err)
	} else if err != nil {
		budget.Stop(err)
	}
}

// checkErrors stops the computation if the automaton can reach a fault or, unless opts allow one, a dead end.
func (a *Automaton) checkErrors(opts Options) {
	g, m := a.graph, a.Model
	dead := g.dead
	if opts.Stutter || opts.Prune {
		dead = nil
	}
	if len(g.faults)+len(dead) == 0 {
		return
	}
	bad := make(system.Region, len(m.States))
	for s, values := range dead {
		bad[s] = values
	}
	for s := range g.faults {
		bad[s] = bad[s].Union(g.faulty(s))
	}
	sys, _ := system.Compile(g.meter, m)
	start, ok := bad.FirstInitial(m.Inits)
	if !ok {
		start, ok = fixpoint.EF(g.meter, sys, bad).FirstInitial(m.Inits)
	}
	if !ok {
		return
	}
	var run pathfind.Run
	err := budget.Catch(func() { run = pathfind.Reach(g.meter, sys, start, system.Uniform(len(sys), sets.All()), bad) })
	if err == nil {
		budget.Stop(a.ReachedBy(g.faultAt(run.End), start, run))
	}
	if !errors.Is(err, pathfind.ErrTooLong) {
		budget.Stop(err)
	}
	if !start.Counter.IsInt64() || start.Counter.Int64() > limits.Constant {
		fault := &ts.Fault{Message: "an error of the model or a dead end can be reached from " + trace.Config(m, start) + ", by a run too long to show"}
		budget.Stop(&ts.Reached{Fault: fault, Located: &source.Error{File: m.File, Message: fault.Message}})
	}
	from := make(system.Region, len(sys))
	from[start.State] = sets.Single(start.Counter.Int64())
	reached := fixpoint.Reachable(g.meter, sys, from).Intersect(bad)
	end := system.Config{State: slices.IndexFunc(reached, func(values sets.Set) bool { return !values.IsEmpty() })}
	end.Counter = big.NewInt(reached[end.State].Next(0))
	budget.Stop(a.ReachedFrom(g.faultAt(end), start, end))
}

// faultAt says what is wrong with a configuration that has a known fault, or else is a dead end.
func (g *graph) faultAt(c system.Config) *ts.Fault {
	for _, fault := range g.faults[c.State] {
		if fault.Values.HasBig(c.Counter) {
			return fault.Fault
		}
	}
	value := min(g.dead[c.State].Next(0), limits.Constant)
	if c.Counter.IsInt64() && c.Counter.Int64() <= limits.Constant {
		value = c.Counter.Int64()
	}
	return ts.DeadEndAt(g.search.Obstacle(g.state(c.State), value))
}

// ReachedFrom returns the error for a fault at end, when the run that leads there cannot be shown.
func (a *Automaton) ReachedFrom(fault *ts.Fault, start, end system.Config) error {
	m, reached := a.Moving(), fault.Reached()
	reached.Way = fmt.Sprintf("\n  This happens in %s, which is reached from %s by a run too long to show", trace.Config(m, end), trace.Config(m, start))
	return reached
}

// ReachedBy returns the error for a fault at the end of a run from start. It names only the two ends, for a caller that cannot lift the run.
func (a *Automaton) ReachedBy(fault *ts.Fault, start system.Config, run pathfind.Run) error {
	m, reached := a.Moving(), fault.Reached()
	reached.Run = a.Trace(start, run.Blocks, nil)
	reached.Way = fmt.Sprintf("\n  This happens in %s, which is reached from %s", trace.Config(m, run.End), trace.Config(m, start))
	if len(run.Blocks) == 0 {
		reached.Way = "\n  This happens in the initial state " + trace.Config(m, start)
	}
	return reached
}
