package smv

import (
	"cmp"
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
	"ocasmt/internal/math/bdd"
	"ocasmt/internal/math/sets"
	"ocasmt/internal/text/source"
	"ocasmt/oca"
	"ocasmt/oca/smv/internal/circuit"
	"ocasmt/oca/smv/internal/flat"
)

// This file makes the symbolic representation of a model, and the excerpt of its automaton that stands for it.

const defaultInitialStates = 1000

// symbolicModel is an oca.Symbolic, a walk.Symbolic and a symbolic.Listing.
type symbolicModel struct {
	flat    *flat.Model
	circuit *circuit.Circuit
	space   *symbolic.Space
	// bad has faults or dead ends, of which one can be reached. The model is then of no use but to say how.
	bad bdd.Node
	// faulty says that some state has a fault, if only at values of the integer that cannot be reached.
	faulty bool
	// cutShort says that the space has only enough states to show that each spec fails.
	cutShort bool
	// stepless has the configurations whose step in the space is none of the model's: faults, and dead ends that do not stutter.
	stepless bdd.Node

	excerpt *excerpt
	// initial marks the states of the excerpt that are listed as initial, and omitted says why not all are.
	initial map[int]bool
	omitted string
	// names has a name for each occurrence of an atom, and atoms the atom of each name.
	names map[*formula.Formula]string
	atoms map[string]flat.Atom
}

