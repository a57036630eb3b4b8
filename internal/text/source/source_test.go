package source

import (
	"context"
	"errors"
	"strings"
	"testing"

	"ocasmt/internal/base/budget"
)

func TestErrorShowsTheLineAndACaret(t *testing.T) {
	f := &File{Name: "m", Text: "one\n\t状態 é\x1b here\nthree"}
	want := "m:2:8: look\n 状態 é\ufffd here\n         ^"
	if got := f.Errorf(strings.Index(f.Text, "here"), "look").Error(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if line, column := f.Position(len(f.Text)); line != 3 || column != 6 {
		t.Errorf("the end is at %d:%d", line, column)
	}
}

func TestDecodingStopsWithItsBudget(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err := budget.Run(ctx, 0, func(meter *budget.Meter) { _, _ = DecodeWithin(meter, "m", []byte("é\n")) })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestLongLinesAreCut(t *testing.T) {
	side := strings.Repeat("é", 5000)
	f := &File{Text: side + "!" + side}
	line, caret, _ := strings.Cut(f.Errorf(len(side), "").Excerpt, "\n")
	if len(line) > 3*excerptReach || []rune(line)[len(caret)-1] != '!' {
		t.Errorf("got\n%s\n%s", line, caret)
	}
}

func TestNearest(t *testing.T) {
	known := []string{"id", "idle", "busy", "ready"}
	for name, want := range map[string]string{"idel": "idle", "BUSY": "busy", "redy": "ready"} {
		if got := Nearest(name, known); got != want {
			t.Errorf("the nearest to %s is %s, not %s", name, want, got)
		}
	}
	if got := Nearest("a", nil); got != "" {
		t.Errorf("with no names, got %q", got)
	}
}
