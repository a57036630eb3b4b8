package bench

// A tool is a column of the results: one of ocasmt's engines, or a peer.

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"ocasmt/internal/base/budget"
	"ocasmt/solver"
)

type tool struct {
	name string
	// needs is the program without which the tool is absent.
	needs string
	// solve fills in the verdicts and the measurements. Its error says why some verdict is missing.
	solve func(ctx context.Context, c *benchCase, r *run) error
}

// An outcome is an error that has a status other than "error".
type outcome struct {
	status status
	note   string
}

func (o outcome) Error() string { return cmp.Or(o.note, string(o.status)) }

var (
	errTimeout = outcome{status: timedOut}
	errMemory  = outcome{status: outOfMemory}
)

func chooseTools(opts Options) ([]tool, error) {
	orDefault := func(list []string, item string) []string {
		if len(list) == 0 {
			return []string{item}
		}
		return list
	}
	var tools []tool
	engines := orDefault(opts.Engines, string(solver.Auto))
	for _, name := range engines {
		switch solver.Engine(name) {
		case solver.Auto, solver.Direct:
			tools = append(tools, tool{name, opts.Program, engine(opts.Program, "--engine="+name)})
		case solver.SMT:
			for _, program := range orDefault(opts.Solvers, "z3") {
				tools = append(tools, tool{"smt/" + program, program, engine(opts.Program, "--engine=smt", "--solver="+program)})
				if opts.Literal {
					tools = append(tools, tool{"literal/" + program, program, engine(opts.Program, "--engine=smt", "--literal", "--solver="+program)})
				}
			}
		default:
			return nil, fmt.Errorf("unknown engine %q: use auto, direct or smt", name)
		}
	}
	if len(opts.Solvers) > 0 && !slices.Contains(engines, string(solver.SMT)) {
		return nil, errors.New("a solver is chosen, but the engine smt is not; to give a solver the emitted files, name it as a peer")
	}
	if opts.Literal && !slices.Contains(engines, string(solver.SMT)) {
		return nil, errors.New("the literal formulas are for the engine smt, which is not chosen")
	}
	for _, line := range opts.Peers {
		t, err := peer(line)
		if err != nil {
			return nil, err
		}
		tools = append(tools, t)
	}
	return tools, nil
}

// measure returns the median of the repeated runs, or the first that goes differently.
func (t tool) measure(ctx context.Context, c *benchCase) run {
	var runs []run
	for len(runs) < max(1, c.opts.Repeat) {
		r := t.once(ctx, c)
		if r.Status != solved || len(runs) == 0 && r.Seconds >= 1 {
			return r
		}
		runs = append(runs, r)
	}
	slices.SortFunc(runs, func(a, b run) int { return cmp.Compare(a.Seconds, b.Seconds) })
	return runs[len(runs)/2]
}

func (t tool) once(ctx context.Context, c *benchCase) run {
	r := run{Case: c.name, Tool: t.name, Status: solved, Verdicts: verdicts{}}
	err := context.Cause(ctx)
	if _, missing := exec.LookPath(t.needs); missing != nil {
		err = outcome{absent, t.needs + " was not found"}
	}
	if err == nil {
		err = t.solve(ctx, c, &r)
	}
	if o, ok := errors.AsType[outcome](err); ok {
		r.Status, r.Note = o.status, o.note
	} else if err != nil {
		r.Status, r.Note = failed, output(err.Error()).firstLine()
	}
	return r
}

// execute runs one of the run's processes in the time that is left, and adds its measurements.
func (r *run) execute(ctx context.Context, opts *Options, command ...string) (execution, error) {
	left := opts.Timeout - time.Duration(r.Seconds*float64(time.Second))
	e, err := execute(ctx, left, opts.Memory, command...)
	r.Seconds, r.Peak = r.Seconds+e.elapsed.Seconds(), max(r.Peak, e.peak)
	return e, err
}

// ocasmt returns the command line that runs one of the commands of program, which is an ocasmt, on the case.
func (c *benchCase) ocasmt(program string, arguments ...string) []string {
	command := slices.Concat([]string{program}, arguments, []string{"--memory=" + strconv.FormatInt(c.opts.Memory, 10) + "B"})
	if c.opts.Stutter {
		command = append(command, "--deadlock=stutter")
	} else if c.opts.Prune {
		command = append(command, "--deadlock=prune")
	}
	return append(command, c.path)
}

// engine runs "ocasmt solve" for the verdicts alone, which is all that the peers give.
func engine(program string, flags ...string) func(context.Context, *benchCase, *run) error {
	return func(ctx context.Context, c *benchCase, r *run) error {
		arguments := append([]string{"solve", "--json", "--brief", "--timeout=" + c.opts.Timeout.String()}, flags...)
		e, err := r.execute(ctx, c.opts, c.ocasmt(program, arguments...)...)
		if err != nil {
			return err
		}
		var answer struct {
			Results []struct {
				Name, Reason string
				Verdict      solver.Verdict
			}
		}
		if json.Unmarshal(e.stdout, &answer) != nil || len(answer.Results) == 0 {
			return e.failure()
		}
		for _, result := range answer.Results {
			switch {
			case result.Verdict != solver.Unknown:
				r.Verdicts[result.Name] = result.Verdict
			case strings.Contains(result.Reason, budget.ErrMemory.Error()):
				err = errMemory
			default:
				err = outcome{unknown, result.Name + ": " + result.Reason}
			}
		}
		return err
	}
}
