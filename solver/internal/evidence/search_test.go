package evidence

import (
	"math/big"
	"testing"

	"ocasmt/formula"
	"ocasmt/internal/analysis/listed"
	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
	"ocasmt/oca"
)

type withoutLevels struct{ *listed.Space }

func (withoutLevels) Synchronize(*budget.Meter, formula.Op, system.Region, system.Region, system.Region) (system.Region, bool) {
	panic("not needed")
}

func TestATamperedRunIsWithheld(t *testing.T) {
	m, err := oca.Parse("drain.oca", []byte("a -> a -1\na -> b [=0]\nb -> b\nb -> a\nfair a\n"))
	if err != nil {
		t.Fatal(err)
	}
	space := listed.New(nil, m)
	x := Subject{Model: m, Walk: walk.New(withoutLevels{space}, m, walk.Options{}), System: space.System}.explainer(nil, oca.CTL)
	block := func(times int64, transitions ...int) pathfind.Block {
		return pathfind.Block{Transitions: transitions, Times: big.NewInt(times)}
	}
	for name, test := range map[string]struct {
		turns    int64
		loop     []int
		accepted bool
	}{
		"right":         {1e18, []int{3, 1}, true},
		"a turn short":  {1e18 - 1, []int{3, 1}, false},
		"a turn beyond": {1e18 + 1, []int{3, 1}, false},
		"unfair":        {1e18, []int{2}, false},
	} {
		e := &Evidence{Counter: big.NewInt(1e18)}
		stem := pathfind.Run{Blocks: []pathfind.Block{block(test.turns, 0), block(1, 1)}}
		e.try(func(e *Evidence) {
			x.recordLasso(e, stem, pathfind.Run{Blocks: []pathfind.Block{block(1, test.loop...)}}, x.terms.True(), x.terms)
		})
		if (e.Missing == "") != test.accepted || (e.Path != nil) != test.accepted {
			t.Errorf("%s: the error is %q, and the path %v", name, e.Missing, e.Path)
		}
	}
}
