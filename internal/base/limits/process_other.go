//go:build !linux

package limits

import "math"

// Heap returns the greatest memory budget that the system is known to allow, in bytes.
func Heap() int64 { return math.MaxInt64 }
