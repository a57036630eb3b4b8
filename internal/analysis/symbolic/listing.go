package symbolic

// This file joins a space to the few states that its model lists: the initial ones, and those that evidence needs.

import (
	"iter"
	"math/big"
	"slices"

	"ocasmt/internal/analysis/kripke"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/math/sets"
	"ocasmt/oca"
)

// Listing is the part of a model that is written out. A configuration is the values of the machine's Current variables.
type Listing interface {
	// Len counts the states.
	Len() int
	// Encode returns a state with a value of the counter, and false if that is no configuration of the machine.
	Encode(state int, counter int64) ([]bool, bool)
	// AddInitial lists the state of a configuration, as initial with the given values of the counter.
	AddInitial(meter *budget.Meter, configuration []bool, values sets.Set) system.Config
	// AddStep lists a step, for all values of the counter. Its source is a dead end at the values in dead.
	AddStep(meter *budget.Meter, from []bool, step kripke.Step, dead sets.Set)
	// Offences returns, for each condition on steps in a spec, the steps that break it.
	Offences(spec oca.Spec) []bdd.Node
	// Groups divides the initial states by their sets in a region, and lists a state of each group.
	Groups(meter *budget.Meter, region bdd.Node) []walk.Group
}

// mostLevelSteps limits the steps that are listed as evidence about levels.
const mostLevelSteps = 20_000

// List is that of walk.Space.
func (s *Space) List(meter *budget.Meter, a bdd.Node) system.Region {
	g := s.under(meter)
	region, known := make(system.Region, s.Listing.Len()), map[bdd.Node]sets.Set{}
	read := g.reader()
	for state := range region {
		meter.Check()
		if configuration, ok := s.Listing.Encode(state, 0); ok {
			values := read(a, configuration)
			if _, ok := known[values]; !ok {
				known[values] = g.set(values)
			}
			region[state] = known[values]
		}
	}
	return region
}

// Groups is that of walk.Grouper.
func (s *Space) Groups(meter *budget.Meter, a bdd.Node) []walk.Group {
	s.under(meter)
	return s.Listing.Groups(meter, a)
}

// reader returns a function that finds the counter values that a region has with the control state of a configuration.
func (g *graph) reader() func(r bdd.Node, configuration []bool) bdd.Node {
	places := make([]int, g.manager.Vars())
	for i, v := range g.machine.Current {
		places[v] = i
	}
	return func(r bdd.Node, configuration []bool) bdd.Node {
		if g.finite() || r.IsConstant() {
			return bdd.Bool(r.Eval(func(v bdd.Var) bool { return configuration[places[v]] }))
		}
		return r.Cofactor(g.states(g.machine.State(configuration)))
	}
}

func (s *Space) valuesAt(r bdd.Node, configuration []bool) sets.Set {
	return s.graph.set(s.graph.reader()(r, configuration))
}

// CountStates counts the control states of a region.
func (s *Space) CountStates(meter *budget.Meter, r bdd.Node) *big.Int {
	return s.under(meter).states(r).Count(len(s.Machine.Current) - len(s.graph.digits))
}

// ListInitial lists all the initial states.
func (s *Space) ListInitial(meter *budget.Meter) {
	g := s.under(meter)
	for class, values := range g.classes(s.Initial) {
		set := g.set(values)
		for configuration := range g.configurations(class.And(g.is(0))) {
			s.Listing.AddInitial(meter, configuration, set)
		}
	}
}

// classes splits the control states of r by the counter values that r has with them.
func (g *graph) classes(r bdd.Node) iter.Seq2[bdd.Node, bdd.Node] {
	return func(yield func(states, values bdd.Node) bool) {
		for rest := g.states(r); rest != bdd.False; {
			values := r.Cofactor(g.states(g.pick(rest)))
			same := rest.Minus(g.states(r.Xor(values)))
			if rest = rest.Minus(same); !yield(same, values) {
				return
			}
		}
	}
}

// configurations yields each member of r. The slice lasts until the next.
func (g *graph) configurations(r bdd.Node) iter.Seq[[]bool] {
	vars := g.machine.Current
	return func(yield func([]bool) bool) {
		values := make([]bool, len(vars))
		var fill func(r bdd.Node, i int) bool
		fill = func(r bdd.Node, i int) bool {
			if r == bdd.False || i == len(vars) {
				return r == bdd.False || yield(values)
			}
			for _, values[i] = range []bool{false, true} {
				rest := r
				if r != bdd.True {
					rest = r.Cofactor(g.manager.Minterm(vars[i:i+1], values[i:i+1]))
				}
				if !fill(rest, i+1) {
					return false
				}
			}
			return true
		}
		fill(r, 0)
	}
}

