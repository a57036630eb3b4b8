// Package limits holds the sizes past which input is refused. docs/limits.md lists them for users.
package limits

const (
	// Constant bounds the numbers in guards, tests and updates. Initial values have no bound.
	Constant = 1_000_000_000_000_000_000
	// Modulus bounds m in "c % m".
	Modulus = 100_000_000
	// Period bounds the period of a set that is computed.
	Period = 1 << 28
	// Threshold bounds the threshold of a set that is computed.
	Threshold = 4 * Constant
)
