// Package child runs programs that must not outlive their use.
//
// A program is started in a group of its own: a process group on Unix, a job on Windows. The whole
// group ends when the program does, when it is killed, or when this process dies, however it dies.
package child

import (
	"context"
	"os/exec"
	"sync"
	"time"
)

// Process is a running program, with all that it starts.
type Process struct {
	cmd  *exec.Cmd
	kill func()
}

// Start starts cmd. On Linux and Windows, a positive memory limits the bytes that each process of the
// group may allocate. The caller must call Wait, after which cmd.ProcessState is set.
func Start(cmd *exec.Cmd, memory int64) (*Process, error) {
	cmd.WaitDelay = 200 * time.Millisecond // what the program leaves behind may hold its output open
	kill, err := startGroup(cmd, memory)
	if err != nil {
		return nil, err
	}
	return &Process{cmd, sync.OnceFunc(kill)}, nil
}

// Kill ends the program and all that it started. It may be called at any time, from any goroutine.
func (p *Process) Kill() {
	p.kill()
	_ = p.cmd.Process.Kill() // in case it left the group; an error means that it is gone
}

// Wait waits for the program to end, and then ends whatever it left behind.
func (p *Process) Wait() error {
	defer p.kill()
	return p.cmd.Wait()
}

// Run starts cmd and waits for it. If ctx ends first, it kills the program and returns the cause.
func Run(ctx context.Context, cmd *exec.Cmd, memory int64) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	p, err := Start(cmd, memory)
	if err != nil {
		return err
	}
	stop := context.AfterFunc(ctx, p.Kill)
	err = p.Wait()
	if !stop() {
		return context.Cause(ctx)
	}
	return err
}
