// Package smvtest reads the cases with which the stages of the SMV reader are tested.
//
// A file has a line of introduction and then its cases, each under a line "== name". A case that names no module is
// the body of main. It says what it expects in comments: "-- holds" or "-- fails" after a spec, or, in the line below
// an error, a caret at the error's column and then a part of its message.
package smvtest

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"ocasmt/internal/text/source"
)

// Case is the text of a model, with comments that say what is expected of it.
type Case struct{ Name, Text string }

// Cases returns the cases in the files that match a pattern.
func Cases(t testing.TB, pattern string) (cases []Case) {
	t.Helper()
	paths, _ := filepath.Glob(pattern)
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, part := range strings.Split(string(data), "\n== ")[1:] {
			name, text, _ := strings.Cut(part, "\n")
			if !strings.Contains(text, "MODULE") {
				text = "MODULE main\n" + text
			}
			cases = append(cases, Case{name, text})
		}
	}
	if len(cases) == 0 {
		t.Fatalf("there are no cases in %s", pattern)
	}
	return cases
}

var verdict = regexp.MustCompile(`-- (holds|fails)\n`)

// Verdicts returns those that c expects.
func (c Case) Verdicts() (want []string) {
	for _, match := range verdict.FindAllStringSubmatch(c.Text, -1) {
		want = append(want, match[1])
	}
	return want
}

// CheckErrors fails the test unless err has just the errors that c expects, and c expects some.
func (c Case) CheckErrors(t testing.TB, err error) {
	t.Helper()
	var list source.Errors
	if one := new(source.Error); !errors.As(err, &list) && errors.As(err, &one) {
		list = source.Errors{one}
	}
	got := map[string]string{}
	for _, e := range list {
		got[fmt.Sprintf("%d:%d", e.Line, e.Column)] = e.Message
	}
	above, expected := 0, 0
	for i, line := range strings.Split(c.Text, "\n") {
		indent, want, isMark := strings.Cut(line, "^ ")
		if !isMark {
			above = i + 1
			continue
		}
		expected++
		if at := fmt.Sprintf("%d:%d", above, len(indent)+1); !strings.Contains(got[at], want) {
			t.Errorf("at %s: got %q, want %q", at, got[at], want)
		}
	}
	if t.Failed() || len(list) != expected || expected == 0 {
		t.Errorf("want %d errors, got:\n%v", expected, err)
	}
}
