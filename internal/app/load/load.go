// Package load reads a model in either format, and replaces its specs and its initial configurations on request.
package load

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/check"
	"ocasmt/internal/smv/elaborate"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
)

// Options say how to read a model and what to ask of it.
type Options struct {
	// Formulas replace the specs, and are named f1, f2, ….
	Formulas []elaborate.Formula
	// Specs, if there are any, name the specs to keep.
	Specs []string
	// At replaces the initial configurations. Each is STATE:VALUE.
	At []string
	// Defines replace definitions of an SMV model. Each is NAME=VALUE.
	Defines []string
	// ListedFor, if set, names what needs File to list the states, such as "emit". It overrides the representation.
	ListedFor string
	// Progress, if set, is told every progressInterval how far the reading has come.
	Progress func(status string, elapsed time.Duration)
	// Check has the limits on the reading, and says how File makes an automaton of an SMV model.
	Check check.Options
}

// Unread is the error for a model whose reading timed out or was interrupted. Nothing is known to be wrong with it.
type Unread struct {
	File  string
	cause error
}

func (u *Unread) Error() string { return u.File + ": " + u.cause.Error() + " while the model was read" }

// Model reads the model at path, or on standard input if path is "-".
func Model(ctx context.Context, path string, opts Options) (m check.Model, err error) {
	err = within(ctx, path, opts, func(ctx context.Context) (err error) {
		m, err = parse(ctx, path, opts)
		return err
	})
	return m, err
}

// File is Model for a caller that needs one automaton for the whole of it.
func File(ctx context.Context, path string, opts Options) (automaton *oca.Model, err error) {
	if opts.ListedFor != "" {
		opts.Check.Representation = check.Listed
	}
	err = within(ctx, path, opts, func(ctx context.Context) error {
		m, err := parse(ctx, path, opts)
		if err != nil {
			return err
		}
		automaton, err = Automaton(ctx, m, opts.Check)
		if opts.ListedFor != "" && (errors.Is(err, limits.ErrListing) || errors.Is(err, budget.ErrMemory)) {
			return source.WithAdvice(err, opts.ListedFor+" needs the states listed one by one, while by default solve and report can hold them symbolically")
		}
		return err
	})
	return automaton, err
}

// within calls read under the limit on time, and reports its progress.
func within(ctx context.Context, path string, opts Options, read func(context.Context) error) error {
	ctx, cancel := budget.WithTimeout(ctx, readingTime(path, opts.Check.Timeout), 0)
	defer cancel()
	if opts.Progress != nil && path != "-" {
		var stop func()
		ctx, stop = budget.Watch(ctx, progressInterval, opts.Progress)
		defer stop()
	}
	err := read(ctx)
	if ctx.Err() != nil && errors.Is(err, context.Cause(ctx)) {
		return &Unread{File: nameOf(path), cause: context.Cause(ctx)}
	}
	return err
}

func nameOf(path string) string {
	if path == "-" {
		return "<stdin>"
	}
	return path
}

// readingTime returns the limit on reading, or 0 for none, as when someone types the model at a terminal.
func readingTime(path string, timeout time.Duration) time.Duration {
	if info, err := os.Stdin.Stat(); timeout == 0 || path == "-" && err == nil && info.Mode()&fs.ModeCharDevice != 0 {
		return 0
	}
	return max(timeout, check.LeastReadingTime)
}

// Text returns that of the file at path, which need not be a model.
func Text(meter *budget.Meter, path string) (*source.File, error) {
	data, err := contents(meter.Context(), path)
	if err != nil {
		return nil, err
	}
	return source.DecodeWithin(meter, nameOf(path), data)
}

// contents is read, with errors that name the file.
func contents(ctx context.Context, path string) ([]byte, error) {
	data, err := read(ctx, path)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		if errors.Is(err, fs.ErrNotExist) && filepath.Ext(path) == "" && strings.Contains(path, " ") {
			return nil, fmt.Errorf("cannot read %s: %w; a formula goes after -f", path, cause.Err)
		}
		return nil, fmt.Errorf("cannot read %s: %w", path, cause.Err)
	}
	return data, err
}

