// Package diagram computes space-time diagrams: the rows 0, 1, 2, … of a local rule, for all
// counter values and all depths at once. It is the segmented periodicity of the paper's Section 5,
// with the constants found and then proved, where the paper computes bounds on them.
//
// # The shape
//
// Read a row as a word, with a letter for each counter value that has a bit for each state, and
// further bits for the guards and the targets of resets. Then each letter of the next row depends
// only on the letters within the stride D, the largest update, in a way that is the same everywhere.
//
// From some depth on, with some period P, the rows consist of fixed cores, each moving at its own
// speed, between periodic segments. A shape records that for a row X: a cut at position c in each
// segment, with the segment's growth g per period. Write pump^n(X) for X with n more copies of
// X[c, c+g) at each cut or, if g is negative, with n·|g| letters taken out there.
//
// # The stopping rule
//
// Let X_j be the row j steps after X. Let each cut move along with the core to its left, by at most
// D a step. A shape is accepted when
//
//  1. X_P = pump(X), guard bits included, and
//  2. for each j < P, X_j has period |g| on the window [c-2D, c+|g|+2D) of each cut, and the
//     windows do not overlap. If g is negative the window is N·|g| longer, which defines N.
//
// Then the row n·P + j steps after X is pump^n(X_j), for all n (or for all n ≤ N).
//
// Proof. Pumping a row inside such a window leaves every stretch of 2D+1 letters looking like one
// in the original. So the step and pump^n commute on X_j. The next row still has the period on
// [c-D, c+|g|+D), so moving the cut by up to D there does not change the result of pumping.
// Hence the step takes pump^n(X_j) to pump^n(X_(j+1)), and P steps take pump^n(X) to pump^n(X_P),
// which is pump^(n+1)(X) by 1. The guard bits are the same in every row, so by 1 pumping leaves
// them alone, and a reset reads the same cell in the pumped row as in the original. ∎
//
// If no segment shrinks, the shape describes the rest of the diagram, and the sweep ends. Such a
// shape always exists, since the diagram is a finite union of linear sets, and it fits every late
// enough row; so the search, which doubles the depth that it starts from, finds one. If a segment
// shrinks, as when a front crosses a large constant, the sweep jumps N periods ahead and goes on.
package diagram

import (
	"errors"
	"fmt"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/sets"
)

// Rule defines a diagram. Row 0 is First. The first len(Always) states are universal: there, each later
// row has the configurations in Always whose successors are all in the row before. In the other
// states it has the configurations with some successor in the row before.
type Rule struct {
	Sys    system.System
	First  system.Region
	Always system.Region
}

// Diagram is a proved description of all the rows of a rule.
type Diagram struct {
	machine *machine
	// stages follow one another. Only the last has a shape that repeats for ever.
	stages []stage
}

// stage is lead rows that are taken one by one, from first on, and then the rows that a shape describes.
type stage struct {
	first *row
	lead  int64
	shape shape
}

// ErrEffort is the error of a sweep that passes Options.Effort.
var ErrEffort = errors.New("the diagram did not settle within the effort allowed")

// Options control a sweep.
type Options struct {
	// Effort, if not 0, limits the words of rows that are computed.
	Effort int64
	// Jump lets the sweep skip over long transients. Cells is not available afterwards.
	Jump bool
}

const (
	// leastJump is the fewest rows that are worth a jump.
	leastJump = 512
	// mostJumps keeps a front that bounces for ever from hiding the period of its bouncing.
	mostJumps = 48
)

// Sweep computes rows until it has proved the shape of all the rest.
func Sweep(meter *budget.Meter, rule Rule, opts Options) *Diagram {
	m, current := newMachine(meter, rule)
	d := &Diagram{machine: m}
	var effort, depth int64
	for {
		first, anchor, lead := current, current, int64(0)
		jump := opts.Jump && len(d.stages) < mostJumps && current.size() > leastJump
		var spare *row
		for age := int64(1); ; age++ {
			previous := current
			current = m.step(meter, previous, spare)
			if spare = nil; previous != anchor {
				spare = previous
			}
			if effort += int64(current.words) * m.cost; opts.Effort > 0 && effort > opts.Effort {
				budget.Stop(ErrEffort)
			}
			if depth++; depth%256 == 0 {
				meter.Report(fmt.Sprintf("row %d of a diagram", depth))
			}
			if found, ok := m.findShape(meter, anchor, current, age-lead, jump); ok {
				d.stages = append(d.stages, stage{first, lead, found})
				if found.repeats == sets.Infinity {
					return d
				}
				current = m.pump(meter, anchor, found.cuts, found.repeats)
				depth += (found.repeats - 1) * found.period
				break
			}
			if age-lead >= max(lead, 2) {
				anchor, lead = current, age
			}
		}
	}
}

// Rows returns the first n rows of a rule.
func Rows(meter *budget.Meter, rule Rule, n int) []system.Region {
	m, current := newMachine(meter, rule)
	rows := make([]system.Region, n)
	for k := range rows {
		rows[k], current = current.region(), m.step(meter, current, nil)
	}
	return rows
}

// Cycle returns the rows up to the first repeat, and how many of them come before the cycle.
// It fails if the rows never repeat, or if there are more than limit.
func (d *Diagram) Cycle(meter *budget.Meter, limit int64) (rows []system.Region, lead int, ok bool) {
	s := d.stages[0]
	if len(s.shape.cuts) > 0 || s.lead+s.shape.period > 2*limit {
		return nil, 0, false
	}
	current := s.first
	for range s.lead + s.shape.period {
		rows, current = append(rows, current.region()), d.machine.step(meter, current, nil)
	}
	for lead = int(s.lead); lead > 0 && rows[lead-1].Equal(rows[len(rows)-1]); lead-- {
		rows = rows[:len(rows)-1]
	}
	return rows, lead, int64(len(rows)) <= limit
}
