package bench

// Peers get a translation of the model. Making it is not counted in their time, but has the same limits.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"ocasmt/formula"
	"ocasmt/internal/base/atomicfile"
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
	if strings.TrimSuffix(strings.ToLower(filepath.Base(command[0])), ".exe") == "nusmv" {
		solve = nusmvPeer
		if _, err := exec.LookPath(command[0]); err != nil && command[0] == "nusmv" {
			command[0] = "NuSMV"
		}
	}
	return tool{line, command[0], func(ctx context.Context, c *benchCase, r *run) error {
		m, err := c.load(ctx)
		if err != nil {
			return err
		}
		return solve(ctx, command, c, m, r)
	}}, nil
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

func hasSync(spec oca.Spec) bool {
	return slices.ContainsFunc(nodes(spec.Formula), func(f *formula.Formula) bool { return f.Op.IsSync() })
}

// smtPeer gives each spec's emitted file to a solver.
func smtPeer(ctx context.Context, command []string, c *benchCase, m *oca.Model, r *run) error {
	if !slices.ContainsFunc(m.Specs, hasSync) {
		return outcome{unsupported, "no spec has a Sync operator, so the emitted files would hold the answers"}
	}
	if c.emitted == nil && c.emitFailed == nil {
		c.emitted, c.emitFailed = c.emit(ctx, m)
	}
	if c.emitFailed != nil {
		return outcome{unknown, "ocasmt emit: " + c.emitFailed.Error()}
	}
	var undecided error
	for i, spec := range m.Specs {
		e, err := r.execute(ctx, c.opts, append(slices.Clone(command), c.emitted[i])...)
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
	nusmvAnswer  = regexp.MustCompile(`(?m)^-- specification .* is (true|false)\r?$`)
)

func (c *benchCase) emit(ctx context.Context, m *oca.Model) (files []string, err error) {
	var emitting run
	for i, spec := range m.Specs {
		e, err := emitting.execute(ctx, c.opts, c.ocasmt("emit", "--spec="+spec.Name)...)
		switch {
		case err != nil:
			return nil, err
		case e.exit != 0:
			return nil, e.failure()
		case len(e.stdout) == maxOutput:
			return nil, fmt.Errorf("the file for %s has over %d MiB", spec.Name, maxOutput>>20)
		}
		files = append(files, filepath.Join(c.scratch, fmt.Sprintf("spec%d.smt2", i)))
		if err := os.WriteFile(files[i], e.stdout, 0o600); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// nusmvPeer gives NuSMV the model with its CTL specs, and does not ask for counterexamples.
func nusmvPeer(ctx context.Context, command []string, c *benchCase, m *oca.Model, r *run) error {
	ctl := *m
	ctl.Specs = slices.DeleteFunc(slices.Clone(m.Specs), hasSync)
	if len(ctl.Specs) == 0 {
		return outcome{unsupported, "every spec has a Sync operator"}
	}
	if r.partial = len(ctl.Specs) < len(m.Specs); r.partial {
		r.Note = fmt.Sprintf("only the %d of %d specs that are CTL", len(ctl.Specs), len(m.Specs))
	}
	bits, enough := width(ctx, c.opts, &ctl)
	r.bounded = !enough
	file := filepath.Join(c.scratch, "model.smv")
	if err := atomicfile.Write(file, func(w io.Writer) error { return ctl.WriteSMV(w, bits) }); err != nil {
		return outcome{unsupported, err.Error()}
	}
	e, err := r.execute(ctx, c.opts, append(slices.Clone(command), "-dcx", file)...)
	if err != nil {
		return err
	}
	answers := nusmvAnswer.FindAllSubmatch(e.stdout, -1)
	if e.exit != 0 || len(answers) != len(ctl.Specs) {
		return e.failure()
	}
	for i, spec := range ctl.Specs {
		r.Verdicts[spec.Name] = verdictOf(string(answers[i][1]) == "true")
	}
	return nil
}
