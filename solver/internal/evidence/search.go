package evidence

// The runs that evidence is made of. The model of a symbolic space lists only an excerpt, so each search
// first has the space list what it needs, and only then takes the system and the regions.

import (
	"fmt"
	"math/big"
	"slices"

	"ocasmt/internal/analysis/fair"
	"ocasmt/internal/analysis/listed"
	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/oracle/replay"
)

// system returns the steps that the model lists now.
func (x *explainer) system() system.System {
	if size := len(x.Model.States) + len(x.Model.Transitions); x.Model.IsExcerpt() && size != x.compiled {
		sys, _ := system.Compile(x.meter, x.Model)
		// What looks like a dead end in an excerpt need not be one.
		dead := x.list(x.terms.DeadEnds())
		for s, edges := range sys {
			if last := &edges[len(edges)-1]; last.Transition == system.Stutter {
				if last.Guard = last.Guard.Intersect(dead[s]); last.Guard.IsEmpty() {
					sys[s] = edges[:len(edges)-1]
				}
			}
		}
		x.System, x.compiled = sys, size
	}
	return x.System
}

func (x *explainer) list(t *walk.Term) system.Region {
	if t == nil {
		return nil
	}
	return x.Walk.List(x.meter, t)
}

// alive returns the part of t from which a fair path starts.
func (x *explainer) alive(t *walk.Term) *walk.Term { return x.terms.And(t, x.terms.Alive) }

// step returns a step into target, from which a fair path goes on.
func (x *explainer) step(at system.Config, target *walk.Term) pathfind.Run {
	target = x.alive(target)
	x.Walk.CoverStep(x.meter, at, target)
	return pathfind.Next(x.system(), at, x.list(target))
}

// path returns a path that stays in along until it is in target, from which a fair path goes on.
func (x *explainer) path(at system.Config, along, target *walk.Term) pathfind.Run {
	target = x.alive(target)
	x.Walk.CoverUntil(x.meter, at, along, target)
	return pathfind.Reach(x.meter, x.system(), at, x.list(along), x.list(target))
}

// lasso returns a path in along that is fair in the sense of terms.
func (x *explainer) lasso(at system.Config, along *walk.Term, terms *walk.Terms) (stem, loop pathfind.Run) {
	along = terms.And(along, terms.Alive)
	x.Walk.CoverLasso(x.meter, at, along, terms.Constraints)
	if !x.LeastSteps || len(terms.Constraints) > 0 || x.Model.Counter != "" || x.Model.IsExcerpt() {
		return fair.Lasso(x.meter, x.system(), at, x.list(along), x.constraints(terms.Constraints))
	}
	steps, at := x.leastSteps(at, x.system().Within(x.meter, x.list(terms.EG(along))))
	stem, loop = fair.Lasso(x.meter, x.system(), at, x.list(along), nil)
	return fair.Fold(x.system(), append(steps, stem), []pathfind.Run{loop}, nil)
}

// leastSteps goes to the successor with the least values, until it comes to a state on a cycle. Every state on the way has a successor.
func (x *explainer) leastSteps(at system.Config, sys system.System) (steps []pathfind.Run, end system.Config) {
	onCycle := make([]bool, len(sys))
	for _, component := range sys.Components() {
		for _, s := range component {
			onCycle[s] = len(component) > 1 || slices.ContainsFunc(sys[s], func(e system.Edge) bool { return e.To == s })
		}
	}
	for !onCycle[at.State] {
		least := slices.MinFunc(pathfind.Steps(sys, at), func(a, b pathfind.Run) int {
			return slices.Compare(x.Model.States[a.End.State].Values, x.Model.States[b.End.State].Values)
		})
		steps, at = append(steps, least), least.End
	}
	return steps, at
}

// accepted returns one of the paths that a term with the operator Accepted asks for.
func (x *explainer) accepted(at system.Config, t *walk.Term) (stem, loop pathfind.Run) {
	x.Walk.CoverAccepted(x.meter, at, t)
	paths := listed.Paths{Tableau: t.Tableau, Within: x.list(t.Left), Constraints: x.constraints(t.Constraints)}
	for _, atom := range t.Atoms {
		paths.Atoms = append(paths.Atoms, x.list(atom))
	}
	return listed.Lasso(x.meter, x.system(), at, paths)
}

