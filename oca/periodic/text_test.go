package periodic

import (
	"encoding/json"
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
	}
	if _, err := json.Marshal(Set(sets.Range(0, 1e18))); err == nil {
		t.Error("10^18 numbers are listed")
	}
}
