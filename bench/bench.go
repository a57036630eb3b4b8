// Package bench runs engines and peers side by side, on built-in families or on any models, and compares
// their verdicts, time and memory. Each run is a process of its own, within limits.
package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"ocasmt/internal/base/budget"
	"ocasmt/solver"
)

// Options say what to run.
type Options struct {
	// Program is the path of the ocasmt command.
	Program string
	// Cases lists families ("race"), families at a size ("race-8"), model files and folders of them.
	// If it is empty, each family runs at a small size.
	Cases []string
	// Engines defaults to "auto". The engine "smt" runs once with each of Solvers, which defaults to "z3".
	Engines, Solvers []string
	// Literal runs the engine "smt" a second time with each solver, on the paper's formulas as printed.
	Literal bool
	// Peers lists command lines: of NuSMV, of another ocasmt, or of a solver that takes an SMT-LIB file as its last argument.
	// The word "spacer" in the place of a program stands for Z3 on Horn clauses.
	Peers []string
	// Timeout and Memory, in bytes, limit each run. They default to 10 s and 2 GiB.
	Timeout time.Duration
	Memory  int64
	// Stutter lets a reachable dead end step to itself, where it would be an error.
	Stutter bool
	// Prune drops the paths that end, as NuSMV does.
	Prune bool
	// Jobs is how many cases run at once.
	Jobs int
	// Repeat is how often a run of under a second is made. The median counts.
	Repeat int
	// Progress, if set, gets a line after each run. Calls do not overlap.
	Progress func(line string)
}

// Results has a run for each case and tool.
type Results struct {
	tools []string
	// rows has a row for each case, with a run for each tool.
	rows    [][]run
	timeout time.Duration
}

type status string

const (
	solved      status = "solved"
	unknown     status = "unknown"
	timedOut    status = "timeout"
	outOfMemory status = "memory"
	failed      status = "error"
	absent      status = "absent"
	unsupported status = "unsupported"
	// wrong verdicts contradict the construction of a family, and disputed ones contradict another tool.
	wrong    status = "wrong"
	disputed status = "disagree"
	// misled verdicts are those of a peer whose counter could not be made wide enough, and they differ.
	misled status = "bounded"
)

// verdicts maps the names of specs to "holds" or "fails".
type verdicts map[string]solver.Verdict

type run struct {
	Case     string   `json:"case"`
	Tool     string   `json:"tool"`
	Status   status   `json:"status"`
	Seconds  float64  `json:"seconds"`
	Peak     int64    `json:"peak_bytes"`
	Verdicts verdicts `json:"verdicts"`
	Note     string   `json:"note,omitempty"`

	// unnamed has the verdicts that the tool gave for specs that it has no name for.
	unnamed []solver.Verdict
	// partial says that the tool could be given only some of the specs.
	partial bool
	// bounded says that the tool saw only some of the reachable counter values.
	bounded bool
}

// Run runs every tool on every case. A run that fails is part of the results, and not an error.
func Run(ctx context.Context, opts Options) (results *Results, err error) {
	opts.Timeout, opts.Memory = cmp.Or(opts.Timeout, 10*time.Second), cmp.Or(opts.Memory, budget.DefaultMemory)
	tools, err := chooseTools(opts)
	if err != nil {
		return nil, err
	}
	scratch, err := os.MkdirTemp("", "ocasmt-bench-")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	cases, err := chooseCases(&opts, scratch)
	if err != nil {
		return nil, err
	}
	results = &Results{rows: make([][]run, len(cases)), timeout: opts.Timeout}
	for _, t := range tools {
		results.tools = append(results.tools, t.name)
	}
	var group errgroup.Group
	var reporting sync.Mutex
	group.SetLimit(max(1, opts.Jobs))
	for i, c := range cases {
		group.Go(func() error {
			for _, t := range tools {
				r := t.measure(ctx, c)
				if ctx.Err() != nil {
					return context.Cause(ctx)
				}
				results.rows[i] = append(results.rows[i], r)
				if opts.Progress != nil {
					reporting.Lock()
					opts.Progress(fmt.Sprintf("%s on %s: %s", t.name, c.name, r.cell()))
					reporting.Unlock()
				}
			}
			compare(results.rows[i], c.known)
			c.model = nil
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return results, nil
}

// compare marks the runs whose verdicts contradict the known ones or, where none is known, each other.
func compare(row []run, known verdicts) {
	for i := range row {
		r := &row[i]
		contradict := func(as status, source string, other verdicts) {
			for _, spec := range slices.Sorted(maps.Keys(r.Verdicts)) {
				if want, ok := other[spec]; ok && want != r.Verdicts[spec] {
					r.Status, r.Note = as, fmt.Sprintf("says that %s %s, but it %s %s", spec, r.Verdicts[spec], want, source)
					if r.bounded {
						r.Status, r.Note = misled, r.Note+"; no counter of a fixed width is enough here"
					}
					return
				}
			}
		}
		contradict(wrong, "by construction", known)
		for _, other := range row {
			if known == nil && !other.bounded {
				contradict(disputed, "for "+other.Tool, other.Verdicts)
			}
			// Specs without names can be compared only by their number.
			if len(r.unnamed) > 0 && len(other.Verdicts) == len(r.Verdicts)+len(r.unnamed) && r.holding() != other.holding() {
				r.Status, r.Note = disputed, fmt.Sprintf("says that %d specs hold, but %d do for %s", r.holding(), other.holding(), other.Tool)
			}
		}
	}
}

// holding counts the specs that hold.
func (r run) holding() (count int) {
	for _, verdict := range slices.AppendSeq(slices.Clone(r.unnamed), maps.Values(r.Verdicts)) {
		if verdict == solver.Holds {
			count++
		}
	}
	return count
}

// Agree reports whether no verdict contradicts another tool's, or one that is known by construction.
func (r *Results) Agree() bool {
	return !slices.ContainsFunc(slices.Concat(r.rows...), func(r run) bool { return r.Status == wrong || r.Status == disputed })
}
