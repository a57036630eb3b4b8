package bench

// A case is a model file. A family's is written to a scratch folder, so that every tool starts from a file.

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"ocasmt/internal/app/load"
	"ocasmt/internal/check"
	"ocasmt/oca"
	"ocasmt/solver"
)

type benchCase struct {
	opts       *Options
	name, path string
	// scratch is a folder of the case's own.
	scratch string
	// known has the verdicts of a family.
	known verdicts
	// finite is the variant of a family in SMV that has a bounded counter.
	finite *writer

	// What the peers need is made once, on demand.
	model      *oca.Model
	emitted    []string
	emitFailed error
}

func chooseCases(opts *Options, scratch string) ([]*benchCase, error) {
	names := opts.Cases
	if len(names) == 0 {
		for _, f := range families {
			names = append(names, fmt.Sprintf("%s-%d", f.name, f.sizes[0]))
		}
	}
	var cases []*benchCase
	for _, name := range names {
		expanded, err := expand(name)
		if err != nil {
			return nil, err
		}
		for _, name := range expanded {
			c := &benchCase{opts: opts, name: name, scratch: filepath.Join(scratch, strconv.Itoa(len(cases)))}
			if err := c.prepare(); err != nil {
				return nil, err
			}
			cases = append(cases, c)
		}
	}
	return cases, nil
}

// findFamily splits a name such as "race-8". The size is empty for a bare name.
func findFamily(name string) (f family, size string, ok bool) {
	name, size, sized := strings.Cut(name, "-")
	i := slices.IndexFunc(families, func(f family) bool { return f.name == name })
	if i < 0 || sized && (size == "" || strings.Trim(size, "0123456789") != "") {
		return family{}, "", false
	}
	return families[i], size, true
}

// expand turns a family into its usual sizes, and a folder into its models.
func expand(name string) (names []string, err error) {
	if f, size, ok := findFamily(name); ok {
		if size != "" {
			return []string{name}, nil
		}
		for _, n := range f.sizes {
			names = append(names, fmt.Sprintf("%s-%d", name, n))
		}
		return names, nil
	}
	info, err := os.Stat(name)
	if os.IsNotExist(err) {
		for _, f := range families {
			names = append(names, f.name)
		}
		return nil, fmt.Errorf("%q is not a file, a folder or a family; the families are %s", name, strings.Join(names, ", "))
	}
	if err != nil || !info.IsDir() {
		return []string{name}, err
	}
	entries, err := os.ReadDir(name)
	for _, entry := range entries {
		if !entry.IsDir() && slices.Contains([]string{".oca", ".smv"}, strings.ToLower(filepath.Ext(entry.Name()))) {
			names = append(names, filepath.Join(name, entry.Name()))
		}
	}
	if len(names) == 0 {
		return nil, cmp.Or(err, fmt.Errorf("%s has no .oca or .smv file", name))
	}
	return names, err
}

func (c *benchCase) prepare() (err error) {
	if err := os.Mkdir(c.scratch, 0o700); err != nil {
		return err
	}
	f, size, ok := findFamily(c.name)
	if !ok {
		c.path, err = filepath.Abs(c.name) // which no program takes for a flag
		return err
	}
	n, err := strconv.Atoi(size)
	if err != nil || n < f.least || n > f.most {
		return fmt.Errorf("%s: the size must be from %d to %d", c.name, f.least, f.most)
	}
	w := writer{known: verdicts{}}
	f.build(&w, n)
	c.path, c.known = filepath.Join(c.scratch, c.name+f.extension), w.known
	if f.extension == ".smv" {
		c.finite = &writer{known: verdicts{}, bounded: true}
		f.build(c.finite, n)
	}
	return os.WriteFile(c.path, []byte(w.text.String()), 0o600)
}

// load reads the model once, with its states listed.
func (c *benchCase) load(ctx context.Context) (m *oca.Model, err error) {
	if c.model == nil {
		c.model, err = c.read(ctx, check.Listed)
	}
	return c.model, err
}

// read reads the model within the limits of a run.
func (c *benchCase) read(ctx context.Context, states check.Representation) (*oca.Model, error) {
	limits := solver.Options{Timeout: c.opts.Timeout, Stutter: c.opts.Stutter, Prune: c.opts.Prune, Memory: c.opts.Memory}
	return load.File(ctx, c.path, load.Options{Check: check.Options{Options: limits, Representation: states}})
}
