package presburger

import (
	"slices"
	"testing"
)

func TestMeasures(t *testing.T) {
	const x, y, z Var = "x", "y", "z"
	even := &Definition{Params: []Var{x}, Body: Exists(Equal(x.Term(), y.Times(2)), y)}
	sum := even.Call(x.Term().Plus(z.Term()))
	for i, c := range []struct {
		f                  *Formula
		free               []Var
		size, alternations int64
	}{
		{Less(z.Term(), x.Term()), []Var{x, z}, 1, 0},
		{Exists(sum, z), []Var{x}, 2, 0},
		{Forall(Not(sum), z), []Var{x}, 2, 0},
		{Forall(sum, z), []Var{x}, 2, 1},
		{Exists(And(even.Call(x.Term()), Not(Exists(Not(sum), z))), x), nil, 3, 2},
	} {
		size := Size(&Definition{Body: c.f})
		if !slices.Equal(c.f.Free(), c.free) || size != c.size || c.f.Alternations() != c.alternations {
			t.Errorf("formula %d: got %v, %d and %d", i, c.f.Free(), size, c.f.Alternations())
		}
	}
}
