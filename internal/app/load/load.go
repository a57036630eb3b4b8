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
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
	"ocasmt/oca/smv"
)

// Options say how to read a model and what to ask of it.
type Options struct {
	// Formulas replace the specs, and are named f1, f2, ….
	Formulas []Formula
	// Specs, if there are any, name the specs to keep.
	Specs []string
	// At replaces the initial configurations. Each is STATE:VALUE.
	At []string
	// Timeout, unless it is 0, limits the time for reading.
	Timeout time.Duration
	// PreferListed has the representation smv.Auto list the states wherever they are not too many.
	PreferListed bool
	// ListedFor, if set, names what needs the states listed, such as "emit". It overrides the representation.
	ListedFor string
	// Progress, if set, is told every progressInterval how far the reading has come.
	Progress func(status string, elapsed time.Duration)
	// SMV has the options for the reader of SMV, other than the formulas and the start.
	SMV smv.Options
}

// Formula is a spec that is given on the command line.
type Formula struct {
	Text  string
	Logic oca.Logic
}

// Unread is the error for a model whose reading timed out or was interrupted. Nothing is known to be wrong with it.
type Unread struct {
	File string
	// Specs has those that were asked for, if the reading came that far.
	Specs  []oca.Spec
	cause  error
	advice string
}

// Reason says why there are no verdicts.
func (u *Unread) Reason() string { return u.cause.Error() + " while the model was read" + u.advice }

func (u *Unread) Error() string { return u.File + ": " + u.Reason() }

// File reads the model at path, or on standard input if path is "-".
func File(ctx context.Context, path string, opts Options) (*oca.Model, error) {
	name := path
	if path == "-" {
		name = "<stdin>"
	}
	ctx, cancel := budget.WithTimeout(ctx, readingTime(path, opts.Timeout), 0)
	defer cancel()
	m, err := parse(ctx, path, name, opts)
	if err == nil {
		return m, selectSpecs(m, opts.Specs)
	}
	if ctx.Err() == nil || !errors.Is(err, context.Cause(ctx)) {
		return nil, err
	}
	unread := &Unread{File: name, cause: context.Cause(ctx)}
	if partial, ok := errors.AsType[errorWithSpecs](err); ok {
		known := &oca.Model{Specs: partial.Specs()}
		if err := selectSpecs(known, opts.Specs); err != nil {
			return nil, err
		}
		unread.Specs, unread.advice = known.Specs, partial.Advice()
	}
	return nil, unread
}

// leastReadingTime lets an ordinary file be read under any timeout, so that each of its specs gets a result.
const leastReadingTime = 500 * time.Millisecond

// readingTime returns the limit on reading, or 0 for none, as when someone types the model at a terminal.
func readingTime(path string, timeout time.Duration) time.Duration {
	if info, err := os.Stdin.Stat(); timeout == 0 || path == "-" && err == nil && info.Mode()&fs.ModeCharDevice != 0 {
		return 0
	}
	return max(timeout, leastReadingTime)
}

// errorWithSpecs is what the reader of SMV returns if it is stopped after it has found the specs.
type errorWithSpecs interface {
	error
	Specs() []oca.Spec
	Advice() string
}

func parse(ctx context.Context, path, name string, opts Options) (*oca.Model, error) {
	data, err := read(ctx, path)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		if errors.Is(err, fs.ErrNotExist) && filepath.Ext(path) == "" && strings.Contains(path, " ") {
			return nil, fmt.Errorf("cannot read %s: %w; a formula goes after -f", path, cause.Err)
		}
		return nil, fmt.Errorf("cannot read %s: %w", path, cause.Err)
	}
	if err != nil {
		return nil, err
	}
	if opts.Progress != nil {
		var status func() string
		ctx, status = budget.WithStatus(ctx)
		defer poll(status, opts.Progress)()
	}
	if isSMV(name, data) {
		return parseSMV(ctx, name, data, opts)
	}
	return parseOCA(ctx, name, data, opts)
}

const progressInterval = 200 * time.Millisecond

// poll passes the status on to progress until the function that it returns is called.
func poll(status func() string, progress func(status string, elapsed time.Duration)) (stop func()) {
	start, done := time.Now(), make(chan struct{})
	go func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(progressInterval):
				progress(status(), time.Since(start))
			}
		}
	}()
	return func() { done <- struct{}{} }
}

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

func parseSMV(ctx context.Context, path string, data []byte, opts Options) (*oca.Model, error) {
	reader := opts.SMV
	for _, f := range opts.Formulas {
		reader.Formulas, reader.Logics = append(reader.Formulas, f.Text), append(reader.Logics, f.Logic)
	}
	reader.At = opts.At
	wanted := reader.Representation
	if opts.ListedFor != "" || opts.PreferListed && wanted == smv.Auto {
		reader.Representation = smv.Listed
	}
	m, err := smv.Parse(ctx, path, data, reader)
	switch tooMany := errors.Is(err, limits.ErrListing) || errors.Is(err, budget.ErrMemory); {
	case !tooMany || reader.Representation != smv.Listed:
		return m, err
	case opts.ListedFor != "":
		return nil, withAdvice(err, opts.ListedFor+" needs the states listed one by one, while by default solve and report can hold them symbolically")
	case wanted == smv.Listed:
		return nil, withAdvice(err, "without --states listed, the states are held symbolically")
	}
	reader.Representation = wanted
	return smv.Parse(ctx, path, data, reader)
}

// withAdvice adds to the message of an error, and keeps its place.
func withAdvice(err error, advice string) error {
	if located, ok := errors.AsType[*source.Error](err); ok {
		return &source.Error{File: located.File, Line: located.Line, Column: located.Column, Message: located.Message + "; " + advice}
	}
	return fmt.Errorf("%w; %s", err, advice)
}

func parseOCA(ctx context.Context, path string, data []byte, opts Options) (*oca.Model, error) {
	m, err := oca.ParseContext(ctx, path, data, opts.SMV.Memory)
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

func selectSpecs(m *oca.Model, wanted []string) error {
	if len(wanted) == 0 {
		return nil
	}
	var names []string
	for _, spec := range m.Specs {
		names = append(names, spec.Name)
	}
	keep := map[string]bool{}
	for _, name := range wanted {
		index, err := find(name, names, "spec")
		if err != nil {
			return fmt.Errorf("--spec: %w", err)
		}
		keep[names[index]] = true
	}
	m.Specs = slices.DeleteFunc(m.Specs, func(spec oca.Spec) bool { return !keep[spec.Name] })
	return nil
}

// find returns the index of a name that was typed on the command line, with or without its quotes.
func find(name string, known []string, kind string) (int, error) {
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
