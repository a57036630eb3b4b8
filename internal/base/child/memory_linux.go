package child

import "golang.org/x/sys/unix"

// limitMemory bounds the data segment. A bound on the address space would stop Go and Java programs from starting.
func limitMemory(pid int, bytes int64) {
	// This fails if the process has ended, or already has a lower limit.
	_ = unix.Prlimit(pid, unix.RLIMIT_DATA, &unix.Rlimit{Cur: uint64(bytes), Max: uint64(bytes)}, nil)
}
