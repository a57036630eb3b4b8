package traces_test

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"math/big"
	"slices"
	"strings"
	"testing"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/automaton"
	"ocasmt/internal/ts/run"
	"ocasmt/internal/ts/traces"
	"ocasmt/oca"
)

func system(t *testing.T, text string) (s *ts.System) {
	t.Helper()
	err := budget.Catch(func() {
		s = elaborate.File(nil, &source.File{Name: "m.smv", Text: "MODULE main " + text}, elaborate.Options{})
	})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func read(s *ts.System, text string) (trace *ts.Trace, err error) {
	err = budget.Catch(func() { trace = traces.Read(nil, s, &source.File{Name: "t.json", Text: text}) })
	return trace, err
}

func replayed(t *testing.T, s *ts.System, text string) *run.Run {
	t.Helper()
	trace, err := read(s, text)
	if err != nil {
		t.Fatal(err)
	}
	r, err := run.Replay(nil, s, trace, run.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func simulated(t *testing.T, s *ts.System, steps int) *run.Run {
	t.Helper()
	r, _, err := run.Simulate(nil, s, run.Simulation{Steps: steps})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func written(t *testing.T, format string, r *run.Run) string {
	t.Helper()
	var text bytes.Buffer
	i := slices.IndexFunc(traces.Formats, func(f traces.Format) bool { return f.Name == format })
	if err := traces.Formats[i].Write(&text, r, traces.Heading{Number: 2, Description: `a <"spec">`}); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// expect compares two texts. The wanted one may start with a line break, and has apostrophes for backquotes.
func expect(t *testing.T, got, want string) {
	t.Helper()
	if strings.ReplaceAll(got, "`", "'") != strings.TrimPrefix(want, "\n") {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

const tank = `IVAR go : boolean; VAR n : integer; mode : {idle, busy}; w : signed word[4];
	DEFINE full := n >= limit; limit := 1000; moves := next(n) != n;
	ASSIGN init(n) := 0; next(n) := go ? n + 1 : n; init(w) := -0sd4_3; next(w) := w;
	FAIRNESS go FAIRNESS mode = busy COMPASSION (n < 5, FALSE)
	LTLSPEC G (full -> F !full) INVARSPEC n >= 0 & n != 77 & mode = idle LTLSPEC !full U mode = busy & n = 3 LTLSPEC G F [1, 9] mode = busy`

func tankRun(rounds string) string {
	return `{"prefix":[{"steps":[{"state":{"n":"0","mode":"idle","w":"-0sd4_3"},"inputs":{"go":"TRUE"},` +
		`"defines":{"full":"FALSE","limit":"1000","moves":"TRUE"}}],"times":"` + rounds + `","gain":{"n":"1"}}],` +
		`"loop":[{"steps":[{"state":{"n":"` + rounds + `","mode":"idle","w":"-0sd4_3"},"inputs":{"go":"FALSE"},"defines":{"full":"TRUE","limit":"1000","moves":"FALSE"}},` +
		`{"state":{"n":"` + rounds + `","mode":"busy","w":"-0sd4_3"},"inputs":{"go":"TRUE"},"defines":{"full":"TRUE","limit":"1000","moves":"TRUE"}}],` +
		`"times":"1","gain":{}}],"loop_gain":{"n":"1"}}`
}

func TestJSONIsReadBackAsItWasWritten(t *testing.T) {
	s, text := system(t, tank), tankRun("1000000000000000")
	expect(t, string(traces.JSON(replayed(t, s, `{"trace": `+text+`}`))), text)
}

func TestBadFilesGetLocatedErrors(t *testing.T) {
	s, good := system(t, tank), tankRun("1000")
	for _, c := range [][3]string{
		{`"n":"0"`, `"n":0`, `1:36: expected a string`},
		{`"n":"0"`, `"n":"0x1"`, `1:36: n needs a number, not "0x1"`},
		{`"n":"0",`, ``, `1:22: this state gives no value to n`},
		{`"n":"0"`, `"n":"0","n":"1"`, `1:40: "n" is given twice`},
		{`"mode"`, `"node"`, `1:40: the model has no variable "node"; did you mean "mode"?`},
		{`"mode"`, `"go"`, `1:40: go belongs in "inputs"`},
		{`"idle"`, `"lazy"`, `1:47: mode needs a symbolic constant of the model`},
		{`-0sd4_3`, `0sd4_8`, `1:58: w needs a word such as 0sd4_0`},
		{`"go":"TRUE"`, ``, `1:22: this step gives no value to the input go`},
		{`"times":"1000"`, `"times":"0"`, `a block is taken at least once`},
		{`"gain":{"n"`, `"gain":{"w"`, `w is not a number, so it cannot gain`},
		{`"prefix"`, `"prefx"`, `1:2: a trace has no key "prefx"; did you mean "prefix"?`},
		{`"prefix":[`, `"prefix":[[[`, `1:12: expected a block`},
		{`"loop_gain":{"n":"1"}}`, `"loop_gain":{`, `the file ends before the trace does`},
		{good, good + "}", `expected the end of the file`},
		{good, `{,}`, `this is not JSON`},
		{good, `{}`, `1:1: the trace has no step`},
	} {
		_, err := read(s, strings.Replace(good, c[0], c[1], 1))
		if _, ok := errors.AsType[*source.Error](err); !ok || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %.200v, want %s", c[1], err, c[2])
		}
	}
	for end := range good {
		if _, err := read(s, good[:end]); err == nil {
			t.Fatalf("%s is accepted", good[:end])
		}
	}
}

func TestTextSaysWhatIsFalseWhere(t *testing.T) {
	s := system(t, tank)
	r := replayed(t, s, tankRun("1000000"))
	story := traces.Story{Run: r, Defines: traces.ReadBy(s, s.Specs[0]), Marks: traces.Fairness(r)}
	for _, spec := range s.Specs {
		story.Marks = append(story.Marks, traces.Causes(r, spec)...)
	}
	expect(t, strings.Join(story.Lines(), "\n"), `
0           n = 0, mode = idle, w = -0sd4_3, full = FALSE, limit = 1000
1..1000000  (n += 1) × 1000000, to n = 1000000, full = TRUE   on go = TRUE
            -- 'mode = busy' is false after step 1, and for 8 steps more
            -- 'n >= 0 & n != 77 & mode = idle' is false after step 77, since 'n != 77' is
            -- 'full' is true after step 1000
            -- '!full' is false from step 1000 on
            -- '!full' is false after step 1000
            -- 'mode = busy' is false after step 1000, and has been so far
            then for ever, with n += 1 each time:
1000001       mode = busy                                     on go = FALSE
              -- fair: 'mode = busy' holds here
1000002       n = 1000001, mode = idle                        on go = TRUE
              -- fair: 'go' holds in this step
            -- fair: 'n < 5' stops holding, so 'FALSE' need not`)
}

func TestRepetitionsNestInText(t *testing.T) {
	s := system(t, `VAR low : 0..99; high : integer;
		ASSIGN init(low) := 0; next(low) := (low + 1) mod 100; init(high) := 0; next(high) := high + toint(low = 99);`)
	expect(t, strings.Join(traces.Story{Run: simulated(t, s, 5001)}.Lines(), "\n"), `
0        low = 0, high = 0
1..5000  ((low += 1) × 99; low = 0, high += 1) × 50, to high = 50
5001     low = 1`)
}

const blinker = `IVAR go : boolean; VAR n : -2..0; on : boolean; DEFINE step := n < 0; both := go & on;
	ASSIGN init(n) := 0; next(n) := -2; init(on) := FALSE; next(on) := !on; TRANS go = on`

const blinkerRun = `{"prefix": [{"steps": [{"state": {"n": "0", "on": "FALSE"}, "inputs": {"go": "FALSE"}}]}],
	"loop": [{"steps": [{"state": {"n": "-2", "on": "TRUE"}, "inputs": {"go": "TRUE"}}, {"state": {"n": "-2", "on": "FALSE"}, "inputs": {"go": "FALSE"}}]}]}`

func TestFormatsThatSpellOutEachStep(t *testing.T) {
	r := replayed(t, system(t, blinker), blinkerRun)
	expect(t, written(t, "nusmv", r), `
Trace Description: a <"spec"> 
Trace Type: Counterexample 
  -> State: 2.1 <-
    n = 0
    on = FALSE
    step = FALSE
    both = FALSE
  -> Input: 2.2 <-
    go = FALSE
  -- Loop starts here
  -> State: 2.2 <-
    n = -2
    on = TRUE
    step = TRUE
    both = TRUE
  -> Input: 2.3 <-
    go = TRUE
  -> State: 2.3 <-
    on = FALSE
    both = FALSE
  -> Input: 2.4 <-
    go = FALSE
  -> State: 2.4 <-
    on = TRUE
    both = TRUE
`)
	expect(t, written(t, "csv", r), `
_step,n,on,go,step,both,loop
0,0,FALSE,FALSE,FALSE,FALSE,0
1,-2,TRUE,TRUE,TRUE,TRUE,1
2,-2,FALSE,FALSE,TRUE,FALSE,1
3,-2,TRUE,TRUE,TRUE,TRUE,1
`)
	expect(t, written(t, "vcd", r), `
$version ocasmt $end
$timescale 1 ns $end
$scope module main $end
$var integer 32 A n $end
$var wire 1 B on $end
$var wire 1 C go $end
$var wire 1 D step $end
$var wire 1 E both $end
$var wire 1 F loop $end
$upscope $end
$enddefinitions $end
#0
b0 A
0B
0C
0D
0E
0F
#1
b11111111111111111111111111111110 A
1B
1C
1D
1E
1F
#2
0B
0C
0E
#3
1B
1C
1E
#4
`)
	var parsed struct {
		Description string   `xml:"desc,attr"`
		States      []string `xml:"node>state>value"`
		Inputs      []string `xml:"node>input>value"`
		Loops       string   `xml:"loops"`
	}
	if err := xml.Unmarshal([]byte(written(t, "xml", r)), &parsed); err != nil {
		t.Fatal(err)
	}
	expect(t, strings.Join(slices.Concat([]string{parsed.Description, parsed.Loops}, parsed.States, parsed.Inputs), ","),
		`a <"spec">, 2 ,0,FALSE,FALSE,-2,TRUE,TRUE,-2,FALSE,TRUE,-2,TRUE,TRUE,FALSE,TRUE,FALSE`)
}

func TestLongRunsAreRefusedBeforeAnythingIsWritten(t *testing.T) {
	r := replayed(t, system(t, tank), tankRun(big.NewInt(traces.MaxSteps).String()))
	for _, format := range traces.Formats[1:] {
		var text bytes.Buffer
		if err := format.Write(&text, r, traces.Heading{}); !errors.Is(err, traces.ErrTooLong) || text.Len() > 0 {
			t.Errorf("%s: got %v, and %d bytes", format.Name, err, text.Len())
		}
	}
}

func TestNamesStayText(t *testing.T) {
	const name = `=1+1, <b> $end \ é`
	m, err := oca.Parse("m.oca", []byte(`"`+name+`" -> "`+name+`" +1`))
	if err != nil {
		t.Fatal(err)
	}
	s := automaton.New(nil, m).System
	r := simulated(t, s, 1)
	if rows, err := csv.NewReader(strings.NewReader(written(t, "csv", r))).ReadAll(); err != nil || rows[1][1] != "'"+name {
		t.Errorf("CSV: got %q and %v", rows, err)
	}
	if text := written(t, "vcd", r); !strings.Contains(text, `s=1+1,\040<b>\040\044end\040\134\040\303\251 A`) {
		t.Errorf("VCD: got %s", text)
	}
	var texts []string
	for decoder := xml.NewDecoder(strings.NewReader(written(t, "xml", r))); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if data, ok := token.(xml.CharData); ok {
			texts = append(texts, string(data))
		}
	}
	if !slices.Contains(texts, name) {
		t.Errorf("XML: got %q", texts)
	}
	replayed(t, s, written(t, "json", r))
}
