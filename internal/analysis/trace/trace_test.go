package trace

import (
	"math/big"
	"strings"
	"testing"

	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/oca"
)

func oneLine(lines []string) string {
	return strings.Join(strings.Fields(strings.Join(lines, " / ")), " ")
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
}
