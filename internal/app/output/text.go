package output

// A result is its verdict, the formula as it was parsed, its notes, the table of its sets and its evidence.

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"ocasmt/internal/analysis/trace"
	"ocasmt/internal/app/explain"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
	"ocasmt/solver"
)

// A state is too wide for a row if it is wider than lineWidth, and a list of values goes on to another line at listWidth.
const (
	lineWidth = 2 * namesWidth
	listWidth = 100
)

// Text prints results for people.
type Text struct {
	out  *bufio.Writer
	opts Options
	// file is set until its name has been written.
	file string
	// model is the automaton of the last result that had one.
	model *oca.Model
	table *Table
	// stated says that the values which all the shown states share have been written.
	stated   bool
	verdicts map[solver.Verdict]int
	rejected int
	// spaced says that the next paragraph needs a blank line before it.
	spaced bool
	// began is when the work on the next result did.
	began time.Time
}

// NewText returns a printer of text.
func NewText(w io.Writer, opts Options) *Text {
	return &Text{out: bufio.NewWriterSize(w, 1<<16), opts: opts, verdicts: map[solver.Verdict]int{}}
}

// printf leaves errors to the next Flush.
func (p *Text) printf(format string, args ...any) { _, _ = fmt.Fprintf(p.out, format, args...) }

func (p *Text) paragraph() {
	if p.spaced {
		p.printf("\n")
	}
	p.spaced = true
}

// Begin opens the results for a file, under its name if there are several.
func (p *Text) Begin(file string, notes ...string) {
	p.file, p.began, p.stated = file, time.Now(), false
	if len(notes) > 0 {
		p.heading(notes)
	}
}

// heading writes the name of the file, if that is still to come, and notes on its model.
func (p *Text) heading(notes []string) {
	named := p.opts.Files && p.file != ""
	if named || len(notes) > 0 {
		p.paragraph()
	}
	if named {
		p.printf("== %s ==\n", p.file)
	}
	for _, text := range notes {
		p.printf("note: %s\n", text)
	}
	p.file = ""
}

// use makes m the automaton that results speak of, and returns any notes on that.
func (p *Text) use(m *oca.Model) (notes []string) {
	if m == nil || m == p.model {
		return nil
	}
	scope, before := Usual, p.constants()
	if p.opts.AllStates {
		scope = EachState
	}
	p.model, p.table = m, NewTable(m, scope)
	p.stated = p.stated && p.constants() == before
	if p.opts.AllStates && m.IsExcerpt() {
		return []string{"the states are held symbolically, and not listed, so the rows are those of the initial states"}
	}
	return nil
}

// Reject counts a bad file, for the summary.
func (p *Text) Reject(string, error) { p.rejected++ }

// Print writes one result.
func (p *Text) Print(r check.Result) error {
	p.heading(slices.Concat(r.ModelNotes, p.use(r.Automaton)))
	var (
		rows    []Row
		rowsErr error
	)
	m := r.Automaton
	if m != nil {
		rowsErr = p.opts.Allowance.Run(p.began, func(meter *budget.Meter) { rows = p.table.Rows(meter, r.Result) })
	}
	start, fails := p.falseStart(r.Result)
	if len(rows) > 0 || fails {
		p.stateConstants()
	}
	p.paragraph()
	p.verdicts[r.Verdict]++
	name := r.Name
	if m != nil && !trace.HasVariables(m) {
		name = lexer.Name(name)
	}
	p.printf("%s: %s", name, r.Verdict)
	if r.Method != "" {
		p.printf(" (by %s)", r.Method)
	} else if r.Engine == solver.SMT && r.Verdict != solver.Unknown {
		p.printf(" (by the smt engine)")
	}
	_, text := r.AsWritten()
	p.printf("\n  %s\n", text)
	if r.Value != "" {
		p.printf("  value: %s\n", r.Value)
	}
	if r.Verdict == solver.Unknown {
		p.printf("  reason: %s\n", strings.ReplaceAll(r.Reason, "\n", "\n  "))
	}
	if fails {
		p.printList("  ", "false at the start"+start)
	}
	for _, text := range r.Notes {
		p.printf("  note: %s\n", text)
	}
	p.printRows(rows)
	if rowsErr != nil {
		p.printf("  no sets: %s\n", unwritten(rowsErr))
	} else if r.States != nil && !hasExactSets(m, p.table.shown) {
		p.printf("  no sets: %s\n", partialSets)
	}
	p.explain(r)
	if r.Invariant != "" && r.Depth > 1 {
		p.printf("  It follows from this invariant, which is inductive over %d steps:\n    %s\n", r.Depth, r.Invariant)
	} else if r.Invariant != "" {
		p.printf("  It follows from this inductive invariant:\n    %s\n", r.Invariant)
	}
	if p.opts.Stats {
		p.printList("  ", statsText(r.Result))
	}
	err := p.out.Flush()
	p.began = time.Now()
	return err
}