func (x *explainer) constraints(terms []walk.Constraint[*walk.Term]) (constraints []fair.Constraint) {
	for _, c := range terms {
		constraints = append(constraints, fair.Constraint{Often: x.list(c.Often), If: x.list(c.If), Strong: c.Strong})
	}
	return constraints
}

// join returns the runs as one.
func (x *explainer) join(from system.Config, runs ...pathfind.Run) pathfind.Run {
	joined, _ := pathfind.Fold(x.system(), runs, nil, false)
	if joined.End = from; len(runs) > 0 {
		joined.End = runs[len(runs)-1].End
	}
	return joined
}

// claim is what a run shows: that it takes its steps in along, and that its path ends in end. Either may be nil.
type claim struct{ along, end *walk.Term }

// record gives e a finite run, once the replay has accepted it.
func (x *explainer) record(e *Evidence, path pathfind.Run, c claim) {
	x.replay(e, path, pathfind.Run{}, c)
	e.Path, e.Loop = convert[Block](path), []Block{}
}

// recordLasso gives e an infinite run, once the replay has accepted it as fair in the sense of terms.
// It returns where the loop begins.
func (x *explainer) recordLasso(e *Evidence, stem, loop pathfind.Run, along *walk.Term, terms *walk.Terms) system.Config {
	run := x.replay(e, stem, loop, claim{along: x.alive(along)})
	var constraints []replay.Constraint
	for _, c := range x.constraints(terms.Constraints) {
		constraints = append(constraints, replay.Constraint{Often: c.Often, If: c.If})
	}
	if len(constraints) > 0 {
		places, err := replay.CheckFair(x.meter, x.Model, run, constraints)
		confirm(err)
		for i, place := range places {
			if e.Fair = append(e.Fair, Meeting{Constraint: i, Vacuous: true}); place != nil {
				e.Fair[i] = Meeting{Constraint: i, Block: place.Block, Step: place.Step, Round: place.Round}
			}
		}
	}
	e.Path, e.Loop = convert[Block](stem), convert[Block](loop)
	return x.end(e.config(), stem)
}

func (x *explainer) replay(e *Evidence, path, loop pathfind.Run, c claim) replay.Run {
	run := replay.Run{State: e.State, Counter: e.Counter, Path: convert[replay.Block](path), Loop: convert[replay.Block](loop)}
	if c.end != nil {
		c.end = x.alive(c.end)
	}
	confirm(replay.Check(x.meter, x.Model, run, replay.Claim{Along: x.list(c.along), End: x.list(c.end)}))
	return run
}

// end returns the configuration to which a run leads.
func (x *explainer) end(at system.Config, run pathfind.Run) system.Config {
	for _, b := range run.Blocks {
		before, reset := at.Counter, false
		for _, index := range slices.DeleteFunc(slices.Clone(b.Transitions), func(index int) bool { return index == system.Stutter }) {
			t := x.Model.Transitions[index]
			counter := big.NewInt(t.Update)
			if reset = reset || t.Reset; !t.Reset {
				counter.Add(counter, at.Counter)
			}
			at = system.Config{State: t.To, Counter: counter}
		}
		if gain := new(big.Int).Sub(at.Counter, before); !reset {
			at.Counter = gain.Add(before, gain.Mul(gain, b.Times))
		}
	}
	return at
}

// confirm withholds evidence that the replay has rejected.
func confirm(rejection error) {
	if rejection != nil {
		budget.Stop(fmt.Errorf("%w: the evidence did not replay: %w", budget.ErrInternal, rejection))
	}
}

func convert[B Block | replay.Block](run pathfind.Run) []B {
	blocks := make([]B, len(run.Blocks))
	for i, b := range run.Blocks {
		blocks[i] = B(b)
	}
	return blocks
}
