package bench

import (
	"bytes"
	"os"
	"runtime/debug"
	"strconv"
	"strings"
	"time"
)

const sampleInterval = 50 * time.Millisecond

// forgetOwnPeak is needed because Linux starts a child's peak memory at its parent's.
// It sheds what can be shed, and resets the peak to what is left.
func forgetOwnPeak() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0o600) // if this is refused, small figures come out high
}

func processTable() []resident {
	var table []resident
	entries, _ := os.ReadDir("/proc") // without /proc, only the figure at the end is known
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		// The fields after the name in parentheses are those of proc(5), from the third on.
		stat, _ := os.ReadFile("/proc/" + entry.Name() + "/stat")
		if fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:])); len(fields) > 21 {
			parent, _ := strconv.Atoi(fields[1])
			pages, _ := strconv.ParseInt(fields[21], 10, 64)
			table = append(table, resident{pid, parent, pages * int64(os.Getpagesize())})
		}
	}
	return table
}
