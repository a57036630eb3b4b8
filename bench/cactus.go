package bench

// A cactus plot sorts each tool's times. A point (n, t) says that the tool solved n cases within t each,
// so lower and further right is better. Tools differ in their markers as well as their colours.

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

//go:embed cactus.svg.tmpl
var cactusText string

// The plotting area.
const (
	plotLeft, plotRight = 70, 530
	plotTop, plotBottom = 20, 340
)

var (
	colours = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#555555", "#e69f00", "#56b4e9"}
	markers = []string{
		"m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0", "m-3.5-3.5h7v7h-7z", "m0-5l4.5 8h-9z",
		"m0-5l5 5l-5 5l-5-5z", "m0 5l4.5-8h-9z", "m-4-4l8 8m0-8l-8 8",
	}
)

type tick struct {
	At    int
	Label string
}

type curve struct {
	Label, Colour, Line, Marks string
	LegendY                    int
}

// WriteCactus writes a cactus plot as SVG. A run counts if it solved every spec of its case.
func (r *Results) WriteCactus(w io.Writer) error {
	times, fastest := make([][]float64, len(r.tools)), r.timeout.Seconds()/10
	applicable := make([]int, len(r.tools))
	for _, row := range r.rows {
		for i, run := range row {
			if run.Status == absent || run.Status == unsupported || run.partial {
				continue
			}
			applicable[i]++
			if run.Status == solved {
				times[i], fastest = append(times[i], run.Seconds), min(fastest, run.Seconds)
			}
		}
	}
	low, high := math.Floor(math.Log10(fastest)), math.Log10(r.timeout.Seconds())
	x := func(count int) int { return plotLeft + (plotRight-plotLeft)*count/len(r.rows) }
	y := func(seconds float64) int {
		return plotBottom - int((plotBottom-plotTop)*(math.Log10(seconds)-low)/(high-low))
	}
	plot := struct {
		Left, Right, Top, Bottom, Width, Height int
		Limit                                   string
		Across, Up                              []tick
		Curves                                  []curve
	}{Left: plotLeft, Right: plotRight, Top: plotTop, Bottom: plotBottom, Limit: r.timeout.String()}
	for count := 0; count <= len(r.rows); count += (len(r.rows) + 9) / 10 {
		plot.Across = append(plot.Across, tick{x(count), strconv.Itoa(count)})
	}
	for power := int(low); float64(power) <= high; power++ {
		plot.Up = append(plot.Up, tick{y(math.Pow10(power)), strconv.FormatFloat(math.Pow10(power), 'f', -1, 64)})
	}
	for i, tool := range r.tools {
		tool = printable(tool)
		c := curve{Label: fmt.Sprintf("%s: %d of %d", tool, len(times[i]), applicable[i]), Colour: colours[i%len(colours)], LegendY: 30 + 22*i}
		if r.rows[0][i].Status == absent {
			c.Label = tool + ": absent"
		}
		var line, marks strings.Builder
		fmt.Fprintf(&marks, "M%d %d%s", plotRight+28, c.LegendY, markers[i%len(markers)])
		for n, seconds := range slices.Sorted(slices.Values(times[i])) {
			fmt.Fprintf(&line, "%d,%d ", x(n+1), y(seconds))
			fmt.Fprintf(&marks, "M%d %d%s", x(n+1), y(seconds), markers[i%len(markers)])
		}
		c.Line, c.Marks = line.String(), marks.String()
		plot.Curves = append(plot.Curves, c)
		plot.Width, plot.Height = max(plot.Width, plotRight+55+8*len(c.Label)), max(plotBottom+50, c.LegendY+20)
	}
	svg, err := template.New("cactus").Parse(cactusText)
	if err != nil {
		return err
	}
	return svg.Execute(w, plot)
}
