//go:build unix

package child

import (
	"os"
	"os/signal"
	"sync"
	"syscall"
)

// groups has the numbers of the process groups that are running.
var groups = struct {
	sync.Mutex
	running map[int]bool
}{running: map[int]bool{}}

// ForwardSuspension makes Ctrl-Z suspend the programs along with this process, and has them resume with it.
// The terminal does not reach them, as they have groups of their own. It takes over SIGTSTP, so it is for main to call.
func ForwardSuspension() {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, syscall.SIGTSTP, syscall.SIGCONT)
	go func() {
		// Errors only say that a group has ended.
		for received := range signals {
			groups.Lock()
			for group := range groups.running {
				_ = syscall.Kill(-group, received.(syscall.Signal))
			}
			if received == syscall.SIGTSTP {
				_ = syscall.Kill(os.Getpid(), syscall.SIGSTOP)
			}
			groups.Unlock()
		}
	}()
}

// track notes a group as running, until the function that it returns is called.
func track(group int) (untrack func()) {
	groups.Lock()
	defer groups.Unlock()
	groups.running[group] = true
	return func() {
		groups.Lock()
		defer groups.Unlock()
		delete(groups.running, group)
	}
}