// runner returns a search in g, the model's graph or a product of it, that lists its steps, and where it starts.
func (s *Space) runner(meter *budget.Meter, g *graph, from system.Config) (runner, bdd.Node) {
	model := s.under(meter).machine
	if !from.Counter.IsInt64() {
		budget.Stop(errDigits)
	}
	g.need(from.Counter.Int64())
	start, ok := s.Listing.Encode(from.State, from.Counter.Int64())
	if !ok {
		budget.Stop(errNoRun)
	}
	project := func(x bdd.Node) []bool { return x.Pick(model.Current) }
	return runner{g, func(from, to bdd.Node) {
		source := project(from)
		step, ok := model.PickStep(source, model.State(project(to)))
		if !ok {
			budget.Stop(errNoRun)
		}
		s.Listing.AddStep(meter, source, step, s.valuesAt(s.Dead, source))
	}}, model.State(start)
}

// CoverStep is that of walk.Excerpt.
func (s *Space) CoverStep(meter *budget.Meter, from system.Config, target bdd.Node) {
	r, x := s.runner(meter, s.graph, from)
	r.step(x, target)
}

// CoverUntil is that of walk.Excerpt.
func (s *Space) CoverUntil(meter *budget.Meter, from system.Config, a, b bdd.Node) {
	r, x := s.runner(meter, s.graph, from)
	r.path(x, a, b)
}

// CoverError lists a path from an initial configuration into bad, which can be reached, and returns its ends.
func (s *Space) CoverError(meter *budget.Meter, bad bdd.Node) (start system.Config, end []bool) {
	g := s.under(meter)
	sources := bad
	if g.finite() {
		// Only the search forwards keeps to the states that can be reached.
		sources = g.way(g.rings(s.Initial, g.all(), bad), g.all(), bad)[0]
	} else if !bad.Intersects(s.Initial) {
		sources = g.eu(g.all(), bad)
	}
	start, _ = s.FirstInitial(meter, sources)
	r, x := s.runner(meter, g, start)
	return start, g.machine.Pick(r.path(x, g.all(), bad))
}

// CoverOffence is that of walk.Offences.
func (s *Space) CoverOffence(meter *budget.Meter, from system.Config, spec oca.Spec) {
	r, x := s.runner(meter, s.graph, from)
	source := r.machine.Pick(x)
	for _, offences := range s.Listing.Offences(spec) {
		if step, ok := r.machine.Constrained(offences).PickStep(source, r.all()); ok {
			s.Listing.AddStep(meter, source, step, s.valuesAt(s.Dead, source))
		}
	}
}

// CoverLasso is that of walk.Excerpt.
func (s *Space) CoverLasso(meter *budget.Meter, from system.Config, a bdd.Node, constraints []constraint) {
	r, x := s.runner(meter, s.graph, from)
	r.lasso(x, a, constraints)
}

// CoverAccepted is that of walk.Excerpt.
func (s *Space) CoverAccepted(meter *budget.Meter, from system.Config, paths walk.Paths[bdd.Node]) {
	g, p := s.product(meter, paths)
	r, x := s.runner(meter, g, from)
	within := paths.Within.And(p.States)
	r.lasso(g.pick(bdd.All(x, p.Start, g.fairEG(within, p.Constraints))), within, p.Constraints)
}

// CoverLevels is that of walk.Excerpt.
func (s *Space) CoverLevels(meter *budget.Meter, from system.Config, depth int64) bool {
	r, x := s.runner(meter, s.graph, from)
	// The steps of a control state are listed for all counter values, so each is taken once.
	type source struct{ state, targets bdd.Node }
	var sources []source
	steps := new(big.Int)
	seen := r.states(x)
	for level := seen; level != bdd.False && depth != 0; depth-- {
		if s.CountStates(meter, level).Cmp(big.NewInt(mostLevelSteps)) > 0 {
			return false
		}
		var next bdd.Node
		for configuration := range r.configurations(level.And(r.is(0))) {
			state := r.states(r.machine.State(configuration))
			targets := r.states(r.machine.Post(state))
			if steps.Add(steps, s.CountStates(meter, targets)).Cmp(big.NewInt(mostLevelSteps)) > 0 {
				return false
			}
			sources, next = append(sources, source{state, targets}), next.Or(targets)
		}
		level = next.Minus(seen)
		seen = seen.Or(level)
	}
	moves := r.moves()
	for _, from := range sources {
		for configuration := range r.configurations(from.targets.And(r.is(0))) {
			target := r.states(r.machine.State(slices.Clone(configuration)))
			for _, move := range moves {
				// The inputs that allow a step may depend on the counter, so it is listed until all its values are covered.
				for open := move.machine.Pre(target, from.state.And(r.lower())); open != bdd.False; {
					x := r.pick(open)
					step, _ := move.machine.PickStep(r.machine.Pick(x), target)
					s.Listing.AddStep(meter, r.machine.Pick(x), step, s.valuesAt(s.Dead, r.machine.Pick(x)))
					if r.finite() || len(r.machine.Inputs) == 0 {
						break
					}
					open = open.Minus(move.machine.Constrained(r.manager.Minterm(r.machine.Inputs, step.Inputs)).Pre(target, open))
				}
			}
		}
	}
	return true
}
