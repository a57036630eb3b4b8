//go:build unix

package child

import (
	"os/exec"
	"syscall"
)

// startGroup puts cmd in a process group led by a shell, which waits on a pipe from this process and
// then kills the group. The system closes that pipe even when this process gets SIGKILL,
// and the leader stays awake for it while the group is suspended.
// Until it is reaped, the leader also keeps the group's number from being given to another.
func startGroup(cmd *exec.Cmd, memory int64) (kill func(), err error) {
	leader := exec.Command("/bin/sh", "-c", "trap '' TSTP HUP; read line; kill -s KILL 0")
	leader.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	lifeline, err := leader.StdinPipe()
	if err != nil {
		return nil, err
	}
	kill = func() {} // on a system with no shell, only the program itself can be killed
	if leader.Start() == nil {
		cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: leader.Process.Pid}
		untrack := track(leader.Process.Pid)
		kill = func() {
			untrack()
			// Errors only say that the processes have ended.
			_ = syscall.Kill(-leader.Process.Pid, syscall.SIGKILL)
			_ = lifeline.Close()
			_ = leader.Wait()
		}
	}
	if err := cmd.Start(); err != nil {
		kill()
		return nil, err
	}
	if memory > 0 {
		limitMemory(cmd.Process.Pid, memory)
	}
	return kill, nil
}
