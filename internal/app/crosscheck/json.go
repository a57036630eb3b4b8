package crosscheck

// Reports as JSON. Each is written as soon as it is known, so that a long campaign holds none in memory.

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"ocasmt/solver"
)

// JSON prints {"models": […], "summary": {…}}.
type JSON struct {
	out     io.Writer
	reports int
}

// NewJSON returns a printer of JSON. It writes nothing before the first report or the summary.
func NewJSON(w io.Writer) *JSON { return &JSON{out: w} }

type reportJSON struct {
	File     string           `json:"file"`
	Outcome  Outcome          `json:"outcome"`
	Formulas []comparisonJSON `json:"formulas"`
	Saved    string           `json:"saved,omitempty"`
	Text     string           `json:"text,omitempty"`
	Deadlock string           `json:"deadlock,omitempty"`
}

type comparisonJSON struct {
	Name        string               `json:"name"`
	Formula     string               `json:"formula"`
	Outcome     Outcome              `json:"outcome"`
	Unconfirmed bool                 `json:"unconfirmed,omitempty"`
	Difference  string               `json:"difference,omitempty"`
	Judges      map[Judge]answerJSON `json:"judges"`
	Conclusive  int                  `json:"conclusive"`
	Points      int                  `json:"points"`
}

type answerJSON struct {
	Verdict   solver.Verdict `json:"verdict"`
	Reason    string         `json:"reason,omitempty"`
	Threshold *int64         `json:"threshold,omitempty"`
	Period    *int64         `json:"period,omitempty"`
	Seconds   float64        `json:"seconds"`
	Stats     solver.Stats   `json:"stats,omitempty"`
}

// Print writes a report, with the text of its model if that is asked for.
func (p *JSON) Print(r Report, withModel bool) error {
	report := reportJSON{File: r.Model.File, Outcome: r.Outcome(), Formulas: []comparisonJSON{}, Saved: r.Saved}
	for _, c := range r.Comparisons {
		report.Formulas = append(report.Formulas, c.json())
	}
	if withModel {
		text, err := r.text()
		if err != nil {
			return err
		}
		report.Text, report.Deadlock = text, r.deadlock()
	}
	before := ",\n  "
	if p.reports == 0 {
		before = opening + "\n  "
	}
	p.reports++
	return writeJSON(p.out, before, report, "")
}

const opening = `{"models": [`

// Close ends the list of reports, and writes the summary.
func (p *JSON) Close(s Summary) error {
	before := "\n ],\n \"summary\": "
	if p.reports == 0 {
		before = opening + strings.TrimSpace(before) + " "
	}
	if s.Decided == nil {
		s.Decided = map[Judge]int{}
	}
	return writeJSON(p.out, before, s, "}\n")
}

// writeJSON leaves &, < and >, of which formulas are full, as they are.
func writeJSON[T reportJSON | Summary](w io.Writer, before string, value T, after string) error {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w, "%s%s%s", before, bytes.TrimSpace(text.Bytes()), after)
	return err
}

func (c Comparison) json() comparisonJSON {
	out := comparisonJSON{
		Name: c.Spec.Name, Formula: c.Spec.Formula.String(), Outcome: c.Outcome(), Unconfirmed: c.Unconfirmed(),
		Judges: map[Judge]answerJSON{}, Conclusive: c.Conclusive, Points: c.Points,
	}
	if c.disagrees() {
		out.Difference = c.Difference.Text
	}
	for judge, a := range c.Answers {
		if a.asked() {
			out.Judges[judge] = a.json()
		}
	}
	return out
}

func (a Answer) json() answerJSON {
	out := answerJSON{Verdict: a.Verdict, Reason: a.Reason, Seconds: a.Elapsed.Seconds(), Stats: a.Stats}
	if a.decided() && a.States != nil {
		threshold, period := a.shape()
		out.Threshold, out.Period = &threshold, &period
	}
	return out
}
