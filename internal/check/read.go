package check

import (
	"slices"

	"ocasmt/internal/base/budget"
	"ocasmt/internal/engine/listing"
	"ocasmt/internal/ts"
	"ocasmt/internal/ts/pass"
	"ocasmt/internal/ts/pass/integers"
)

// This file reads a system as a one-counter automaton.

// step is a pass, with its name.
type step struct {
	name string
	// apply calls then with the rewritten system. If that stops because an assumption of the pass is wrong, it tries another.
	apply func(meter *budget.Meter, s *ts.System, opts Options, then func(*ts.System))
}

// passes has all that stand between the elaborated system and the exact engines, in order.
var passes = []step{
	{"cone", plain(pass.ConeOfSpecs)},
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

// afterCone has those for a system that is cut already, or is to stay whole.
var afterCone = passes[1:]

// plain returns the apply of a pass that assumes nothing.
func plain(rewrite func(*budget.Meter, *ts.System) *ts.System) func(*budget.Meter, *ts.System, Options, func(*ts.System)) {
	return func(meter *budget.Meter, s *ts.System, _ Options, then func(*ts.System)) { then(rewrite(meter, s)) }
}

// Read returns the automaton of a whole system. It stops the computation if the system does not come down to one counter,
// is too large, or can reach an error of the model.
func Read(meter *budget.Meter, s *ts.System, opts Options) *listing.Automaton {
	var a *listing.Automaton
	if err := budget.Catch(func() { a, _ = read(meter, s, opts, afterCone) }); err != nil {
		budget.Stop(opts.lifter(meter, s).traced(err))
	}
	return a
}

// Stages returns the names that Stage takes.
func Stages() []string {
	names := []string{"elaborate"}
	for _, p := range passes {
		names = append(names, p.name)
	}
	return names
}

// Stage returns s as it is after one of the Stages.
func Stage(meter *budget.Meter, s *ts.System, opts Options, name string) *ts.System {
	done := passes[:slices.Index(Stages(), name)]
	if len(done) == len(passes) {
		// Only an engine can tell which reading of the integers is right.
		_, s = read(meter, s, opts, passes)
		return s
	}
	for _, p := range done {
		p.apply(meter, s, opts, func(next *ts.System) { s = next })
	}
	return s
}

// read returns the automaton of s after the given passes, and the system that it is made from.
// It leaves the run to an error as the engine has found it.
func read(meter *budget.Meter, s *ts.System, opts Options, steps []step) (a *listing.Automaton, last *ts.System) {
	if err := opts.Representation.validate(); err != nil {
		budget.Stop(err)
	}
	opts.Signed = opts.Signed || hasSeveralIntegers(s)
	var through func(steps []step, next *ts.System)
	through = func(steps []step, next *ts.System) {
		if len(steps) == 0 {
			a, last = represent(meter, ts.NewSlots(next), opts.forStarts(next.Starts, len(s.Starts))), next
			return
		}
		steps[0].apply(meter, next, opts, func(rewritten *ts.System) { through(steps[1:], rewritten) })
	}
	pos := s.Main
	if all := s.Integers(); len(all) > 0 {
		pos = all[0].Pos
	}
	listing.Locate(pos, func() { through(steps, s) })
	return a, last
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
