package emit

import (
	"slices"
	"strings"
	"testing"

	"ocasmt/oca"
)

func TestFileNames(t *testing.T) {
	var specs []oca.Spec
	var want []string
	for _, pair := range [][2]string{
		{"a/b", "a_b-3"}, {"a_b", "a_b"}, {"A_B", "A_B-2"}, {"a_b-2 ", "a_b-2_"}, {"../x", "_._x"}, {"-rf", "_rf"}, {"", "_"},
		{"nul", "_nul"}, {"=1+1", "_1_1"}, {`C:\x`, "C__x"}, {"größe.1", "größe.1"}, {strings.Repeat("状", 100), strings.Repeat("状", 60)},
	} {
		specs, want = append(specs, oca.Spec{Name: pair[0]}), append(want, pair[1]+".smt2")
	}
	if got := FileNames(specs); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
