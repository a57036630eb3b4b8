package ts_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"ocasmt/internal/ts"
)

// The cones and the engines rely on what a builder says of a term: its bounds, and that it cannot fail.
func TestABuilderClaimsOnlyWhatTheEvaluatorFinds(t *testing.T) {
	r, b := rand.New(rand.NewPCG(5, 6)), ts.NewBuilder(nil, ts.Pos{})
	variables := []*ts.Variable{
		{Type: ts.Number, Low: -7, High: 3}, {Type: ts.Number, Low: 2, High: 9}, {Type: ts.Number, Low: -5, High: -1},
		{Type: ts.Number, Low: 1e18 - 2, High: 1e18},
	}
	var draw func(depth int) *ts.Term
	draw = func(depth int) *ts.Term {
		switch n := r.IntN(8); {
		case depth == 0 && n < 2:
			return b.Number(r.Int64N(9) - 4)
		case depth == 0:
			return b.Read(variables[n%len(variables)], 0)
		case n == 0:
			return b.Case(b.Less(draw(0), draw(0)), draw(depth-1), draw(depth-1))
		default:
			return b.Arithmetic(ts.Add+ts.Op(n%5), draw(r.IntN(depth)), draw(r.IntN(depth)))
		}
	}
	for range 3000 {
		term, state := draw(3), ts.Valuation{}
		for _, v := range variables {
			state[v] = big.NewInt(v.Low + r.Int64N(v.High-v.Low+1))
		}
		value, fault := (&ts.Evaluator{State: state}).Value(term)
		if fault != nil && (term.Bounded || !term.IsPartial()) || term.Bounded && (value.Int64() < term.Low || value.Int64() > term.High) {
			t.Fatalf("%+v is %v, with the fault %v", term, value, fault)
		}
	}
}

func TestNoIntegerEqualsASymbolicConstant(t *testing.T) {
	b := ts.NewBuilder(nil, ts.Pos{})
	n := &ts.Variable{Type: ts.Number, Unbounded: true}
	e := &ts.Variable{Type: ts.Number | ts.Symbol, Low: 1, High: ts.FirstSymbol, Values: []int64{1, ts.FirstSymbol}}
	integer, mixed := b.Read(n, 0), b.Read(e, 0)
	either := b.Case(b.Less(integer, b.Number(0)), b.Symbol(ts.FirstSymbol), integer)
	for _, value := range []int64{1, ts.FirstSymbol} {
		at := ts.Evaluator{State: ts.Valuation{n: big.NewInt(value), e: big.NewInt(value)}}
		for i, test := range []*ts.Term{b.Equal(mixed, integer), b.Equal(integer, mixed), b.Equal(either, mixed), b.Subset(mixed, b.Range(b.Number(0), integer))} {
			if at.Holds(test) != (value == 1) {
				t.Errorf("test %d is %v at %d", i, at.Holds(test), value)
			}
		}
	}
}
