package nusmv

// This file keeps the counterexamples, and prints them.

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/check"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
	"ocasmt/internal/ts/traces"
	"ocasmt/solver"
)

type trace struct {
	*run.Run
	traces.Heading
}

// plugins has the writers of traces by NuSMV's numbers for them.
var plugins = map[string]func(io.Writer, *run.Run, traces.Heading) error{
	"0": traces.WriteNuSMV,
	"1": func(w io.Writer, r *run.Run, h traces.Heading) error {
		h.AllValues = true
		return traces.WriteNuSMV(w, r, h)
	},
	"4": traces.WriteXML,
}

// demonstrate prints the counterexample of a property that is false. One that rests on no run gets the state in which it fails.
func (s *session) demonstrate(p *property, r check.Result) {
	shown := r.Trace
	if shown == nil && r.Runs != nil && r.NoTrace == nil {
		shown = r.Runs.Of[r.Evidence].Run
	}
	if shown == nil && r.NoTrace == nil {
		shown = s.failingStart(p)
	}
	if shown == nil {
		s.warn(fmt.Sprintf("%s has no counterexample to show: %v", p.Name, cmp.Or(r.NoTrace, errors.New("none was found"))))
		return
	}
	p.trace = len(s.traces) + 1
	t := trace{shown, traces.Heading{Number: p.trace, Description: p.kind.title + " Counterexample"}}
	s.traces = append(s.traces, t)
	s.printf("-- as demonstrated by the following execution sequence\n")
	if err := plugins[s.plugin()](s.Stdout, t.Run, t.Heading); err != nil {
		s.warn(fmt.Sprintf("the counterexample of %s is not shown: %v", p.Name, err))
	}
}

// failingStart is for a verdict that names no state, as a solver's may not. It tries some initial states, and returns one
// from which p is proved false, or else nil.
func (s *session) failingStart(p *property) (start *run.Run) {
	const tries = 4
	opts := s.options()
	opts.Explain = false
	for seed := range uint64(tries) {
		m := p.model(p)
		err := budget.Run(s.ctx, s.Memory, func(meter *budget.Meter) {
			found, _, err := run.Simulate(meter, p.system, run.Simulation{Seed: seed})
			if err != nil {
				budget.Stop(err)
			}
			start, m.System.Init = found.Within(nil), ts.Relation{}
			b, state := ts.NewBuilder(meter, p.Pos), found.At(new(big.Int)).State
			for _, v := range p.system.Variables {
				m.System.Init.Require(b.Equal(b.Read(v, 1), b.ValueOf(v, state[v])), p.Pos)
			}
		})
		if err != nil {
			return nil
		}
		for r := range check.All(s.ctx, m, opts) {
			if r.Verdict == solver.Fails {
				return start
			}
		}
	}
	return nil
}

func (s *session) plugin() string { return cmp.Or(s.variables["default_trace_plugin"], "0") }

// showTraces prints the trace with a given number, or all, or the last.
func (s *session) showTraces(a arguments) error {
	if a.has("-t") || len(s.traces) == 0 {
		few := map[int]string{0: "are no traces", 1: "is 1 trace"}[len(s.traces)]
		s.warn("There " + cmp.Or(few, fmt.Sprintf("are %d traces", len(s.traces))) + " currently available.")
		return nil
	}
	plugin := cmp.Or(a.values["-p"], map[bool]string{true: "1"}[a.has("-v")], s.plugin())
	if plugins[plugin] == nil {
		return fmt.Errorf("the trace plugin %s is not supported; 0, 1 and 4 are", plugin)
	}
	chosen := s.traces[len(s.traces)-1:]
	if given := strings.Join(a.rest, " "); given != "" {
		number, err := strconv.Atoi(given)
		if err != nil || number < 1 || number > len(s.traces) {
			return fmt.Errorf("show_traces takes a number from 1 to %d, not %s", len(s.traces), given)
		}
		chosen = s.traces[number-1 : number]
	} else if a.has("-a") {
		chosen = s.traces
	}
	for _, t := range chosen {
		if plugin != "4" {
			s.printf("    <!-- ################### Trace number: %d ################### -->\n", t.Number)
		}
		if err := plugins[plugin](s.Stdout, t.Run, t.Heading); err != nil {
			return err
		}
	}
	return nil
}
