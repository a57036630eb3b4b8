//go:build unix && !linux

package bench

import (
	"fmt"
	"os/exec"
	"strings"
	"time"
)

const sampleInterval = 200 * time.Millisecond

func forgetOwnPeak() {}

func processTable() []resident {
	var table []resident
	listing, _ := exec.Command("ps", "-A", "-o", "pid=", "-o", "ppid=", "-o", "rss=").Output() // without ps, only the figure at the end is known
	for line := range strings.Lines(string(listing)) {
		var p resident
		if _, err := fmt.Sscan(line, &p.pid, &p.parent, &p.bytes); err == nil {
			p.bytes <<= 10
			table = append(table, p)
		}
	}
	return table
}
