// Package arith is the integer arithmetic of periods. What could overflow stops the computation instead.
package arith

import (
	"errors"
	"math"
	"slices"

	"ocasmt/internal/base/budget"
)

// ErrOverflow is the error of a computation whose numbers outgrow 64 bits.
var ErrOverflow = errors.New("a constant in the computation outgrew 64 bits")

// Add returns a + b.
func Add(a, b int64) int64 {
	sum := a + b
	if (sum > a) != (b > 0) || sum == math.MinInt64 {
		budget.Stop(ErrOverflow)
	}
	return sum
}

// Mul returns a * b.
func Mul(a, b int64) int64 {
	if a != 0 && Abs(b) > math.MaxInt64/Abs(a) {
		budget.Stop(ErrOverflow)
	}
	return a * b
}

// Abs returns the magnitude of a, which must not be the least int64.
func Abs(a int64) int64 { return max(a, -a) }

// Mod returns the remainder of a in [0, m), for m > 0.
func Mod(a, m int64) int64 {
	if a %= m; a < 0 {
		a += m
	}
	return a
}

// FloorDiv returns a / m rounded down, for m > 0.
func FloorDiv(a, m int64) int64 {
	if a%m < 0 {
		return a/m - 1
	}
	return a / m
}

// CeilDiv returns a / m rounded up, for m > 0.
func CeilDiv(a, m int64) int64 { return -FloorDiv(-a, m) }

// GCD returns the greatest common divisor, which is not negative.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return Abs(a)
}

// LCM returns the least common multiple of two positive numbers.
func LCM(a, b int64) int64 { return Mul(a/GCD(a, b), b) }

// Divisors lists the divisors of n > 0 in increasing order.
func Divisors(n int64) []int64 {
	var small, large []int64
	for d := int64(1); d <= n/d; d++ {
		if n%d == 0 {
			small = append(small, d)
			if d != n/d {
				large = append(large, n/d)
			}
		}
	}
	slices.Reverse(large)
	return append(small, large...)
}
