package trace

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/oca"
)

// chain returns a model of the variables low and high without a counter, and the run through the given number of steps.
func chain(steps int, at func(step int) (low, high any, inputs string)) (*oca.Model, Run) {
	m, path := &oca.Model{Variables: []string{"low", "high"}}, pathfind.Block{Times: big.NewInt(1)}
	for i := range steps + 1 {
		low, high, inputs := at(i)
		if m.States = append(m.States, oca.State{Values: []string{fmt.Sprint(low), fmt.Sprint(high)}}); i > 0 {
			m.Transitions = append(m.Transitions, oca.Transition{From: i - 1, To: i, Inputs: inputs})
			path.Transitions = append(path.Transitions, i-1)
		}
	}
	return m, Run{From: system.Config{Counter: new(big.Int)}, Path: []pathfind.Block{path}}
}

func oneLine(lines []string) string {
	return strings.Join(strings.Fields(strings.Join(lines, " / ")), " ")
}

func TestWalksOverRangesAreFolded(t *testing.T) {
	for _, c := range []struct {
		steps int
		at    func(int) (any, any, string)
		want  string
	}{
		{3, func(i int) (any, any, string) { return i, 0, "" }, "low := 1 / low := 2 / low := 3"},
		{65535, func(i int) (any, any, string) { return i, 0, "" }, "(low += 1) × 65535 low = 65535"},
		{9, func(i int) (any, any, string) { return fmt.Sprint("-0sd8_", 2*i+2), 0, "up=no" }, "(low -= 2) × 9 low = -0sd8_20 on up = no"},
		{20, func(i int) (any, any, string) { return i / 2, []string{"a", "b"}[i%2], "" }, "(high := b; low += 1, high := a) × 10 low = 10"},
		{3000, func(i int) (any, any, string) { return i % 100, i / 100, "" }, "((low += 1) × 99; low := 0, high += 1) × 30 low = 0, high = 30"},
		{
			14, func(i int) (any, any, string) { return i, 0, fmt.Sprint("key=", i/8) },
			"(low += 1) × 7 low = 7 on key = 0 / (low += 1) × 7 low = 14 on key = 1",
		},
	} {
		if got := oneLine(Lines(chain(c.steps, c.at))); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestAMarkOpensTheRoundThatItIsIn(t *testing.T) {
	m, err := oca.Parse("", []byte("a -> b +2\nb -> a"))
	if err != nil {
		t.Fatal(err)
	}
	run := Run{
		From: system.Config{Counter: big.NewInt(1)}, Loop: []pathfind.Block{{Transitions: []int{0, 1}, Times: big.NewInt(100)}},
		Marks: []Mark{{Text: "never"}, {Step: 1, Round: big.NewInt(40), Text: "here"}},
	}
	const want = "for ever, gaining 200 each time: / (a -> b, +2; b -> a) × 40 c = 81 lines 1, 2 / a -> b, +2 c = 83 line 1 / -- here / " +
		"b -> a c = 83 line 2 / (a -> b, +2; b -> a) × 59 c = 201 lines 1, 2 / -- never"
	if got := oneLine(Lines(m, run)); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	var entries []string
	for _, e := range Entries(m, run) {
		if e.Remark == "" {
			entries = append(entries, fmt.Sprint(e.Step, Config(m, e.Config)))
		}
	}
	const table = "0(a, c = 1) 1(b, c = 3) 2(a, c = 3) 80(a, c = 81) 81(b, c = 83) 82(a, c = 83) 83(b, c = 85) 84(a, c = 85) 200(a, c = 201)"
	if got := strings.Join(entries, " "); got != table {
		t.Errorf("got  %s\nwant %s", got, table)
	}
}
