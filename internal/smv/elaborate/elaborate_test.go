package elaborate_test

import (
	"math/big"
	"testing"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/text/source"
	"ocasmt/internal/ts"
)

func system(t *testing.T, text string) (s *ts.System) {
	t.Helper()
	err := budget.Catch(func() { s = elaborate.File(nil, &source.File{Name: "m.smv", Text: text}, elaborate.Options{}) })
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestStepsAreThoseOfTheText(t *testing.T) {
	s := system(t, `MODULE main
		IVAR add : integer;
		VAR n : integer; x : 0..3; w : signed word[4];
		ASSIGN init(n) := 0; next(n) := n + add; x := n mod 5; init(w) := 0sd4_7; next(w) := w + 0sd4_1;`)
	state := func(values ...int64) ts.Valuation {
		v := ts.Valuation{}
		for i, value := range values {
			v[s.Variables[i]] = big.NewInt(value)
		}
		return v
	}
	for _, c := range []struct {
		add     int64
		next    ts.Valuation
		allowed bool
		fault   string
	}{
		{8, state(8, 3, -8), true, ""},
		{8, state(7, 2, -8), false, ""},
		{8, state(8, 3, 0), false, ""},
		{4, state(4, 0, -8), true, "x would become 4, which is outside its range 0..3"},
	} {
		allowed, fault := s.IsStep(state(0, 0, 7), ts.Valuation{s.Inputs[0]: big.NewInt(c.add)}, c.next)
		if allowed != c.allowed || (fault == nil) != (c.fault == "") || fault != nil && fault.Message != c.fault {
			t.Errorf("add=%d to %v: got %v and %v, want %v and %q", c.add, c.next, allowed, fault, c.allowed, c.fault)
		}
	}
	if ok, fault := s.IsInitial(state(0, 0, 7)); !ok || fault != nil {
		t.Errorf("the initial state is not taken for one: %v", fault)
	}
}
