package system_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ocasmt/internal/analysis/system"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

func compile(t *testing.T, text string) (sys system.System, dead system.Region) {
	t.Helper()
	m, err := oca.Parse("test.oca", []byte(strings.ReplaceAll(text, ";", "\n")))
	if err != nil {
		t.Fatal(err)
	}
	return system.Compile(nil, m)
}

func TestADeadEndStepsToItself(t *testing.T) {
	sys, dead := compile(t, "a -> b [c < 9] -3; b -> b")
	if !dead.Equal(system.Region{sets.Range(3, 9).Complement(), {}}) {
		t.Errorf("the dead ends are %v", dead)
	}
	if got := sys.Pre(nil, system.Region{sets.Range(0, 5), sets.Single(4)}); !got.Equal(system.Region{sets.Of([]int64{0, 1, 2, 7}), sets.Single(4)}) {
		t.Errorf("the predecessors are %v", got)
	}
}

func TestCutDownKeepsTheStepsInside(t *testing.T) {
	sys, _ := compile(t, "a -> a +1; a -> a := 7")
	cut := sys.CutDown(nil, system.Region{sets.Range(0, 5)})
	if got := cut.Pre(nil, system.Region{sets.Of([]int64{2, 5, 7})}); !got[0].Equal(sets.Of([]int64{1, 5, 7})) {
		t.Errorf("the predecessors are %v", got)
	}
	if len(sys[0]) != 2 {
		t.Error("the system was changed")
	}
}

func TestComponentsComeAfterThoseThatTheyReach(t *testing.T) {
	sys, _ := compile(t, "a -> b; b -> d; d -> b; d -> e; e -> e; f -> a")
	components := sys.Components()
	for _, states := range components {
		slices.Sort(states)
	}
	if got := fmt.Sprint(components); got != "[[3] [1 2] [0] [4]]" {
		t.Errorf("got %s", got)
	}
}

func TestQuotientMergesOnlyBisimilarStates(t *testing.T) {
	sys, _ := compile(t, "a -> b +1; b -> a +1; d -> d +1; e -> e +2; f -> f := 1; g -> g +1; h -> g +1")
	marked := make(system.Region, len(sys))
	marked[5] = sets.Single(3)
	if _, class, _ := sys.Quotient(nil, marked); fmt.Sprint(class) != "[0 0 0 1 2 3 4]" {
		t.Errorf("the classes are %v", class)
	}
}

func TestZonesDoNotGrowWithTheConstants(t *testing.T) {
	zones, period := system.Zones([]sets.Set{sets.Progression(0, 6e11, 2), sets.Progression(0, sets.Infinity, 3)})
	last := zones[len(zones)-1]
	if period != 6 || len(zones) != 2 || last.From < 6e11-2 || last.To > 6e11 {
		t.Errorf("got %v and the period %d", zones, period)
	}
}
