package bench

// The results as a table for people, and as CSV or JSON for programs.

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"ocasmt/internal/text/source"
)

// WriteTable writes a table with a row for each case and a column for each tool. It is also Markdown.
func (r *Results) WriteTable(w io.Writer) error {
	table := [][]string{append([]string{"case"}, r.tools...)}
	var notes strings.Builder
	for _, row := range r.rows {
		cells := []string{row[0].Case}
		for i, run := range row {
			cell := run.cell()
			if i > 0 && run.Status == solved && row[0].Status == solved {
				cell += " (" + threeDigits(run.Seconds/row[0].Seconds) + "×)"
			}
			if run.Note != "" && run.Status != absent && run.Status != unsupported {
				cell += " †"
				fmt.Fprintf(&notes, "- %s\n", plain(fmt.Sprintf("%s on %s: %s", run.Tool, run.Case, run.Note)))
			}
			cells = append(cells, cell)
		}
		table = append(table, cells)
	}
	text := align(table)
	if notes.Len() > 0 {
		text += "\n† Notes:\n\n" + notes.String()
	}
	_, err := io.WriteString(w, text)
	return err
}

func (r run) cell() string {
	switch r.Status {
	case solved:
		return fmt.Sprintf("%s s, %d MiB", threeDigits(r.Seconds), (r.Peak+1<<19)>>20)
	case unsupported:
		return "–"
	default:
		return string(r.Status)
	}
}

// threeDigits rounds a positive number to three significant digits, or to a whole number.
func threeDigits(x float64) string {
	return strconv.FormatFloat(x, 'f', max(0, 2-int(math.Floor(math.Log10(max(x, 0.01))))), 64)
}

// plain keeps text on one line, in one cell, and from being read as markup.
func plain(text string) string {
	return strings.NewReplacer(`|`, `\|`, `<`, `\<`).Replace(printable(text))
}

// printable puts spaces for control characters, and for those that XML cannot hold.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, text)
}

func align(table [][]string) string {
	widths := make([]int, len(table[0]))
	for _, row := range table {
		for i := range row {
			row[i] = plain(row[i])
			widths[i] = max(widths[i], source.Width(row[i]))
		}
	}
	var rule []string
	for _, width := range widths {
		rule = append(rule, strings.Repeat("-", width))
	}
	var text strings.Builder
	for _, row := range slices.Insert(table, 1, rule) {
		for i, cell := range row {
			text.WriteString("| " + cell + strings.Repeat(" ", 1+widths[i]-source.Width(cell)))
		}
		text.WriteString("|\n")
	}
	return text.String()
}

// WriteCSV writes a line for each run.
func (r *Results) WriteCSV(w io.Writer) error {
	records := [][]string{{"case", "tool", "status", "seconds", "peak_bytes", "note"}}
	for _, run := range slices.Concat(r.rows...) {
		records = append(records, []string{
			asText(run.Case), asText(run.Tool), string(run.Status),
			strconv.FormatFloat(run.Seconds, 'f', 6, 64), strconv.FormatInt(run.Peak, 10), asText(run.Note),
		})
	}
	return csv.NewWriter(w).WriteAll(records)
}

// asText keeps a spreadsheet from taking a cell for a formula.
func asText(cell string) string {
	if strings.IndexAny(strings.TrimLeft(cell, " "), "=+-@\t\r\n＝＋－＠") == 0 {
		return "'" + cell
	}
	return cell
}

// WriteJSON writes an object whose "runs" lists the runs.
func (r *Results) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(map[string][]run{"runs": slices.Concat(r.rows...)})
}