// compile returns the symbolic representation of m, with no excerpt yet. It changes nothing in m.
func compile(meter *budget.Meter, m *flat.Model, opts Options, shape counterShape) *symbolicModel {
	c := circuit.Compile(meter, m, shape.digits)
	s, allowDead := &symbolicModel{flat: m, circuit: c}, opts.Stutter || opts.Prune
	s.moveStart()
	if m.Counter == nil {
		space, bad := s.explore(allowDead)
		if s.bad = bad; space == nil {
			space = &kripke.Space{Machine: c.Machine}
		}
		s.space = symbolic.NewFinite(space, c.Initial)
	} else {
		s.space, s.bad = symbolic.New(symbolic.Model{
			Machine: c.Machine, Initial: c.Initial, Digits: c.Digits, NextDigits: c.NextDigits, Shape: shape.steps,
			Free: s.bits(s.isHidden), Faulty: c.Faulty, Stuttering: c.Stuttering,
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
	return s
}

func (s *symbolicModel) isSegment(v *flat.Variable) bool { return v == s.flat.Segment }

// isHidden reports whether the text does not declare v. A state is listed with other values of such a variable too.
func (s *symbolicModel) isHidden(v *flat.Variable) bool { return isHistory(v) || s.isSegment(v) }

// bits returns the bits of the wanted variables.
func (s *symbolicModel) bits(wanted func(*flat.Variable) bool) (bits []bdd.Var) {
	for _, v := range s.flat.Variables {
		if wanted(v) {
			bits = append(bits, s.circuit.Is(v.Slot, v.Low).Support()...)
		}
	}
	return bits
}

// model returns the excerpt that has the initial states, if they are few enough.
// It stops the computation if an error of the model can be reached.
func (s *symbolicModel) model(meter *budget.Meter, opts Options) *oca.Model {
	s.excerpt, s.initial = newExcerpt(meter, s.flat, opts), map[int]bool{}
	if s.bad != bdd.False {
		budget.Stop(s.describeError(meter))
	}
	s.nameAtoms()
	m := s.excerpt.Model
	if m.Symbolic = s; s.faulty && s.flat.Assumptions != nil {
		s.excerpt.markAssumed()
	}
	if m.Reduced = s.cutShort; s.cutShort {
		m.Notes = append(m.Notes, m.File+": the search ended once every invariant had failed, so an error of the model further on is not reported")
	}
	most := min(cmp.Or(opts.InitialStates, defaultInitialStates), limits.StateValues/max(len(s.flat.Variables), 1))
	if count := s.space.CountStates(meter, s.circuit.Initial); count.Cmp(big.NewInt(int64(most))) > 0 {
		s.omitted = fmt.Sprintf("the model has %v initial states, too many to list", count)
	} else {
		s.space.ListInitial(meter)
	}
	return m
}

// describeError says how the model gets to a fault or a dead end.
func (s *symbolicModel) describeError(meter *budget.Meter) error {
	start, end := s.space.CoverError(meter, s.bad)
	var problem *source.Error
	if fault, ok := s.circuit.Problem(end); ok {
		problem = fault.Pos.Errorf("%s", fault.Message)
	} else {
		problem = s.circuit.Obstacle(end).Errorf("%s", deadEndReached)
	}
	m, last := s.excerpt.Model, s.config(end)
	target := make(system.Region, len(m.States))
	target[last.State] = sets.Single(last.Counter.Int64())
	sys, _ := system.Compile(meter, m)
	var run pathfind.Run
	if budget.Catch(func() { run = pathfind.Reach(meter, sys, start, system.Uniform(len(sys), sets.All()), target) }) != nil {
		meter.Check()
		return reachedFrom(problem, m, start, last)
	}
	return reachedBy(problem, m, start, run)
}

func (s *symbolicModel) nameAtoms() {
	s.names, s.atoms = map[*formula.Formula]string{}, map[string]flat.Atom{}
	byOrigin := map[flat.Origin]string{}
	for atom := range atomsOf(s.flat) {
		if byOrigin[atom.Origin] == "" {
			// No label has such a name.
			name := "#" + strconv.Itoa(len(byOrigin))
			byOrigin[atom.Origin], s.atoms[name] = name, atom
		}
		s.names[atom.Alias] = byOrigin[atom.Origin]
	}
}

func (s *symbolicModel) meaning(f *formula.Formula) bdd.Node {
	atom, ok := s.atoms[f.Name]
	if !ok {
		budget.Stop(fmt.Errorf("%v is not an atom of the specs that this symbolic model was read with", f))
	}
	holds := s.circuit.Atom(atom, s.space.Machine)
	if atom.Violation != nil {
		holds = s.space.Mend(holds).Or(s.stepless)
	}
	return holds
}

func (s *symbolicModel) InitialOmitted() string { return s.omitted }

func (s *symbolicModel) NewWalk(_ *budget.Meter, m *oca.Model, opts walk.Options) *walk.Walk {
	space := *s.space
	space.Listed, opts.Atoms = opts.Listed, s.names
	return walk.New(&space, m, opts)
}

func (s *symbolicModel) Offences(spec oca.Spec) (offences []bdd.Node) {
	for _, own := range s.flat.Specs {
		for _, atom := range own.Atoms {
			if own.Formula == spec.Formula && atom.Violation != nil {
				offences = append(offences, s.circuit.Violations(atom).Minus(s.stepless))
			}
		}
	}
	return offences
}

func (s *symbolicModel) Len() int { return len(s.excerpt.States) }

func (s *symbolicModel) Encode(state int, counter int64) ([]bool, bool) {
	return s.circuit.Encode(s.excerpt.valuation(state), counter)
}

// config lists the state of a configuration.
func (s *symbolicModel) config(configuration []bool) system.Config {
	values, counter := s.circuit.Decode(configuration)
	return system.Config{State: s.excerpt.state(values), Counter: big.NewInt(counter)}
}

// use lets the excerpt grow under meter.
func (s *symbolicModel) use(meter *budget.Meter) {
	if s.excerpt.graph.meter != meter {
		s.excerpt.resume(meter)
	}
}

func (s *symbolicModel) AddInitial(meter *budget.Meter, configuration []bool, values sets.Set) system.Config {
	s.use(meter)
	c := s.config(configuration)
	if !s.initial[c.State] {
		s.initial[c.State] = true
		s.excerpt.addInit(c.State, values)
	}
	return c
}

func (s *symbolicModel) AddStep(meter *budget.Meter, from []bool, step kripke.Step, dead sets.Set) {
	s.use(meter)
	c := s.config(from)
	next, _ := s.circuit.Decode(step.To)
	if !dead.IsEmpty() {
		s.excerpt.deadEnd(c.State, dead)
	}
	s.excerpt.step(c.State, s.circuit.DecodeInputs(step.Inputs), next)
}
