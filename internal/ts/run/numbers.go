package run

import "math/big"

// This file has arithmetic that never changes its operands, so that numbers can be shared.

var zero, one = big.NewInt(0), big.NewInt(1)

func number(n int) *big.Int      { return big.NewInt(int64(n)) }
func add(x, y *big.Int) *big.Int { return new(big.Int).Add(x, y) }
func sub(x, y *big.Int) *big.Int { return new(big.Int).Sub(x, y) }
func mul(x, y *big.Int) *big.Int { return new(big.Int).Mul(x, y) }
func quo(x, y *big.Int) *big.Int { return new(big.Int).Quo(x, y) }
func rem(x, y *big.Int) *big.Int { return new(big.Int).Rem(x, y) }
func neg(x *big.Int) *big.Int    { return new(big.Int).Neg(x) }
func abs(x *big.Int) *big.Int    { return new(big.Int).Abs(x) }
func gcd(x, y *big.Int) *big.Int { return new(big.Int).GCD(nil, nil, x, y) }
func lcm(x, y *big.Int) *big.Int { return mul(x, quo(y, gcd(x, y))) }

func least(x, y *big.Int) *big.Int {
	if x.Cmp(y) <= 0 {
		return x
	}
	return y
}

func greatest(x, y *big.Int) *big.Int {
	if x.Cmp(y) >= 0 {
		return x
	}
	return y
}
