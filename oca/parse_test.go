package oca_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/oca"
)

const sample = `state café: prêt, quiet
state busy
state "wait here"

init café 123456789012345678901234567890
init busy [c >= 1]
café -> busy [=0] +1
busy -> busy [>0] -1
busy -> café
busy -> "wait here" [c >= 3 & c % 2 = 0] -3
"wait here" -> café := 0

spec drains: AG EF (prêt & c = 0 -> true)
`

func parse(t testing.TB, text string) *oca.Model {
	t.Helper()
	m, err := oca.Parse("m.oca", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func written(t testing.TB, m *oca.Model) string {
	t.Helper()
	var text strings.Builder
	if err := m.WriteOCA(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestParse(t *testing.T) {
	m := parse(t, sample)
	if want := (oca.State{Name: "café", Labels: []string{"prêt", "quiet"}, Line: 1, Column: 7}); !reflect.DeepEqual(m.States[0], want) {
		t.Errorf("the first state is %+v", m.States[0])
	}
	if want := (oca.Transition{From: 2, To: 0, Reset: true, Line: 11}); m.Transitions[4] != want {
		t.Errorf("the reset is %+v", m.Transitions[4])
	}
	if got := written(t, m); got != sample {
		t.Errorf("the model is written as\n%s", got)
	}
}

func TestKeywordsMayNameStates(t *testing.T) {
	m := parse(t, "init -> state\nstate -> spec\nspec -> 0\n0 -> c -1\nstate init: init, A\nspec spec: EF c & A & 0")
	if len(m.States) != 5 || len(m.Transitions) != 4 || len(m.Specs) != 1 {
		t.Errorf("got %+v", m)
	}
	if !m.DefaultInit || m.Inits[0].State != 0 || m.Inits[0].Value.Sign() != 0 {
		t.Errorf("with no init line, got %+v", m.Inits)
	}
}

func TestFairnessAndLTL(t *testing.T) {
	m := parse(t, "fair -> ltl\nltl -> if\nif -> G\nfair fair\nFAIR G If c > 0 & if\nfair if if if\nltl ltl: G F \"G\"\nspec s: EF G")
	var got []string
	for _, fair := range m.Fairness {
		got = append(got, fmt.Sprint(fair.Line, fair.Often, fair.If))
	}
	for _, spec := range m.Specs {
		got = append(got, fmt.Sprint(spec.Logic, " ", spec.Formula))
	}
	want := []string{"4 fair <invalid>", "5 G c > 0 & if", "6 if if", `ltl G F "G"`, " EF G"}
	if len(m.Transitions) != 3 || !reflect.DeepEqual(got, want) {
		t.Errorf("got %q", got)
	}
	if f, err := m.ParseLTL("fair U if"); err != nil || f.Op != formula.Until {
		t.Errorf("got %v, %v", f, err)
	}
	if _, err := m.ParseLTL("GFfair"); err == nil || !strings.Contains(err.Error(), "did you mean G F fair?") {
		t.Errorf("got %v", err)
	}
	if _, err := m.ParseLTL("F nothing"); err == nil || strings.Contains(err.Error(), "did you mean") {
		t.Errorf("got %v", err)
	}
}

func TestLongInitialValue(t *testing.T) {
	digits := strings.Repeat("9000000071", 1234)
	if got := parse(t, "init a "+digits).Inits[0].Value.String(); got != digits {
		t.Errorf("got %.50s…", got)
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	encode := func(e encoding.Encoding) string {
		text, err := e.NewEncoder().String(sample)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(sample) }
	for name, text := range map[string]string{
		"byte-order mark":     "\ufeff" + sample,
		"UTF-16LE":            encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":            encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE, no mark":   encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE, no mark":   encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32":              encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"Windows-1252":        encode(charmap.Windows1252),
		"one line in 1252":    replace("busy -> café", "busy -> caf\xe9"),
		"CRLF":                replace("\n", "\r\n"),
		"CR":                  replace("\n", "\r"),
		"mixed line ends":     replace("quiet\n", "quiet # a\r", "+1\n", "+1 # b\u2028"),
		"tabs":                replace("wait here", "wait here", " ", "\t"),
		"no final newline":    strings.TrimSpace(sample),
		"no-break spaces":     replace(" ", "\u00a0"),
		"pasted from a paper": replace("->", "→", "-", "−", ">=", "≥", `"wait here"`, "“wait here”"),
		"capitals":            replace("state", "STATE", "init", "Init", "spec", "SPEC", "true", "True", "c %", "C MOD"),
		"other guards":        replace("[=0]", "[== 0]", "[>0]", "[c>0]"),
		"no spaces":           replace(" -> ", "->", " [", "[", "] ", "]", ": ", ":"),
		"comments":            replace("\n", " # \"a\" -> b]\n"),
		"decomposed":          norm.NFD.String(sample),
	} {
		t.Run(name, func(t *testing.T) {
			m := parse(t, text)
			if got := written(t, m); got != sample || m.Transitions[4].Line != 11 {
				t.Errorf("read as\n%s", got)
			}
		})
	}
}

// TestErrors reads models that are separated by "---". A comment "#! COLUMN: MESSAGE" marks each faulty line.
func TestErrors(t *testing.T) {
	data, err := os.ReadFile("testdata/errors.txt")
	if err != nil {
		t.Fatal(err)
	}
	for text := range strings.SplitSeq(string(data), "---\n") {
		var want []string
		for i, line := range strings.Split(text, "\n") {
			if _, message, ok := strings.Cut(line, "#! "); ok {
				want = append(want, fmt.Sprintf("m.oca:%d:%s", i+1, message))
			}
		}
		_, err := oca.Parse("m.oca", []byte(text))
		got := oca.Errors(err)
		if len(got) != len(want) {
			t.Fatalf("want %d errors, got\n%v", len(want), err)
		}
		for i := range got {
			if !strings.HasPrefix(got[i].Error(), want[i]) {
				t.Errorf("got %v\nwant %s", got[i], want[i])
			}
		}
	}
}

func TestErrorsOfTheWholeFile(t *testing.T) {
	for text, want := range map[string]string{
		"":                            "the model has no state",
		"# nothing yet\n":             "the model has no state",
		"\x7fELF\x02\x01\x01\x00\x00": "this is a binary file",
		strings.Repeat("?\n", 1000):   "too many errors",
	} {
		if _, err := oca.Parse("m.oca", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %s", text, err, want)
		}
	}
}

func TestALargeModelIsRefusedOrHeldToItsBudget(t *testing.T) {
	var text []byte
	for i := range limits.FileStates / 2 {
		text = append(strconv.AppendInt(append(strconv.AppendInt(text, int64(i), 36), "->_"...), int64(i), 36), '\n')
	}
	if _, err := oca.ParseContext(t.Context(), "m.oca", text[:len(text)/4], 32<<20); !errors.Is(err, budget.ErrMemory) {
		t.Errorf("with little memory, got %v", err)
	}
	const want = "m.oca:1000001:6: the model has more than the limit of 2000000 states"
	if _, err := oca.ParseContext(t.Context(), "m.oca", append(text, "init __"...), 256<<20); err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("with one state too many, got %v", err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := oca.ParseContext(ended, "m.oca", []byte(sample), 0); !errors.Is(err, context.Canceled) {
		t.Errorf("with an ended context, got %v", err)
	}
}

func TestARepeatedLabelCountsOnce(t *testing.T) {
	labels := strings.Split("abcdefghijklmnopqrstuvwxyz", "")
	if got := parse(t, strings.Repeat("state s: "+strings.Join(labels, ",")+"\n", 2)).States[0].Labels; !slices.Equal(got, labels) {
		t.Errorf("got %v", got)
	}
}

func TestParseFormula(t *testing.T) {
	m := parse(t, sample)
	if f, err := m.ParseFormula(`EF (quiet | "wait here")`); err != nil || f.Left.Right.Name != "wait here" {
		t.Errorf("got %v, %v", f, err)
	}
	if _, err := m.ParseFormula("EF Busy"); err == nil || !strings.Contains(err.Error(), `did you mean "busy"?`) {
		t.Errorf("got %v", err)
	}
}

// withoutPositions clears what printing need not keep.
func withoutPositions(m *oca.Model) *oca.Model {
	for i := range m.States {
		m.States[i].Line, m.States[i].Column = 0, 0
	}
	for i := range m.Transitions {
		m.Transitions[i].Line = 0
	}
	for i := range m.Fairness {
		m.Fairness[i].Line = 0
	}
	return m
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sample))
	f.Add([]byte(fairModel))
	f.Add([]byte("\xff\xfea\x00-\x00>\x00b\x00"))
	f.Add([]byte("STATE a: \"AG\", c\r\na → “b” [!(c%2=1) -> 3<c] − 2 # x\nspec \"s\"\"\": E(a W b) UE FA c"))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := oca.Parse("m.oca", data)
		if err != nil {
			if len(oca.Errors(err)) == 0 {
				t.Errorf("the error has no position: %v", err)
			}
			return
		}
		text := written(t, m)
		again := parse(t, text)
		// A constant that is spelled like a name is written as a test that means the same.
		respelled := strings.Contains(text, "c >= 0") || strings.Contains(text, "c < 0")
		// So is an invariant that says the same as a spec.
		respelled = respelled || slices.ContainsFunc(m.Specs, func(s oca.Spec) bool { return s.Logic == oca.Invariant })
		if respelled && written(t, again) == text {
			return
		}
		if !reflect.DeepEqual(withoutPositions(m), withoutPositions(again)) {
			t.Errorf("the model is written as\n%s\nwhich is read as\n%s", text, written(t, again))
		}
	})
}

func BenchmarkParse(b *testing.B) {
	var text strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&text, "s%d -> s%d\ns%[1]d -> s%[2]d [c >= 2] -2\n", i, i+1)
	}
	for b.Loop() {
		parse(b, text.String())
	}
}
