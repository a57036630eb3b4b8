package load

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"ocasmt/internal/check"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/oca"
)

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheFormatGoesByExtensionAndThenByContent(t *testing.T) {
	for _, c := range []struct {
		name, text string
		smv        bool
	}{
		{"m.SMV", "a -> a", true},
		{"m.oca", "MODULE main", false},
		{"m", "\n-- a comment\n# 1 \"m.m4\"\nMODULE main", true},
		{"m", "/-- a comment --/ MODULE main", true},
		{"m", "MODULE -> idle", false},
		{"m", "", false},
	} {
		if got := isSMV(c.name, []byte(c.text)); got != c.smv {
			t.Errorf("%s with %q: SMV is %v", c.name, c.text, got)
		}
	}
}

func TestFormulasReplaceTheSpecsInBothFormats(t *testing.T) {
	opts := Options{Formulas: []elaborate.Formula{{Text: "EF on"}, {Text: "G on", Logic: oca.LTL}, {Text: "AG on"}}, Specs: []string{"f3", "f2"}}
	for name, text := range map[string]string{"m.oca": "on -> on\nspec own: on", "m.smv": "MODULE main VAR on : boolean; SPEC on"} {
		m, err := File(t.Context(), write(t, name, text), opts)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, spec := range m.Specs {
			got = append(got, spec.Name+": "+spec.Formula.String())
		}
		if !slices.Equal(got, []string{"f2: G on", "f3: AG on"}) || m.Specs[0].Logic != oca.LTL {
			t.Errorf("%s has the specs %q", name, got)
		}
	}
}

func TestTooManyStatesToList(t *testing.T) {
	path := write(t, "wide.smv", "MODULE main VAR bit : array 1..40 of boolean; SPEC EF bit[1]")
	m, err := File(t.Context(), path, Options{Check: check.Options{AllStates: true}})
	if err != nil || m.Symbolic == nil {
		t.Errorf("a listing that is only preferred did not give way: %v", err)
	}
	_, err = File(t.Context(), path, Options{ListedFor: "emit"})
	if faults := oca.Errors(err); len(faults) != 1 || faults[0].Line != 1 || !strings.Contains(faults[0].Message, "; emit needs the states listed") {
		t.Errorf("a listing that is needed gives %v", err)
	}
}

func TestALongReadingSaysHowFarItHasCome(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	told := false
	progress := func(status string, _ time.Duration) {
		if status != "" {
			told = true
			cancel()
		}
	}
	// No diagram can hold a product of this width.
	path := write(t, "product.smv", "MODULE main VAR x : word[48]; y : word[48]; ASSIGN next(x) := x * y; SPEC AG EF x = y")
	_, err := File(ctx, path, Options{Progress: progress, Check: check.Options{Representation: check.Symbolic}})
	if _, unread := errors.AsType[*Unread](err); !told || !unread {
		t.Errorf("a status was given: %v; the error is %v", told, err)
	}
}
