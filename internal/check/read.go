package check

import (
	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/listing"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/pass"
	"ocasmt/internal/ts/pass/integers"
)

// This file reads a system as a one-counter automaton.

// Pass is a rewriting of systems, with its name.
type Pass struct {
	Name string
	// apply calls then with the rewritten system. If that stops because an assumption of the pass is wrong, it tries another.
	apply func(meter *budget.Meter, s *ts.System, opts Options, then func(*ts.System))
}

// Passes has those that stand between a spec's cone and the exact engines, in order.
var Passes = []Pass{
	{"monitors", plain(pass.Monitors)},
	{"words", plain(pass.Words)},
	{"relations", plain(pass.Relations)},
	{"integers", func(meter *budget.Meter, s *ts.System, opts Options, then func(*ts.System)) {
		if opts.everyInteger {
			integers.ReadEvery(meter, s, opts.Signed, then)
		} else {
			integers.Read(meter, s, opts.Signed, then)
		}
	}},
}

// plain returns the apply of a pass that assumes nothing.
func plain(rewrite func(*budget.Meter, *ts.System) *ts.System) func(*budget.Meter, *ts.System, Options, func(*ts.System)) {
	return func(meter *budget.Meter, s *ts.System, _ Options, then func(*ts.System)) { then(rewrite(meter, s)) }
}

// Read returns the automaton of a whole system. It stops the computation if the system does not come down to one counter,
// is too large, or can reach an error of the model.
func Read(meter *budget.Meter, s *ts.System, opts Options) *listing.Automaton {
	var a *listing.Automaton
	if err := budget.Catch(func() { a, _ = Stages(meter, s, opts) }); err != nil {
		budget.Stop(opts.lifter(meter, s).traced(err))
	}
	return a
}

// Stages is Read, and also returns the system after each of the Passes. It leaves the run to an error as the engine has found it.
func Stages(meter *budget.Meter, s *ts.System, opts Options) (*listing.Automaton, []*ts.System) {
	if err := opts.Representation.validate(); err != nil {
		budget.Stop(err)
	}
	opts.Signed = opts.Signed || hasSeveralIntegers(s)
	var (
		a       *listing.Automaton
		through func(i int, s *ts.System)
	)
	stages, starts := make([]*ts.System, len(Passes)), len(s.Starts)
	through = func(i int, s *ts.System) {
		if i == len(Passes) {
			a = represent(meter, ts.NewSlots(s), opts.forStarts(s.Starts, starts))
			return
		}
		Passes[i].apply(meter, s, opts, func(next *ts.System) {
			stages[i] = next
			through(i+1, next)
		})
	}
	pos := s.Main
	if all := s.Integers(); len(all) > 0 {
		pos = all[0].Pos
	}
	listing.Locate(pos, func() { through(0, s) })
	return a, stages
}

// hasSeveralIntegers reports whether every initial value counts in s, however many are negative.
func hasSeveralIntegers(s *ts.System) bool { return unbounded(s.Variables)+unbounded(s.Inputs) > 1 }

func unbounded(variables []*ts.Variable) (count int) {
	for _, v := range variables {
		if v.Unbounded {
			count++
		}
	}
	return count
}

// forStarts returns the options for a system that has the given starts, of so many that were asked for.
func (opts Options) forStarts(starts []ts.Start, asked int) Options {
	if len(starts) < asked {
		// This one only tries the reading of the integers from the model's own initial states, and no dead end should end it early.
		opts.Stutter, opts.Prune, opts.Start = true, false, nil
	}
	for _, start := range starts {
		if start.Far != nil && opts.Representation == Symbolic {
			start.Refuse("a value above 10^18 needs the states listed")
		} else if start.Far != nil {
			opts.Representation = Listed
		}
	}
	return opts
}
