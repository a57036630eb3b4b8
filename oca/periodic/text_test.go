package periodic

import (
	"encoding/json"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"ocasmt/internal/math/sets"
)

func TestTextAndJSON(t *testing.T) {
	for _, c := range []struct {
		set        sets.Set
		text, json string
	}{
		{sets.Set{}, "false", `{"threshold":0,"period":1,"below":[],"residues":[]}`},
		{sets.All(), "true", `{"threshold":0,"period":1,"below":[],"residues":[0]}`},
		{sets.Single(1e18), "c = 1000000000000000000", `{"threshold":1000000000000000001,"period":1,"below":[1000000000000000000],"residues":[]}`},
		{
			sets.Single(0).Union(sets.Progression(4, sets.Infinity, 3)),
			"c = 0 | c >= 4 & c % 3 = 1", `{"threshold":2,"period":3,"below":[0],"residues":[1]}`,
		},
	} {
		if got, err := json.Marshal(Set(c.set)); err != nil || string(got) != c.json || Set(c.set).String() != c.text {
			t.Errorf("%s: got %v and %s, %v", c.text, Set(c.set), got, err)
		}
		var decoded Set
		if err := json.Unmarshal([]byte(c.json), &decoded); err != nil || !decoded.Equal(Set(c.set)) {
			t.Errorf("%s is read as %v, %v", c.json, decoded, err)
		}
		if parsed, err := Parse(c.text); err != nil || !parsed.Equal(Set(c.set)) {
			t.Errorf("%s is read as %v, %v", c.text, parsed, err)
		}
	}
	if _, err := json.Marshal(Set(sets.Range(0, 1e18))); err == nil {
		t.Error("10^18 numbers are listed")
	}
}

func TestWhatIsNoSetIsRefused(t *testing.T) {
	for _, text := range []string{
		`{}`, `[1]`, `"c > 0"`, `{"threshold":0,"period":1,"below":[]}`,
		`{"threshold":-1,"period":1,"below":[],"residues":[]}`, `{"threshold":0,"period":0,"below":[],"residues":[]}`,
		`{"threshold":0,"period":1000000000000,"below":[],"residues":[]}`,
		`{"threshold":2,"period":1,"below":[2],"residues":[]}`, `{"threshold":2,"period":3,"below":[],"residues":[3]}`,
	} {
		if err := json.Unmarshal([]byte(text), new(Set)); err == nil {
			t.Errorf("%s is read", text)
		}
	}
	for _, text := range []string{"EF c = 0", "p", "c >"} {
		if _, err := Parse(text); err == nil {
			t.Errorf("%s is read", text)
		}
	}
}

func TestNewHasTheMembersThatItIsGiven(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	draw := func(n int64) (list []int64) {
		for range r.Int64N(2 * n) {
			list = append(list, r.Int64N(n))
		}
		return list
	}
	for range 300 {
		threshold, period := 1+r.Int64N(300), 1+r.Int64N(70)
		below, residues := draw(threshold), draw(period)
		s, err := New(threshold, period, below, residues)
		for v := range threshold + 2*period {
			if want := slices.Contains(below, v) || v >= threshold && slices.Contains(residues, v%period); s.Contains(big.NewInt(v)) != want {
				t.Fatalf("New(%d, %d, %v, %v) is %v, with the error %v", threshold, period, below, residues, s, err)
			}
		}
	}
}
