package report

// A diagram falls into segments, in each of which a pattern repeats. Their borders are not fitted to
// the picture: they are the slanted sides of the cells that the sweep has proved, and go on for ever.

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"

	"ocasmt/internal/analysis/diagram"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/plane"
)

const (
	// borderEffort is what the sweep for the borders may take: a fraction of a second.
	borderEffort = 1 << 22
	// maxBorders bounds the borders of a panel.
	maxBorders = 6
	// margin is how far a border stays from the middle of a point, in points.
	margin = 0.8
)

// border is the line depth = slope·counter + offset. It runs just before some points, or else just after them.
type border struct {
	slope  *big.Rat
	offset float64
	after  bool
}

// bordersOf returns the borders in the diagrams of some rules, in the state 0, one for each slope.
// A diagram that takes long to settle gives none.
func (p *plot) bordersOf(meter *budget.Meter, rules []diagram.Rule) []border {
	var borders []border
	for _, rule := range rules {
		// The picture stands without its borders.
		_ = budget.Catch(func() {
			for _, cell := range diagram.Sweep(meter, rule, diagram.Options{Effort: borderEffort}).Cells(meter)[0] {
				borders = append(borders, p.sides(cell)...)
			}
		})
	}
	slices.SortFunc(borders, func(a, b border) int {
		switch {
		case a.slope.Cmp(b.slope) != 0:
			return a.slope.Cmp(b.slope)
		case a.after && b.after:
			return cmp.Compare(b.offset, a.offset)
		case a.after:
			return 1
		case b.after:
			return -1
		}
		return cmp.Compare(a.offset, b.offset)
	})
	borders = slices.CompactFunc(borders, func(a, b border) bool { return a.slope.Cmp(b.slope) == 0 })
	return borders[:min(len(borders), maxBorders)]
}

// sides returns the slanted sides of a cell that has no last row, each moved up to the cell's points in the panel.
func (p *plot) sides(cell plane.Cell) (sides []border) {
	if slices.ContainsFunc(cell, func(c plane.Constraint) bool { return c.Modulus == 0 && c.V == 0 && c.K < 0 }) {
		return nil
	}
	for _, side := range cell {
		if side.Modulus != 0 || side.V == 0 || side.K == 0 {
			continue
		}
		least := math.Inf(1)
		for v := range int64(p.columns) {
			for k := range int64(p.rows) {
				if cell.Has(v, k) {
					least = min(least, float64(side.V*v+side.K*k))
				}
			}
		}
		if !math.IsInf(least, 1) {
			gap := margin * math.Hypot(float64(side.V), float64(side.K))
			sides = append(sides, border{big.NewRat(-side.V, side.K), (least - gap) / float64(side.K), side.K < 0})
		}
	}
	return sides
}

// drawBorders adds the part of each border that is within the panel, and its slope.
func (p *plot) drawBorders(out *panel, borders []border) {
	x := func(v float64) float64 { return panelLeft + (v+0.45)*pitch }
	y := func(k float64) float64 { return panelTop + (k+0.45)*pitch }
	for _, b := range borders {
		slope, _ := b.slope.Float64()
		offset := b.offset
		from := max(-0.6, (-0.6-offset)/slope)
		to := min(float64(p.columns)-0.4, (float64(p.rows)-0.4-offset)/slope)
		if from >= to {
			continue
		}
		out.Borders += fmt.Sprintf("M%.1f %.1fL%.1f %.1f", x(from), y(slope*from+offset), x(to), y(slope*to+offset))
		near := from + 0.8*(to-from)
		out.Slopes = append(out.Slopes, slant{
			label{int(x(near)), int(y(slope*near + offset)), "slope " + b.slope.RatString()},
			int(math.Round(math.Atan(slope) * 180 / math.Pi)),
		})
	}
}

// slant is a label that is turned by Angle degrees.
type slant struct {
	label
	Angle int
}
