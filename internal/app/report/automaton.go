package report

// The automaton, as a drawing of the states nearest the start and as a list of all of them.
// Graphviz draws it if it is installed, and sketch.go otherwise.

import (
	"encoding/base64"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"ocasmt/internal/analysis/trace"
	"ocasmt/oca"
)

const (
	// A model with more than wholeStates states is drawn in part, with partStates of them.
	wholeStates = 40
	partStates  = 16
	// drawnValuations bounds the states of an SMV model that is drawn at all: a part of its graph tells nothing.
	drawnValuations = 10
	// maxArrows bounds the transitions that are drawn.
	maxArrows = 100
	// longestEffect is the length at which the text on an arrow is cut. The list has more of it.
	longestEffect = 36
)

type automaton struct {
	// Image is Graphviz's drawing. A browser runs nothing in an image, whatever it holds.
	Image template.URL
	// LeastWidth is that of the image, in pixels, below which it could not be read.
	LeastWidth int
	Sketch     *sketch
	// Numbered says that some states go by their numbers.
	Numbered bool
	// Segmented says that the counter is not the integer of the model itself.
	Segmented bool
	// Partial says that only Drawn states, or not all their transitions, are in the drawing.
	Partial bool
	Drawn   int
	List    []listed
	Omitted int
}

type listed struct{ Name, About, Transitions string }

func (b *builder) automaton() *automaton {
	a := &automaton{Numbered: hasLongNames(b.model), Segmented: b.model.Segments != nil}
	if m := b.model; !trace.HasVariables(m) || len(m.States) <= drawnValuations && len(m.Transitions) <= 3*drawnValuations {
		b.draw(a)
	}
	out := make([][]string, len(b.model.States))
	room := listRoom / 3
	for _, t := range b.model.Transitions {
		out[t.From] = append(out[t.From], strings.TrimSpace("→ "+b.name(t.To)+" "+b.effect(t)))
	}
	for s, state := range b.model.States {
		entry := listed{Name: b.name(s), Transitions: strings.Join(out[s][:min(len(out[s]), maxArrows)], "\n")}
		if len(out[s]) > maxArrows {
			entry.Transitions += fmt.Sprintf("\nand %d more", len(out[s])-maxArrows)
		}
		var about []string
		if full := b.fullName(s); full != entry.Name {
			about = append(about, full)
		}
		entry.About = strings.Join(append(about, b.labels(state)...), ", ")
		if room -= rowSize + len(entry.About) + len(entry.Transitions); room < 0 {
			a.Omitted = len(b.model.States) - s
			break
		}
		a.List = append(a.List, entry)
	}
	return a
}

func (b *builder) draw(a *automaton) {
	part := b.drawnPart()
	a.Drawn, a.Partial = len(part.States), len(part.States) < len(b.model.States) || len(part.Transitions) < len(b.model.Transitions)
	links := b.links(part)
	if svg := b.graphviz(part.States, links); svg != nil {
		a.Image = template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg)) //nolint:gosec // It is base64.
		a.LeastWidth = widthInPoints(svg) * 7 / 8
	} else {
		a.Sketch = newSketch(part, links)
	}
}

// labels leaves out those of an SMV model, which its reader made up.
func (b *builder) labels(state oca.State) []string {
	if trace.HasVariables(b.model) {
		return nil
	}
	return state.Labels
}

func (b *builder) effect(t oca.Transition) string {
	var parts []string
	if t.Guard != nil && b.model.Counter != "" {
		parts = append(parts, "["+b.guardText(t.Guard)+"]")
	}
	if t.Reset {
		parts = append(parts, fmt.Sprintf(":= %d", t.Update))
	} else if t.Update != 0 {
		parts = append(parts, fmt.Sprintf("%+d", t.Update))
	}
	return strings.Join(parts, " ")
}

// drawnPart returns the part of the model that is drawn, with the states under their names on the page.
func (b *builder) drawnPart() *oca.Model {
	m := b.model
	var roots []int
	for _, init := range m.Inits[:min(len(m.Inits), maxStarts)] {
		roots = append(roots, init.State)
	}
	limit := partStates
	if len(m.States) <= wholeStates && len(m.Transitions) <= maxArrows {
		limit = wholeStates
	}
	states := near(m, roots, limit, limit)
	for s := 0; limit == wholeStates && s < len(m.States); s++ {
		if !slices.Contains(states, s) {
			states = append(states, s)
		}
	}
	part := &oca.Model{Counter: m.Counter}
	place := map[int]int{}
	for i, s := range states {
		place[s], part.States = i, append(part.States, oca.State{Name: b.name(s), Labels: b.labels(m.States[s])})
	}
	for _, init := range m.Inits {
		if at, ok := place[init.State]; ok && len(part.Inits) < limit {
			init.State = at
			part.Inits = append(part.Inits, init)
		}
	}
	for _, t := range m.Transitions {
		from, fromDrawn := place[t.From]
		if to, toDrawn := place[t.To]; fromDrawn && toDrawn && len(part.Transitions) < maxArrows {
			t.From, t.To = from, to
			part.Transitions = append(part.Transitions, t)
		}
	}
	return part
}

// link is one arrow of the drawing, with a line of text for each transition between its ends.
type link struct {
	from, to int
	lines    []string
}

// outside is where the link to an initial state comes from.
const outside = -1

func (b *builder) links(m *oca.Model) []link {
	var links []link
	add := func(from, to int, text string) {
		at := slices.IndexFunc(links, func(l link) bool { return l.from == from && l.to == to })
		if at < 0 {
			at, links = len(links), append(links, link{from: from, to: to})
		}
		links[at].lines = append(links[at].lines, clip(text, longestEffect))
	}
	for _, init := range m.Inits {
		add(outside, init.State, b.initialValues(init))
	}
	for _, t := range m.Transitions {
		add(t.From, t.To, b.effect(t))
	}
	for _, l := range links {
		for i, line := range l.lines {
			if line == "" && slices.Max(l.lines) != "" {
				l.lines[i] = "always"
			}
		}
	}
	return links
}
