package circuit

import (
	"fmt"
	"math/big"
	"strconv"

	"ocasmt/formula"
	"ocasmt/internal/analysis/kripke"
	"ocasmt/internal/analysis/pathfind"
	"ocasmt/internal/analysis/symbolic"
	"ocasmt/internal/analysis/system"
	"ocasmt/internal/analysis/walk"
	"ocasmt/internal/base/budget"
	"ocasmt/internal/base/limits"
	"ocasmt/internal/engine/listing"
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/ts"
	"ocasmt/oca"
)

// This file makes the space of a system, and the excerpt of its automaton that stands for it.

// Model is a system as diagrams. It is an oca.Symbolic, a walk.Source and a symbolic.Listing.
type Model struct {
	system  *ts.Slots
	notes   []string
	circuit *Circuit
	space   *symbolic.Space
	// bad has faults or dead ends, of which one can be reached. The model is then of no use but to say how.
	bad bdd.Node
	// faulty says that some state has a fault, if only at values of the integer that cannot be reached.
	faulty bool
	// reduced says that the space is good only for the specs, and cutShort that an error may lie beyond it.
	reduced, cutShort bool
	// stepless has the configurations whose step in the space is none of the model's: faults, and dead ends that do not stutter.
	stepless bdd.Node

	// walk is the last that NewWalk has made.
	walk *walk.Walk

	excerpt *listing.Excerpt
	// initial marks the states of the excerpt that are listed as initial, and omitted says why not all are.
	initial map[int]bool
	omitted string
	// names has a name for each occurrence of an atom, and conditions the condition of each name.
	names      map[*formula.Formula]string
	conditions map[string]*ts.Term
}

// Compile returns the diagrams of m. It stops the computation if an error of the model can be reached.
func Compile(meter *budget.Meter, m *ts.Slots, opts listing.Options, shape Shape) *Model {
	c := compileCircuit(meter, m, shape.digits)
	s, allowDead := &Model{system: m, circuit: c}, opts.Stutter || opts.Prune
	s.moveStart()
	if m.Counter == nil {
		space, bad := s.explore(allowDead, opts.Brief)
		if s.bad = bad; space == nil {
			space = &kripke.Space{Machine: c.Machine}
		}
		s.space = symbolic.NewFinite(space, c.Initial)
	} else {
		s.space, s.bad = symbolic.New(symbolic.Model{
			Machine: c.Machine, Initial: c.Initial, Digits: c.Digits, NextDigits: c.NextDigits, Shape: shape.steps,
			Free: s.bits((*ts.Variable).IsHidden), Faulty: c.Faulty, Stuttering: c.Stuttering,
		})
		if s.stepless, s.faulty = s.bad, s.bad != bdd.False; !allowDead {
			s.bad = s.bad.Or(s.space.Dead)
		}
		if !s.space.Reaches(meter, s.bad) {
			s.bad = bdd.False
		}
	}
	if !opts.Stutter {
		s.stepless = s.space.Dead
	}
	s.space.Listing, s.space.Meaning = s, s.meaning
	s.excerpt, s.initial = listing.NewExcerpt(meter, m, opts), map[int]bool{}
	if s.bad != bdd.False {
		budget.Stop(s.describeError(meter))
	}
	return s
}

func isSegment(v *ts.Variable) bool { return v.Role == ts.Segment }
func isMonitor(v *ts.Variable) bool { return v.Role == ts.Monitor }

// bits returns the bits of the wanted variables.
func (s *Model) bits(wanted func(*ts.Variable) bool) (bits []bdd.Var) {
	for _, v := range s.system.Finite {
		if wanted(v) {
			bits = append(bits, s.circuit.Is(s.system.Slot(v, 0), v.Low).Support()...)
		}
	}
	return bits
}

// Excerpt returns the automaton that stands for s. It has the initial states, if there are at most so many.
func (s *Model) Excerpt(meter *budget.Meter, initialStates int) *listing.Automaton {
	s.excerpt.Resume(meter)
	s.circuit.Manager.SetMeter(meter)
	s.nameAtoms()
	m := s.excerpt.Model
	m.Symbolic, m.Notes = s, append(m.Notes, s.notes...)
	if s.faulty && s.system.Assumed != nil {
		s.excerpt.MarkAssumed()
	}
	m.Reduced, s.excerpt.CutShort = s.reduced, s.cutShort
	if s.cutShort {
		m.Notes = append(m.Notes, m.File+": the search ended once every invariant had failed, so an error of the model further on is not reported")
	}
	most := min(initialStates, limits.StateValues/max(len(s.system.Finite), 1))
	if count := s.space.CountStates(meter, s.circuit.Initial); count.Cmp(big.NewInt(int64(most))) > 0 {
		s.omitted = fmt.Sprintf("the model has %v initial states, too many to list", count)
	} else {
		s.space.ListInitial(meter)
	}
	return s.excerpt.Automaton
}

