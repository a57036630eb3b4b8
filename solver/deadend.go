package solver

import (
	"fmt"
	"strings"

	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/trace"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/text/source"
)

// deadEndRows bounds the rows of the run that the error for a dead end shows.
const deadEndRows = 20

// findDeadEnd returns an error if one of the dead ends can be reached. It names one, and the way there.
func (c *Checker) findDeadEnd(meter *budget.Meter) error {
	ends := c.walk.DeadEnds()
	if !c.walk.Reaches(meter, ends) {
		return nil
	}
	start, _ := c.walk.FirstInitial(meter, c.walk.Unfair.EF(ends))
	const advice = "give it a transition, or use --deadlock prune to drop the paths that end, as NuSMV does, " +
		"or --deadlock stutter to let it step to itself"
	var run pathfind.Run
	err := budget.Catch(func() { run = c.subject().WayTo(meter, start, ends) })
	if err != nil {
		return &source.Error{
			File:    c.model.File,
			Message: fmt.Sprintf("a dead end, where no transition is enabled, can be reached from %s; %s", trace.Config(c.model, start), advice),
		}
	}
	way := []string{"  It is an initial configuration."}
	if lines := trace.Lines(c.model, trace.Run{From: start, Path: run.Blocks}); len(lines) > 0 {
		if skipped := len(lines) - deadEndRows; skipped > 1 {
			lines = append([]string{fmt.Sprintf("… %d rows, then", skipped)}, lines[skipped:]...)
		}
		way = append([]string{fmt.Sprintf("  It is reached from %s by:", trace.Config(c.model, start))}, lines...)
	}
	state := c.model.States[run.End.State]
	return &source.Error{
		File: c.model.File, Line: state.Line, Column: state.Column,
		Message: fmt.Sprintf("%s is a dead end: no transition is enabled there; %s", trace.Config(c.model, run.End), advice),
		Excerpt: strings.Join(way, "\n    "),
	}
}
