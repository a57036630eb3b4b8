package smv_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"ocasmt/internal/text/source"
	"ocasmt/oca"
	"ocasmt/oca/smv"
	"ocasmt/solver"
)

type testCase struct{ name, text string }

// verdicts returns those that the comments in the case expect.
func (c testCase) verdicts() (want []string) {
	for _, match := range regexp.MustCompile(`-- (holds|fails)\n`).FindAllStringSubmatch(c.text, -1) {
		want = append(want, match[1])
	}
	return want
}

// readCases returns the cases in the files that match a pattern.
func readCases(t testing.TB, pattern string) (cases []testCase) {
	t.Helper()
	paths, _ := filepath.Glob(pattern)
	for _, path := range paths {
		cases = append(cases, casesOf(t, path)...)
	}
	if len(cases) == 0 {
		t.Fatalf("there are no cases in %s", pattern)
	}
	return cases
}

func casesOf(t testing.TB, path string) []testCase {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var cases []testCase
	for _, part := range strings.Split(string(data), "\n== ")[1:] {
		name, text, _ := strings.Cut(part, "\n")
		if !strings.Contains(text, "MODULE") {
			text = "MODULE main\n" + text
		}
		cases = append(cases, testCase{name, text})
	}
	return cases
}

func parse(t *testing.T, text string, opts smv.Options) *oca.Model {
	t.Helper()
	m, err := smv.Parse(t.Context(), "m.smv", []byte(text), opts)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func verdicts(t *testing.T, m *oca.Model) []string {
	t.Helper()
	results, err := solver.Check(t.Context(), m, solver.Options{Stutter: true})
	if err != nil {
		t.Fatal(err)
	}
	var list []string
	for _, r := range results {
		list = append(list, string(r.Verdict))
	}
	return list
}

func TestVerdicts(t *testing.T) {
	for _, c := range readCases(t, "testdata/verdicts*.txt") {
		t.Run(c.name, func(t *testing.T) {
			want := c.verdicts()
			if got := verdicts(t, parse(t, c.text, smv.Options{})); len(want) == 0 || !slices.Equal(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
		})
	}
}

func TestErrors(t *testing.T) {
	for _, c := range readCases(t, "testdata/errors*.txt") {
		t.Run(c.name, func(t *testing.T) {
			_, err := smv.Parse(t.Context(), "m.smv", []byte(c.text), smv.Options{})
			var list source.Errors
			if one := new(source.Error); !errors.As(err, &list) && errors.As(err, &one) {
				list = source.Errors{one}
			}
			got := map[string]string{}
			for _, e := range list {
				got[fmt.Sprintf("%d:%d", e.Line, e.Column)] = e.Message
			}
			above, expected := 0, 0
			for i, line := range strings.Split(c.text, "\n") {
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
		})
	}
}
