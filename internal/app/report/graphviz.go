package report

import (
	"bytes"
	"fmt"
	"os/exec"
	"strings"
	"unicode"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/child"
	"ocasmt/oca"
)

// graphviz returns the SVG that dot makes of some states and links, or nil if it is not installed or fails.
func (b *builder) graphviz(states []oca.State, links []link) []byte {
	var svg bytes.Buffer
	err := b.within(func(meter *budget.Meter) {
		cmd := exec.Command("dot", "-Tsvg")
		cmd.Stdin, cmd.Stdout = strings.NewReader(dotSource(states, links, len(b.model.Variables) > 1)), &svg
		if err := child.Run(meter.Context(), cmd, meter.Memory()); err != nil {
			budget.Stop(err)
		}
	})
	if err != nil || !bytes.Contains(svg.Bytes(), []byte("</svg>")) {
		return nil
	}
	return svg.Bytes()
}

// widthInPoints returns the width that an SVG of dot declares, or 0. A point is 4/3 of a pixel.
func widthInPoints(svg []byte) (width int) {
	_, rest, _ := bytes.Cut(svg, []byte(`<svg width="`))
	_, _ = fmt.Fscanf(bytes.NewReader(rest), "%d", &width)
	return width
}

// dotSource numbers the nodes, so that text from the model occurs only in quoted labels.
// If the names are valuations, each variable gets a line.
func dotSource(states []oca.State, links []link, valuations bool) string {
	var source strings.Builder
	source.WriteString(`digraph { rankdir=LR; ranksep=0.35
node [shape=box, style=rounded, fontname=Helvetica, fontsize=11]
edge [fontname=Helvetica, fontsize=10, arrowsize=0.7]
`)
	for s, state := range states {
		lines := []string{state.Name}
		if valuations {
			lines = strings.Split(state.Name, ", ")
		}
		if len(state.Labels) > 0 {
			lines = append(lines, "{"+clip(strings.Join(state.Labels, ", "), longestName)+"}")
		}
		fmt.Fprintf(&source, "s%d [label=%s]\n", s, dotLabel(lines))
	}
	for _, l := range links {
		from := fmt.Sprint("s", l.from)
		if l.from == outside {
			from = fmt.Sprint("start", l.to)
			fmt.Fprintf(&source, "%s [shape=point]\n", from)
		}
		fmt.Fprintf(&source, "%s -> s%d [label=%s]\n", from, l.to, dotLabel(l.lines))
	}
	return source.String() + "}\n"
}

// dotEscapes covers what Graphviz reads in a label: escapes such as \N, and entities such as &lt;.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

func dotLabel(lines []string) string {
	escaped := make([]string, len(lines))
	for i, line := range lines {
		escaped[i] = dotEscapes.Replace(strings.Map(func(r rune) rune {
			if !unicode.IsGraphic(r) {
				return unicode.ReplacementChar // SVG cannot hold them all.
			}
			return r
		}, line))
	}
	return `"` + strings.Join(escaped, `\n`) + `"`
}
