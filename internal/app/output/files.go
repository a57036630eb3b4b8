package output

// This file writes the run that each verdict rests on to a file of its own.

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"ocasmt/internal/app/emit"
	"ocasmt/internal/base/atomicfile"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/ts/run"
	"ocasmt/internal/ts/traces"
	"ocasmt/oca"
)

// errorName is that of the file for the run to an error of the model, unless a spec has it.
const errorName = "error"

// TraceFiles writes the traces of one model.
type TraceFiles struct {
	dir       string
	format    traces.Format
	allowance Allowance
	// stems has the name of each spec's file, and errorStem that of an error's.
	stems     map[string]string
	errorStem string
	written   int
}

// NewTraceFiles makes the folder for the traces of m.
func NewTraceFiles(m check.Model, dir string, format traces.Format, allowance Allowance) (*TraceFiles, error) {
	if m.System == nil {
		return nil, fmt.Errorf("--traces needs a model in SMV; for %s, --explain --json has the runs", m.File())
	}
	specs := m.Specs()
	stems := emit.Stems(append(slices.Clip(specs), oca.Spec{Name: errorName}))
	f := &TraceFiles{dir: dir, format: format, allowance: allowance, stems: map[string]string{}, errorStem: stems[len(specs)]}
	for i, spec := range specs {
		f.stems[spec.Name] = stems[i]
	}
	return f, os.MkdirAll(dir, 0o777)
}

// Subfolder returns the name of the folder for one of several models.
func Subfolder(paths []string, i int) string {
	var names []oca.Spec
	for _, path := range paths {
		names = append(names, oca.Spec{Name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))})
	}
	return emit.Stems(names)[i]
}

// Write writes the trace of a result or, if it is not nil, of an error of the model. It does nothing if there is none to look for.
func (f *TraceFiles) Write(r check.Result, fault error) error {
	if traced, ok := errors.AsType[check.TracedError](fault); ok {
		return f.write(f.errorStem, traced.Run, "Error of the model")
	}
	if r.NoTrace != nil {
		return fmt.Errorf("%s has no trace: %w", r.Name, r.NoTrace)
	}
	if r.Trace == nil {
		return nil
	}
	return f.write(f.stems[r.Name], r.Trace, fmt.Sprintf("%s %s", r.Name, r.Verdict))
}

func (f *TraceFiles) write(stem string, r *run.Run, description string) error {
	f.written++
	path, heading := filepath.Join(f.dir, stem+f.format.Extension), traces.Heading{Number: f.written, Description: description}
	err := atomicfile.Write(path, func(w io.Writer) (err error) {
		stopped := f.allowance.Run(time.Now(), func(meter *budget.Meter) { err = f.format.Write(w, r.Within(meter), heading) })
		return cmp.Or(stopped, err)
	})
	if err != nil && !strings.Contains(err.Error(), path) {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return err
}
