//go:build unix

package bench

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// hog holds about 64 MiB in a child of the shell.
const hog = `awk 'BEGIN { s = "x"; for (i = 0; i < 26; i++) s = s s; %s }'; true`

func TestExecuteLeavesNothingBehind(t *testing.T) {
	for script, want := range map[string]error{"sleep 600 & echo $!; wait": errTimeout, "sleep 600 & echo $!": nil} {
		e, err := execute(t.Context(), 2*time.Second, 1<<30, "sh", "-c", script)
		if !errors.Is(err, want) {
			t.Fatalf("%s: got %v, want %v", script, err, want)
		}
		pid, err := strconv.Atoi(e.stdout.firstLine())
		if err != nil {
			t.Fatal(err)
		}
		alive := func(p resident) bool { return p.pid == pid && p.bytes > 0 }
		for deadline := time.Now().Add(30 * time.Second); slices.ContainsFunc(processTable(), alive); time.Sleep(10 * time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatalf("%s: process %d lives on", script, pid)
			}
		}
	}
}

func TestExecuteMeasuresAndLimitsMemory(t *testing.T) {
	large, err := execute(t.Context(), time.Minute, 1<<30, "sh", "-c", strings.Replace(hog, "%s", "", 1))
	if err != nil || large.peak < 64<<20 {
		t.Errorf("a peak of %d bytes, %v", large.peak, err)
	}
	if small, err := execute(t.Context(), time.Minute, 1<<30, "true"); err != nil || small.peak <= 0 || small.peak >= large.peak {
		t.Errorf("a peak of %d bytes for next to nothing, %v", small.peak, err)
	}
	if _, err := execute(t.Context(), time.Minute, 48<<20, "sh", "-c", strings.Replace(hog, "%s", `system("sleep 600")`, 1)); !errors.Is(err, errMemory) {
		t.Errorf("got %v, want %v", err, errMemory)
	}
}
