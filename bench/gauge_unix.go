//go:build unix

package bench

import (
	"os"
	"runtime"
	"syscall"
)

// gauge measures the resident memory of a process and its descendants.
type gauge struct{ pid int }

// resident is an entry of the process table.
type resident struct {
	pid, parent int
	bytes       int64
}

func newGauge(pid int) gauge { return gauge{pid} }

// sample returns what the processes hold now.
func (g gauge) sample() (total int64) {
	children, size := map[int][]int{}, map[int]int64{}
	for _, p := range processTable() {
		children[p.parent], size[p.pid] = append(children[p.parent], p.pid), p.bytes
	}
	for queue := []int{g.pid}; len(queue) > 0; queue = queue[1:] {
		total += size[queue[0]]
		queue = append(queue, children[queue[0]]...)
		delete(children, queue[0])
	}
	return total
}

// finish returns the system's own figure for the peak of the largest process.
func (gauge) finish(state *os.ProcessState) int64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	if !ok {
		return 0
	}
	peak := int64(usage.Maxrss) //nolint:unconvert // it has 32 bits on some systems
	if runtime.GOOS == "darwin" {
		return peak
	}
	return peak << 10
}
