package listed

// A bounded operator applies one rule many times. If the regions move with each step, as they do while
// a counter drains, they never repeat. But they are the rows of a space-time diagram, whose shape gives any one at once.

import (
	"errors"
	"math"
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
)

// wordsPerEdge is about how many words of a row can be computed while a step on sets takes one edge.
const wordsPerEdge = 8

// Repeat is that of walk.Accelerator. It gives up once it has cost as much as the steps would.
func (sp *Space) Repeat(meter *budget.Meter, rule walk.Rule[system.Region], start system.Region, steps int64) (end system.Region, ok bool) {
	// A configuration in Base is in every row, as it steps to itself alone.
	rows := diagram.Rule{Sys: sp.System.Restrict(rule.Keep.Minus(rule.Base)), First: start}
	size := int64(len(rows.Sys))
	for s, edges := range rows.Sys {
		if size += int64(len(edges)); !rule.Base[s].IsEmpty() {
			rows.Sys[s] = append(slices.Clip(edges), system.Edge{Guard: rule.Base[s], To: s, Transition: system.Stutter})
		}
	}
	if rule.Universal {
		rows.Always = rule.Keep.Union(rule.Base)
	}
	effort := min(steps, math.MaxInt64/wordsPerEdge/size) * wordsPerEdge * size
	err := budget.Catch(func() {
		end = diagram.Sweep(meter, rows, diagram.Options{Effort: effort, Depth: steps}).Row(meter, steps)
	})
	if errors.Is(err, budget.ErrInternal) {
		budget.Stop(err)
	}
	return end, err == nil
}
