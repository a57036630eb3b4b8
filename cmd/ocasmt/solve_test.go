package main

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"ocasmt/solver"
)

// interrupter ends a context when the first result is written.
type interrupter struct {
	strings.Builder
	cancel context.CancelCauseFunc
}

func (w *interrupter) Write(data []byte) (int, error) {
	w.cancel(errors.New("interrupted"))
	return w.Builder.Write(data)
}

func TestInterruptKeepsTheResultsSoFar(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	out := &interrupter{cancel: cancel}
	status := run(ctx, []string{"ocasmt", "solve", "--json", "../../examples/credits.oca"}, out, io.Discard)
	var got struct {
		Results []struct{ Verdict, Reason string }
	}
	if err := json.Unmarshal([]byte(out.String()), &got); err != nil {
		t.Fatal(err)
	}
	if r := got.Results; status != exitUnknown || len(r) != 3 || r[0].Verdict != "holds" || r[2].Reason != "interrupted" {
		t.Errorf("status %d, results %+v", status, r)
	}
}

func TestProgressLine(t *testing.T) {
	var out strings.Builder
	line := newProgressLine(&out)
	if line.callback() != nil {
		t.Error("progress is shown on something that is no terminal")
	}
	line.columns = func() int { return 25 }
	progress := solver.Progress{Spec: "s", Subformula: "p UA (q & r)", Status: "row 9", Elapsed: 900 * time.Millisecond}
	line.callback()(progress)
	progress.Elapsed *= 3
	line.callback()(progress)
	line.clear()
	line.clear()
	if want := "\r\rs: 2s, row 9, on p UA (q\r" + strings.Repeat(" ", 24) + "\r"; out.String() != want {
		t.Errorf("got %q", out.String())
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, command := range newApp(io.Discard, io.Discard).Commands {
		var help strings.Builder
		run(t.Context(), []string{"ocasmt", command.Name, "--help"}, &help, io.Discard)
		if _, examples, _ := strings.Cut(help.String(), "Example"); !strings.Contains(examples, "ocasmt "+command.Name) {
			t.Errorf("the help of %s has no example:\n%s", command.Name, &help)
		}
	}
}

func TestParseMemory(t *testing.T) {
	for text, want := range map[string]int64{
		"2GiB": 2 << 30, "1.5g": 3 << 29, "512 MB": 512 << 20, "1048576": 1 << 20,
		"512": 0, "-1G": 0, "GiB": 0, "1GG": 0, "NaN": 0, "1e30T": 0,
	} {
		if got, err := parseMemory(text); got != want || (err == nil) != (want > 0) {
			t.Errorf("%s: got %d, %v", text, got, err)
		}
	}
}
