package bench

import (
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

const sampleInterval = 50 * time.Millisecond

var getProcessMemoryInfo = windows.NewLazySystemDLL("kernel32.dll").NewProc("K32GetProcessMemoryInfo")

// gauge measures the peak working set of one process. Its handle keeps the figure readable after the end.
type gauge struct{ process windows.Handle }

func forgetOwnPeak() {}

func newGauge(pid int) gauge {
	process, _ := windows.OpenProcess(windows.PROCESS_QUERY_LIMITED_INFORMATION, false, uint32(pid)) // without it, samples are 0
	return gauge{process}
}

func (g gauge) sample() int64 {
	var counters struct { // PROCESS_MEMORY_COUNTERS
		_              [2]uint32
		peakWorkingSet uintptr
		_              [7]uintptr
	}
	if ok, _, _ := getProcessMemoryInfo.Call(uintptr(g.process), uintptr(unsafe.Pointer(&counters)), unsafe.Sizeof(counters)); ok == 0 {
		return 0
	}
	return int64(counters.peakWorkingSet)
}

func (g gauge) finish(*os.ProcessState) int64 {
	peak := g.sample()
	_ = windows.CloseHandle(g.process)
	return peak
}
