//go:build unix

package child

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"syscall"
	"testing"
	"time"
)

// family is a program that starts another. Both hold standard output open for as long as they live.
func family(stdout *os.File, then string) *exec.Cmd {
	cmd := exec.Command("/bin/sh", "-c", "sleep 60 & echo started; "+then)
	cmd.Stdout = stdout
	return cmd
}

func TestMain(m *testing.M) {
	if os.Getenv("CHILD_TEST_PARENT") != "" {
		ForwardSuspension()
		_ = Run(context.Background(), family(os.Stdout, os.Getenv("CHILD_TEST_PARENT")), 0)
		return
	}
	os.Exit(m.Run())
}

// expectEnd calls start, waits for the family to run, calls what start returned, and expects the family to end.
func expectEnd(t *testing.T, start func(stdout *os.File) (end func())) {
	t.Helper()
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	end := start(w)
	if err := r.SetReadDeadline(time.Now().Add(20 * time.Second)); err != nil {
		t.Fatal(err)
	}
	if _, err := bufio.NewReader(r).ReadString('\n'); err != nil {
		t.Fatal(err)
	}
	end()
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	if _, err := io.Copy(io.Discard, r); err != nil {
		t.Fatalf("a process is left: %v", err)
	}
}

func TestCancelEndsDescendants(t *testing.T) {
	expectEnd(t, func(stdout *os.File) func() {
		ctx, cancel := context.WithCancel(t.Context())
		done := make(chan error)
		go func() { done <- Run(ctx, family(stdout, "wait"), 0) }()
		return func() {
			cancel()
			if err := <-done; !errors.Is(err, context.Canceled) {
				t.Errorf("got %v", err)
			}
		}
	})
}

func TestExitEndsDescendants(t *testing.T) {
	expectEnd(t, func(stdout *os.File) func() {
		var exit *exec.ExitError
		if err := Run(t.Context(), family(stdout, "exit 7"), 0); !errors.As(err, &exit) || exit.ExitCode() != 7 {
			t.Errorf("got %v", err)
		}
		return func() {}
	})
}

func TestKilledParentEndsDescendants(t *testing.T) {
	expectEnd(t, func(stdout *os.File) func() {
		parent := exec.Command(os.Args[0])
		parent.Env, parent.Stdout = append(os.Environ(), "CHILD_TEST_PARENT=wait"), stdout
		if err := parent.Start(); err != nil {
			t.Fatal(err)
		}
		return func() { _, _ = parent.Process.Kill(), parent.Wait() }
	})
}

func TestSuspensionReachesDescendants(t *testing.T) {
	parent := exec.Command(os.Args[0])
	parent.Env = append(os.Environ(), "CHILD_TEST_PARENT=echo $!; wait")
	stdout, err := parent.StdoutPipe()
	if err = errors.Join(err, parent.Start()); err != nil {
		t.Fatal(err)
	}
	defer func() { _, _ = parent.Process.Kill(), parent.Wait() }()
	var started, sleeper string
	if _, err := fmt.Fscan(stdout, &started, &sleeper); err != nil {
		t.Fatal(err)
	}
	for _, signal := range []syscall.Signal{syscall.SIGTSTP, syscall.SIGCONT, syscall.SIGTSTP} {
		if err := parent.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		for _, pid := range []string{sleeper, strconv.Itoa(parent.Process.Pid)} {
			for deadline := time.Now().Add(20 * time.Second); isSuspended(t, pid) != (signal == syscall.SIGTSTP); {
				if time.Sleep(10 * time.Millisecond); time.Now().After(deadline) {
					t.Fatalf("%v did not reach process %s", signal, pid)
				}
			}
		}
	}
}

func isSuspended(t *testing.T, pid string) bool {
	t.Helper()
	if status, err := os.ReadFile("/proc/" + pid + "/status"); err == nil {
		return bytes.Contains(status, []byte("State:\tT"))
	}
	state, err := exec.Command("ps", "-o", "state=", "-p", pid).Output()
	if err != nil {
		t.Fatal(err)
	}
	return bytes.HasPrefix(state, []byte("T"))
}
