package bench

// Peers get a translation of the model. Making it is not counted in their time, but has the same limits.

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/oca"
)

// peer returns the tool for a command line, which is split at spaces unless it names a program as it is.
func peer(line string) (tool, error) {
	command := strings.Fields(line)
	if _, err := exec.LookPath(line); err == nil {
		command = []string{line}
	}
	if len(command) == 0 {
		return tool{}, errors.New("a peer's command is empty")
	}
	solve := smtPeer
	switch name := strings.TrimSuffix(strings.ToLower(filepath.Base(command[0])), ".exe"); {
	case name == "nusmv":
		solve = nusmvPeer
		if _, err := exec.LookPath(command[0]); err != nil && command[0] == "nusmv" {
			command[0] = "NuSMV"
		}
	case command[0] == "spacer":
		solve, command = spacerPeer, slices.Concat([]string{"z3", "fp.engine=spacer"}, command[1:])
	case strings.HasPrefix(name, "ocasmt"):
		return tool{line, command[0], engine(command[0], command[1:]...)}, nil
	}
	return tool{line, command[0], func(ctx context.Context, c *benchCase, r *run) error { return solve(ctx, command, c, r) }}, nil
}

// nodes lists the distinct nodes of some formulas.
func nodes(roots ...*formula.Formula) []*formula.Formula {
	var all []*formula.Formula
	seen := map[*formula.Formula]bool{nil: true}
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		if f := queue[0]; !seen[f] {
			seen[f], all, queue = true, append(all, f), append(queue, f.Left, f.Right)
		}
	}
	return all
}

func hasSync(spec oca.Spec) bool { return spec.Formula.Contains(formula.Op.IsSync) }

// smtPeer gives each spec's emitted file to a solver.
func smtPeer(ctx context.Context, command []string, c *benchCase, r *run) error {
	m, err := c.load(ctx)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(m.Specs, hasSync) {
		return outcome{unsupported, "no spec has a Sync operator, so the emitted files would hold the answers"}
	}
	if c.emitted == nil && c.emitFailed == nil {
		c.emitted, c.emitFailed = c.emit(ctx, m.Specs, "spec")
	}
	if c.emitFailed != nil {
		return outcome{unknown, "ocasmt emit: " + c.emitFailed.Error()}
	}
	return r.ask(ctx, c.opts, command, m.Specs, c.emitted)
}

// ask runs a solver on a file for each spec, which is sat exactly when the spec holds.
func (r *run) ask(ctx context.Context, opts *Options, command []string, specs []oca.Spec, files []string) error {
	var undecided error
	for i, spec := range specs {
		e, err := r.execute(ctx, opts, append(slices.Clone(command), files[i])...)
		if err != nil {
			return err
		}
		// A solver may skip a command that it cannot read and still answer.
		if complaint := solverError.Find(slices.Concat(e.stdout, e.stderr)); complaint != nil {
			return errors.New(string(complaint))
		}
		answers := solverAnswer.FindAllSubmatch(e.stdout, -1)
		switch {
		case len(answers) != 1 || !slices.Contains([]int{0, 10, 20}, e.exit): // some exit as SAT solvers do
			return e.failure()
		case string(answers[0][1]) == "unknown":
			undecided = outcome{unknown, spec.Name + ": the solver gave up"}
		default:
			r.Verdicts[spec.Name] = verdictOf(string(answers[0][1]) == "sat")
		}
	}
	return undecided
}

var (
	solverError  = regexp.MustCompile(`(?m)^\(error.*`)
	solverAnswer = regexp.MustCompile(`(?m)^(sat|unsat|unknown)\r?$`)
)

// emit has ocasmt write a file for each spec, whose name starts with stem.
func (c *benchCase) emit(ctx context.Context, specs []oca.Spec, stem string, flags ...string) (files []string, err error) {
	var emitting run
	for i, spec := range specs {
		e, err := emitting.execute(ctx, c.opts, c.ocasmt(c.opts.Program, append([]string{"emit", "--spec=" + spec.Name}, flags...)...)...)
		switch {
		case err != nil:
			return nil, err
		case e.exit != 0:
			return nil, e.failure()
		case len(e.stdout) == maxOutput:
			return nil, fmt.Errorf("the file for %s has over %d MiB", spec.Name, maxOutput>>20)
		}
		files = append(files, filepath.Join(c.scratch, fmt.Sprintf("%s%d.smt2", stem, i)))
		if err := os.WriteFile(files[i], e.stdout, 0o600); err != nil {
			return nil, err
		}
	}
	return files, nil
}
