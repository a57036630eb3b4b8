package oca

import (
	"bufio"
	"io"
	"strings"
)

// dotLine is how many characters of a label go on one line.
const dotLine = 60

// WriteDOT writes the automaton for Graphviz. Nodes are numbered, so names appear only as quoted labels.
// The caption has the fairness constraints, and says so if m is Partial or Reduced. It fails if m is Symbolic.
func (m *Model) WriteDOT(w io.Writer) error {
	if m.IsExcerpt() {
		return m.checkComplete()
	}
	out := writer{bufio.NewWriter(w)}
	out.printf("digraph model {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n")
	if caption := m.caption(); len(caption) > 0 {
		out.printf("  label=%s;\n", dotLabel(caption...))
	}
	for s, state := range m.States {
		lines := []string{state.Name}
		// The labels of an SMV model are made up by its reader, and would say nothing to its author.
		if len(state.Labels) > 0 && len(m.Variables) == 0 {
			lines = append(lines, "{"+strings.Join(state.Labels, ", ")+"}")
		}
		out.printf("  s%d [label=%s];\n", s, dotLabel(lines...))
	}
	for i, start := range m.Inits {
		values := start.values()
		if m.Counter == "" {
			values = ""
		}
		out.printf("  init%d [shape=point];\n  init%d -> s%d [label=%s];\n", i, i, start.State, dotLabel(values))
	}
	for _, t := range m.Transitions {
		out.printf("  s%d -> s%d [label=%s];\n", t.From, t.To, dotLabel(t.effect()))
	}
	out.printf("}\n")
	return out.Flush()
}

// caption returns the lines that the reader of a picture needs beside it.
func (m *Model) caption() []string {
	var lines []string
	if omission := m.omission(); omission != "" {
		lines = append(lines, "Not the whole model: "+omission)
	}
	if meaning := m.counterMeaning(); meaning != "" {
		lines = append(lines, meaning)
	}
	for _, fair := range m.Fairness {
		lines = append(lines, "fair "+fair.String())
	}
	return lines
}

// dotLabel quotes lines of text. Graphviz reads escapes such as \N and entities such as &lt; in a label,
// and limits the length of a string, so a long line is broken into strings that are joined with +.
func dotLabel(lines ...string) string {
	var label strings.Builder
	for i, line := range lines {
		if i > 0 {
			label.WriteString(`\n`)
		}
		length := 0
		for _, r := range oneLine(line) {
			switch r {
			case '"', '\\':
				label.WriteString(`\` + string(r))
			case '&':
				label.WriteString("&amp;")
			default:
				label.WriteRune(r)
			}
			if length++; length >= dotLine && r == ' ' || length >= 2*dotLine {
				label.WriteString(`\n" + "`)
				length = 0
			}
		}
	}
	return `"` + label.String() + `"`
}