func parse(ctx context.Context, path string, opts Options) (m check.Model, err error) {
	data, err := contents(ctx, path)
	if err != nil {
		return m, err
	}
	if isSMV(nameOf(path), data) {
		return SMV(ctx, nameOf(path), data, opts)
	}
	if len(opts.Defines) > 0 {
		return m, fmt.Errorf("-D replaces a DEFINE of an SMV model, and %s is not one", nameOf(path))
	}
	if m.Automaton, err = parseOCA(ctx, nameOf(path), data, opts); err != nil {
		return m, err
	}
	return selected(m, opts.Specs)
}

const progressInterval = 200 * time.Millisecond

// read stops just past the limit on size, and does not wait for a terminal or a pipe once ctx has ended.
func read(ctx context.Context, path string) ([]byte, error) {
	var data []byte
	done := make(chan error, 1)
	go func() {
		var err error
		file := os.Stdin
		if path != "-" {
			if file, err = os.Open(path); err != nil {
				done <- err
				return
			}
			defer func() { _ = file.Close() }()
		}
		var buffer bytes.Buffer
		if info, err := file.Stat(); err == nil {
			if info.Size() > limits.FileSize {
				done <- &source.Error{File: path, Message: fmt.Sprintf("the file is larger than the limit of %d MiB", limits.FileSize>>20)}
				return
			}
			buffer.Grow(int(info.Size()) + bytes.MinRead)
		}
		_, err = buffer.ReadFrom(io.LimitReader(file, limits.FileSize+1))
		data = buffer.Bytes()
		done <- err
	}()
	select {
	case err := <-done:
		return data, err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

func parseOCA(ctx context.Context, path string, data []byte, opts Options) (*oca.Model, error) {
	m, err := oca.ParseContext(ctx, path, data, opts.Check.Memory)
	if err == nil {
		err = startAt(m, opts.At)
	}
	if err != nil || len(opts.Formulas) == 0 {
		return m, err
	}
	var faults source.Errors
	m.Specs = nil
	for i, given := range opts.Formulas {
		name := fmt.Sprintf("f%d", i+1)
		parse := m.ParseFormula
		if given.Logic == oca.LTL {
			parse = m.ParseLTL
		}
		f, err := parse(given.Text)
		for _, fault := range oca.Errors(err) {
			fault.File = name
			faults = append(faults, fault)
		}
		m.Specs = append(m.Specs, oca.Spec{Name: name, Formula: f, Logic: given.Logic})
	}
	if len(faults) > 0 {
		return nil, faults
	}
	return m, nil
}

// isSMV goes by the extension and, where that says nothing, by how the first line that is not blank begins.
func isSMV(path string, data []byte) bool {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".smv":
		return true
	case ".oca":
		return false
	}
	file, err := source.Decode(path, data)
	if err != nil {
		return false
	}
	for line := range strings.Lines(file.Text) {
		words := strings.Fields(line)
		if len(words) == 0 || strings.HasPrefix(words[0], "#") || strings.HasPrefix(words[0], "--") {
			continue
		}
		return strings.HasPrefix(words[0], "/--") || words[0] == "MODULE" && (len(words) == 1 || !strings.HasPrefix(words[1], "->"))
	}
	return false
}

// selected returns m with only the wanted specs, or with all if none is wanted.
func selected(m check.Model, wanted []string) (check.Model, error) {
	if len(wanted) == 0 {
		return m, nil
	}
	var names []string
	unwanted := map[string]bool{}
	for _, spec := range m.Specs() {
		names, unwanted[spec.Name] = append(names, spec.Name), true
	}
	for _, given := range wanted {
		index, err := Find(given, names, "spec")
		if err != nil {
			return m, fmt.Errorf("--spec: %w", err)
		}
		delete(unwanted, names[index])
	}
	return m.Without(unwanted), nil
}

// Find returns the index of a name that was typed on the command line, with or without its quotes.
func Find(name string, known []string, kind string) (int, error) {
	name = source.Normalize(name)
	if index := slices.Index(known, name); index >= 0 {
		return index, nil
	}
	if index := slices.IndexFunc(known, func(k string) bool { return lexer.Quote(k) == name }); index >= 0 {
		return index, nil
	}
	if len(known) == 0 {
		return 0, fmt.Errorf("the model has no %s at all", kind)
	}
	return 0, fmt.Errorf("the model has no %s %s%s", kind, lexer.Quote(name), source.Suggest(name, known, lexer.Quote))
}
