package smv

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ocasmt/internal/budget"
	"ocasmt/internal/fixpoint"
	"ocasmt/internal/limits"
	"ocasmt/internal/sets"
	"ocasmt/internal/source"
	"ocasmt/internal/system"
	"ocasmt/internal/witness"
	"ocasmt/oca"
)

// This file decides whether a fault or a dead end can really be reached, and if so says how.

// checkErrors stops the computation if m can reach a fault or, unless stutter is set, a dead end.
func (g *graph) checkErrors(m *oca.Model, stutter bool) {
	if stutter {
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
	var run witness.Run
	err := budget.Catch(func() { run = witness.Reach(g.meter, sys, start, system.Uniform(len(sys), sets.All()), bad) })
	if err == nil {
		budget.Stop(fmt.Errorf("%w\n%s", g.describe(run.End, bad), trace(m, start, run)))
	}
	if !errors.Is(err, witness.ErrTooLong) {
		budget.Stop(err)
	}
	from := make(system.Region, len(sys))
	from[start.State] = sets.Single(start.Counter.Int64())
	reached := fixpoint.Reachable(g.meter, sys, from).Intersect(bad)
	end := system.Config{State: slices.IndexFunc(reached, func(values sets.Set) bool { return !values.IsEmpty() })}
	end.Counter = big.NewInt(reached[end.State].Next(0))
	budget.Stop(fmt.Errorf("%w\nThis happens in: %s\nA run too long to show leads there from: %s",
		g.describe(end, bad), configuration(m, end), configuration(m, start)))
}

// describe says what is wrong with a configuration of bad.
func (g *graph) describe(c system.Config, bad system.Region) *source.Error {
	for _, fault := range g.faults[c.State] {
		if fault.Values.HasBig(c.Counter) {
			return fault.Pos.Errorf("%s", fault.Message)
		}
	}
	value := bad[c.State].Next(0)
	if c.Counter.IsInt64() && c.Counter.Int64() <= limits.Constant {
		value = c.Counter.Int64()
	}
	return g.search.Obstacle(g.state(c.State), value).Errorf(
		"a dead end can be reached: no next state satisfies this and the other constraints; --deadlock stutter lets it step to itself")
}

func configuration(m *oca.Model, c system.Config) string {
	var parts []string
	if len(m.Variables) > 0 || m.Counter == "" {
		parts = append(parts, m.States[c.State].Name)
	}
	if m.Counter != "" {
		parts = append(parts, m.Counter+"="+c.Counter.String())
	}
	return strings.Join(parts, ", ")
}

// traceLines is how many lines are shown at each end of a long run.
const traceLines = 15

// trace shows a run by what each step changes.
func trace(m *oca.Model, start system.Config, run witness.Run) string {
	if len(run.Blocks) == 0 {
		return "This happens in the initial state: " + configuration(m, start)
	}
	var lines []string
	for _, block := range run.Blocks {
		indent := "  then "
		if block.Times.Cmp(big.NewInt(1)) != 0 {
			lines, indent = append(lines, fmt.Sprintf("  then %v times:", block.Times)), "    "
		}
		for _, t := range block.Transitions {
			lines = append(lines, indent+changes(m, m.Transitions[t]))
		}
	}
	if len(lines) > 2*traceLines+1 {
		lines = slices.Concat(lines[:traceLines], []string{"  …"}, lines[len(lines)-traceLines:])
	}
	return fmt.Sprintf("This happens after step %v, in: %s\n  start with %s\n%s",
		run.Length(), configuration(m, run.End), configuration(m, start), strings.Join(lines, "\n"))
}

func changes(m *oca.Model, t oca.Transition) string {
	var parts []string
	for i, value := range m.States[t.To].Values {
		if value != m.States[t.From].Values[i] {
			parts = append(parts, m.Variables[i]+"="+value)
		}
	}
	switch {
	case t.Reset:
		parts = append(parts, fmt.Sprintf("%s=%d", m.Counter, t.Update))
	case t.Update != 0:
		parts = append(parts, fmt.Sprintf("%s %+d", m.Counter, t.Update))
	}
	return strings.Join(parts, ", ")
}
