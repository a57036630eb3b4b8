package smv

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"ocasmt/formula"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
	"ocasmt/oca/smv/internal/flat"
)

// Representation says how the control states of a model are held. The integer is unbounded in each.
type Representation string

// The representations.
const (
	// Listed writes out every state and transition, as an export or an SMT solver needs them. It is the default.
	Listed Representation = "listed"
	// Symbolic holds sets of states as binary decision diagrams. See oca.Model.Symbolic.
	Symbolic Representation = "symbolic"
	// Auto lists a model that is small, or whose diagrams are not.
	Auto Representation = "auto"
)

const (
	// A listing is tried first, for about as many branches as it costs to set up diagrams, or more if it suits the specs.
	fewBranches, moreBranches = 20_000, 200_000
	// Diagrams then have the machine to themselves for headStart, before a listing races them.
	headStart, rivalBranches = time.Second, 5_000_000
	// A partial listing gives verdicts but no sets. Diagrams give both, but may need a round for each value in the
	// integer's span, as with a clock that wraps around. Beyond longestSpan the verdicts do not wait for that.
	longestSpan = 1 << 12
)

// represent returns m in the representation that opts ask for.
func represent(meter *budget.Meter, m *flat.Model, opts Options) *oca.Model {
	switch opts.Representation {
	case Listed, "":
		return list(meter, m, opts, fullEffort)
	case Symbolic:
		if opts.Start != nil {
			budget.Stop(errors.New("a symbolic model cannot be given other initial configurations by Options.Start"))
		}
		return compile(meter, m, opts, shapeOf(meter, m)).model(meter, opts)
	case Auto:
		return choose(meter, m, opts)
	}
	budget.Stop(fmt.Errorf("unknown representation %q: use auto, listed or symbolic", opts.Representation))
	return nil
}

// reading is what one representation makes of a model: a listing, diagrams, or an error that is in the model.
type reading struct {
	listed   *oca.Model
	diagrams *symbolicModel
	err      error
}

var errIncomplete = errors.New("its states and steps are too many to list them all")

func choose(meter *budget.Meter, m *flat.Model, opts Options) *oca.Model {
	var shape counterShape
	if opts.Start != nil || budget.Catch(func() { shape = shapeOf(meter, m) }) != nil {
		return list(meter, m, opts, fullEffort)
	}
	listing := func(branches int64) func(*budget.Meter) reading {
		return func(meter *budget.Meter) reading {
			return attempt(func(r *reading) {
				if r.listed = list(meter, m, opts, effort{branches, shape.steps.Span() > longestSpan}); r.listed.Reduced {
					budget.Stop(errIncomplete)
				}
			})
		}
	}
	diagrams := func(meter *budget.Meter) reading {
		return attempt(func(r *reading) { r.diagrams = compile(meter, m, opts, shape) })
	}
	branches := int64(fewBranches)
	if suitsListing(m, shape) {
		branches = moreBranches
	}
	var r reading
	err := budget.Catch(func() { r = listing(branches)(meter) })
	if err != nil {
		r, _, err = budget.Race(meter, headStart, diagrams, listing(rivalBranches))
	}
	switch {
	case errors.Is(err, budget.ErrInternal):
		budget.Stop(err)
	case err != nil:
		return listInstead(meter, m, opts, err)
	case r.err != nil:
		budget.Stop(r.err)
	case r.diagrams != nil:
		return r.diagrams.model(meter, opts)
	}
	return r.listed
}

// attempt calls read. An error that is in the model is its result, and any other stops the computation.
func attempt(read func(*reading)) (r reading) {
	err := budget.Catch(func() { read(&r) })
	if err != nil && (isTooLarge(err) || !errors.As(err, new(*source.Error))) {
		budget.Stop(err)
	}
	r.err = err
	return r
}

// listInstead lists a model whose diagrams could not be made. If that fails too, the reason is theirs.
func listInstead(meter *budget.Meter, m *flat.Model, opts Options, reason error) (model *oca.Model) {
	meter.Check()
	if err := budget.Catch(func() { model = list(meter, m, opts, fullEffort) }); isTooLarge(err) {
		budget.Stop(reason)
	} else if err != nil {
		budget.Stop(err)
	}
	return model
}

// suitsListing reports whether m is better listed, even at some cost. Listed states have more methods for
// levels, for long bounds and for the integer, but a search for fair paths visits each of them many times.
func suitsListing(m *flat.Model, shape counterShape) bool {
	uses := func(wanted func(*formula.Formula) bool) bool {
		return slices.ContainsFunc(m.Specs, func(spec flat.Spec) bool { return hasPart(spec.Formula, wanted) })
	}
	if shape.steps.Span() > longestSpan || uses(func(f *formula.Formula) bool { return f.Op.IsSync() || f.To > longestSpan }) {
		return true
	}
	return m.Counter != nil && len(m.Fairness) == 0 && !uses(func(f *formula.Formula) bool { return f.Op.IsLTL() })
}

// hasPart reports whether f or one of its subformulas is wanted.
func hasPart(f *formula.Formula, wanted func(*formula.Formula) bool) bool {
	return f != nil && (wanted(f) || hasPart(f.Left, wanted) || hasPart(f.Right, wanted))
}
