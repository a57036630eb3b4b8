package solver_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"ocasmt/oca"
	"ocasmt/solver"
)

// canonical is a set in the form of the JSON output.
type canonical struct {
	Threshold, Period int64
	Below, Residues   []int64
}

type expectation struct {
	Name    string
	Verdict solver.Verdict
	States  map[string]canonical
}

// TestCases checks each model in testdata/cases against the answers in the JSON file beside it.
func TestCases(t *testing.T) {
	paths, err := filepath.Glob("testdata/cases/*/*.oca")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for _, path := range paths {
		t.Run(strings.TrimPrefix(filepath.ToSlash(path), "testdata/cases/"), func(t *testing.T) {
			t.Parallel()
			m, want := readCase(t, path)
			got, err := solver.Check(t.Context(), m, solver.Options{Engine: solver.Direct, Timeout: 2 * time.Minute})
			if err != nil || len(got) != len(want) {
				t.Fatalf("got %d results, want %d: %v", len(got), len(want), err)
			}
			for i := range want {
				want[i].compare(t, m, got[i])
			}
		})
	}
}

func readCase(t *testing.T, path string) (*oca.Model, []expectation) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	m, err := oca.Parse(path, text)
	if err != nil {
		t.Fatal(err)
	}
	if text, err = os.ReadFile(strings.TrimSuffix(path, ".oca") + ".json"); err != nil {
		t.Fatal(err)
	}
	var want struct{ Results []expectation }
	if err := json.Unmarshal(text, &want); err != nil {
		t.Fatal(err)
	}
	return m, want.Results
}

func (want expectation) compare(t *testing.T, m *oca.Model, got solver.Result) {
	t.Helper()
	if got.Name != want.Name || got.Verdict != want.Verdict {
		t.Fatalf("got %s %s (%s), want %s %s", got.Name, got.Verdict, got.Reason, want.Name, want.Verdict)
	}
	for s, set := range got.States {
		found := canonical{set.Threshold(), set.Period(), slices.AppendSeq([]int64{}, set.Below()), slices.AppendSeq([]int64{}, set.Residues())}
		if name := m.States[s].Name; !reflect.DeepEqual(found, want.States[name]) {
			t.Errorf("%s in %s: got %+v, want %+v", want.Name, name, found, want.States[name])
		}
	}
}