func (p *Text) explain(r check.Result) {
	if r.Evidence == nil && r.Runs == nil && r.NoTrace == nil {
		return
	}
	if err := p.opts.Allowance.Run(time.Now(), func(meter *budget.Meter) { p.printf("%s", explain.Text(meter, r)) }); err != nil {
		p.printf("  %s\n", explain.Missing(err.Error()))
	}
}

// falseStart describes an initial configuration that fails, unless there is nothing to tell it from others by.
func (p *Text) falseStart(r solver.Result) (text string, ok bool) {
	state, counter, ok := p.opts.Allowance.failure(p.began, p.model, r)
	if !ok {
		return "", false
	}
	if name := p.table.stateName(state); name != "" {
		text = " in " + name
	}
	if p.model.Counter != "" {
		text += fmt.Sprintf(" with %s = %v", p.model.Counter, counter)
	}
	return text, text != ""
}

func (p *Text) printRows(rows []Row) {
	if len(rows) == 0 {
		return
	}
	if trace.HasVariables(p.model) && len(p.table.variables) == 0 && p.model.Counter != "" {
		p.printf("  it holds for %s\n", rows[0].Holds) // There is one state, and nothing to name it by.
		return
	}
	rows = append([]Row{p.table.Heading()}, rows...)
	width := 0
	for _, row := range rows {
		for _, line := range row.Where {
			if w := source.Width(line); w <= lineWidth {
				width = max(width, w)
			}
		}
	}
	for _, row := range rows {
		for i, line := range row.Where {
			if i == 0 && row.Holds != "" {
				line += strings.Repeat(" ", 2+max(0, width-source.Width(line))) + row.Holds
			}
			p.printf("    %s\n", line)
		}
	}
}

// constants says which values the rows leave out, or is "" if there are none.
func (p *Text) constants() string {
	if p.table == nil || len(p.table.constants) == 0 {
		return ""
	}
	return "In every " + p.table.kind() + ": " + p.table.valuation(p.table.shown[0], p.table.constants)
}

// stateConstants writes that, once.
func (p *Text) stateConstants() {
	if p.stated || p.constants() == "" {
		return
	}
	p.stated = true
	p.paragraph()
	p.printList("", p.constants())
}

// printList writes text, which goes on to further lines after commas.
func (p *Text) printList(indent, text string) {
	line := indent
	for item := range strings.SplitAfterSeq(text, ", ") {
		if line != indent && source.Width(line+strings.TrimSpace(item)) > listWidth {
			p.printf("%s\n", strings.TrimRight(line, " "))
			line = indent + "  "
		}
		line += item
	}
	p.printf("%s\n", line)
}

// Close sums up, if there were several results or files.
func (p *Text) Close() error {
	holds, fails, unknown := p.verdicts[solver.Holds], p.verdicts[solver.Fails], p.verdicts[solver.Unknown]
	if total := holds + fails + unknown; total > 1 || total > 0 && p.opts.Files {
		p.printf("\n%s: %s, %s", counted(total, "spec", "specs"), counted(holds, "holds", "hold"), counted(fails, "fails", "fail"))
		if unknown > 0 {
			p.printf(", %d unknown", unknown)
		}
		if p.rejected > 0 {
			p.printf("; %s not checked", counted(p.rejected, "file was", "files were"))
		}
		p.printf("\n")
	}
	return p.out.Flush()
}

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
