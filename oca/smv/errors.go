package smv

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ocasmt/internal/analysis/fixpoint"
	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/trace"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/smv/syntax"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
)

// This file decides whether a fault or a dead end can really be reached, and if so says how.

// locate calls f, and gives pos to an error about a set of values that is past a limit, which has no place of its own.
func locate(pos syntax.Pos, f func()) {
	if err := budget.Catch(f); errors.Is(err, sets.ErrPeriod) || errors.Is(err, sets.ErrThreshold) {
		pos.Stopf("%v", err)
	} else if err != nil {
		budget.Stop(err)
	}
}

// checkErrors stops the computation if m can reach a fault or, unless opts allow one, a dead end.
func (g *graph) checkErrors(m *oca.Model, opts Options) {
	if opts.Stutter || opts.Prune {
		clear(g.dead)
	}
	if len(g.faults)+len(g.dead) == 0 {
		return
	}
	bad := make(system.Region, len(m.States))
	for s, values := range g.dead {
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
		budget.Stop(reachedBy(g.problemAt(run.End), m, start, run))
	}
	if !errors.Is(err, pathfind.ErrTooLong) {
		budget.Stop(err)
	}
	if !start.Counter.IsInt64() || start.Counter.Int64() > limits.Constant {
		budget.Stop(fmt.Errorf("%s: an error of the model or a dead end can be reached from %s, by a run too long to show", m.File, trace.Config(m, start)))
	}
	from := make(system.Region, len(sys))
	from[start.State] = sets.Single(start.Counter.Int64())
	reached := fixpoint.Reachable(g.meter, sys, from).Intersect(bad)
	end := system.Config{State: slices.IndexFunc(reached, func(values sets.Set) bool { return !values.IsEmpty() })}
	end.Counter = big.NewInt(reached[end.State].Next(0))
	budget.Stop(reachedFrom(g.problemAt(end), m, start, end))
}

// problemAt says what is wrong with a configuration that has a known fault, or else is a dead end.
func (g *graph) problemAt(c system.Config) *source.Error {
	for _, fault := range g.faults[c.State] {
		if fault.Values.HasBig(c.Counter) {
			return fault.Pos.Errorf("%s", fault.Message)
		}
	}
	value := min(g.dead[c.State].Next(0), limits.Constant)
	if c.Counter.IsInt64() && c.Counter.Int64() <= limits.Constant {
		value = c.Counter.Int64()
	}
	return g.search.Obstacle(g.state(c.State), value).Errorf("%s", deadEndReached)
}

const deadEndReached = "a dead end can be reached: no next state satisfies this and the other constraints; " +
	"--deadlock prune drops the paths that end, as NuSMV does, and --deadlock stutter lets it step to itself"

// reachedFrom adds to a problem where it arises, when the run that leads there cannot be shown.
func reachedFrom(problem *source.Error, m *oca.Model, start, end system.Config) error {
	return fmt.Errorf("%w\n  This happens in %s, which is reached from %s by a run too long to show",
		problem, trace.Config(m, end), trace.Config(m, start))
}

// wayLines is how many lines are shown at each end of a long run.
const wayLines = 12

// reachedBy adds to a problem the run from start that leads to it.
func reachedBy(problem *source.Error, m *oca.Model, start system.Config, run pathfind.Run) error {
	if len(run.Blocks) == 0 {
		return fmt.Errorf("%w\n  This happens in the initial state %s", problem, trace.Config(m, start))
	}
	lines := trace.Lines(m, trace.Run{From: start, Path: run.Blocks})
	if len(lines) > 2*wayLines+1 {
		lines = slices.Concat(lines[:wayLines], []string{"…"}, lines[len(lines)-wayLines:])
	}
	return fmt.Errorf("%w\n  This happens in %s, which is reached from %s by:\n    %s",
		problem, trace.Config(m, run.End), trace.Config(m, start), strings.Join(lines, "\n    "))
}
