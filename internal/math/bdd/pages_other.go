//go:build !linux

package bdd

// allocate makes a table.
func allocate[T any](n int) []T { return make([]T, n) }
