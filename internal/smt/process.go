package smt

// This file has the pipes to a solver, and tells how it died.

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"time"

	"ocasmt/internal/base/child"
)

// process is a running solver.
type process struct {
	family   Family
	child    *child.Process
	input    *os.File
	output   *os.File
	replies  *bufio.Reader
	messages excerpt
	// exit is set, and messages is complete, once ended is closed.
	exit  error
	ended chan struct{}
}

func start(path string, args []string, memory int64) (*process, error) {
	stdin, input, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	output, stdout, err := os.Pipe()
	if err != nil {
		closeAll(stdin, input)
		return nil, err
	}
	defer closeAll(stdin, stdout)
	p := &process{input: input, output: output, replies: bufio.NewReader(output), ended: make(chan struct{})}
	cmd := exec.Command(path, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = stdin, stdout, &p.messages
	p.child, err = child.Start(cmd, memory)
	if err != nil {
		closeAll(input, output)
		return nil, fmt.Errorf("could not be started: %w", err)
	}
	go func() {
		defer close(p.ended)
		p.exit = p.child.Wait()
	}()
	return p, nil
}

// stop ends the process, and with it any exchange under way. It may be called more than once.
func (p *process) stop() {
	p.child.Kill()
	closeAll(p.input, p.output)
	<-p.ended
}

// exchange sends commands while read takes the replies, and then closes the solver's input if they are the last.
// After an error the process has been stopped. If ctx ends first, the error is its cause.
func (p *process) exchange(ctx context.Context, commands []byte, last bool, read func(*reader) error) error {
	go func() {
		_, _ = p.input.Write(commands) // a failure shows in the replies
		if last {
			closeAll(p.input)
		}
	}()
	keep := context.AfterFunc(ctx, p.stop)
	// A solver may acknowledge each command.
	err := read(&reader{source: p.replies, left: mostAnswerBytes + 4*len(commands)})
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = p.death()
	}
	if !keep() || ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	if err != nil {
		p.stop()
	}
	return err
}

// cleanExit waits for the solver to end, and says what is wrong if it failed.
func (p *process) cleanExit() error {
	<-p.ended
	if p.exit != nil {
		return p.death()
	}
	return nil
}

// death says why the solver's output has ended.
func (p *process) death() error {
	select {
	case <-p.ended:
	case <-time.After(500 * time.Millisecond):
		return errors.New("closed its output without an answer")
	}
	how := "exited without an answer"
	if p.exit != nil {
		how = "crashed (" + p.exit.Error() + ")"
	}
	message := p.messages.String()
	switch {
	case outOfMemory(message):
		return ErrMemory
	case message != "":
		return fmt.Errorf("%s: %s", how, shorten(message))
	}
	return errors.New(how)
}

// ErrMemory is wrapped by the error of a solver that says that it has run out of memory.
var ErrMemory = errors.New("ran out of memory")

// outOfMemory matches the ways in which solvers, and the libraries under them, say so.
var outOfMemory = regexp.MustCompile(`(?i)out ?of ?memory|bad_alloc|cannot allocate memory|memory exceeded`).MatchString

func closeAll(files ...*os.File) {
	for _, f := range files {
		_ = f.Close() // these are pipes, and may be closed already
	}
}

// excerpt keeps the start of what is written to it.
type excerpt struct{ text []byte }

func (e *excerpt) Write(data []byte) (int, error) {
	e.text = append(e.text, data[:min(len(data), 4096-len(e.text))]...)
	return len(data), nil
}

func (e *excerpt) String() string { return strings.TrimSpace(string(e.text)) }
