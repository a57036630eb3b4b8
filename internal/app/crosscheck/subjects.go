package crosscheck

// Where subjects come from. A generated one depends only on the seed and on its number, whatever the number of jobs.

import (
	"context"
	"errors"
	"fmt"
	"os"

	"ocasmt/internal/app/load"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/oracle/brute"
	"ocasmt/internal/oracle/random"
	"ocasmt/oca"
	"ocasmt/oca/smv"
)

// FromFile makes a subject of a model that was read from path. The symbolic judge reads the file again,
// so it is not asked about a pipe.
func FromFile(m *oca.Model, path string, opts load.Options) Subject {
	s := Subject{Model: m, Stutter: opts.Check.Stutter, Prune: opts.Check.Prune}
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		opts.ListedFor, opts.Check.Representation = "", check.Symbolic
		s.ReadSymbolic = func(ctx context.Context) (*oca.Model, error) { return load.File(ctx, path, opts) }
	}
	return s
}

// Generate returns automaton i of a seed. Of every fourth, the SMT engine is asked for the verdicts alone.
func Generate(seed uint64, i int) Subject {
	q := random.NewQuestion(seed, uint64(i))
	q.Model.File = fmt.Sprintf("random-%d-%d", seed, i)
	return Subject{Model: q.Model, Stutter: !q.Prune, Prune: q.Prune, Generated: true, brief: i%4 == 3}
}

// smvAttempts is how many texts are drawn in search of one with a fair path. Most have one.
const smvAttempts = 100

// GenerateSMV returns SMV model i of a seed. Every second one has an integer, and every third has its dead ends pruned.
func GenerateSMV(ctx context.Context, seed uint64, i int) (s Subject, err error) {
	g := random.New(seed, uint64(i), random.Options{Constant: []int{4, 7, 7, 20, 300}[i%5], LongestBound: 500})
	for range smvAttempts {
		s, err = readSMV(ctx, fmt.Sprintf("random-%d-%d.smv", seed, i), g.SMV(i%2 == 1), i%3 == 2)
		if err == nil || ctx.Err() != nil || errors.Is(err, budget.ErrInternal) {
			break
		}
	}
	return s, err
}

// readSMV makes a subject of a text in which an initial configuration is sure to have a fair path.
func readSMV(ctx context.Context, file, text string, prune bool) (Subject, error) {
	opts := smv.Options{Stutter: !prune, Prune: prune}
	m, err := smv.Parse(ctx, file, []byte(text), opts)
	if err != nil {
		return Subject{}, err
	}
	if !startsFair(ctx, m, prune) {
		return Subject{}, fmt.Errorf("%s may have no fair path", file)
	}
	s := Subject{Model: m, Stutter: !prune, Prune: prune, Generated: true, SMV: text}
	opts.Representation = smv.Symbolic
	s.ReadSymbolic = func(ctx context.Context) (*oca.Model, error) { return smv.Parse(ctx, file, []byte(text), opts) }
	return s, nil
}

// startsFair reports whether brute force finds a fair path from an initial configuration.
func startsFair(ctx context.Context, m *oca.Model, prune bool) bool {
	return len(m.Fairness) == 0 && !prune || brute.New(m, brute.Options{Prune: prune}).Fair(ctx).SomewhereInitially() == brute.True
}