// CountStates counts the control states of the space.
func (s *Model) CountStates(meter *budget.Meter) *big.Int {
	return s.space.CountStates(meter, s.space.Machine.States)
}

// describeError says how the model gets to a fault or a dead end.
func (s *Model) describeError(meter *budget.Meter) error {
	start, end := s.space.CoverError(meter, s.bad)
	fault := s.circuit.Fault(end)
	if fault == nil {
		fault = ts.DeadEndAt(s.circuit.Obstacle(end))
	}
	m, last := s.excerpt.Model, s.config(end)
	target := make(system.Region, len(m.States))
	target[last.State] = sets.Single(last.Counter.Int64())
	sys, _ := system.Compile(meter, m)
	var run pathfind.Run
	if budget.Catch(func() { run = pathfind.Reach(meter, sys, start, system.Uniform(len(sys), sets.All()), target) }) != nil {
		meter.Check()
		return s.excerpt.ReachedFrom(fault, start, last)
	}
	return s.excerpt.ReachedBy(fault, start, run)
}

func (s *Model) nameAtoms() {
	s.names, s.conditions = map[*formula.Formula]string{}, map[string]*ts.Term{}
	known := map[*ts.Term]string{}
	for alias, condition := range s.excerpt.Conditions {
		if known[condition] == "" {
			// No label has such a name.
			name := "#" + strconv.Itoa(len(known))
			known[condition], s.conditions[name] = name, condition
		}
		s.names[alias] = known[condition]
	}
}

func (s *Model) meaning(f *formula.Formula) bdd.Node {
	condition, ok := s.conditions[f.Name]
	if !ok {
		budget.Stop(fmt.Errorf("%v is not an atom of the specs that this symbolic model was read with", f))
	}
	holds := s.circuit.Atom(condition, s.space.Machine)
	if condition.IsOnSteps() {
		holds = s.space.Mend(holds).Or(s.stepless)
	}
	return holds
}

// InitialOmitted is that of oca.Symbolic.
func (s *Model) InitialOmitted() string { return s.omitted }

// NewWalk is that of walk.Source.
func (s *Model) NewWalk(_ *budget.Meter, m *oca.Model, opts walk.Options) *walk.Walk {
	space := *s.space
	space.Listed, opts.Atoms = opts.Listed, s.names
	s.walk = walk.New(&space, m, opts)
	return s.walk
}

// Offences is that of symbolic.Listing.
func (s *Model) Offences(spec oca.Spec) []bdd.Node {
	condition := s.excerpt.Conditions[spec.Formula.Left]
	if condition == nil || !condition.IsOnSteps() {
		return nil
	}
	return []bdd.Node{s.circuit.Violations(condition).Minus(s.stepless)}
}

// Len is that of symbolic.Listing.
func (s *Model) Len() int { return len(s.excerpt.States) }

// Encode is that of symbolic.Listing.
func (s *Model) Encode(state int, counter int64) ([]bool, bool) {
	return s.circuit.Encode(s.excerpt.Valuation(state), counter)
}

// config lists the state of a configuration.
func (s *Model) config(configuration []bool) system.Config {
	values, counter := s.circuit.Decode(configuration)
	return system.Config{State: s.excerpt.State(values), Counter: big.NewInt(counter)}
}

// AddInitial is that of symbolic.Listing.
func (s *Model) AddInitial(meter *budget.Meter, configuration []bool, values sets.Set) system.Config {
	s.excerpt.Resume(meter)
	c := s.config(configuration)
	if !s.initial[c.State] {
		s.initial[c.State] = true
		s.excerpt.AddInit(c.State, values)
	}
	return c
}

// AddStep is that of symbolic.Listing.
func (s *Model) AddStep(meter *budget.Meter, from []bool, step kripke.Step, dead sets.Set) {
	s.excerpt.Resume(meter)
	c := s.config(from)
	next, _ := s.circuit.Decode(step.To)
	if !dead.IsEmpty() {
		s.excerpt.DeadEnd(c.State, dead)
	}
	s.excerpt.Step(c.State, s.circuit.DecodeInputs(step.Inputs), next)
}
