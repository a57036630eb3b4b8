package report

// A drawing that needs no Graphviz. States stand in rows by their distance from the start.
// An arrow to the next row is straight, and any other bends, so that it passes the states between.

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ocasmt/internal/text/source"
	"ocasmt/oca"
)

const (
	boxHeight = 34
	rowPitch  = 110
	// boxGap is the room beside a state, for its loop and the labels. A character of a name takes nameWidth pixels.
	boxGap    = 170
	nameWidth = 7.3
)

type sketch struct {
	Width, Height int
	Boxes         []box
	Arrows        []arrow
}

type box struct {
	// X and Y are the middle.
	X, Y, Width  float64
	Name, Labels string
	row          int
}

// Left and Top give the corner.
func (b box) Left() float64 { return b.X - b.Width/2 }
func (b box) Top() float64  { return b.Y - boxHeight/2 }

// border returns where the line from the middle towards a point leaves the box.
func (b box) border(x, y float64) (float64, float64) {
	scale := min((b.Width/2+1)/math.Abs(x-b.X), (boxHeight/2+1)/math.Abs(y-b.Y))
	return b.X + (x-b.X)*scale, b.Y + (y-b.Y)*scale
}

type arrow struct {
	Path   string
	X, Y   int
	Anchor string
	Lines  []string
}

func newSketch(m *oca.Model, links []link) *sketch {
	s := &sketch{}
	s.place(m)
	for _, e := range links {
		to := s.Boxes[e.to]
		a := arrow{Anchor: "start"}
		switch e.from {
		case outside:
			a.Path, a.X, a.Y = fmt.Sprintf("M%.0f %.0fv23", to.X, to.Top()-24), int(to.X)+6, int(to.Top())-12
		case e.to:
			right := to.X + to.Width/2
			a.Path, a.X, a.Y = fmt.Sprintf("M%.0f %.0fc30 -14 30 30 1 16", right, to.Y-8), int(right)+27, int(to.Y)+4
		default:
			a = connect(s.Boxes[e.from], to, slices.ContainsFunc(links, func(back link) bool { return back.from == e.to && back.to == e.from }))
		}
		a.Lines, a.Y = e.lines, a.Y-6*(len(e.lines)-1)
		s.Arrows = append(s.Arrows, a)
	}
	return s
}

// place puts each state one row below the first that leads to it. The states come nearest first.
func (s *sketch) place(m *oca.Model) {
	s.Boxes = make([]box, len(m.States))
	var widths []float64
	for i, state := range m.States {
		b := box{Name: state.Name, Labels: clip(strings.Join(state.Labels, ", "), longestName)}
		b.Width = math.Round(float64(max(source.Width(b.Name), source.Width(b.Labels)))*nameWidth) + 20
		if !slices.ContainsFunc(m.Inits, func(init oca.Init) bool { return init.State == i }) {
			for _, t := range m.Transitions {
				if t.To == i && t.From < i && (b.row == 0 || s.Boxes[t.From].row+1 < b.row) {
					b.row = s.Boxes[t.From].row + 1
				}
			}
		}
		if b.row == len(widths) {
			widths = append(widths, 0)
		}
		b.X, b.Y = widths[b.row]+(b.Width+boxGap)/2, float64(50+b.row*rowPitch)
		s.Boxes[i], widths[b.row] = b, widths[b.row]+b.Width+boxGap
	}
	s.Width, s.Height = int(slices.Max(widths))+2*boxGap, len(widths)*rowPitch+10
	for i, b := range s.Boxes {
		s.Boxes[i].X = math.Round(b.X + (float64(s.Width)-widths[b.row])/2)
	}
}

func connect(from, to box, twoWay bool) arrow {
	dx, dy := to.X-from.X, to.Y-from.Y
	length, bend := math.Hypot(dx, dy), 0.0
	a := arrow{Anchor: "middle"}
	switch rows := max(to.row-from.row, from.row-to.row); {
	case rows > 1:
		bend = min(90+length/5, 2*boxGap)
	case rows == 0:
		bend = 60
	case twoWay:
		bend, a.Anchor = 26, map[bool]string{true: "end", false: "start"}[dy > 0]
	}
	cx, cy := from.X+dx/2-dy/length*bend, from.Y+dy/2+dx/length*bend
	x0, y0 := from.border(cx, cy)
	x1, y1 := to.border(cx, cy)
	a.Path = fmt.Sprintf("M%.0f %.0fQ%.0f %.0f %.0f %.0f", x0, y0, cx, cy, x1, y1)
	t := 0.5
	if from.row == to.row+1 {
		t = 0.2 // out of the way of the labels of the arrows that come down
	}
	along := func(start, control, end float64) int { return int((1-t)*(1-t)*start + 2*t*(1-t)*control + t*t*end) }
	a.X, a.Y = along(x0, cx, x1), along(y0, cy, y1)+4
	return a
}
