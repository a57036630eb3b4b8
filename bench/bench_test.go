package bench

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"ocasmt/internal/oracle/brute"
	"ocasmt/oca"
	"ocasmt/oca/smv"
	"ocasmt/solver"
)

func parse(t *testing.T, text string) *oca.Model {
	t.Helper()
	m, err := oca.Parse("test.oca", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestFamiliesHaveTheVerdictsThatTheyClaim(t *testing.T) {
	for _, f := range families {
		for _, n := range []int{f.least, f.least + 1, f.least + 2} {
			if f.name == "drain" || f.name == "threshold" {
				n += 10 // the lanes meet at 11, and not at 12 or 13
			}
			t.Run(fmt.Sprint(f.name, n), func(t *testing.T) {
				t.Parallel()
				w := writer{known: verdicts{}}
				f.build(&w, n)
				m, err := smv.Parse(t.Context(), "test.smv", []byte(w.text.String()), smv.Options{})
				if f.extension == ".oca" {
					m, err = oca.Parse("test.oca", []byte(w.text.String()))
				}
				if err != nil {
					t.Fatal(err)
				}
				results, err := solver.Check(t.Context(), m, solver.Options{Engine: solver.Direct, Brief: true, Timeout: time.Minute})
				if err != nil || len(results) != len(w.known) {
					t.Fatal(results, err)
				}
				for _, r := range results {
					if r.Verdict != w.known[r.Name] {
						t.Errorf("%s: got %s (%s), want %s", r.Name, r.Verdict, r.Reason, w.known[r.Name])
					}
				}
			})
		}
	}
}

func TestLanesHoldAtTheMultiplesOfAllSlopes(t *testing.T) {
	w := writer{known: verdicts{}}
	lanes(&w, 3)
	m := parse(t, w.text.String()+"spec direct: watch UE done\nspec ctl: E[watch U done]")
	evaluator := brute.New(m, brute.Options{})
	together, alone := evaluator.Eval(t.Context(), m.Specs[2].Formula), evaluator.Eval(t.Context(), m.Specs[3].Formula)
	for v := range int64(30) {
		if together.At(0, v) != brute.Of(v%6 == 0) || alone.At(0, v) != brute.False {
			t.Errorf("at %d, UE is %v and EU is %v", v, together.At(0, v), alone.At(0, v))
		}
	}
}

func TestWidth(t *testing.T) {
	tests := []struct {
		model  string
		bits   int
		enough bool
	}{
		{"init a 0\na -> a", 1, true},
		{"init a 255\na -> a [>0] -1", 8, true},
		{"init a 256\na -> a [>0] -1", 9, true},
		{"init a 0\na -> a [c < 15] +1", 4, true},
		{"init a 0\na -> a [c < 15] +2", 5, true},
		{"init a 0\na -> a\nspec s: EF c = 100", 7, true},
		{"init a 0\na -> a +3", 3, false},
		{"init a [c > 4]\na -> a", 4, false},
		{"init a 100000000000000000000\na -> a", 68, false},
	}
	for _, test := range tests {
		if bits, enough := width(t.Context(), &Options{Timeout: time.Minute}, parse(t, test.model)); bits != test.bits || enough != test.enough {
			t.Errorf("%q: got %d, %v; want %d, %v", test.model, bits, enough, test.bits, test.enough)
		}
	}
}

func TestCompare(t *testing.T) {
	holds, fails := verdicts{"s": solver.Holds}, verdicts{"s": solver.Fails}
	tests := []struct {
		known, second verdicts
		bounded       bool
		want          [2]status
	}{
		{nil, holds, false, [2]status{solved, solved}},
		{nil, verdicts{}, false, [2]status{solved, solved}},
		{nil, fails, false, [2]status{disputed, disputed}},
		{nil, fails, true, [2]status{solved, misled}},
		{holds, fails, false, [2]status{solved, wrong}},
		{fails, holds, false, [2]status{wrong, wrong}},
		{holds, fails, true, [2]status{solved, misled}},
	}
	for _, test := range tests {
		row := []run{{Status: solved, Verdicts: holds}, {Status: solved, Verdicts: test.second, bounded: test.bounded}}
		compare(row, test.known)
		if got := [2]status{row[0].Status, row[1].Status}; got != test.want {
			t.Errorf("%+v: got %v", test, got)
		}
		if want := test.want[1] == solved || test.want[1] == misled; (&Results{rows: [][]run{row}}).Agree() != want {
			t.Errorf("%+v: Agree is not %v", test, want)
		}
	}
}

func TestUnnamedVerdictsAreComparedByTheirNumber(t *testing.T) {
	for second, want := range map[solver.Verdict]status{solver.Fails: solved, solver.Holds: disputed} {
		row := []run{
			{Status: solved, Verdicts: verdicts{"spec1": solver.Fails, "spec2": solver.Holds}},
			{Status: solved, unnamed: []solver.Verdict{solver.Holds, second}},
		}
		if compare(row, nil); row[1].Status != want {
			t.Errorf("with a second spec that %s: got %s", second, row[1].Status)
		}
	}
}

func written(t *testing.T, write func(io.Writer) error) *bytes.Buffer {
	t.Helper()
	var buffer bytes.Buffer
	if err := write(&buffer); err != nil {
		t.Fatal(err)
	}
	return &buffer
}

func TestOutputKeepsNamesAsText(t *testing.T) {
	results := &Results{tools: []string{"auto", "</text>|\uffffx"}, timeout: 10 * time.Second, rows: [][]run{{
		{Case: "=1+1", Tool: "auto", Status: solved, Seconds: 0.0123, Peak: 9 << 20},
		{Case: "=1+1", Tool: "</text>|x", Status: solved, Seconds: 2.46, Peak: 1 << 30, Note: "@a,\"b\"\n"},
	}}}
	const table = `| case | auto            | \</text>\| x              |
| ---- | --------------- | ------------------------- |
| =1+1 | 0.0123 s, 9 MiB | 2.46 s, 1024 MiB (200×) † |
`
	if got := written(t, results.WriteTable).String(); !strings.HasPrefix(got, table) {
		t.Errorf("the table is\n%s", got)
	}
	records, err := csv.NewReader(written(t, results.WriteCSV)).ReadAll()
	if err != nil || records[1][0] != "'=1+1" || records[2][5] != "'@a,\"b\"\n" || records[2][3] != "2.460000" {
		t.Errorf("the CSV reads %q, %v", records, err)
	}
	var svg struct {
		Texts []string `xml:"text"`
		Lines []struct {
			Points string `xml:"points,attr"`
		} `xml:"polyline"`
	}
	if err := xml.NewDecoder(written(t, results.WriteCactus)).Decode(&svg); err != nil {
		t.Fatal(err)
	}
	if got := svg.Texts[len(svg.Texts)-1]; got != "</text>| x: 1 of 1" {
		t.Errorf("the legend ends with %q", got)
	}
	// The axis runs from 0.01 s at height 340 to 10 s at height 20.
	if got := fmt.Sprint(svg.Lines); got != "[{530,331 } {530,85 }]" {
		t.Errorf("the points are %s", got)
	}
}
