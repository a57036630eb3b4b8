package crosscheck

// Reports as text, and their totals.

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"text/tabwriter"

	"ocasmt/internal/oracle/brute"
	"ocasmt/solver"
)

func (d Difference) String() string {
	if d.Counter < 0 {
		return fmt.Sprintf("in %q: the engines' sets differ", d.State)
	}
	var values []string
	for i, value := range []brute.Truth{d.Direct, d.SMT, d.Brute} {
		if value != brute.Open {
			values = append(values, fmt.Sprint([]string{"direct", "smt", "brute force"}[i], " says ", value))
		}
	}
	return fmt.Sprintf("in %q at %d: %s", d.State, d.Counter, strings.Join(values, ", "))
}

// Outcome is the worst outcome of the comparisons.
func (r Report) Outcome() Outcome {
	for _, outcome := range []Outcome{Disagree, Unknown} {
		if slices.ContainsFunc(r.Comparisons, func(c Comparison) bool { return c.Outcome() == outcome }) {
			return outcome
		}
	}
	return Agree
}

// String sets the judges side by side, with a line for each formula.
func (r Report) String() string {
	var text, remarks strings.Builder
	text.WriteString(r.Model.File + "\n")
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	// A strings.Builder takes every write.
	row := func(cells ...string) { _, _ = fmt.Fprintln(table, "  "+strings.Join(cells, "\t")) }
	row("", "direct", "", "", "smt", "", "", "brute force", "")
	row("outcome", "threshold", "period", "time", "threshold", "period", "time", "conclusive", "formula")
	for _, c := range r.Comparisons {
		row(slices.Concat([]string{string(c.Outcome())}, c.Direct.cells(), c.SMT.cells(),
			[]string{fmt.Sprintf("%d/%d", c.Conclusive, c.Points), fmt.Sprintf("%s: %v", c.Spec.Name, c.Spec.Formula)})...)
		if c.Difference != nil {
			fmt.Fprintf(&remarks, "  %v %v\n", c.Spec.Formula, c.Difference)
		}
		for i, a := range []Answer{c.Direct, c.SMT} {
			if a.Verdict == solver.Unknown {
				fmt.Fprintf(&remarks, "  %v is unknown to %s: %s\n", c.Spec.Formula, []string{"direct", "smt"}[i], a.Reason)
			}
		}
	}
	_ = table.Flush()
	if r.Saved != "" {
		fmt.Fprintf(&remarks, "  shrunk and saved as %s\n", r.Saved)
	}
	return trailingSpaces.ReplaceAllString(text.String(), "\n") + remarks.String()
}

// Write writes the report, then the model if that is asked for, then a blank line.
func (r Report) Write(w io.Writer, withModel bool) error {
	var model strings.Builder
	if withModel {
		model.WriteString("\n")
		if err := r.Model.WriteOCA(&model); err != nil {
			return err
		}
	}
	_, err := fmt.Fprintf(w, "%v%v\n", r, &model)
	return err
}

var trailingSpaces = regexp.MustCompile(` +\n`)

func (a Answer) cells() []string {
	elapsed := fmt.Sprintf("%.3fs", a.Elapsed.Seconds())
	switch {
	case a.decided():
		threshold, period := a.shape()
		return []string{fmt.Sprint(threshold), fmt.Sprint(period), elapsed}
	case a.Verdict == solver.Unknown:
		return []string{"?", "?", elapsed}
	default:
		return []string{"-", "-", "-"}
	}
}

// Summary counts models. A model counts by its worst comparison.
type Summary struct {
	Models, Agree, Unknown, Disagree int
	// Periodic models have an answer with a period above 1.
	Periodic int
	// Direct models had all their formulas decided by the direct engine.
	Direct int
	// Solved models had all their Sync formulas decided by the SMT engine, and at least one needed the solver.
	Solved int
	// Brute force was conclusive for Conclusive of all Points.
	Conclusive, Points int
}

// Add counts a report.
func (s *Summary) Add(r Report) {
	count := func(total *int, condition bool) {
		if condition {
			*total++
		}
	}
	periodic, direct, smt, solverUsed := false, true, true, false
	for _, c := range r.Comparisons {
		_, directPeriod := c.Direct.shape()
		_, smtPeriod := c.SMT.shape()
		periodic = periodic || max(directPeriod, smtPeriod) > 1
		direct, smt = direct && c.Direct.decided(), smt && c.SMT.Verdict != solver.Unknown
		solverUsed = solverUsed || c.SMT.Engine == solver.SMT
		s.Conclusive, s.Points = s.Conclusive+c.Conclusive, s.Points+c.Points
	}
	s.Models++
	count(&s.Agree, r.Outcome() == Agree)
	count(&s.Unknown, r.Outcome() == Unknown)
	count(&s.Disagree, r.Outcome() == Disagree)
	count(&s.Periodic, periodic)
	count(&s.Direct, direct)
	count(&s.Solved, smt && solverUsed)
}

func (s Summary) String() string {
	models := "models"
	if s.Models == 1 {
		models = "model"
	}
	return fmt.Sprintf(`%d %s: %d agree, %d unknown, %d disagree
  with a period above 1: %d
  decided by the direct engine: %d
  decided by the solver: %d
  points where brute force was conclusive: %d of %d
`, s.Models, models, s.Agree, s.Unknown, s.Disagree, s.Periodic, s.Direct, s.Solved, s.Conclusive, s.Points)
}
