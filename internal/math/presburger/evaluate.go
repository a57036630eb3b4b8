package presburger

import (
	"math/big"
	"slices"
)

// Assignment gives each variable a value of any size.
type Assignment map[Var]*big.Int

// Satisfies reports whether f holds. It must have no quantifier, and no free variable that lacks a value.
func (a Assignment) Satisfies(f *Formula) bool {
	switch f.Kind {
	case KindNonNegative:
		return a.value(f.Term).Sign() >= 0
	case KindZero:
		return a.value(f.Term).Sign() == 0
	case KindDivisible:
		value := a.value(f.Term)
		return value.Rem(value, big.NewInt(f.Modulus)).Sign() == 0
	case KindNot:
		return !a.Satisfies(f.Operands[0])
	case KindAnd:
		return !slices.ContainsFunc(f.Operands, func(g *Formula) bool { return !a.Satisfies(g) })
	case KindOr:
		return slices.ContainsFunc(f.Operands, a.Satisfies)
	case KindCall:
		inner := make(Assignment, len(f.Args))
		for i, arg := range f.Args {
			inner[f.Callee.Params[i]] = a.value(arg)
		}
		return inner.Satisfies(f.Callee.Body)
	default:
		return f == True
	}
}

func (a Assignment) value(t Term) *big.Int {
	sum, product := big.NewInt(t.Constant), new(big.Int)
	for _, m := range t.Monomials {
		sum.Add(sum, product.Mul(product.SetInt64(m.Coefficient), a[m.Var]))
	}
	return sum
}
