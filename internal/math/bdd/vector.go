package bdd

import (
	"math/big"
	"slices"
)

// Vector is an integer that depends on the variables: its bits in two's complement, the least significant first.
// The last bit is the sign, and stands for all higher ones too. Results are as wide as they need to be, so nothing
// overflows. The empty vector is 0.
type Vector []Node

// Constant returns the vector that is always n.
func Constant(n int64) Vector {
	var x Vector
	for ; n != 0 && n != -1; n >>= 1 {
		x = append(x, Bool(n&1 == 1))
	}
	return append(x, Bool(n == -1))
}

// Unsigned returns the number whose binary digits are vars, the least significant first.
func (m *Manager) Unsigned(vars []Var) Vector {
	x := make(Vector, len(vars)+1)
	for i, v := range vars {
		x[i] = m.Var(v)
	}
	return x
}

// bit returns bit i of x, for any i from 0 up.
func (x Vector) bit(i int) Node {
	if len(x) == 0 {
		return False
	}
	return x[min(i, len(x)-1)]
}

// negative returns where x is below 0.
func (x Vector) negative() Node { return x.bit(len(x)) }

// trim drops the high bits that repeat the sign.
func (x Vector) trim() Vector {
	for len(x) > 1 && x[len(x)-1] == x[len(x)-2] {
		x = x[:len(x)-1]
	}
	return x
}

// Choose returns the vector that is x where f holds, and y elsewhere.
func (f Node) Choose(x, y Vector) Vector {
	z := make(Vector, max(len(x), len(y)))
	for i := range z {
		z[i] = f.Ite(x.bit(i), y.bit(i))
	}
	return z.trim()
}

// Equal returns where x = y.
func (x Vector) Equal(y Vector) Node {
	equal := True
	for i := 0; i < max(len(x), len(y)) && equal != False; i++ {
		equal = equal.And(x.bit(i).Iff(y.bit(i)))
	}
	return equal
}

// Less returns where x < y.
func (x Vector) Less(y Vector) Node {
	less, sign := False, max(len(x), len(y))-1
	for i := range sign {
		less = majority(x.bit(i).Not(), y.bit(i), less)
	}
	return majority(x.negative(), y.negative().Not(), less)
}

// Within returns where x is from low to high.
func (x Vector) Within(low, high int64) Node {
	return x.Less(Constant(low)).Or(Constant(high).Less(x)).Not()
}

func majority(a, b, c Node) Node { return a.Xor(b).Ite(c, a) }

// Add returns x + y.
func (x Vector) Add(y Vector) Vector { return x.addOrSub(y, False) }

// Sub returns x - y.
func (x Vector) Sub(y Vector) Vector { return x.addOrSub(y, True) }

// addOrSub returns x - y where subtract holds, and x + y elsewhere.
func (x Vector) addOrSub(y Vector, subtract Node) Vector {
	sum, carry := make(Vector, max(len(x), len(y))+1), subtract
	for i := range sum {
		differ := x.bit(i).Xor(y.bit(i).Xor(subtract))
		sum[i], carry = differ.Xor(carry), differ.Ite(carry, x.bit(i))
	}
	return sum.trim()
}

func (x Vector) negateWhere(f Node) Vector { return Vector{}.addOrSub(x, f) }

// Mul returns x · y.
func (x Vector) Mul(y Vector) Vector {
	if len(x) < len(y) {
		x, y = y, x
	}
	var product Vector
	for i, bit := range y {
		if bit != False {
			shifted := append(make(Vector, i), bit.Choose(x, nil)...)
			product = product.addOrSub(shifted, Bool(i == len(y)-1))
		}
	}
	return product
}

// DivMod returns x / y, rounded towards 0, and the remainder, which has the sign of x. Where y is 0 they mean nothing.
func (x Vector) DivMod(y Vector) (quotient, remainder Vector) {
	dividend, divisor := x.negateWhere(x.negative()), y.negateWhere(y.negative())
	quotient = make(Vector, len(dividend)+1)
	for i, bit := range slices.Backward(dividend) {
		remainder = slices.Concat(Vector{bit}, remainder, Vector{False}).trim()
		reduced := remainder.Sub(divisor)
		quotient[i] = reduced.negative().Not()
		remainder = quotient[i].Choose(reduced, remainder)
	}
	return quotient.negateWhere(x.negative().Xor(y.negative())), remainder.negateWhere(x.negative())
}

// Min returns the least value that x has where f, which is not False, holds, and the part of f where x has that value.
func (x Vector) Min(f Node) (*big.Int, Node) {
	least := new(big.Int)
	for i, bit := range slices.Backward(x) {
		preferred, weight := bit.Not(), int64(1)
		if i == len(x)-1 {
			preferred, weight = bit, -1
		}
		if f.Intersects(preferred) {
			f = f.And(preferred)
		}
		if least.Lsh(least, 1); f.Intersects(bit) {
			least.Add(least, big.NewInt(weight))
		}
	}
	return least, f
}
