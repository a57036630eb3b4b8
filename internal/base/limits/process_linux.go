package limits

import (
	"fmt"
	"math"
	"os"
	"sync"
	"syscall"
)

// Heap returns the greatest memory budget that is safe under "ulimit -v" and "ulimit -d", in bytes. Go cannot survive a failed
// allocation, so the budget must run out first. It leaves a third of the room for what the budget notices late.
func Heap() int64 { return heap() }

var heap = sync.OnceValue(func() int64 {
	var mapped, data, other int64
	if text, err := os.ReadFile("/proc/self/statm"); err == nil {
		_, _ = fmt.Sscan(string(text), &mapped, &other, &other, &other, &other, &data) // What is not read stays 0.
	}
	most := int64(math.MaxInt64)
	for resource, pages := range map[int]int64{syscall.RLIMIT_AS: mapped, syscall.RLIMIT_DATA: data} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) == nil && limit.Cur < math.MaxInt64 {
			most = min(most, max(leastHeap, (int64(limit.Cur)-pages*int64(os.Getpagesize()))/3*2))
		}
	}
	return most
})

// leastHeap is a budget that a process which has started at all can afford.
const leastHeap = 16 << 20
