package crosscheck

// Where subjects come from. A generated one depends only on the seed and on its number, whatever the number of jobs.

import (
	"context"
	"errors"
	"fmt"
	"time"

	"ocasmt/internal/app/load"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/oracle/brute"
	"ocasmt/internal/oracle/random"
	"ocasmt/internal/ts"
	"ocasmt/oca"
	"ocasmt/solver"
)

// FromFile makes a subject of the model at path.
func FromFile(ctx context.Context, path string, opts load.Options) (Subject, error) {
	m, err := load.Model(ctx, path, opts)
	if err != nil {
		return Subject{}, err
	}
	return subjectOf(ctx, m, opts.Check)
}

// subjectOf reads m as an automaton, if it comes down to one counter.
func subjectOf(ctx context.Context, m check.Model, opts check.Options) (s Subject, err error) {
	s = Subject{System: m.System, Signed: opts.Signed, Stutter: opts.Stutter, Prune: opts.Prune}
	read := func(ctx context.Context, representation check.Representation) (*oca.Model, error) {
		own := opts
		own.Representation = representation
		return load.Automaton(ctx, m, own)
	}
	if m.System != nil {
		s.ReadSymbolic = func(ctx context.Context) (*oca.Model, error) { return read(ctx, check.Symbolic) }
	}
	reading, cancel := budget.WithTimeout(ctx, opts.Timeout, 0)
	defer cancel()
	s.Model, err = read(reading, check.Listed)
	if err != nil && !ts.IsOfModel(err) && !errors.Is(err, budget.ErrInternal) && ctx.Err() == nil {
		s.Model, s.unlisted = &oca.Model{File: m.File(), Specs: m.Specs()}, true
		return s, nil
	}
	return s, err
}

// Generate returns automaton i of a seed. Of every fourth, the SMT engine is asked for the verdicts alone.
func Generate(seed uint64, i int) Subject {
	q := random.NewQuestion(seed, uint64(i))
	q.Model.File = fmt.Sprintf("random-%d-%d", seed, i)
	return Subject{Model: q.Model, Stutter: !q.Prune, Prune: q.Prune, Generated: true, brief: i%4 == 3}
}

// smvAttempts is how many texts are drawn in search of one with a fair path. Most have one.
const smvAttempts = 100

// GenerateSMV returns SMV model i of a seed. Every second one has an integer, every fourth has several, and every third has its dead ends pruned.
func GenerateSMV(ctx context.Context, seed uint64, i int) (s Subject, err error) {
	g := random.New(seed, uint64(i), random.Options{Constant: []int{4, 7, 7, 20, 300}[i%5], LongestBound: 500})
	for range smvAttempts {
		s, err = readSMV(ctx, fmt.Sprintf("random-%d-%d.smv", seed, i), g.SMVWith([]int{0, 1, 0, 2, 0, 1, 0, 3}[i%8]), i%3 == 2)
		if err == nil || ctx.Err() != nil || errors.Is(err, budget.ErrInternal) {
			break
		}
	}
	return s, err
}

// listingTime is how long a generated model with several integers may take to come down to one counter.
const listingTime = time.Second

// readSMV makes a subject of a text. If it can be listed, an initial configuration is sure to have a fair path.
func readSMV(ctx context.Context, file, text string, prune bool) (Subject, error) {
	m, err := load.SMV(ctx, file, []byte(text), load.Options{})
	if err != nil {
		return Subject{}, err
	}
	opts := solver.Options{Stutter: !prune, Prune: prune}
	if len(m.System.Integers()) > 1 {
		opts.Timeout = listingTime
	}
	s, err := subjectOf(ctx, m, check.Options{Options: opts})
	if err == nil && !s.unlisted && !startsFair(ctx, s.Model, prune) {
		err = fmt.Errorf("%s may have no fair path", file)
	}
	s.Generated, s.SMV = true, text
	return s, err
}

// startsFair reports whether brute force finds a fair path from an initial configuration.
func startsFair(ctx context.Context, m *oca.Model, prune bool) bool {
	return len(m.Fairness) == 0 && !prune || brute.New(m, brute.Options{Prune: prune}).Fair(ctx).SomewhereInitially() == brute.True
}
