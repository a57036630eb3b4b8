package crosscheck

// Reports as text.

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"text/tabwriter"

	"ocasmt/solver"
)

// text returns the model as a file.
func (s Subject) text() (string, error) {
	if s.SMV != "" {
		return s.SMV, nil
	}
	var text strings.Builder
	err := s.Model.WriteOCA(&text)
	return text.String(), err
}

// deadlock returns the value of --deadlock with which to read a generated or a shrunk model.
func (s Subject) deadlock() string {
	if s.Prune {
		return "prune"
	}
	return "stutter"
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
		row(slices.Concat([]string{string(c.Outcome())}, c.Answers[Direct].cells(), c.Answers[SMT].cells(),
			[]string{fmt.Sprintf("%d/%d", c.Conclusive, c.Points), fmt.Sprintf("%s: %v", c.Spec.Name, c.Spec.Formula)})...)
		remarks.WriteString(c.remarks())
	}
	_ = table.Flush()
	for _, judge := range []Judge{Reversed, Symbolic, Certificate, Cone, Prover, Evaluator} {
		var names []string
		for _, c := range r.Comparisons {
			if c.Answers[judge].decided() && !c.disagrees() {
				names = append(names, c.Spec.Name)
			}
		}
		if len(names) > 0 {
			fmt.Fprintf(&remarks, "  %s gives the same for %s\n", judge, strings.Join(names, ", "))
		}
	}
	if r.Saved != "" {
		fmt.Fprintf(&remarks, "  shrunk and saved as %s\n", r.Saved)
	}
	return trailingSpaces.ReplaceAllString(text.String(), "\n") + remarks.String()
}

// remarks has a line for each thing that the formula's row cannot show.
func (c Comparison) remarks() string {
	var text strings.Builder
	if c.disagrees() {
		fmt.Fprintf(&text, "  %v %s\n", c.Spec.Formula, c.Difference.Text)
	}
	for _, judge := range exactJudges {
		if a := c.Answers[judge]; a.Verdict == solver.Unknown && a.fault == "" {
			fmt.Fprintf(&text, "  %v is unknown to %s: %s\n", c.Spec.Formula, judge, a.Reason)
		}
	}
	if c.Unconfirmed() {
		fmt.Fprintf(&text, "  %v is unconfirmed: nothing independent of the engines was conclusive on its verdict\n", c.Spec.Formula)
	}
	return text.String()
}

// Printer prints some reports, and then the summary.
type Printer interface {
	Print(r Report, withModel bool) error
	Close(Summary) error
}

// Text is a Printer for people.
type Text struct{ io.Writer }

// Print writes a report, with the text of its model if that is asked for.
func (p Text) Print(r Report, withModel bool) error { return r.Write(p, withModel) }

// Close writes the summary.
func (p Text) Close(s Summary) error {
	_, err := io.WriteString(p, s.String())
	return err
}

// Write writes the report, then the model if that is asked for, then a blank line.
func (r Report) Write(w io.Writer, withModel bool) error {
	var model string
	if withModel {
		text, err := r.text()
		if err != nil {
			return err
		}
		model = "  with --deadlock " + r.deadlock() + ":\n\n" + text
	}
	_, err := fmt.Fprintf(w, "%v%s\n", r, model)
	return err
}

var trailingSpaces = regexp.MustCompile(` +\n`)

func (a Answer) cells() []string {
	elapsed := fmt.Sprintf("%.3fs", a.Elapsed.Seconds())
	switch {
	case a.decided() && a.States == nil:
		return []string{"-", "-", elapsed}
	case a.decided():
		threshold, period := a.shape()
		return []string{fmt.Sprint(threshold), fmt.Sprint(period), elapsed}
	case a.Verdict == solver.Unknown:
		return []string{"?", "?", elapsed}
	default:
		return []string{"-", "-", "-"}
	}
}
