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
// enough row; so the search, which doubles the depth that it starts from, finds one.
//
// # Large constants
//
// If a segment shrinks, as when a front moves towards a large constant, the sweep jumps N periods ahead
// and begins a new stage. Rows are held in run-length form, so neither a step nor a jump costs more for
// a larger constant. If a stage begins with the same row as an earlier one, as with a timer that is reset,
// the stages between repeat for ever.
package diagram

import (
	"errors"
	"fmt"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/base/arith"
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
	// Gates gives some existential states a gate: a state that has none itself. After row 0,
	// such a state keeps only the values that its gate has in the same row.
	Gates map[int]int
}

// Diagram is a proved description of all the rows of a rule. It is not safe for concurrent use.
type Diagram struct {
	machine *machine
	// stages follow one another. Either the shape of the last repeats for ever, or else the stages from loop on do.
	stages []stage
	loop   int
}

// stage is lead rows that are taken one by one, from first on, and then the rows that a shape describes.
type stage struct {
	first       *row
	depth, lead int64
	shape       shape
	// kept has the first Options.Keep tracks of the lead and of one period, unless it is nil.
	kept []*row
}

// end returns the depth of the row after s, or sets.Infinity.
func (s stage) end() int64 {
	if s.shape.repeats == sets.Infinity {
		return sets.Infinity
	}
	return arith.Add(arith.Add(s.depth, s.lead), arith.Mul(s.shape.repeats, s.shape.period))
}

// ErrEffort is the error of a sweep that passes Options.Effort.
var ErrEffort = errors.New("the diagram did not settle within the effort allowed")

// Options control a sweep.
type Options struct {
	// Effort, if not 0, limits the words of rows that are computed.
	Effort int64
	// Depth, if not 0, lets the sweep end once it has that row. The diagram then serves only Row, up to there.
	Depth int64
	// Keep, if not 0, says that Union and Recurring will be asked about at most so many states. Their tracks
	// are then kept as far as there is room, which saves computing the rows again.
	Keep int
}

const (
	// A jump must save leastJump rows and leastRepeats periods. It must save more with each stage,
	// so that a front which bounces for ever cannot hide the period of its bouncing.
	leastJump, leastRepeats, jumpPerStage = 64, 4, 4
	// longestPeriod bounds the rows of several stages that are tried as the period of one shape, which is proved row by row.
	longestPeriod = 1 << 20
	// shortLoop bounds the rows of a loop of stages that is better taken as the period of one shape.
	shortLoop = 1 << 9
	// mostKept bounds the words that are kept for Options.Keep, as does a small part of the memory.
	mostKept = 1 << 23
)

// Sweep computes rows until it has proved the shape of all the rest.
func Sweep(meter *budget.Meter, rule Rule, opts Options) *Diagram {
	m, current := newMachine(meter, rule)
	m.effort, m.keep, m.room = opts.Effort, opts.Keep, min(mostKept, meter.Memory()>>8)
	defer func() { m.effort = 0 }()
	d := &Diagram{machine: m, loop: -1}
	// As for rows within a stage, the first row of each stage is compared with that of an anchor, which moves on at powers of 2.
	for depth, anchor, count := int64(0), 0, int64(1); ; count++ {
		least := leastJump + jumpPerStage*count
		s, base := m.findStage(meter, current, depth, least)
		for {
			if d.stages = append(d.stages, s); s.shape.repeats == sets.Infinity || opts.Depth > 0 && s.end() > opts.Depth {
				return d
			}
			current, depth = m.pump(meter, base, s.shape.cuts, s.shape.repeats), s.end()
			earlier := d.stages[anchor]
			period := depth - earlier.depth
			if period > shortLoop && pumpsTo(earlier.first, current, nil) {
				d.loop = anchor
				return d
			}
			if period > longestPeriod || anchor == len(d.stages)-1 {
				break
			}
			found, ok := m.findShape(meter, earlier.first, current, period, least)
			if !ok {
				break
			}
			d.stages, s, base = d.stages[:anchor], stage{first: earlier.first, depth: earlier.depth, shape: found}, earlier.first
		}
		if count&(count-1) == 0 {
			anchor = len(d.stages)
		}
	}
}

// findStage returns the stage that begins with first, at depth, and the row at which its shape begins.
func (m *machine) findStage(meter *budget.Meter, first *row, depth, leastJump int64) (s stage, anchor *row) {
	s, anchor = stage{first: first, depth: depth}, first
	var spare *row
	for current, age := first, int64(1); ; age++ {
		previous := current
		s.kept = m.remember(meter, s.kept, previous)
		current = m.step(meter, previous, spare)
		if spare = nil; previous != anchor {
			spare = previous
		}
		if age%256 == 0 {
			meter.Report(fmt.Sprintf("row %d of a diagram", depth+age))
		}
		var ok bool
		if s.shape, ok = m.findShape(meter, anchor, current, age-s.lead, leastJump); ok {
			return s, anchor
		}
		if age-s.lead >= max(s.lead, 2) {
			anchor, s.lead = current, age
		}
	}
}

// remember adds the tracks of r that are to be kept to a list. Once there is no more room, it returns nil.
func (m *machine) remember(meter *budget.Meter, kept []*row, r *row) []*row {
	const overhead = 16 // the words of a row or a block, beside its bits
	for _, b := range r.blocks {
		m.room -= int64(b.words*m.keep + 2*overhead)
	}
	if m.keep == 0 || m.room < 0 {
		return nil
	}
	return append(kept, r.top(meter, m.keep))
}

// Rows returns the first n rows of a rule.
func Rows(meter *budget.Meter, rule Rule, n int) []system.Region {
	m, first := newMachine(meter, rule)
	return m.regions(meter, first, int64(n))
}

func (m *machine) regions(meter *budget.Meter, first *row, n int64) (rows []system.Region) {
	for _, r := range m.rowsFrom(meter, first, n) {
		rows = append(rows, m.region(r))
	}
	return rows
}

// Cycle returns the rows up to the first repeat, and how many of them come before the cycle.
// It fails if the rows never repeat, or if there are more than limit.
func (d *Diagram) Cycle(meter *budget.Meter, limit int64) (rows []system.Region, lead int, ok bool) {
	s := d.stages[len(d.stages)-1]
	if len(s.shape.cuts) > 0 || s.depth+s.lead+s.shape.period > 2*limit {
		return nil, 0, false
	}
	rows = d.machine.regions(meter, d.stages[0].first, s.depth+s.lead+s.shape.period)
	for lead = int(s.depth + s.lead); lead > 0 && rows[lead-1].Equal(rows[len(rows)-1]); lead-- {
		rows = rows[:len(rows)-1]
	}
	return rows, lead, int64(len(rows)) <= limit
}
