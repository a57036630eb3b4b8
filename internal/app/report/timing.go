package report

// A timing diagram has a lane for each column of a run's table, and a slot for each of its states. A Boolean is a square wave,
// and any other value is written in a band. An input lies across the change of state that it causes.

import (
	"fmt"
	"slices"
	"strings"

	"ocasmt/internal/ts"
	"ocasmt/internal/ts/traces"
)

const (
	// maxSlots and maxLanes bound what is drawn. The table has the rest.
	maxSlots = 80
	maxLanes = 40
	// The measures, in pixels.
	laneHeight, waveHeight, headerHeight = 26, 16, 22
	letterWidth, leastSlotWidth, bevel   = 7, 30, 3
)

type timing struct {
	Width, Height, NamesWidth int
	// Names stand left of the lanes. Numbers are those of the steps.
	Names, Numbers, Values []label
	// These are paths: the waves of the states, those of the inputs, the borders of the slots, the gaps and the loop.
	Waves, InputWaves, Grid, Gaps, Loop string
	// Omitted counts the lanes that are left out.
	Omitted int
}

// slot is a state, or a gap, with its place.
type slot struct {
	traces.Entry
	left, right int
}

func (s slot) middle() int { return (s.left + s.right) / 2 }

func textWidth(text string) int { return letterWidth*len([]rune(text)) + 4*bevel }

// newTiming draws the columns of a table that have the given indexes.
func newTiming(columns []traces.Column, shown []int, entries []traces.Entry) *timing {
	t := &timing{Omitted: max(0, len(shown)-maxLanes)}
	shown = shown[:len(shown)-t.Omitted]
	slots := slotsOf(columns, shown, entries)
	t.Width, t.Height = slots[len(slots)-1].right+1, headerHeight+laneHeight*len(shown)
	for i, s := range slots {
		switch {
		case s.IsGap:
			t.Gaps += fmt.Sprintf("M%d 0H%dV%dH%dz", s.left, s.right, t.Height, s.left)
			t.Numbers = append(t.Numbers, label{s.middle(), headerHeight - 8, "···"})
		case i > 0:
			t.Grid += fmt.Sprintf("M%d 0V%d", s.left, t.Height)
			fallthrough
		default:
			t.Numbers = append(t.Numbers, label{s.middle(), headerHeight - 8, s.Step.String()})
		}
		if s.InLoop && t.Loop == "" {
			t.Loop = fmt.Sprintf("M%d 0H%dV%dH%[1]dz", s.left, t.Width, t.Height)
		}
	}
	for lane, i := range shown {
		top := headerHeight + lane*laneHeight + (laneHeight-waveHeight)/2
		t.NamesWidth = max(t.NamesWidth, textWidth(columns[i].Name))
		t.Names = append(t.Names, label{Y: top + waveHeight - 4, Text: columns[i].Name})
		t.drawLane(columns[i], spansOf(columns[i], i, slots), top)
	}
	return t
}

// slotsOf gives each state and each gap as much room as its values need.
func slotsOf(columns []traces.Column, shown []int, entries []traces.Entry) (slots []slot) {
	entries = slices.DeleteFunc(slices.Clone(entries), func(e traces.Entry) bool { return e.Remark != "" && !e.IsGap })
	if over := len(entries) - maxSlots; over > 1 {
		entries = slices.Replace(entries, maxSlots/2, maxSlots/2+over, traces.Entry{IsGap: true, InLoop: entries[maxSlots/2].InLoop})
	}
	right := 0
	for at, e := range entries {
		width := leastSlotWidth
		if !e.IsGap {
			width = max(width, textWidth(e.Step.String()))
		}
		for _, i := range shown {
			if !e.IsGap && columns[i].Type != ts.Boolean {
				width = max(width, textWidth(e.Values[i]))
			}
			if next := entries[min(at+1, len(entries)-1)]; !next.IsGap && columns[i].Type != ts.Boolean && columns[i].IsOnSteps() {
				width = max(width, textWidth(next.Values[i]))
			}
		}
		slots, right = append(slots, slot{e, right, right + width}), right+width
	}
	return slots
}

// span is a stretch of a lane that has one value.
type span struct {
	left, right int
	value       string
}

func spansOf(c traces.Column, index int, slots []slot) (spans []span) {
	for i, s := range slots {
		if s.IsGap || s.Values[index] == "" {
			continue
		}
		next := span{s.left, s.right, s.Values[index]}
		if c.IsOnSteps() {
			next.left, next.right = slots[i-1].middle(), s.middle()
		}
		if last := len(spans) - 1; last >= 0 && spans[last].right == next.left && spans[last].value == next.value {
			spans[last].right = next.right
		} else {
			spans = append(spans, next)
		}
	}
	return spans
}

func (t *timing) drawLane(c traces.Column, spans []span, top int) {
	var path strings.Builder
	middle, bottom := top+waveHeight/2, top+waveHeight
	for i, s := range spans {
		if c.Type != ts.Boolean {
			fmt.Fprintf(&path, "M%d %dL%d %dH%dL%d %dL%d %dH%dz", s.left, middle, s.left+bevel, top, s.right-bevel, s.right, middle, s.right-bevel, bottom, s.left+bevel)
			t.Values = append(t.Values, label{(s.left + s.right) / 2, bottom - 4, s.value})
			continue
		}
		level, move := bottom, "M"
		if s.value == "TRUE" {
			level = top
		}
		if i > 0 && spans[i-1].right == s.left {
			move = "L"
		}
		fmt.Fprintf(&path, "%s%d %dH%d", move, s.left, level, s.right)
	}
	if c.IsOnSteps() {
		t.InputWaves += path.String()
	} else {
		t.Waves += path.String()
	}
}
