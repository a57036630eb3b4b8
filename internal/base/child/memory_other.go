//go:build unix && !linux

package child

// limitMemory does nothing: these systems have no way to limit another process.
func limitMemory(int, int64) {}
