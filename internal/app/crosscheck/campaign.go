package crosscheck

// A campaign compares the judges on many models at once, and saves what they disagree on.

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"ocasmt/internal/app/certify"
	"ocasmt/internal/base/atomicfile"
)

// shrinkTime bounds the time spent on shrinking one disagreement.
const shrinkTime = time.Minute

// Report is what came of one model.
type Report struct {
	Subject
	Comparisons []Comparison
	// Saved is the file that has the shrunk model, if the judges disagreed.
	Saved string
}

// Campaign says which models to compare.
type Campaign struct {
	Count   int
	Subject func(ctx context.Context, i int) (Subject, error)
	// Jobs is how many are compared at once.
	Jobs int
	// Folder is where disagreements are saved.
	Folder string
}

// Run compares the judges on each model, and calls report with one at a time, in order.
func (p Panel) Run(ctx context.Context, c Campaign, report func(Report) error) error {
	p.pool = new(certify.Pool)
	defer p.pool.Close()
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(max(1, c.Jobs))
	var mutex sync.Mutex
	waiting, next := map[int]Report{}, 0
	for i := 0; i < c.Count && running.Err() == nil; i++ {
		group.Go(func() error {
			r, err := p.examine(running, c, i)
			if err != nil {
				return err
			}
			mutex.Lock()
			defer mutex.Unlock()
			for waiting[i] = r; waiting[next].Model != nil && err == nil; next++ {
				err = report(waiting[next])
				delete(waiting, next)
			}
			return err
		})
	}
	return cmp.Or(group.Wait(), context.Cause(ctx))
}

func (p Panel) examine(ctx context.Context, c Campaign, i int) (Report, error) {
	s, err := c.Subject(ctx, i)
	if err != nil {
		return Report{}, err
	}
	r := Report{Subject: s}
	if r.Comparisons, err = p.Compare(ctx, s); err != nil || r.Outcome() != Disagree {
		return r, err
	}
	ctx, cancel := context.WithTimeout(ctx, shrinkTime)
	defer cancel()
	small, shown := p.shrink(ctx, s, r.Comparisons[slices.IndexFunc(r.Comparisons, Comparison.disagrees)])
	if small.Model != nil {
		r.Saved, err = save(c.Folder, small, shown)
	}
	return r, err
}

// save names the file after its contents, so that it replaces nothing else.
func save(folder string, s Subject, c Comparison) (string, error) {
	text, err := s.text()
	if err != nil {
		return "", err
	}
	comment, extension := "#", "oca"
	if s.SMV != "" {
		comment, extension = "--", "smv"
	}
	problem, _, _ := strings.Cut(c.Difference.Text, "\n")
	text = fmt.Sprintf("%s Disagreement %s.\n%[1]s To see it: ocasmt crosscheck --deadlock %[3]s FILE\n%s", comment, problem, s.deadlock(), text)
	if err := os.MkdirAll(folder, 0o750); err != nil {
		return "", err
	}
	sum := sha256.Sum256([]byte(text))
	path := filepath.Join(folder, fmt.Sprintf("disagreement-%x.%s", sum[:4], extension))
	return path, atomicfile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}
