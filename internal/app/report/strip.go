package report

// A strip draws a set as a row of cells. Where the threshold or the period is too large for that,
// it shows windows around the values that matter, with gaps between them.

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/math/sets"
)

const (
	stripCells = 40
	// A cell and its margin take cellPitch pixels, a gap gapCells cells, and a character of a label charWidth pixels.
	cellPitch = 14
	gapCells  = 2
	charWidth = 6
	// stripMargin is the room on each side, and cellTop that above the cells.
	stripMargin = 8
	cellTop     = 17
)

type strip struct {
	Width int
	// Full and Empty are the paths of the cells that are in the set, and of those that are not.
	Full, Empty string
	Gaps        []int
	Ticks       []label
	// Marks is the path of the threshold's bar and the period's bracket, which Caption names.
	Marks   string
	Caption label
	// Start is the middle of the initial value's cell, or 0.
	Start int
}

type label struct {
	X, Y int
	Text string
}

// window is the values from, … to-1, of which the first is drawn at x.
type window struct {
	from, to int64
	x        int
}

// newStrip draws a set. It marks start if that is not nil.
func newStrip(set sets.Set, start *big.Int) *strip {
	threshold, period := set.Threshold(), set.Period()
	anchors := []int64{0, threshold, threshold + period}
	marked := start != nil && start.IsInt64() && start.Int64() <= limits.Threshold
	if marked {
		anchors = append(anchors, start.Int64())
	}
	if first := set.Next(0); first != sets.Infinity {
		anchors = append(anchors, first, min(set.Complement().Next(first), threshold+period))
	}
	windows := layOut(anchors)
	left := func(v int64) int {
		w := windows[slices.IndexFunc(windows, func(w window) bool { return v < w.to })]
		return w.x + int(v-w.from)*cellPitch
	}
	s := &strip{}
	var full, empty strings.Builder
	for i, w := range windows {
		if i > 0 {
			s.Gaps = append(s.Gaps, w.x-gapCells*cellPitch/2)
		}
		for v := w.from; v < w.to; v++ {
			path := &empty
			if set.Has(v) {
				path = &full
			}
			fmt.Fprintf(path, "M%d %dh11v11h-11z", left(v)+1, cellTop)
		}
		s.Width = left(w.to-1) + cellPitch + stripMargin
	}
	s.Full, s.Empty = full.String(), empty.String()
	if marked {
		s.Start = left(start.Int64()) + cellPitch/2
		s.tick(left, start.Int64())
	}
	for _, v := range anchors[:2] {
		s.tick(left, v)
	}
	for _, w := range windows {
		for v := (w.from + 4) / 5 * 5; v < w.to; v += 5 {
			s.tick(left, v)
		}
	}
	if !set.IsAll() && !set.IsEmpty() {
		from, to := left(threshold), left(threshold+period-1)+cellPitch-1
		s.Marks = fmt.Sprintf("M%d 3V%dM%[1]d 9H%[3]dv5", from, cellTop+13, to)
		s.Caption = label{to + 5, 11, fmt.Sprintf("threshold %d, period %d", threshold, period)}
		if width := len(s.Caption.Text) * charWidth; to+width > s.Width && from > width {
			s.Caption.X = from - width - 4
		} else {
			s.Width = max(s.Width, s.Caption.X+width)
		}
	}
	return s
}

// layOut returns windows that have the anchors, and stripCells cells in all if they leave room.
func layOut(anchors []int64) []window {
	var windows []window
	cells := int64(-gapCells)
	for _, v := range slices.Sorted(slices.Values(anchors)) {
		if last := len(windows) - 1; last >= 0 && (v < stripCells-2 || v-2 <= windows[last].to+gapCells) {
			cells, windows[last].to = cells+v+3-windows[last].to, v+3
		} else {
			windows = append(windows, window{from: max(0, v-2), to: v + 3})
			cells += gapCells + v + 3 - max(0, v-2)
		}
	}
	x := stripMargin
	for i := range windows {
		extra := max(0, stripCells-cells) / int64(len(windows)-i)
		if i+1 < len(windows) {
			extra = min(extra, windows[i+1].from-windows[i].to-1)
		}
		windows[i].to, windows[i].x, cells = windows[i].to+extra, x, cells+extra
		x += int(windows[i].to-windows[i].from+gapCells) * cellPitch
	}
	return windows
}

// tick labels a cell with its value, unless another label is in the way.
func (s *strip) tick(left func(int64) int, v int64) {
	text := strconv.FormatInt(v, 10)
	x := max(left(v)+cellPitch/2, len(text)*charWidth/2)
	if !slices.ContainsFunc(s.Ticks, func(t label) bool {
		return 2*max(x-t.X, t.X-x) < (len(text)+len(t.Text)+1)*charWidth
	}) {
		s.Ticks, s.Width = append(s.Ticks, label{X: x, Text: text}), max(s.Width, x+len(text)*charWidth/2)
	}
}
