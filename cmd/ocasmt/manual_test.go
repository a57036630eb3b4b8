package main

// The shell sessions in the README and the manual are tests. In a ```console block, a line that starts
// with "$ " is a command, which goes on in lines that start with "> ", and the rest is what it prints.
// A line "…" stands for any lines, and "…" inside a line for any text.

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const repository = "../.."

func TestManual(t *testing.T) {
	pages, err := filepath.Glob(repository + "/docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatalf("the manual has no pages: %v", err)
	}
	top, _ := filepath.Glob(repository + "/*.md")
	for _, page := range append(pages, top...) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			checkPage(t, page)
		})
	}
}

func checkPage(t *testing.T, page string) {
	data, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	// The commands run beside a copy of the examples, so that the files they write are thrown away.
	session := shell{dir: t.TempDir()}
	if err := os.CopyFS(filepath.Join(session.dir, "examples"), os.DirFS(repository+"/examples")); err != nil {
		t.Fatal(err)
	}
	lines := strings.SplitAfter(string(data), "\n")
	inside := false
	for i := 0; i < len(lines); i++ {
		if strings.HasPrefix(lines[i], "```") {
			inside = strings.TrimSpace(lines[i]) == "```console"
			continue
		}
		if !inside {
			continue
		}
		command, ok := strings.CutPrefix(lines[i], "$ ")
		if !ok {
			t.Fatalf("%s:%d: a console block starts with a command", page, i+1)
		}
		for ; i+1 < len(lines) && strings.HasPrefix(lines[i+1], "> "); i++ {
			command += lines[i+1][2:]
		}
		last, want := i, ""
		for ; i+1 < len(lines) && !strings.HasPrefix(lines[i+1], "$ ") && !strings.HasPrefix(lines[i+1], "```"); i++ {
			want += lines[i+1]
		}
		switch got := session.run(t, command); {
		case matches(want, got):
		case *update:
			clear(lines[last+1 : i+1])
			lines[last] += got
		default:
			t.Errorf("%s:%d: %sprints\n%s\nbut the page has\n%s", page, last+1, command, got, want)
		}
	}
	if text := strings.Join(lines, ""); text != string(data) {
		if err := os.WriteFile(page, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// shell keeps the last exit status, for "echo $?".
type shell struct {
	dir    string
	status int
}

func (s *shell) run(t *testing.T, command string) string {
	cmd := exec.CommandContext(t.Context(), "sh", "-c", fmt.Sprintf("(exit %d); %s", s.status, builtAlready.Replace(command)))
	cmd.Dir = s.dir
	output, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	s.status = cmd.ProcessState.ExitCode()
	return string(output)
}

// builtAlready runs the program under test where a page builds it on the spot.
var builtAlready = strings.NewReplacer("go run ./cmd/ocasmt", "ocasmt", "./ocasmt ", "ocasmt ")

func matches(want, got string) bool {
	pattern := `\A`
	for line := range strings.Lines(want) {
		if strings.TrimSpace(line) == "…" {
			pattern += `(?:.*\n)*`
		} else {
			pattern += strings.ReplaceAll(regexp.QuoteMeta(line), "…", ".*")
		}
	}
	return regexp.MustCompile(pattern + `\z`).MatchString(got)
}

func TestMatches(t *testing.T) {
	for _, c := range []struct {
		want, got string
		ok        bool
	}{
		{"a\n…\nd\n", "a\nb\nc\nd\n", true},
		{"took … ms\n", "took 12 ms\n", true},
		{"a\n", "a\nb\n", false},
		{"a.c\n", "abc\n", false},
		{"a…\n", "a\nb\n", false},
		{"", "a\n", false},
	} {
		if matches(c.want, c.got) != c.ok {
			t.Errorf("%q against %q is not %v", c.want, c.got, c.ok)
		}
	}
}
