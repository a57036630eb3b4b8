package bdd

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// allocate makes a table. It asks for huge pages for a large one, since tables are read at random.
func allocate[T any](n int) []T {
	const hugePage = 2 << 20
	table := make([]T, n)
	if size := n * int(unsafe.Sizeof(table[0])); size >= hugePage {
		// The advice only saves time, so it does not matter if the kernel declines it.
		_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&table[0])), size), unix.MADV_HUGEPAGE)
	}
	return table
}
