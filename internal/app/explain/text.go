package explain

// This file lays paragraphs out for a terminal.

import (
	"strings"

	"ocasmt/internal/analysis/trace"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/text/source"
)

// lineWidth is the width at which sentences are broken.
const lineWidth = 96

// Text returns the evidence as indented lines. It is empty if there is none.
func Text(meter *budget.Meter, r check.Result) string {
	var text strings.Builder
	for i, p := range Paragraphs(meter, r) {
		if i == 0 {
			text.WriteString("  why:\n")
		}
		indent := strings.Repeat("  ", 2+p.Depth)
		for _, line := range wrap(p.Text, lineWidth-len(indent)) {
			text.WriteString(indent + line + "\n")
		}
		lines := trace.Lines(r.Automaton, p.Run)
		if p.Story != nil {
			lines = p.Story.Lines()
		}
		for _, line := range lines {
			text.WriteString(indent + "    " + line + "\n")
		}
	}
	return text.String()
}

// wrap breaks text at spaces, but not inside a formula or an equation.
func wrap(text string, width int) []string {
	var words []string
	for word := range strings.SplitSeq(text, " ") {
		if last := len(words) - 1; last >= 0 && (strings.Count(words[last], "`")%2 == 1 || word == "=" || strings.HasSuffix(words[last], " =")) {
			words[last] += " " + word
		} else {
			words = append(words, word)
		}
	}
	lines := []string{words[0]}
	for _, word := range words[1:] {
		if last := &lines[len(lines)-1]; source.Width(*last)+1+source.Width(word) <= width {
			*last += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
