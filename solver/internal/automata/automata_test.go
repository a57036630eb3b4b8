package automata

import (
	"maps"
	"math/big"
	"math/rand/v2"
	"testing"

	pa "ocasmt/internal/math/presburger"
)

const x, y, z pa.Var = "x", "y", "z"

// reach bounds every quantifier, so that evaluating a formula by trying all values is exact.
const reach = 9

func randomTerm(r *rand.Rand) pa.Term {
	return x.Times(r.Int64N(7) - 3).Plus(y.Times(r.Int64N(5) - 2)).Plus(z.Times(r.Int64N(3) - 1)).Add(r.Int64N(81) - 40)
}

func randomFormula(r *rand.Rand, depth int) *pa.Formula {
	if depth == 0 {
		t := randomTerm(r)
		return []*pa.Formula{pa.AtMost(pa.Number(0), t), pa.Equal(t, pa.Number(0)), pa.Divisible(2+r.Int64N(5), t)}[r.IntN(3)]
	}
	f, bound := randomFormula(r, depth-1), []pa.Var{x, y, z}[r.IntN(3)]
	switch small := pa.Less(bound.Term(), pa.Number(reach)); r.IntN(6) {
	case 0:
		return pa.And(f, randomFormula(r, depth-1))
	case 1:
		return pa.Or(f, randomFormula(r, depth-1))
	case 2:
		return pa.Not(f)
	case 3:
		return pa.Exists(pa.And(small, f), bound)
	case 4:
		return pa.Forall(pa.Implies(small, f), bound)
	default:
		return (&pa.Definition{Params: []pa.Var{x, y, z}, Body: f}).Call(bound.Term(), x.Term().Minus(z.Term()).Add(r.Int64N(4)), y.Term())
	}
}

func evaluate(f *pa.Formula, values map[pa.Var]int64) bool {
	value := func(t pa.Term) int64 {
		sum := t.Constant
		for _, m := range t.Monomials {
			sum += m.Coefficient * values[m.Var]
		}
		return sum
	}
	switch f.Kind {
	case pa.KindNonNegative:
		return value(f.Term) >= 0
	case pa.KindZero:
		return value(f.Term) == 0
	case pa.KindDivisible:
		return value(f.Term)%f.Modulus == 0
	case pa.KindNot:
		return !evaluate(f.Operands[0], values)
	case pa.KindAnd, pa.KindOr:
		for _, g := range f.Operands {
			if evaluate(g, values) == (f.Kind == pa.KindOr) {
				return f.Kind == pa.KindOr
			}
		}
		return f.Kind == pa.KindAnd
	case pa.KindExists, pa.KindForall:
		inner := maps.Clone(values)
		for n := range int64(reach) {
			if inner[f.Vars[0]] = n; evaluate(f.Operands[0], inner) == (f.Kind == pa.KindExists) {
				return f.Kind == pa.KindExists
			}
		}
		return f.Kind == pa.KindForall
	case pa.KindCall:
		return evaluate(f.Callee.Body, map[pa.Var]int64{x: value(f.Args[0]), y: value(f.Args[1]), z: value(f.Args[2])})
	default:
		return f == pa.True
	}
}

func TestAutomataAcceptWhatFormulasMean(t *testing.T) {
	r := rand.New(rand.NewPCG(15, 16))
	var compiler Compiler
	for trial := range 300 {
		f := randomFormula(r, 3)
		whole := compiler.Compile(nil, f)
		for range 4 {
			values := map[pa.Var]int64{y: r.Int64N(20), z: r.Int64N(20)}
			a := whole.Fix(nil, y, big.NewInt(values[y])).Fix(nil, z, big.NewInt(values[z]))
			least, found := a.Least()
			for n := range int64(40) {
				values[x] = n
				want := evaluate(f, values)
				if a.Accepts(n) != want {
					t.Fatalf("trial %d: at %v, want %v", trial, values, want)
				}
				if want && (!found || least.Int64() > n) || found && !a.Accepts(least.Int64()) {
					t.Fatalf("trial %d: least value %v at %v", trial, least, values)
				}
			}
		}
	}
}

func TestUnboundedQuantifiers(t *testing.T) {
	var compiler Compiler
	// The Frobenius number of 11 and 13 is 119.
	payable := pa.Exists(pa.Equal(x.Term(), y.Times(11).Plus(z.Times(13))), y, z)
	allFrom := pa.Forall(pa.Implies(pa.AtMost(y.Term(), x.Term()), payable), x)
	if least, ok := compiler.Compile(nil, allFrom).Least(); !ok || least.Int64() != 120 {
		t.Errorf("got %v", least)
	}
	far := compiler.Compile(nil, pa.And(pa.Less(pa.Number(1e18), x.Term()), pa.Divisible(7, x.Term())))
	if least, ok := far.Least(); !ok || least.Int64() != 1e18+6 || far.Size() > 2000 {
		t.Errorf("got %v, with %d states", least, far.Size())
	}
}

func BenchmarkProject(b *testing.B) {
	const w pa.Var = "w"
	f := pa.Exists(pa.And(
		pa.AtMost(x.Term(), w.Times(3).Plus(y.Term())), pa.AtMost(w.Times(5), z.Times(2).Plus(x.Term())),
		pa.Divisible(15, w.Term().Plus(y.Times(2))),
	), w)
	for b.Loop() {
		new(Compiler).Compile(nil, f)
	}
}
