package smv_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"ocasmt/internal/smv/smvtest"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
	"ocasmt/oca/smv"
)

// repeat joins format for each i below n, with i as its first argument and i+1 as its second.
func repeat(n int, format string) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format, i, i+1)
	}
	return text.String()
}

func exported(t *testing.T, m *oca.Model) string {
	t.Helper()
	var text bytes.Buffer
	if err := m.WriteOCA(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestExportKeepsVerdicts(t *testing.T) {
	for _, c := range smvtest.Cases(t, "testdata/verdicts.txt") {
		t.Run(c.Name, func(t *testing.T) {
			m := parse(t, c.Text, smv.Options{})
			if m.Partial {
				if m.WriteOCA(new(bytes.Buffer)) == nil {
					t.Error("a part of the automaton was exported as if it were whole")
				}
				return
			}
			again, err := oca.Parse("m.oca", []byte(exported(t, m)))
			if err != nil {
				t.Fatal(err)
			}
			if got, want := verdicts(t, again), c.Verdicts(); !slices.Equal(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
		})
	}
}

func TestFilesAsSaved(t *testing.T) {
	const clean = "MODULE main\nVAR état : {prêt, fini}; n : integer;\nINIT n >= 2\n" +
		"ASSIGN next(n) := max(n - 1, 0); -- café\nSPEC AG (état = prêt -> n > 0)\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	windows, _ := charmap.Windows1252.NewEncoder().String(clean)
	want := exported(t, parse(t, clean, smv.Options{}))
	for name, text := range map[string]string{
		"byte-order mark":  "\ufeff" + clean,
		"UTF-16":           utf16,
		"Windows-1252":     windows,
		"CRLF":             strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"tabs":             strings.ReplaceAll(clean, " ", "\t"),
		"no-break spaces":  strings.ReplaceAll(clean, " ", "\u00a0"),
		"no final newline": strings.TrimSpace(clean),
		"a minus sign":     strings.Replace(clean, "n - 1", "n−1", 1),
		"two normal forms": strings.Replace(clean, "état", norm.NFD.String("état"), 1),
	} {
		if got := exported(t, parse(t, text, smv.Options{})); got != want {
			t.Errorf("%s: got\n%s\nwant\n%s", name, got, want)
		}
	}
}

func TestSpecsAndNotes(t *testing.T) {
	const text = `MODULE cell VAR on : boolean; SPEC on LTLSPEC NAME often := G F on
MODULE main VAR a : cell; b : cell; SPEC NAME spec2 := TRUE INVARSPEC a.on
COMPUTE MIN[a.on, b.on] LTLSPEC G F LTLSPEC NAME spec2 := a.off`
	var names, notes []string
	for _, spec := range parse(t, text, smv.Options{Note: func(note string) { notes = append(notes, note) }}).Specs {
		names = append(names, spec.Name)
	}
	if want := []string{"a.spec1", "b.spec1", "a.often", "b.often", "spec2", "spec2_", "compute1", "ltl1", "spec2__"}; !slices.Equal(names, want) {
		t.Errorf("got the specs %q, want %q", names, want)
	}
	if want := []string{
		`m.smv:3:37: ltl1 is not checked: expected an expression, found "LTLSPEC"`,
		"m.smv:3:61: spec2__ is not checked: a.off is not declared",
	}; !slices.Equal(notes, want) {
		t.Errorf("got the notes %q, want %q", notes, want)
	}
}

func TestStutter(t *testing.T) {
	opts := smv.Options{Stutter: true, Formulas: []string{"FGA x = 2", "AG EF x = 0"}}
	m := parse(t, "MODULE main VAR x : 0..2; INIT x = 0 TRANS next(x) = x + 1", opts)
	if got, want := verdicts(t, m), []string{"holds", "fails"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTooManyTransitionsAreReduced(t *testing.T) {
	m := parse(t, `MODULE main VAR free : 1..12000; even : boolean;
		ASSIGN next(even) := !even;
		SPEC AG (EX free = 7 & (even -> AX !even)) & GFA even
		SPEC AF free = 7`, smv.Options{})
	if got, want := verdicts(t, m), []string{"holds", "fails"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if len(m.States) != 24000 || len(m.Transitions) != 2*24000 {
		t.Errorf("got %d states and %d transitions, want 24000 with two each", len(m.States), len(m.Transitions))
	}
}

func TestSharedDefinitionsAreReadOnce(t *testing.T) {
	text := "MODULE main VAR x : 0..3; DEFINE p0 := x > 0; s0 := {0, 1};" +
		repeat(200, "p%[2]d := p%[1]d & (p%[1]d | x = 0); s%[2]d := s%[1]d union (p%[1]d ? s%[1]d : 2);") +
		"ASSIGN next(x) := s200; SPEC AG (x = 0 <-> EX x = 2) & AG (p200 -> AX x in s0)"
	if got := verdicts(t, parse(t, text, smv.Options{})); !slices.Equal(got, []string{"holds"}) {
		t.Errorf("got %v", got)
	}
}

func TestLimits(t *testing.T) {
	for name, c := range map[string]struct{ text, want string }{
		"parentheses": {"INIT " + strings.Repeat("(", 100_000), "nested more deeply"},
		"operators":   {"SPEC " + strings.Repeat("AG ", 100_000) + "TRUE", "nested more deeply"},
		"a long sum":  {"INIT " + strings.Repeat("1 + ", 20_000) + "1 > 0", "nested more deeply"},
		"definitions": {"DEFINE " + repeat(30_000, "d%d := !d%d;"), "with its definitions written out"},
		"modules":     {"VAR a : m0;" + repeat(60, " MODULE m%d VAR a : m%d; b : m%[2]d;") + " MODULE m60", "more names than the limit"},
		"an array":    {"VAR a : array 0..1000000000000 of boolean;", "more elements than the limit"},
		"arrays":      {"VAR a : array 0..999 of array 0..999 of boolean;", "more variables than the limit"},
		"a range":     {"VAR x : 1..1099511627776;", "more states than the limit of 1000000"},
		"wide states": {"VAR x : 1..100000; a : array 1..999 of 0..0;", "more states than the limit of 25000 for 1000 variables"},
		"steps":       {"VAR n : integer; INIT n = 0 TRANS next(n) - n in 0..1000000000000", "in more ways than the limit"},
		"array cases": {
			"VAR p : boolean; d0 : array 0..0 of boolean; DEFINE " + repeat(60, "d%[2]d := p ? d%[1]d : d%[1]d;"),
			"more arrays than the limit",
		},
		"a binary file": {"\x00\x01\x02\x00\x00\xff", "binary file"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := smv.Parse(t.Context(), "m.smv", []byte("MODULE main "+c.text), smv.Options{})
			if located, ok := errors.AsType[*source.Error](err); !ok || located.Line != 1 || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %.300v, want a located error with %q", err, c.want)
			}
		})
	}
}

// BenchmarkParse explores a binary counter of 14 bits, in which each state has one step.
func BenchmarkParse(b *testing.B) {
	text := "MODULE bit(carry) VAR on : boolean; ASSIGN init(on) := FALSE; next(on) := on xor carry; DEFINE out := on & carry;" +
		"MODULE main VAR b0 : bit(TRUE);" + repeat(13, "b%[2]d : bit(b%[1]d.out);")
	for b.Loop() {
		if _, err := smv.Parse(b.Context(), "m.smv", []byte(text), smv.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
