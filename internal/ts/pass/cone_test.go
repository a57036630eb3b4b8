package pass_test

import (
	"testing"

	"ocasmt/internal/ts/pass"
	"ocasmt/internal/ts/tstest"
)

func TestAnEquationInTransDefinesAVariable(t *testing.T) {
	for trans, size := range map[string]int{
		"next(b) = c": 1, "c <-> next(b)": 1, "next(b)": 1, "!next(b)": 1,
		"next(b) = next(c)": 3, "next(b) & next(b) = c": 3, "!b": 2, "next(b) | c": 3,
	} {
		s := tstest.System(t, "MODULE main VAR a : boolean; b : boolean; c : boolean; INVARSPEC a TRANS "+trans)
		if got := len(pass.NewInfluence(nil, s).Of(nil, s.Specs[0])); got != size {
			t.Errorf("with %s, the cone has %d variables, want %d", trans, got, size)
		}
	}
}

func TestGuardsShowThatAnAssignmentFits(t *testing.T) {
	for value, fits := range map[string]bool{
		"x < 7 ? x + 1 : 0":                                 true,
		"x >= 7 ? 0 : x + 1":                                true,
		"x = 7 ? 0 : x + 1":                                 true,
		"b & x != 0 ? x - 1 : x":                            true,
		"x < y ? x + 1 : x":                                 true,
		"case x <= 1 : 7; b : x - 2; TRUE : x; esac":        true,
		"case x > 5 : 0; x > 0 : x - 1; TRUE : x + 2; esac": true,
		"x < 7 ? x + 2 : 0":                                 false,
		"x <= 7 ? x + 1 : 0":                                false,
		"x < 7 ? 0 : x + 1":                                 false,
		"y < 7 ? x + 1 : 0":                                 false,
		"x = 6 ? 0 : x + 1":                                 false,
		"b | x > 0 ? x - 1 : x":                             false,
		"b & x = 7 ? 0 : x + 1":                             false,
		"x > 0 ? x - 2 : x":                                 false,
		"case x < 7 : x + 1; b : x + 1; TRUE : 0; esac":     false,
	} {
		s := tstest.System(t, "MODULE main VAR x : 0..7; y : 0..7; b : boolean; ASSIGN next(x) := "+value+";")
		if got := len(pass.NewInfluence(nil, s).Doubtful) == 0; got != fits {
			t.Errorf("%s fits: got %v, want %v", value, got, fits)
		}
	}
}
