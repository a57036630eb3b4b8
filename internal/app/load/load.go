// Package load reads a model in either format, and replaces its specs and its initial configurations on request.
package load

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"ocasmt/internal/base/limits"
	"ocasmt/internal/text/lexer"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
	"ocasmt/oca/smv"
)

// Options say how to read a model and what to ask of it.
type Options struct {
	// Formulas replace the specs, and are named f1, f2, ….
	Formulas []string
	// Specs, if there are any, name the specs to keep.
	Specs []string
	// At replaces the initial configurations. Each is STATE:VALUE.
	At []string
	// Stutter, Prune, Memory and Note are passed to the reader of SMV.
	Stutter bool
	Prune   bool
	Memory  int64
	Note    func(string)
}

// File reads the model at path, or on standard input if path is "-".
func File(ctx context.Context, path string, opts Options) (*oca.Model, error) {
	data, err := read(ctx, path)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot read %s: %w", path, cause.Err)
	}
	if err != nil {
		return nil, err
	}
	if path == "-" {
		path = "<stdin>"
	}
	var m *oca.Model
	if isSMV(path, data) {
		m, err = parseSMV(ctx, path, data, opts)
	} else {
		m, err = parseOCA(path, data, opts)
	}
	if err != nil {
		return nil, err
	}
	if err := selectSpecs(m, opts.Specs); err != nil {
		return nil, err
	}
	return m, nil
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
		data, err = io.ReadAll(io.LimitReader(file, limits.FileSize+1))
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
	reader := smv.Options{Formulas: opts.Formulas, Stutter: opts.Stutter, Prune: opts.Prune, Memory: opts.Memory, Note: opts.Note}
	if len(opts.At) > 0 {
		reader.Start = func(m *oca.Model) error { return startAt(m, opts.At, valuations) }
	}
	return smv.Parse(ctx, path, data, reader)
}

func parseOCA(path string, data []byte, opts Options) (*oca.Model, error) {
	m, err := oca.Parse(path, data)
	if err == nil {
		err = startAt(m, opts.At, configurations)
	}
	if err != nil || len(opts.Formulas) == 0 {
		return m, err
	}
	var faults source.Errors
	m.Specs = nil
	for i, text := range opts.Formulas {
		name := fmt.Sprintf("f%d", i+1)
		f, err := m.ParseFormula(text)
		for _, fault := range located(err) {
			fault.File = name
			faults = append(faults, fault)
		}
		m.Specs = append(m.Specs, oca.Spec{Name: name, Formula: f})
	}
	if len(faults) > 0 {
		return nil, faults
	}
	return m, nil
}

// located lists the faults in an error of the formula parser.
func located(err error) source.Errors {
	if faults, ok := errors.AsType[source.Errors](err); ok {
		return faults
	}
	if fault, ok := errors.AsType[*source.Error](err); ok {
		return source.Errors{fault}
	}
	return nil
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
