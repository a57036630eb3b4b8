package certify

// This file matches the file of a certificate with its spec.

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"ocasmt/internal/app/emit"
	"ocasmt/internal/base/limits"
	"ocasmt/oca"
)

// File is the text of a certificate, with the spec that it is to be checked against.
type File struct {
	// Spec is an index into the specs of the model.
	Spec int
	Text string
}

// heading is the first line of a certificate, without its end.
func heading(spec oca.Spec) string { return fmt.Sprintf("; spec %+q", spec.Name) }

// comment returns any text as a comment of one line of ASCII, cut short if it is long.
func comment(text string) string {
	return fmt.Sprintf("; %.400s\n", strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '?'
		}
		return r
	}, text))
}

// Open reads the certificate at path. Its spec is the one whose file has that name or, failing that, the one that its first line names.
func Open(path string, specs []oca.Spec) (File, error) {
	text, err := read(path)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	if err != nil {
		return File{}, fmt.Errorf("cannot read %s: %w", path, err)
	}
	at := slices.Index(emit.FileNames(specs), filepath.Base(path))
	if first, _, _ := strings.Cut(text, "\n"); at < 0 {
		at = slices.IndexFunc(specs, func(spec oca.Spec) bool { return heading(spec) == strings.TrimSpace(first) })
	}
	if at < 0 {
		return File{}, fmt.Errorf("%s is not named after a spec of the model; if it was made with -f, give the same -f here", path)
	}
	return File{at, text}, nil
}

// read stops just past the limit on size, which the checker then reports.
func read(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, limits.FileSize+1))
	return string(data), err
}
