package crosscheck

// A campaign compares the judges on generated models. Model i depends only on the seed and on i,
// so the same models come whatever the number of jobs.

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

	"ocasmt/formula"
	"ocasmt/internal/base/atomicfile"
	"ocasmt/internal/oracle/random"
	"ocasmt/oca"
)

// shrinkTime bounds the time spent on shrinking one disagreement.
const shrinkTime = time.Minute

// roots has the operators on which the engines differ, each as often as it should come.
// The other Sync operators are CTL by other names, and occur in the operands.
var roots = []formula.Op{
	formula.UA, formula.UE, formula.FA, formula.UA, formula.UE, formula.GFA, formula.UA, formula.UE, formula.GE, formula.FGE,
}

// Generate returns model i of a seed. Its spec has a Sync operator at the root and a non-trivial answer.
func Generate(seed uint64, i int) *oca.Model {
	depth := []int{0, 0, 0, 0, 1, 1, 2}[i%7]
	m := random.Mixed(seed, uint64(i)).NonTrivial(roots[i%len(roots)], depth)
	m.File = fmt.Sprintf("random-%d-%d", seed, i)
	return m
}

// Report is what came of one model.
type Report struct {
	Model       *oca.Model
	Comparisons []Comparison
	// Saved is the file that has the shrunk model, if the judges disagreed.
	Saved string
}

// Campaign says which models to compare.
type Campaign struct {
	Count int
	Model func(i int) *oca.Model
	// Jobs is how many are compared at once.
	Jobs int
	// Folder is where disagreements are saved.
	Folder string
}

// Run compares the judges on each model, and calls report with one at a time, in order.
func (p Panel) Run(ctx context.Context, c Campaign, report func(Report) error) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(max(1, c.Jobs))
	var mutex sync.Mutex
	waiting, next := map[int]Report{}, 0
	for i := 0; i < c.Count && running.Err() == nil; i++ {
		group.Go(func() error {
			r, err := p.examine(running, c.Model(i), c.Folder)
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

func (p Panel) examine(ctx context.Context, m *oca.Model, folder string) (Report, error) {
	comparisons, err := p.Compare(ctx, m)
	r := Report{Model: m, Comparisons: comparisons}
	if i := slices.IndexFunc(comparisons, func(c Comparison) bool { return c.Outcome() == Disagree }); err == nil && i >= 0 {
		ctx, cancel := context.WithTimeout(ctx, shrinkTime)
		defer cancel()
		small, c := p.shrink(ctx, m, comparisons[i])
		r.Saved, err = save(folder, small, c)
	}
	return r, err
}

// save names the file after its contents, so that it replaces nothing else.
func save(folder string, m *oca.Model, c Comparison) (string, error) {
	var text strings.Builder
	fmt.Fprintf(&text, "# The judges disagree %v.\n# To see it: ocasmt crosscheck --deadlock stutter FILE\n", c.Difference)
	if err := m.WriteOCA(&text); err != nil {
		return "", err
	}
	if err := os.MkdirAll(folder, 0o750); err != nil {
		return "", err
	}
	sum := sha256.Sum256([]byte(text.String()))
	path := filepath.Join(folder, fmt.Sprintf("disagreement-%x.oca", sum[:4]))
	return path, atomicfile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text.String())
		return err
	})
}
