package bench

// A run is a process and all that it starts. It is measured from outside, and nothing of it outlives the run.

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os/exec"
	"time"

	"ocasmt/internal/base/child"
)

const (
	// maxOutput bounds what is kept of a process's output.
	maxOutput = 64 << 20
	// slack is how far past the limit the system lets a process allocate. The limit itself is on resident
	// memory, which is sampled; this stops a process that grows too fast for that.
	slack = 1 << 30
)

// execution is what came of a process.
type execution struct {
	stdout, stderr output
	// exit is the exit status, or -1 after a signal.
	exit    int
	elapsed time.Duration
	// peak is the most memory that the process and its descendants held, in bytes.
	peak int64
}

// failure describes a process that gave no answer.
func (e execution) failure() error {
	return fmt.Errorf("exit status %d: %s", e.exit, cmp.Or(e.stderr.firstLine(), e.stdout.firstLine(), "no output"))
}

// output keeps the start of what is written to it.
type output []byte

func (o *output) Write(p []byte) (int, error) {
	*o = append(*o, p[:min(len(p), maxOutput-len(*o))]...)
	return len(p), nil
}

// firstLine returns the first line that is not blank and is not one of NuSMV's banner.
func (o output) firstLine() string {
	for line := range bytes.Lines(o) {
		if line = bytes.TrimSpace(line); len(line) > 0 && !bytes.HasPrefix(line, []byte("***")) {
			return string(line[:min(len(line), 200)])
		}
	}
	return ""
}

// execute runs a command within limits. An exit status other than 0 is not an error.
func execute(ctx context.Context, timeout time.Duration, memory int64, command ...string) (execution, error) {
	var e execution
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr = &e.stdout, &e.stderr
	forgetOwnPeak()
	start := time.Now()
	process, err := child.Start(cmd, memory+slack)
	if err != nil {
		return e, err
	}
	gauge := newGauge(cmd.Process.Pid)
	ctx, cancel := context.WithTimeoutCause(ctx, timeout, errTimeout)
	defer cancel()
	exited := make(chan struct{})
	go func() {
		_ = process.Wait() // the outcome is in cmd.ProcessState
		e.elapsed = time.Since(start)
		close(exited)
	}()
	ticker := time.NewTicker(sampleInterval)
	defer ticker.Stop()
	for running := true; running && err == nil && e.peak <= memory; {
		select {
		case <-exited:
			running = false
		case <-ctx.Done():
			err = context.Cause(ctx)
		case <-ticker.C:
			e.peak = max(e.peak, gauge.sample())
		}
	}
	process.Kill()
	<-exited
	e.exit, e.peak = cmd.ProcessState.ExitCode(), max(e.peak, gauge.finish(cmd.ProcessState))
	if err == nil && e.peak > memory {
		err = errMemory
	}
	return e, err
}
