package check

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/engine/circuit"
	"ocasmt/internal/engine/listing"
	"ocasmt/internal/ts"
)

// This file chooses how the states of a system with one counter are held.

// Representation says how. The integer is unbounded in each.
type Representation string

// The representations. The zero value is Auto.
const (
	// Auto lists a system that is small, or whose diagrams are not.
	Auto Representation = "auto"
	// Listed writes out every state and transition.
	Listed Representation = "listed"
	// Symbolic holds sets of states as binary decision diagrams.
	Symbolic Representation = "symbolic"
	// listedIfEasy is Listed for a rival of the diagrams, which soon gives up.
	listedIfEasy Representation = "listed if easy"
)

func (r Representation) isAuto() bool { return r == "" || r == Auto }

func (r Representation) validate() error {
	if !r.isAuto() && r != Listed && r != Symbolic && r != listedIfEasy {
		return fmt.Errorf("unknown representation %q: use auto, listed or symbolic", r)
	}
	return nil
}

const (
	// A listing is tried first, for about as many branches as it costs to set up diagrams, or more if it suits the specs.
	fewBranches, moreBranches = 20_000, 200_000
	// Diagrams then have the machine to themselves for headStart, before a listing races them.
	headStart, rivalBranches = time.Second, 5_000_000
	// A large model takes at least so many branches for each state.
	leastBranches = 10
	// A partial listing gives verdicts but no sets. Diagrams give both, but may need a round for each value in the
	// integer's span, as with a clock that wraps around. Beyond longestSpan the verdicts do not wait for that.
	longestSpan = 1 << 12

	defaultInitialStates = 1000
)

// representer makes the representations of one system.
type representer struct {
	system  *ts.Slots
	opts    Options
	listing listing.Options
}

// represent returns m in the representation that opts ask for.
func represent(meter *budget.Meter, m *ts.Slots, opts Options) (a *listing.Automaton) {
	r := representer{m, opts, listing.Options{Stutter: opts.Stutter, Prune: opts.Prune, Start: opts.Start, Brief: opts.Brief}}
	switch {
	case opts.Representation == Symbolic && opts.Start != nil:
		budget.Stop(errors.New("a symbolic model cannot be given other initial configurations by Options.Start"))
	case opts.Representation == Symbolic:
		return r.compile(meter, circuit.ShapeOf(meter, m))
	case opts.Representation == listedIfEasy:
		return r.listWhole(meter, listing.Effort{Branches: rivalBranches})
	case opts.Representation == Listed || opts.Start != nil:
		return r.list(meter)
	case opts.AllStates:
		err := budget.Catch(func() { a = r.list(meter) })
		if err == nil {
			return a
		}
		if !listing.IsTooLarge(err) && !errors.Is(err, budget.ErrMemory) {
			budget.Stop(err)
		}
	}
	return r.choose(meter)
}

func (r representer) list(meter *budget.Meter) *listing.Automaton {
	return listing.List(meter, r.system, r.listing, listing.Effort{Branches: limits.Branches, Partial: true})
}

// listWhole lists the system with all its transitions, or not at all.
func (r representer) listWhole(meter *budget.Meter, effort listing.Effort) *listing.Automaton {
	a := listing.List(meter, r.system, r.listing, effort)
	if a.Reduced {
		budget.Stop(errors.New("its states and steps are too many to list them all"))
	}
	return a
}

func (r representer) compile(meter *budget.Meter, shape circuit.Shape) *listing.Automaton {
	diagrams := circuit.Compile(meter, r.system, r.listing, shape)
	a := diagrams.Excerpt(meter, cmp.Or(r.opts.InitialStates, defaultInitialStates))
	a.Vast = diagrams.CountStates(meter).Cmp(big.NewInt(rivalBranches/leastBranches)) > 0
	return a
}

// attempt is what one representation makes of a system: an automaton, or a fault that can be reached.
type attempt struct {
	automaton *listing.Automaton
	reached   error
}

// attempting returns a method that takes a fault for an answer.
func attempting(read func(*budget.Meter) *listing.Automaton) func(*budget.Meter) attempt {
	return func(meter *budget.Meter) (a attempt) {
		a.reached = budget.Catch(func() { a.automaton = read(meter) })
		if a.reached != nil && ts.FaultOf(a.reached) == nil {
			budget.Stop(a.reached)
		}
		return a
	}
}

func (r representer) choose(meter *budget.Meter) *listing.Automaton {
	var shape circuit.Shape
	if budget.Catch(func() { shape = circuit.ShapeOf(meter, r.system) }) != nil {
		return r.list(meter)
	}
	listed := func(branches int64) func(*budget.Meter) attempt {
		effort := listing.Effort{Branches: branches, Partial: shape.Span() > longestSpan}
		return attempting(func(meter *budget.Meter) *listing.Automaton { return r.listWhole(meter, effort) })
	}
	compiled := attempting(func(meter *budget.Meter) *listing.Automaton { return r.compile(meter, shape) })
	branches := int64(fewBranches)
	if suitsListing(r.system, shape) {
		branches = moreBranches
	}
	var a attempt
	err := errors.New("no listing was tried")
	if !hasLargeTableau(r.system) {
		err = budget.Catch(func() { a = listed(branches)(meter) })
	}
	if err != nil {
		a, _, err = budget.Race(meter, headStart, compiled, listed(rivalBranches))
	}
	switch {
	case errors.Is(err, budget.ErrInternal):
		budget.Stop(err)
	case err != nil:
		return r.listInstead(meter, err)
	case a.reached != nil:
		budget.Stop(a.reached)
	}
	return a.automaton
}

// listInstead lists a system whose diagrams could not be made. If that fails too, the reason is theirs.
func (r representer) listInstead(meter *budget.Meter, reason error) (a *listing.Automaton) {
	meter.Check()
	if err := budget.Catch(func() { a = r.list(meter) }); listing.IsTooLarge(err) {
		budget.Stop(reason)
	} else if err != nil {
		budget.Stop(err)
	}
	return a
}

// suitsListing reports whether m is better listed, even at some cost. Listed states have more methods for
// levels, for long bounds and for the integer, but a search for fair paths visits each of them many times.
func suitsListing(m *ts.Slots, shape circuit.Shape) bool {
	uses := func(wanted func(*formula.Formula) bool) bool {
		return slices.ContainsFunc(m.Specs, func(spec ts.Spec) bool { return hasPart(spec.Formula, wanted) })
	}
	if shape.Span() > longestSpan || uses(func(f *formula.Formula) bool { return f.Op.IsSync() || f.To > longestSpan }) {
		return true
	}
	return m.Counter != nil && len(m.Fairness) == 0 && !uses(func(f *formula.Formula) bool { return f.Op.IsLTL() })
}

// hasLargeTableau reports whether a system without a counter has a spec with many operators of LTL.
// However few states the system has, those of the tableau are then too many to list.
func hasLargeTableau(m *ts.Slots) bool {
	const many = 24
	return m.Counter == nil && slices.ContainsFunc(m.Specs, func(spec ts.Spec) bool {
		operators := 0
		return hasPart(spec.Formula, func(f *formula.Formula) bool {
			if f.Op.IsLTL() {
				operators++
			}
			return operators > many
		})
	})
}

// hasPart reports whether f or one of its subformulas is wanted.
func hasPart(f *formula.Formula, wanted func(*formula.Formula) bool) bool {
	return f != nil && (wanted(f) || hasPart(f.Left, wanted) || hasPart(f.Right, wanted))
}
