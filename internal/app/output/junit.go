package output

// JUnit XML has a test suite for each model, and a test case for each spec.

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"ocasmt/internal/app/policy"
	"ocasmt/internal/check"
)

// JUnit gathers results, to be written at the end. The zero value is ready to use, and a nil one does nothing.
type JUnit struct {
	XMLName xml.Name `xml:"testsuites"`
	totals
	Suites []*suite `xml:"testsuite"`
}

type totals struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	Skipped  int `xml:"skipped,attr"`
}

type suite struct {
	Name string `xml:"name,attr"`
	totals
	Cases []*testCase `xml:"testcase"`
	Notes string      `xml:"system-out,omitempty"`
	// pending has the cases that have no result yet.
	pending map[string]*testCase
}

type testCase struct {
	Name    string   `xml:"name,attr"`
	Class   string   `xml:"classname,attr"`
	Seconds string   `xml:"time,attr"`
	Failure *problem `xml:"failure"`
	Error   *problem `xml:"error"`
	Skipped *problem `xml:"skipped"`
	Text    string   `xml:"system-out,omitempty"`
}

type problem struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr,omitempty"`
	Text    string `xml:",chardata"`
}

func newProblem(kind, message, text string) *problem {
	line, _, _ := strings.Cut(message, "\n")
	return &problem{visible(line), kind, visible(text)}
}

// visible spells out the characters that XML cannot hold, or that a terminal would obey.
func visible(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) && r != '\n' && r != '\t' || r == 0xFFFE || r == 0xFFFF {
			fmt.Fprintf(&out, `\u%04x`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

func (s *suite) add(name string) *testCase {
	s.Cases = append(s.Cases, &testCase{Name: visible(name), Class: s.Name, Seconds: "0"})
	return s.Cases[len(s.Cases)-1]
}

// Begin opens the suite for a file.
func (j *JUnit) Begin(file string) {
	if j != nil {
		j.Suites = append(j.Suites, &suite{Name: visible(file), pending: map[string]*testCase{}})
	}
}

// Expect gives that suite a case for each spec of its model.
func (j *JUnit) Expect(m check.Model, skipped []string) {
	if j == nil {
		return
	}
	s := j.Suites[len(j.Suites)-1]
	for _, spec := range m.Specs() {
		if c := s.add(spec.Name); slices.Contains(skipped, spec.Name) {
			c.Skipped = &problem{Message: "--skip"}
		} else {
			s.pending[spec.Name] = c
		}
	}
}

// Record fills in the case of a result, with the text that solve prints for it.
func (j *JUnit) Record(r check.Result, outcome policy.Outcome, why string, opts Options) {
	if j == nil {
		return
	}
	s := j.Suites[len(j.Suites)-1]
	for _, note := range r.ModelNotes {
		s.Notes += visible("note: " + note + "\n")
	}
	var text strings.Builder
	r.ModelNotes, opts.Files = nil, false
	_ = NewText(&text, opts).Print(r) // A Builder takes all that is written.
	c := cmp.Or(s.pending[r.Name], &testCase{})
	delete(s.pending, r.Name)
	c.Seconds = fmt.Sprintf("%.3f", r.Elapsed.Seconds())
	switch outcome {
	case policy.Passed:
		c.Text = visible(text.String())
	case policy.Failed:
		c.Failure = newProblem(string(r.Verdict), why, text.String())
	case policy.Undecided:
		c.Error = newProblem("unknown", why, text.String())
	}
}

// Reject gives an error to each case of the last suite that has no result. If there is none, it adds one.
func (j *JUnit) Reject(err error) {
	if j == nil {
		return
	}
	s := j.Suites[len(j.Suites)-1]
	if len(s.pending) == 0 {
		s.pending[""] = s.add("(model)")
	}
	for _, c := range s.pending {
		c.Error = newProblem("error", err.Error(), err.Error())
	}
	clear(s.pending)
}

// Write writes the document.
func (j *JUnit) Write(w io.Writer) error {
	for _, s := range j.Suites {
		for _, c := range s.Cases {
			s.count(c)
			j.count(c)
		}
	}
	data, err := xml.MarshalIndent(j, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, data)
	}
	return err
}

func (t *totals) count(c *testCase) {
	switch t.Tests++; {
	case c.Failure != nil:
		t.Failures++
	case c.Error != nil:
		t.Errors++
	case c.Skipped != nil:
		t.Skipped++
	}
}
