package oca_test

import (
	"math/big"
	"strings"
	"testing"

	"ocasmt/oca"
	"ocasmt/oca/periodic"
)

// signed has one valuation, whose integer is c in the first state and -1 - c in the second.
func signed(t *testing.T) *oca.Model {
	m := parse(t, "up -> down\ndown -> up")
	m.Counter, m.Segments = "n", []oca.Segment{{Origin: big.NewInt(0)}, {Origin: big.NewInt(-1), Downward: true}}
	return m
}

func TestLocateIsTheInverseOfValue(t *testing.T) {
	m := signed(t)
	for value, want := range map[int64][2]int64{0: {0, 0}, 7: {0, 7}, -1: {1, 0}, -7: {1, 6}} {
		state, counter, ok := m.Locate(1, big.NewInt(value))
		if !ok || [2]int64{int64(state), counter.Int64()} != want || m.Value(state, counter).Int64() != value {
			t.Errorf("%d is in state %d at %v", value, state, counter)
		}
	}
}

func TestIntegersTranslatesSets(t *testing.T) {
	even, err := periodic.Parse("c % 2 = 0")
	if err != nil {
		t.Fatal(err)
	}
	natural, negative, ok := signed(t).Integers(0, []periodic.Set{even, even})
	if !ok || !natural.Equal(even) || negative.String() != "c % 2 = 1" {
		t.Errorf("got %v and the negatives of %v", natural, negative)
	}
}

func TestExportsSayWhatTheCounterIs(t *testing.T) {
	const want = "in which the source's n is c, then -1 - c"
	m := signed(t)
	var smv strings.Builder
	if err := m.WriteSMV(&smv, 4); err != nil || !strings.Contains(smv.String(), want) || !strings.Contains(written(t, m), want) {
		t.Errorf("got %v,\n%s\n%s", err, written(t, m), &smv)
	}
}
